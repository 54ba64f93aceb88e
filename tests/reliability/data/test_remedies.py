"""Advice leads somewhere: each option that a message names is taken, and settles the matter."""

import ast
import re
import shlex
from pathlib import Path

import pytest

import nitinol.reliability.errors
from nitinol.reliability.findings import saved_finding
from nitinol.studies.cli import main
from nitinol.studies.cli.remedies import advice

HEAD = "Strain (%),Cycles,Outcome"
CURVE = "0,0 / 3,400 / 6,420"
SIZES = "--kind inclusions --field-size 1mm2"
# The file, the flags that it is refused with, and what a user who reads the remedy adds.
REFUSALS = [
    ("Strain,Cycles,Outcome / 0.15,900,F", "", "--unit strain=%"),
    ("Strain (mm),Cycles,Outcome / 0.4,900,F", "", "--unit strain=%"),
    ("Strain (mm/mm),Cycles,Outcome / 0.4,900,F", "", "--unit strain=%"),
    (f"{HEAD} / 0.004,900,F", "", "--unit strain=fraction"),
    ("Amplitude,Cycles,Outcome / 0.4,900,F", "", "--unit strain=%"),
    ("Stress (MPa),Cycles,Outcome / 9e8,900,F", "", "--unit stress=Pa"),
    ("Stress (MPa),Cycles,Outcome / 0.9,900,F", "", "--unit stress=GPa"),
    ("Force,Cycles,Outcome / 9,900,F", "", "--unit force=N"),
    ("Force (N),Stroke (mm),N,Outcome / 9,1,900,F", "", "--column 'displacement=Stroke (mm)'"),
    ("Max stress (MPa),Cycles,Outcome / 400,900,F", "", "--column 'stress=Max stress'"),
    (f"Strain B (%),{HEAD} / 1,1,900,F", "", "--column 'strain=Strain B'"),
    ("Strain,Strain,N,Outcome / %,mm/mm,, / 1,0.01,900,F", "", "--column 'strain=Strain (%)'"),
    (f"{HEAD},Mean strain / 1,900,F,3", "", "--unit mean_strain=%"),
    (f"{HEAD},Pre-strain (-) / 1,900,F,8", "", "--unit pre_strain=%"),
    ("Mandrel radius (mm),d (mm),N,Outcome / 30,0.5,900,F", "", "--column wire_diameter=d"),
    ("Strain (%),Duration,Outcome / 1,900,F", "", "--column life=Duration"),
    ("Strain (%),Life (h),Outcome / 1,900,F", "", "--unit life=kilocycles"),
    (f"{HEAD} / 1,0.5,F", "", "--unit life=millions"),
    (f"In thousands of cycles, of course / {HEAD} / 1,900,F", "", "--unit life=kilocycles"),
    ("Strain (%);Cycles;Outcome / 1;12.500;F", "", "--decimal comma"),
    (f"{HEAD} / 1,12.500,F", "", "--decimal comma"),
    ("Strain (%),Cycles / 1,900 / 0.4,1e9", "", "--runout 1e9"),
    ("Strain (%),Cycles / 1,900 / 0.4,>1e9 / 0.4,1e9", "", "--runout 1e9"),
    (f"{HEAD} / 0.4,runout,runout", "", "--runout 1e9"),
    ("Strain (%),N,Ende / 1,900,F / 0.4,1e9,S", "", "--column outcome=Ende"),
    ("Strain (%),N,Result,Broken / 1,900,pass,1 / 0.4,1e7,pass,0", "", "--column outcome=Broken"),
    ("Strain (%),N,Survived 400M / 1,900,no / 0.5,4e8,yes", "", "--column 'outcome=Survived 400M'"),
    ("Strain (%),N,Status / 1,900,0 / 1,1200,1 / 0.5,9000,0", "", "--fracture-flag 1"),
    (f"{HEAD} / 1,900,rompu / 0.4,1e7,intact", "", "--fracture-flag rompu"),
    (f"{HEAD},Seen / 1,900,Interval,500", "", "--column last_intact=Seen"),
    (f"{HEAD},Qty / 1,900,F,2", "", "--column count=Qty"),
    (f"{HEAD},Qty / 1,900,F,2", "", "--column count="),
    (f"{HEAD},Lot\n1,900,F,Ťaž".encode("cp1250"), "", "--encoding cp1250"),
    ("Cycles,Crack length (mm) / 0,1 / 9,2", "", "--kind crack"),
    ("Life (h),a (mm) / 0,1 / 9,2", "--kind crack", "--unit cycles=kilocycles"),
    ("Cycles,a / 0,1 / 9,2", "--kind crack", "--unit length=mm"),
    ("Bar,N,a (mm) / A,0,1 / A,9,2 / B,0,1 / B,9,2", "--kind crack", "--column specimen=Bar"),
    ("N,a (mm),Stress range (MPa) / 0,1,9e7", "--kind crack", "--unit stress_range=Pa"),
    (f"Extension (mm),Stress (MPa) / {CURVE}", "--kind tensile", "--gauge-length 100"),
    (f"Strain (mm),Stress (MPa) / {CURVE}", "--kind tensile", "--gauge-length 100"),
    (f"Strain (mm),Stress (MPa) / {CURVE}", "--kind tensile", "--unit strain=%"),
    (f"Strain (%),Load (N) / {CURVE}", "--kind tensile", "--area 1"),
    (f"Strain (%),Stress (N) / {CURVE}", "--kind tensile", "--area 1"),
    (f"x,Stress (MPa) / {CURVE}", "--kind tensile", "--column strain=x"),
    (f"Strain (%),Stress (GPa) / {CURVE}", "--kind tensile", "--unit stress=MPa"),
    (
        "Specimen,Strain (%),Stress (MPa) / A,0,0 / A,6,420 / B,0,0 / B,6,400",
        "--kind tensile",
        "--where Specimen=A",
    ),
    ("Field,Largest size (um) / 1,5", "--kind inclusions", "--field-size '0.05 mm2'"),
    ("Field area,Largest size (um) / 1,5", "--kind inclusions", "--unit field_size=mm2"),
    ("Field,x (um) / 1,5", SIZES, "--column size=x"),
    ("Field,Size (um) / 1,5 / 1,6", SIZES, "--rows particles"),
    ("Field,Largest size (um) / 1,5 / 2,", SIZES, "--detection-limit 1"),
    ("Melt,Lot,Largest size (um) / A,1,5 / B,2,6", SIZES, "--group Melt"),
]
UNLISTED = ("--kind", "--gauge-length", "--area", "--field-size", "--detection-limit")


