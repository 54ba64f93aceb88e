"""The table of findings agrees with the source, the commands, the study file and the manual."""

import ast
import json
import re
import runpy
from dataclasses import replace
from pathlib import Path

import pytest

from nitinol.reliability import FileOptions, Finding, read_lives
from nitinol.reliability.findings import CODES, Remedy, saved_finding
from nitinol.reliability.json_form import dumps
from nitinol.studies.cli import main
from nitinol.studies.cli.remedies import advice, setting

ROOT = Path(__file__).parents[1]
INTERFACE = runpy.run_path(str(ROOT / "tests" / "test_released_interface.py"))
# Where a code is not written out in the call: the file, the expression, and its values.
INDIRECT = {
    ("data/tables/table.py", "code"): (),
    ("inference/checks.py", "code"): (),
    ("data/mixtures.py", "code"): (),
    ("data/mixtures.py", "MIXED"): ("mixed-conditions",),
    ("data/lives/means.py", "MIXED_MEANS"): ("mixed-means",),
    ("data/lives/steps.py", "_CODE"): ("step-test",),
    ("verdict/judgement.py", "DEMONSTRATED"): ("demonstrated",),
    ("device/checks.py", "f'no-{"): ("no-mean-strain", "no-pre-strain"),
    ("life/checks.py", "f'beyond-tested-{"): (
        "beyond-tested-mean-strain",
        "beyond-tested-pre-strain",
    ),
    ("inclusions/checks.py", "code"): (
        "inclusion-outlier",
        "inclusion-misfit",
        "threshold-misfit",
        "inclusions-clustered",
    ),
}


def calls(*names):
    """The file and the arguments of each call to one of these functions, in the product."""
    for file in (*ROOT.glob("reliability/**/*.py"), *ROOT.glob("studies/**/*.py")):
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if not (isinstance(node, ast.Call) and node.args):
                continue
            owner, _, name = ast.unparse(node.func).rpartition(".")
            if name in names and owner != "warnings":
                yield file.relative_to(ROOT).as_posix().removeprefix("reliability/"), node.args


def remedies():
    """Those of the table, and those that depend on the case."""
    own = [Remedy(arguments[0].value, "") for _, arguments in calls("Remedy")]
    return [*own, *(entry.remedy for entry in CODES.values() if entry.remedy)]


def test_the_table_has_the_codes_that_the_source_raises():
    raised, indirect = set(), set()
    for file, (code, *_) in calls("Finding", "warn", "beyond_tested_range"):
        if isinstance(code, ast.Constant):
            raised.add(code.value)
        else:
            indirect.add((file, "".join(ast.unparse(code).replace('"', "'").partition("{")[:2])))
    assert indirect == set(INDIRECT)
    assert raised.union(*INDIRECT.values()) == set(CODES)


def test_the_table_allows_each_severity_that_the_source_writes_out():
    for file, (code, severity, *_) in calls("Finding", "warn", "beyond_tested_range"):
        if isinstance(code, ast.Constant):
            branches = [severity]
            if isinstance(severity, ast.IfExp):
                branches = [severity.body, severity.orelse]
            written = {each.value for each in branches if isinstance(each, ast.Constant)}
            assert written <= set(CODES[code.value].severities), (file, code.value)


def test_each_row_is_complete():
    for code, entry in CODES.items():
        assert set(entry.severities) <= {"critical", "warning", "note"}, code
        assert entry.meaning.endswith("."), code
        if "critical" in entry.severities:
            assert "warning" in entry.severities, code
            assert entry.action, code


def test_no_action_names_a_flag_or_a_section():
    actions = [entry.action for entry in CODES.values()]
    actions += [ast.unparse(a[3]) for _, a in calls("Finding", "warn") if len(a) > 3]
    assert not [action for action in actions if re.search(r"--[a-z]|\[[a-z_]+\]", action)]


