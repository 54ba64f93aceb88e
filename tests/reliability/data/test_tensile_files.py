import numpy as np
import pytest
from numpy.testing import assert_allclose

from nitinol.mechanics.constitutive import uniaxial_response
from nitinol.priors.materials import weaver2023
from nitinol.reliability import InputError
from nitinol.reliability.data.tensile import parse_temperature, read_tensile

STRAIN, STRESS = np.array([0, 0.005, 0.03, 0.06, 0.12]), np.array([0, 300, 400, 420, 1200.0])


def export(header, *columns):
    rows = np.column_stack(np.broadcast_arrays(*columns)).tolist()
    return " / ".join([header, *(",".join(map(str, row)) for row in rows)])


FILES = {
    "percent": (export("Strain (%),Stress (MPa)", 100 * STRAIN, STRESS), {}),
    "no strain unit": (export("Stress (ksi),Strain", STRESS / 6.894757293168, STRAIN), {}),
    "elongation": (export("Elongation (%),Stress (GPa)", 100 * STRAIN, STRESS / 1e3), {}),
    "true": (export("True strain,True stress (MPa)", np.log1p(STRAIN), STRESS * (1 + STRAIN)), {}),
    "both": (export("True strain,Strain,Stress (MPa)", np.log1p(STRAIN), STRAIN, STRESS), {}),
    "a summary above": (
        export(
            "Strain at break (%),Stress at break (MPa) / 12,1200 /  / "
            "Time,Tensile strain,Tensile stress,Temp / (s),(%),(MPa),(C)",
            *(np.arange(5), 100 * STRAIN, STRESS, 37),
        ),
        {},
    ),
    "raw": (
        export("Extension (in),Load (kN)", STRAIN * 2, STRESS * 0.2 / 1e3),
        {"area_mm2": 0.2, "gauge_length_mm": 50.8},
    ),
    "named": (
        export("x,y", 100 * STRAIN, STRESS),
        {"columns": {"strain": "x", "stress": "y"}, "units": {"stress": "MPa"}},
    ),
}


@pytest.mark.parametrize("name", FILES)
def test_exports_give_engineering_values(saved, name):
    text, options = FILES[name]
    test = read_tensile(saved(text), **options)
    assert_allclose([test.strain, test.stress_MPa], [STRAIN, STRESS], rtol=1e-12)
    assert test.strain_from_extension == (name == "raw")


@pytest.mark.parametrize(
    ("title", "reading", "kelvin"),
    [
        ("Temp (°C)", 37, 310.15),
        ("Temperature (F)", 98.6, 310.15),
        ("Temp", 37, None),
        ("Temp (C)", 9999, None),
    ],
)
def test_the_temperature_is_read_or_noted(saved, title, reading, kelvin):
    test = read_tensile(saved(export(f"Strain (-),Stress (MPa),{title}", STRAIN, STRESS, reading)))
    assert test.temperature_K == pytest.approx(kelvin)
    assert bool(test.notes) == (kelvin is None)


def test_gaps_and_crosshead_strain_are_reported(saved):
    text = export("Tensile strain (Extension) (%),Stress (MPa)", 100 * STRAIN, STRESS)
    test = read_tensile(saved(f"{text} / ,900"))
    assert (len(test.strain), test.strain_from_extension) == (5, True)
    assert "not read: 1" in test.notes[0]


TWICE = np.tile(STRAIN, 2), np.tile(STRESS, 2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (export("Strain,Stress", STRAIN, STRESS), "--unit stress"),
        (export("Strain,Load (N)", STRAIN, STRESS), "--area"),
        (export("Extension (mm),Stress (MPa)", STRAIN, STRESS), "--gauge-length"),
        (export("Strain 1,Strain 2,Stress (MPa)", STRAIN, STRAIN, STRESS), "--column strain"),
        (export("Strain,Stress (MPa)", *TWICE), "row 7.*second test"),
        (export("Specimen,Strain,Stress (MPa)", np.repeat([1, 2], 5), *TWICE), "row 7.*Another"),
        ("Strain (%),Stress (MPa) / 1, / ,2", "No row has both"),
    ],
)
def test_refusals(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_tensile(saved(text))


def test_stated_temperatures():
    assert_allclose([*map(parse_temperature, ["37 degC", "37°C", "98.6F", "310.15 K"])], 310.15)
    for wrong in (37, "37 K"):
        with pytest.raises(InputError, match="temperature"):
            parse_temperature(wrong)


@pytest.mark.parametrize(
    ("name", "gauge"), [("strain_in_mm", 150), ("offset", 50), ("offset_larger", 50)]
)
def test_an_extension_gives_the_reference_constants(nitinol, tables, name, gauge):
    _, reference = nitinol("calibrate", tables / "reference.csv")
    _, shown = nitinol("calibrate", tables / f"{name}.csv", "--gauge-length", gauge)
    constants = shown["constants"]["superelastic"]
    for key, value in reference["constants"]["superelastic"].items():
        assert constants[key] == (value and pytest.approx(value, rel=2e-3))
    assert constants["austenite_modulus_MPa"] == pytest.approx(72520, rel=2e-3)
    assert any("taken as zero" in f["message"] for f in shown["findings"]) == ("offset" in name)


def test_a_strain_is_zeroed_unless_a_load_explains_it(saved):
    head = "Strain (%),Stress (MPa)"
    assert_allclose(read_tensile(saved(export(head, 100 * STRAIN + 1.5, STRESS))).strain, STRAIN)
    assert read_tensile(saved(f"{head} / 0.07,50 / 12,1200")).strain[0] == 0.0007
    late = read_tensile(saved(f"{head} / 3,400 / 12,1200"))
    assert (late.strain[0], late.findings[0].code) == (0.03, "starts-under-load")


@pytest.mark.parametrize("unit", ["mm", "in", "V", "thou", "millimetres", "MPa"])
def test_a_unit_of_something_else_is_not_no_unit(saved, unit):
    with pytest.raises(InputError, match="--unit strain"):
        read_tensile(saved(export(f"Strain,Stress / ({unit}),(MPa)", 100 * STRAIN, STRESS)))


def test_a_second_test_is_named(tables, saved):
    with pytest.raises(
        InputError, match=r"row 56.*second test or series starts here: Specimen label W2"
    ):
        read_tensile(tables / "two_specimens.csv")
    head = "Strain (%),Stress (MPa)"
    assert len(read_tensile(saved(f"{head} / 0,0 / 3,400 / {head} / 6,420")).strain) == 3
    with pytest.raises(InputError, match=r"row 5.*second test"):
        read_tensile(saved(f"{head} / 0,0 / 3,400 / {head} / 0,0 / 3,400"))


@pytest.mark.parametrize(("turn", "warned"), [(4, True), (6.1, False), (8, True)])
def test_a_turn_away_from_six_percent_is_said(nitinol, saved, turn, warned):
    strain = np.interp(np.linspace(0, 3, 300), range(4), [0, turn / 100, 0, 0.1])
    stress = uniaxial_response(weaver2023.LAW.value, np.log1p(strain)).stress_MPa / (1 + strain)
    path = saved(export("Strain (%),Stress (MPa)", 100 * strain, stress))
    for command in (["calibrate"], ["check", "--kind", "tensile"]):
        codes = [finding["code"] for finding in nitinol(*command, path)[1]["findings"]]
        assert ("turning-strain" in codes) == warned
