"""A maker's programme through the commands: what is stated must reach the numbers and report."""

import json

import numpy as np
import pytest
from pypdf import PdfReader

from nitinol.studies import verify_study

pytestmark = pytest.mark.usefixtures("shared_fits")


def text_of(folder, pages=slice(None)):
    return " ".join(
        " ".join(p.extract_text() for p in PdfReader(folder / "report.pdf").pages[pages]).split()
    )


@pytest.mark.slow
def test_the_first_diamonds_show_what_is_met_and_what_to_test_next(nitinol, examples, tmp_path):
    code, results = nitinol("run", examples / "diamond" / "first.toml", "--out", tmp_path / "out")
    judgement = results["device"]["judgement"]
    assert (code, judgement["met_up_to"]["cycles"]) == (3, 1e7)
    (tests,) = judgement["further_tests"]
    assert (tests["parts"], tests["cycles"]) == ("devices", 4e8)
    page_one = text_of(tmp_path / "out", slice(1))
    assert "up to 1e7 cycles" in page_one
    assert f"Run {tests['count']} more devices" in page_one


@pytest.mark.slow
def test_earlier_tests_and_pre_strain_reach_the_report(nitinol, world, examples, tmp_path):
    rng, rows = np.random.default_rng(0), ["strain amplitude (%),pre-strain (%),cycles,outcome"]
    for pre, load in [(pre, load) for pre in (0, 8) for load in (0.55, 0.62, 0.7, 0.9)] * 5:
        life = world.Metal().lives(world.diamond().at(load / 100, 0, pre / 100), rng)
        rows.append(f"{load},{pre},{min(life, 1e7):.0f},{'fracture' if life < 1e7 else 'runout'}")
    (tmp_path / "own_simulated.csv").write_text("\n".join(rows))
    wire, out = examples / "wire" / "two_mode_simulated.csv", tmp_path / "fit"
    asked = ("--pre-strain", "8%", "--design-load", "0.25%")
    code, fitted = nitinol(
        "fit", tmp_path / "own_simulated.csv", "--earlier", wire, *asked, "--out", out
    )
    assert (code, fitted["specimens"], fitted["pre_strain"]) == (3, 40, 0.08)
    assert 0 < fitted["borrowing"]["share"] < 1
    assert nitinol("predict", out, *asked)[1]["borrowing"] == fitted["borrowing"]
    assert verify_study(out).differences == []
    field, device = examples / "diamond" / "stent_field.csv", tmp_path / "device"
    _, found = nitinol("device", out, field, "--coupon-volume", "0.002", "--out", device)
    assert found["borrowing"]["risk"]["upper"] != found["risk"][0]["upper"]
    assert "Without the earlier tests of two_mode_simulated.csv" in text_of(device, slice(1))
    assert "The field is taken as exact. The bound would reach the limit" in text_of(
        device, slice(1)
    )
    study = json.loads((out / "study.json").read_text())
    (tmp_path / "study.toml").write_text(
        f"[life]\nfile = '{study['life']['file']}'\nearlier = "
        f"{{ file = '{wire}' }}\npre_strain = '8%'\n"
        "design_load = '0.25%'\ncompare = ['basquin']\nsensitivity = false"
    )
    nitinol("run", tmp_path / "study.toml", "--out", tmp_path / "whole")
    report = text_of(tmp_path / "whole")
    assert "What is borrowed from the 115 specimens" in report
    assert "against pre-strain" in report
