"""The command line's contract: keys, exit codes and streams."""

import ctypes
import os
import signal
import subprocess
import sys

import pytest

from nitinol.reliability.findings import Remedy
from nitinol.studies.cli import main
from nitinol.studies.cli.interrupts import heeding_ctrl_c
from nitinol.studies.cli.remedies import setting

COMMAND = [
    sys.executable,
    "-c",
    "import sys; from nitinol.studies.cli import main; sys.exit(main())",
]


@pytest.fixture(scope="module")
def wire_file(examples):
    return examples / "wire" / "two_mode_simulated.csv"


@pytest.fixture(scope="module")
def saved(wire_posterior, tmp_path_factory):
    folder = tmp_path_factory.mktemp("saved")
    wire_posterior.save(folder / "posterior.nc")
    return folder


@pytest.mark.samples
def test_fit_has_the_fixed_keys_and_predict_repeats_it(nitinol, wire_file, tmp_path):
    asked = "--at", "0.40%", "--at", "0.45%"
    named = "--plateau", "0.625%", "--scatter", "lognormal", "--transition", "logistic"
    code, fitted = nitinol("fit", wire_file, *named, *asked, "--out", tmp_path / "fit")
    assert code == 0
    assert fitted["criterion"] == {"cycles": 4e8, "reliability": 0.99, "credibility": 0.95}
    assert [risk["load"] for risk in fitted["risk"]] == [0.004, 0.0045]
    assert {"load", "cycles", "mean", "median", "upper"} <= fitted["risk"][0].keys()
    assert fitted["allowable"]["load"] == pytest.approx(0.00435, abs=5e-5)
    assert fitted["maximum_likelihood"]["log_likelihood"] == pytest.approx(-50.212, abs=0.01)
    assert fitted["parameters"]["transition_load"]["median"] == pytest.approx(0.00565, abs=1e-4)
    assert (fitted["diagnostics"]["divergences"], fitted["prior_set"]) == (0, "nitinol")
    assert fitted["findings"][0]["code"] == "simulated-data"
    _, predicted = nitinol("predict", tmp_path / "fit", "--at", "0.40%", "0.45%")
    assert (predicted["risk"], predicted["allowable"]) == (fitted["risk"], fitted["allowable"])


@pytest.mark.samples
@pytest.mark.parametrize(
    ("arguments", "code", "verdict"),
    [
        (["--at", "0.6%"], 0, None),
        (["--design-load", "0.4%"], 0, "met"),
        (["--design-load", "0.5%"], 1, "not met"),
        (["--design-load", "0.3%", "--cycles", "1e11"], 3, "inconclusive"),
    ],
)
def test_the_exit_code_gives_the_verdict(nitinol, saved, arguments, code, verdict):
    found, output = nitinol("predict", saved, *arguments)
    assert (found, output["verdict"]) == (code, verdict)


@pytest.mark.samples
def test_a_failed_sampler_exits_with_three(nitinol, wire_file):
    assert nitinol("fit", wire_file, "--model", "basquin", "--draws", "20")[0] == 3


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["fit", "absent.csv"], "absent.csv"),
        (["fit", "WIRE", "--at", "0.45"], "0.45%"),
        (["fit", "WIRE", "--at", "270MPa"], "unit"),
        (["fit", "WIRE", "--model", "twomode"], "two-mode"),
        (["fit", "WIRE", "--model", "basquin", "--plateau", "0.6%"], "no option 'plateau'"),
        (["fit", "WIRE", "--reliability", "99"], "between 0 and 1"),
        (["fit", "WIRE", "--draws", "1000000"], "100000"),
        (["fit", "WIRE", "--group", "lot"], "no column 'lot'"),
        (["fit", "WIRE", "--seed", "x"], "seed"),
        (["fit", "WIRE", "--unknown"], "--unknown"),
        (["predict", "WIRE"], "not a posterior"),
        (["run", "WIRE"], "TOML"),
        (["run", "--example", "wires"], "'wire'"),
        (["run"], "--example"),
        (["verify", "WIRE"], "not a results folder"),
    ],
)
def test_bad_input_exits_with_two(nitinol, wire_file, arguments, message):
    code, output = nitinol(*(wire_file if a == "WIRE" else a for a in arguments))
    assert code == 2
    assert message in output["error"]["message"]


def test_check_asks_for_the_kind_of_another_table(nitinol, examples):
    file = examples / "crack" / "eset_records_simulated.csv"
    assert "--kind" in nitinol("check", file)[1]["error"]["message"]
    assert nitinol("check", file, "--kind", "crack")[0] == 0


def test_an_example_is_copied_but_overwrites_nothing(nitinol, tmp_path):
    assert "wire" in [example["name"] for example in nitinol("example")[1]["examples"]]
    assert nitinol("example", "wire", tmp_path)[0] == 0
    (tmp_path / "study.toml").write_text("mine")
    assert nitinol("example", "wire", tmp_path)[0] == 2
    assert (tmp_path / "study.toml").read_text() == "mine"


