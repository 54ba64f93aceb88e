"""Jobs give the same results anywhere, and a kill loses or repeats no finished one."""

import os
import re
import signal
import subprocess
import sys
import time
from types import SimpleNamespace

import pytest

from nitinol.reliability.errors import InputError
from nitinol.reliability.jobs import cluster, processes
from nitinol.reliability.jobs.running import Workers, computing_on, run_jobs

# Workers import the work, so it lives in a module of its own.
WORK = '''
import os, sys, time
from pathlib import Path

def square(folder, n):
    """Leaves a mark for each start. Task 3 ends its worker once; from 4, tasks wait at a gate."""
    folder = Path(folder)
    with (folder / f"start-{n}").open("a") as marks:
        marks.write("x")
    if n == 3 and (folder / "crash").exists():
        (folder / "crash").unlink()
        os._exit(1)
    while n >= 4 and (folder / "gate").exists():
        time.sleep(0.05)
    return n * n

def die(folder, n):
    os._exit(1)

if __name__ == "__main__":
    import squares
    from nitinol.reliability.jobs.running import Workers, computing_on, run_jobs
    try:
        with computing_on(Workers(2)):
            tasks = {str(n): n for n in range(6)}
            run_jobs(squares.square, sys.argv[1], tasks, Path(sys.argv[1], "done"), "Squares")
    except KeyboardInterrupt:
        sys.exit(130)
'''
TASKS = {str(n): n for n in range(6)}
SQUARES = {str(n): n * n for n in range(6)}


@pytest.fixture
def squares(tmp_path, monkeypatch):
    (tmp_path / "squares.py").write_text(WORK, encoding="utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "squares", raising=False)
    return __import__("squares")


def starts(folder):
    return [len((folder / f"start-{n}").read_text()) for n in range(6)]


def wait_until(holds):
    deadline = time.monotonic() + 120
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.mark.skipif(os.name != "posix", reason="signals a process group")
@pytest.mark.parametrize("how", ["kill", "interrupt"])
def test_a_stopped_run_leaves_no_workers_and_resumes(squares, tmp_path, heed_ctrl_c, how):
    (tmp_path / "gate").touch()
    command = [sys.executable, squares.__file__, tmp_path]
    options = {"env": os.environ | {"TMPDIR": str(tmp_path)}, "start_new_session": True}
    options["preexec_fn"] = heed_ctrl_c
    with subprocess.Popen(command, stderr=subprocess.PIPE, **options) as run:
        try:
            wait_until(lambda: len(list(tmp_path.glob("done/[!.]*"))) == 4)
            os.killpg(run.pid, signal.SIGINT) if how == "interrupt" else run.kill()
            # The pipe closes only when the workers, which still wait at the gate, are gone too.
            errors = run.communicate(timeout=60)[1]
        finally:
            (tmp_path / "gate").unlink()
    assert not list(tmp_path.glob("nitinol-*"))
    assert how == "kill" or (run.returncode, errors) == (130, b"")
    assert run_jobs(squares.square, tmp_path, TASKS, tmp_path / "done", "Squares") == SQUARES
    assert starts(tmp_path)[:4] == [1, 1, 1, 1]


def test_a_lost_local_worker_is_replaced(squares, tmp_path):
    (tmp_path / "crash").touch()
    with computing_on(Workers(2)):
        assert run_jobs(squares.square, tmp_path, TASKS, None, "Squares") == SQUARES
    assert starts(tmp_path)[3] == 2


def test_a_damaged_checkpoint_is_computed_again(squares, tmp_path):
    run_jobs(squares.square, tmp_path, TASKS, tmp_path / "done", "Squares")
    next((tmp_path / "done").iterdir()).write_text("{", encoding="utf-8")
    assert run_jobs(squares.square, tmp_path, TASKS, tmp_path / "done", "Squares") == SQUARES
    assert sum(starts(tmp_path)) == 7


def test_workers_that_always_die_end_in_a_message(squares, tmp_path):
    with computing_on(Workers(2)), pytest.raises(InputError, match="--workers 1"):
        run_jobs(squares.die, tmp_path, {"0": 0}, None, "Squares")


def test_windows_gets_no_more_workers_than_it_can_wait_on(monkeypatch):
    def pool(count, _):
        raise LookupError(count)

    monkeypatch.setattr(processes, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(processes, "_pool", pool)
    with computing_on(Workers(100)), pytest.raises(LookupError, match=r"^61$"):
        run_jobs(max, 0, {str(n): n for n in range(200)}, None, "Many")


def test_without_dask_the_advice_is_a_command_for_a_clone(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with computing_on(Workers(scheduler="tcp://127.0.0.1:1")), pytest.raises(InputError) as raised:
        run_jobs(max, 0, TASKS, None, "Squares")
    assert raised.value.remedy.endswith('pip install ".[dask]"')


@pytest.fixture
def scheduler(squares):
    """A real scheduler and two worker processes on loopback, which can import the squares."""
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with distributed.LocalCluster(n_workers=2, **options) as local:
        yield local.scheduler_address


@pytest.mark.samples
def test_a_dask_cluster_outlives_a_worker_and_gives_the_same_sweep(
    squares, scheduler, tmp_path, nitinol, saved_wire
):
    (tmp_path / "crash").touch()
    with computing_on(Workers(scheduler=scheduler)):
        assert run_jobs(squares.square, tmp_path, TASKS, tmp_path / "done", "Squares") == SQUARES
    assert starts(tmp_path)[3] == 2
    (tmp_path / "field.csv").write_text("amplitude,volume\n0.004,1\n0.003,2\n", encoding="utf-8")
    device = ["device", saved_wire, tmp_path / "field.csv", "--coupon-volume", 1]
    device += ["--sweep", "size=2,4"]
    code, remote = nitinol(*device, "--scheduler", scheduler)
    assert (code, len(remote["sweeps"])) == (0, 2)
    assert remote == nitinol(*device, "--workers", 1)[1]


def test_dask_workers_on_another_release_are_refused(squares, scheduler, tmp_path, monkeypatch):
    ours = re.escape(cluster.release())
    monkeypatch.setattr(cluster, "release", lambda: "another")
    with computing_on(Workers(scheduler=scheduler)), pytest.raises(InputError, match=f"has {ours}"):
        run_jobs(squares.square, tmp_path, TASKS, None, "Squares")
    assert not list(tmp_path.glob("start-*"))


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_plan(scheduler, nitinol, saved_wire):
    plan = ["plan", saved_wire, "--design-load", "0.44%", "--levels", "0.46%", "--specimens", 5]
    plan += ["--frequency", 50, "--simulations", 4]
    code, remote = nitinol(*plan, "--scheduler", scheduler)
    assert (code, remote) == (0, nitinol(*plan, "--workers", 1)[1])