def as_flags(settings):
    for key, value in settings.items():
        flag = "--" + key.replace("_", "-").removesuffix("s" * (key != "rows"))
        values = [f"{k}={v}" for k, v in value.items()] if isinstance(value, dict) else [value]
        yield from (flag, *values)


@pytest.mark.parametrize(("text", "flags", "followed"), REFUSALS, ids=[r[2] for r in REFUSALS])
def test_a_refusal_is_settled_by_its_remedy_and_by_a_choice(nitinol, saved, text, flags, followed):
    command, (flag, value) = ["check", saved(text), *flags.split()], shlex.split(followed)
    code, shown = nitinol(*command)
    assert code == 2
    role = re.match(r"\w+=|", value)[0]
    assert re.search(rf'{flag}\b(?: "?{role})' if role else flag, shown["error"]["message"])
    assert nitinol(*command, flag, value)[0] == 0
    offered = [[*as_flags(choice["settings"])] for choice in shown["error"]["choices"]]
    if flag not in UNLISTED and "gives no count" not in shown["error"]["message"]:
        assert any(nitinol(*command, *choice)[0] == 0 for choice in offered if choice[0] == flag)


def test_a_sheet_is_chosen(nitinol, workbook, tmp_path):
    rows = [HEAD.split(","), [1, 900, "F"], [1, 800, "F"]]
    path = workbook(tmp_path / "a.xlsx", A=rows, B=rows[:2])
    choices = nitinol("check", path)[1]["error"]["choices"]
    assert [nitinol("check", path, *as_flags(c["settings"]))[1]["specimens"] for c in choices] == [
        2,
        1,
    ]


@pytest.mark.parametrize(
    ("title", "cells", "kept"),
    [
        ("R", ["-1", "0.1", "0.10"], 2),
        ("Bath temp. (°C)", ["36.8", "22", "37.2"], 2),
        ("Valid", ["Y", "no", "yes"], 2),
        ("Exclude", ["", "x", ""], 2),
        ("Step", ["1", "2", "1"], 2),
        ("Lot", ["A", "A", "B"], 3),
    ],
)
def test_a_finding_is_settled_by_its_action(nitinol, saved, title, cells, kept):
    rows = map(",".join, zip(["0.4,1e7,RO", "0.5,900,F", "0.6,800,F"], cells, strict=True))
    path = saved(" / ".join([f"{HEAD},{title}", *rows]))
    first = nitinol("check", path)[1]["findings"][0]
    options = re.findall(r'(--\w+) "([^"]*)"', f"{first['message']} {advice(saved_finding(first))}")
    _, shown = nitinol("check", path, *(part for option in options for part in option))
    assert shown["specimens"] == kept
    assert not [f for f in shown["findings"] if f["severity"] != "note" or f == first]


def test_every_option_that_a_message_names_exists(capsys):
    root = Path(nitinol.reliability.errors.__file__).parents[1]
    for command in ("check", "fit", "predict", "calibrate", "inclusions", "device"):
        main([command, "--help"])
    known = set(re.findall(r"--[a-z-]+", capsys.readouterr().out))
    named = {
        option
        for path in (root / "reliability" / "data").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Constant) and isinstance(node.value, str)
        for option in re.findall(r"(?<![\w-])--[a-z][a-z-]+", node.value)
    }
    assert "--where" in named
    assert named <= known


@pytest.mark.parametrize(
    "order",
    [
        "FILE --column strain=a life=b --group [red]lot {x} --unit strain=%",
        "--column strain=a life=b --unit strain=% --group [red]lot {x} FILE",
        "--column strain=a FILE --column=life=b --group [red]lot --group {x} --unit strain=%",
    ],
)
def test_a_flag_that_repeats_takes_several_values(nitinol, saved, order):
    path = saved("a,b,Outcome,[red]lot,{x} / 1,900,F,A,B", "no-suffix")
    _, shown = nitinol("check", *(path if word == "FILE" else word for word in order.split()))
    assert shown["groups"] == {"[red]lot": ["A"], "{x}": ["B"]}


def test_several_files_take_a_melt_each(nitinol, saved):
    files = [saved("Largest size (um) / 5 / 6", name) for name in ("a.csv", "b.csv")]
    _, shown = nitinol("inclusions", *files, "--melt", "A", "B", "C", "--field-size", "1mm2")
    assert "--melt is given 3 times" in shown["error"]["message"]


def test_a_flag_of_another_kind_is_not_passed_over(nitinol, saved):
    code, shown = nitinol("check", saved(f"{HEAD} / 1,900,F"), "--gauge-length", "50")
    assert (code, "--kind tensile" in shown["error"]["message"]) == (2, True)