@pytest.mark.samples
def test_the_terminal_shows_labels_as_text(finished, awkward_names, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    assert main(["check", str(finished / "inputs" / "lives.csv"), "--group", "[red]lot"]) == 0
    shown = capsys.readouterr().out
    assert all(name in shown for name in [*awkward_names, "[red]lot"])


@pytest.mark.samples
@pytest.mark.parametrize("command", ["--help", "check", "predict"])
def test_quick_commands_import_nothing_heavy(command, wire_file, saved):
    arguments = {"check": [wire_file], "predict": [saved, "--at", "0.4%"]}.get(command, [])
    run = [sys.executable, "-X", "importtime", *COMMAND[1:], command, *arguments]
    log = subprocess.run(run, capture_output=True, text=True, check=True).stderr
    imported = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "cyclopts" in imported
    assert not imported & {"pymc", "pytensor", "numba", "arviz", "matplotlib"}


@pytest.mark.samples
@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
def test_ctrl_c_stops_sampling_and_leaves_nothing(wire_file, tmp_path, heed_ctrl_c):
    arguments = "fit", wire_file, "--draws", "100000", "--out", tmp_path / "out"
    process = subprocess.Popen(
        [*COMMAND, *arguments],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=heed_ctrl_c,
    )
    next(line for line in process.stderr if "Sampling" in line)
    with pytest.raises(subprocess.TimeoutExpired):
        process.wait(timeout=6)
    process.send_signal(signal.SIGINT)
    assert "Traceback" not in process.communicate(timeout=300)[1]
    assert process.returncode == 130
    assert not list(tmp_path.iterdir())


@pytest.mark.samples
@pytest.mark.skipif(os.name == "nt", reason="sets a POSIX signal's handler")
@pytest.mark.parametrize("callback", ["_object_compiled_hook", "_object_getbuffer_hook"])
def test_ctrl_c_in_a_callback_of_the_compiler_is_not_lost(
    wire_file, tmp_path, heed_ctrl_c, callback
):
    press_once = f"""
from numba.core.codegen import JITCodeLibrary as Library
own, presses = Library.{callback}, [KeyboardInterrupt]
def pressed(module, *rest):
    if presses:
        raise presses.pop()
    return own(module, *rest)
Library.{callback} = staticmethod(pressed)
"""
    arguments = "fit", wire_file, "--draws", "100000", "--out", tmp_path / "out"
    run = subprocess.run(
        [*COMMAND[:2], press_once + COMMAND[2], *arguments],
        env=os.environ | {"NITINOL_CACHE": str(tmp_path / "cache")},
        capture_output=True,
        text=True,
        preexec_fn=heed_ctrl_c,
    )
    assert "Traceback" not in run.stderr
    assert (run.returncode, (tmp_path / "out").exists()) == (130, False)


@pytest.mark.parametrize("raised", [KeyboardInterrupt, None])
def test_only_an_error_that_follows_a_dropped_ctrl_c_is_taken_for_it(raised):
    def callback():
        if raised:
            raise raised

    def compile_and_fail():
        ctypes.CFUNCTYPE(None)(callback)()
        raise RuntimeError("no compiled object yet")

    with pytest.raises(raised or RuntimeError), heeding_ctrl_c():
        compile_and_fail()


@pytest.mark.slow
def test_a_first_fit_needs_no_compiler_on_the_path(examples, tmp_path):
    environment = os.environ | {"PATH": "", "NITINOL_CACHE": str(tmp_path), "HOME": str(tmp_path)}
    file = examples / "additive" / "bagheri2022_table3_fatigue.csv"
    run = subprocess.run([*COMMAND, "fit", file], env=environment, capture_output=True, text=True)
    assert run.returncode == 0
    assert "Compiling" in run.stderr
    assert "g++" not in run.stderr
    assert "beyond-tested-life" in run.stdout


@pytest.mark.slow
def test_the_laminate_file_fits_as_it_is_saved(nitinol, outside):
    file = outside / "meeker" / "LaminatePanel.csv"
    code, output = nitinol(
        "fit", file, "--model", "fatigue-limit", "--at", "270MPa", "--cycles", "1e7"
    )
    assert (code, output["specimens"], output["runouts"]) == (0, 125, 10)
    assert output["maximum_likelihood"]["log_likelihood"] == pytest.approx(-86.221, abs=0.01)
    _, read = nitinol("check", file)
    level = [r["fractured"] and r["cycles"] <= 1e7 for r in read["records"] if r["load"] == 270]
    assert output["risk"][0]["mean"] == pytest.approx(sum(level) / len(level), abs=0.2)


@pytest.mark.slow
def test_validate_passes_and_a_report_cites_it(nitinol, tmp_path, wire_file):
    code, record = nitinol("validate", "--out", tmp_path / "table.csv")
    assert (code, record["passed"]) == (0, True)
    count = len(record["cases"])
    assert (tmp_path / "table.csv").read_text("utf-8").count(",pass") == count
    nitinol("example", "wire", tmp_path)
    study = '[life]\nfile = "two_mode_simulated.csv"\ncompare = []\nsensitivity = false'
    (tmp_path / "study.toml").write_text(study)
    nitinol("run", tmp_path / "study.toml")
    assert f"{count} of {count} reference" in (tmp_path / "study-results/report.html").read_text(
        "utf-8"
    )


@pytest.mark.samples
def test_predict_says_when_its_criterion_is_not_the_saved_one(nitinol, finished):
    def warnings(place, *flags):
        findings = nitinol("predict", place, *flags)[1]["findings"]
        return [finding for finding in findings if finding["code"] == "criterion-differs"]

    (warning,) = warnings(finished)
    assert "R99/C95 at 4e8 cycles, but the saved study's criterion is R90/C95" in warning["message"]
    assert warnings(finished / "posterior.nc") == [warning]
    assert not warnings(finished, *setting(Remedy(**warning["remedy"])).split())
