"""Faults of the machine, and crashes: a way round them, or exit code 2. Never 1."""

import errno
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
from numba.core.caching import IndexDataCacheFile

from nitinol.mechanics.compilation import compiled
from nitinol.reliability import files
from nitinol.reliability.inference.compiler.cache import cached_function
from nitinol.studies.cli import example, main
from nitinol.studies.sections.life import analysis

RUN = "import sys; from nitinol.studies.cli import main; sys.exit(main())"
QUICK = "--model", "basquin", "--draws", 50
LONG = "x" * 300
posix = pytest.mark.skipif(os.name == "nt", reason="needs POSIX paths")


@pytest.fixture
def lives(examples):
    return examples / "additive" / "bagheri2022_table3_fatigue.csv"


def raising(error):
    def fail(*_, **__):
        raise error

    return fail


def full(*path):
    return OSError(errno.ENOSPC, "No space left on device", *path)


@posix
@pytest.mark.parametrize(
    "command",
    [
        "run LONG",
        "check LONG.csv",
        "check LONG.vtu --kind field",
        "fit LONG.csv --out out",
        "fit LIVES --out LONG",
        "fit LIVES --out LONG/out",
        "predict LONG",
        "verify LONG",
        "inclusions LONG.csv --out out",
        "calibrate LONG.csv --out out",
        "device LONG field.csv --coupon-volume 1 --out out",
        "device SAVED LONG.vtu --coupon-volume 1 --out out",
        "example wire LONG",
        "validate --out LONG.csv",
    ],
)
def test_a_name_that_is_too_long_is_named(nitinol, command, lives, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    known = {"LIVES": lives, "SAVED": Path(__file__).parent / "released" / "format-2-life"}
    code, output = nitinol(*(known.get(x, x.replace("LONG", LONG)) for x in command.split()))
    assert code == 2
    assert LONG in output["error"]["file"]


@pytest.mark.samples
@posix
def test_the_longest_name_that_the_disk_allows_can_be_written(nitinol, lives, tmp_path):
    out = tmp_path / ("x" * 255)
    nitinol("fit", lives, *QUICK, "--out", out)
    assert nitinol("verify", out)[0] == 0
    with files.replacing(tmp_path / ("y" * 255)) as temporary:
        temporary.write_text("whole")
    assert (tmp_path / ("y" * 255)).read_text() == "whole"


@pytest.mark.samples
def test_a_fault_elsewhere_is_blamed_neither_on_the_results_nor_on_a_verified_folder(
    nitinol, lives, folder, monkeypatch
):
    monkeypatch.setattr(analysis, "check_questions", raising(full("elsewhere")))
    for command in (("fit", lives, "--out", folder), ("verify", folder)):
        code, output = nitinol(*command)
        assert (code, output["error"]["file"]) == (2, "elsewhere")


def test_a_full_temporary_folder_is_named():
    with pytest.raises(files.MachineError) as raised, files.scratch_folder():
        raise full()
    assert raised.value.file == tempfile.gettempdir()


@pytest.mark.parametrize(
    "method", ["write_bytes", "write_text"], ids=["at once", "while compiling"]
)
def test_a_full_cache_costs_only_time(tmp_path, monkeypatch, method):
    def write(path, *content, **options):
        if path.is_relative_to(tmp_path):
            raise full()
        return allowed(path, *content, **options)

    allowed = getattr(Path, method)
    monkeypatch.setattr(Path, method, write)
    monkeypatch.setenv("NITINOL_CACHE", str(tmp_path))
    source = "def log_density(size, x, gradient, value, layout):\n return 42"
    assert cached_function(method, lambda: source).ctypes(0, None, None, None, None) == 42


def test_a_mechanics_kernel_runs_though_it_cannot_be_cached(monkeypatch):
    monkeypatch.setattr(IndexDataCacheFile, "save", raising(full()))
    assert compiled(lambda x: 2 * x)(21) == 42


@posix
@pytest.mark.slow
def test_a_fit_needs_no_home_to_write_to(lives, tmp_path):
    """Nothing can be made under a file, even by root."""
    (tmp_path / "home").touch()
    (tmp_path / "tmp").mkdir()
    kept = {name: os.environ[name] for name in ("PATH", "PYTHONPATH") if name in os.environ}
    run = subprocess.run(
        [sys.executable, "-c", RUN, "fit", lives, "--model", "basquin", "--out", tmp_path / "out"],
        env=kept | {"HOME": str(tmp_path / "home"), "TMPDIR": str(tmp_path / "tmp")},
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stderr
    assert not list((tmp_path / "tmp").iterdir())


class Panic(BaseException):
    """As a library that is written in Rust raises."""


@pytest.mark.parametrize("error", [KeyError("x"), MemoryError(), SystemExit(1), Panic()], ids=repr)
def test_no_crash_exits_with_1(error, monkeypatch, capsys):
    monkeypatch.setattr(example, "finish", raising(error))
    assert main(["example", "--json"]) == 2
    printed = capsys.readouterr()
    assert json.loads(printed.out)["error"]["message"] in printed.err


@pytest.mark.parametrize("library", ["cyclopts", "numpy"])
def test_a_damaged_installation_exits_with_2(library):
    script = f"import sys; sys.modules['{library}'] = None; {RUN}"
    run = subprocess.run([sys.executable, "-c", script, "example"], capture_output=True, text=True)
    assert (run.returncode, library in run.stderr) == (2, True)


@posix
@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_a_closed_pipe_exits_with_2(flags):
    reading, writing = os.pipe()
    os.close(reading)
    run = subprocess.run([sys.executable, "-c", RUN, "example", *flags], stdout=writing)
    os.close(writing)
    assert run.returncode == 2
