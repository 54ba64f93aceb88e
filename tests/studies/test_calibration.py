import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

from nitinol.mechanics.constitutive import uniaxial_response
from nitinol.priors.materials import weaver2023
from nitinol.reliability.material import law_from_dict
from nitinol.studies import run_study, verify_study
from nitinol.studies.cli import main
from nitinol.studies.validation import mechanics_cases

WIRE = weaver2023.LAW.value
PLATEAUS = ("upper_plateau_MPa", "lower_plateau_MPa", "ultimate_MPa")


def write_test(path, corners=(0, 0.07, 0, 0.09)):
    """A simulated test of a known law, on a 25 mm gauge of 0.2 mm²."""
    travel = np.cumsum(np.abs(np.diff(corners, prepend=0)))
    strain = np.interp(np.arange(0, travel[-1], 2e-4), travel, corners)
    stress = uniaxial_response(WIRE, strain).stress_MPa * np.exp(-strain)
    table = np.column_stack([100 * np.expm1(strain), stress, 25 * np.expm1(strain), 0.2 * stress])
    header = "Strain (%),Stress (MPa),Extension (mm),Load (N)"
    np.savetxt(path, table, delimiter=",", header=header, comments="")
    return path


@pytest.fixture
def curve(tmp_path):
    return write_test(tmp_path / "simulated ü.csv")


def card_data(card):
    lines = [line for line in card.splitlines() if not line.startswith("**")]
    keywords = [line for line in lines if line.startswith("*")]
    return keywords, [[*map(float, line.split(","))] for line in lines if line not in keywords]


def codes(results):
    return {finding["code"] for finding in results["findings"]}


def test_the_card_holds_the_law_in_abaqus_order(nitinol, curve):
    options = ("--temperature", "22degC", "--slope", "6.5 MPa/K", "--poisson-ratio", 0.3)
    code, results = nitinol("calibrate", curve, *options, "--name", "SE508")
    keywords, (elastic, law, thermal) = card_data(results["abaqus_card"])
    assert (code, keywords) == (0, ["*MATERIAL, NAME=SE508", "*ELASTIC", "*SUPERELASTIC"])
    assert_allclose(elastic, [72528, 0.3], rtol=1e-4)
    assert_allclose(law, [28485, 0.3, 0.048, 453, 502, 247, 230, 453], rtol=0.02)
    assert_allclose(thermal, [22, 6.5, 6.5])
    assert "SIMULATED" in results["abaqus_card"]
    # The keys are those of a study's material.
    material = law_from_dict({"law": "superelastic"} | results["constants"]["superelastic"])
    assert_allclose(material.table()[1], law[0], rtol=1e-5)


def test_force_and_extension_give_the_same_constants(nitinol, curve):
    direct = nitinol("calibrate", curve)[1]
    raw = nitinol("calibrate", curve, "--area", "0.2 mm²", "--gauge-length", "2.5 cm")[1]
    assert raw["constants"]["superelastic"] == pytest.approx(direct["constants"]["superelastic"])
    assert codes(raw) - codes(direct) == {"strain-from-extension"}
    assert {"temperature-unknown", "one-temperature", "tension-only"} < codes(direct)


def test_the_terminal_shows_the_card_unwrapped(nitinol, curve, capsys):
    card = nitinol("calibrate", curve)[1]["abaqus_card"]
    assert main(["calibrate", str(curve)]) == 0
    assert capsys.readouterr().out.endswith(card)


def test_a_study_writes_the_card_and_the_plot_and_verifies(curve, tmp_path):
    out = tmp_path / "out"
    run_study({"calibration": {"file": str(curve), "temperature": "37 degC"}}, out)
    results = json.loads((out / "results.json").read_text("utf-8"))["calibration"]
    assert (out / "material.inp").read_text("ascii") == results["abaqus_card"]
    plot = (out / "calibration.svg").read_text("utf-8")
    assert all(label in plot for label in ("superelastic", "Souza-Auricchio", "SIMULATED DATA"))
    assert "Upper plateau" in (out / "report.html").read_text("utf-8")
    assert verify_study(out).verified


def test_a_plain_pull_gives_what_it_can(nitinol, tmp_path):
    code, results = nitinol("calibrate", write_test(tmp_path / "a.csv", (0, 0.1)))
    assert (code, results["lower_plateau_MPa"], results["abaqus_card"]) == (0, None, None)
    assert "no-lower-plateau" in codes(results)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--temperature", "37"), "no known unit"),
        (("--slope", "6.5"), "needs the test's temperature"),
        (("--slope", "0", "--temperature", "37C"), "above zero"),
        (("--area", "0"), "above zero"),
        (("--area", "2 mm"), "unit that does not fit"),
        (("--name", "a,b"), "Abaqus material"),
        (("--poisson-ratio", "0.5"), "Poisson"),
        (("--unit", "strain=microstrain"), "does not reach 3 %"),
    ],
)
def test_bad_input(nitinol, curve, options, message):
    code, results = nitinol("calibrate", curve, *options)
    assert code == 2
    assert message in results["error"]["message"]


def test_the_real_test_at_37C(nitinol, outside):
    path = outside / "fda_tensile/IVC_Filter_Tube_37C_1.csv"
    code, results = nitinol("calibrate", path)
    assert code == 0
    assert_allclose([results[key] for key in PLATEAUS], [396, 153, 1291], rtol=0.02)
    assert results["temperature_K"] == pytest.approx(310.15, abs=0.5)
    assert all(finding["severity"] == "note" for finding in results["findings"])
    assert (
        nitinol("check", path, "--kind", "tensile")[1]["largest_stress_MPa"] == results[PLATEAUS[2]]
    )


def test_the_real_incomplete_loop_at_22C(nitinol, outside, tmp_path):
    path = outside / "fda_tensile/IVC_Filter_Tube_22C_2.csv"
    code, results = nitinol("calibrate", path, "--out", tmp_path / "out")
    assert (code, results["lower_plateau_MPa"], results["abaqus_card"]) == (0, None, None)
    assert results["residual_strain"] == pytest.approx(0.037, abs=0.002)
    assert {"no-lower-plateau", "residual-strain"} <= codes(results)
    assert "fitted lines" in (tmp_path / "out/calibration.svg").read_text("utf-8")
    assert not (tmp_path / "out/material.inp").exists()


def test_the_abaqus_curve_gives_back_its_elastic_constants(nitinol, outside):
    path = outside / "fda_tensile/abaqus_umat_37C.csv"
    results = nitinol("calibrate", path, "--unit", "stress=MPa")[1]
    found = [*results["constants"]["superelastic"].values()]
    assert_allclose(found[:3], [59000, 24750, 0.042], rtol=1e-3)
    assert results["misfit_MPa"] < 12


def test_the_reference_cases_of_the_mechanics_pass():
    cases = list(mechanics_cases.cases())
    assert len(cases) > 15
    assert [case.name for case in cases if not case.passed] == []