def test_each_remedy_is_a_study_key():
    keys = set(INTERFACE["study_keys"]())
    keys |= {key.partition(".")[2] for key in keys}
    assert {remedy.key for remedy in remedies()} <= keys


def test_each_remedys_flag_is_in_a_commands_help(monkeypatch):
    monkeypatch.setenv("COLUMNS", "300")
    commands = {
        "calibration": "calibrate",
        "device": "device",
        "inclusions": "inclusions",
        "plan": "plan",
    }
    offered = {name: INTERFACE["flags"](name) for name in ("fit", *commands.values())}
    for remedy in remedies():
        shown = setting(remedy)
        if shown != f"study key {remedy.key}":
            command = commands.get(remedy.key.partition(".")[0], "fit")
            flags = set(re.findall(r"--[a-z-]+", shown))
            assert flags, remedy
            assert flags <= set(offered[command]), remedy


@pytest.mark.parametrize(
    ("key", "value", "shown"),
    [
        ("sampling.draws", None, "--draws"),
        ("plateau", "learned", "--plateau learned"),
        ("sensitivity", True, "--report"),
        ("where", {"Lot": ["A", "B"]}, '--where "Lot=A" --where "Lot=B"'),
        ("criterion", {"cycles": 4e8, "reliability": 0.9}, "--cycles 400000000 --reliability 0.9"),
        ("crack.geometry", "eset", 'study key crack.geometry = "eset"'),
    ],
)
def test_the_terminal_appends_the_setting(key, value, shown):
    finding = Finding("own", "note", "Found.", "Do this.", Remedy(key, "Label", value))
    assert advice(finding) == f"Do this. ({shown})"


def test_a_readers_remedy_reaches_the_terminal_and_clears_the_finding(tmp_path, capsys, nitinol):
    file = tmp_path / "lives.csv"
    rows = "0.8,1e4,yes\n0.6,1e5,yes\n0.5,1e6,yes\n0.7,2e4,no\n"
    file.write_text(f"strain amplitude (%),cycles,Valid\n{rows}", encoding="utf-8")
    (finding,) = read_lives(file, runout=1e7).findings
    assert finding.remedy == Remedy("where", "Select these rows", {"Valid": ["yes"]})
    selected = FileOptions(where=finding.remedy.value)
    assert not read_lives(file, runout=1e7, options=selected).findings
    assert json.loads(dumps(finding)) in nitinol("check", file, "--runout", "1e7")[1]["findings"]
    main(["check", str(file), "--runout", "1e7"])
    assert '(--where "Valid=yes")' in " ".join(capsys.readouterr().out.split())


def test_the_usual_action_and_remedy_come_together():
    usual, own = Finding("close-call", "warning", "."), Finding("close-call", "warning", ".", "Go.")
    assert (usual.action, usual.remedy.key) == (CODES["close-call"].action, "sampling.draws")
    assert (own.action, own.remedy) == ("Go.", None)


def test_saved_findings_load_with_any_code_and_with_or_without_a_remedy():
    earlier = {"code": "own", "severity": "critical", "message": "Found.", "action": ""}
    assert saved_finding(earlier) == Finding("own", "critical", "Found.")
    assert json.loads(dumps(saved_finding(earlier))) == earlier | {"remedy": None}
    finding = Finding("own", "note", "Found.", "Do this.", Remedy("where", "Select", {"R": ["0"]}))
    assert {saved_finding(json.loads(dumps(finding)))} == {finding}


def test_the_guard_sees_a_severity_that_the_table_forbids(finding_faults):
    replace(Finding("reading", "note", "Found."), severity="critical")
    assert finding_faults.pop() == "finding_codes.toml does not let 'reading' be critical"


def test_the_manuals_list_is_that_of_the_table():
    """If not, run docs/make_findings.py."""
    written = runpy.run_path(str(ROOT / "docs" / "make_findings.py"))["page"]()
    assert "| **`sampler-failed`** |" in written
    assert written == (ROOT / "docs" / "findings.md").read_text("utf-8")
