"""A small finished study, whose labels would be markup in every output if they were not text."""

import csv
import shutil

import numpy as np
import pytest

from nitinol.reliability import Basquin, simulate
from nitinol.studies import run_study

NAMES = ["<b>lot</b>", "$5_a$", "#1 [new]", "=A1", "Müller 钛"]
STUDY = """
title = "<b>Stent</b> $5_a$ #1 [new]"
[criterion]
cycles = 1e5
reliability = "90%"
[report]
author = "Müller 钛"
background = "<script>alert(1)</script> #panic() *bold* @label"
[life]
file = "lives.csv"
simulated = true
model = "basquin"
groups = "[red]lot"
compare = []
design_load = "0.6%"
at = ["0.7%", "0.8%"]
held_out = { file = "more.csv" }
"""


@pytest.fixture(scope="session")
def awkward_names():
    return NAMES


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    truth = {"life": 1e6, "slope": -6, "scatter": 0.4, "life_between_groups": 0.3}
    loads, lots = np.tile([0.005, 0.006, 0.008, 0.01], 15), np.resize(NAMES, 60).tolist()
    lives = simulate(Basquin(), truth, loads, 3e6, seed=0, groups={"lot": lots})
    outcomes = np.where(lives.fractured, "fracture", "runout")
    rows = list(zip(lots, 100 * loads, lives.cycles.round(), outcomes, strict=True))
    for name, part in (("lives.csv", rows[:40]), ("more.csv", rows[40:])):
        with (folder / name).open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(
                [("[red]lot", "strain amplitude (%)", "cycles", "outcome"), *part]
            )
    (folder / "study.toml").write_text(STUDY, encoding="utf-8")
    run_study(folder / "study.toml", folder / "out")
    return folder / "out"


@pytest.fixture
def folder(finished, tmp_path):
    """A copy of the finished study, free to be damaged."""
    return shutil.copytree(finished, tmp_path / "out")
