"""Devices, sweeps, plans and tolerable flaws as library calls."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

from nitinol.reliability import (
    Assumption,
    Basquin,
    Criterion,
    InputError,
    fit,
    sensitivity,
    simulate,
)
from nitinol.reliability.crack import CrackPosterior, FlawLoading
from nitinol.reliability.device import Coupons, Device, Field, device_risk
from nitinol.reliability.inclusions import InclusionPosterior
from nitinol.reliability.planning import Programme, plan_tests
from nitinol.studies import report_figures

RELEASED = Path(__file__).parents[2] / "studies" / "released"
INCLUSIONS = RELEASED / "format-1-inclusions-joint" / "posteriors" / "inclusions.nc"
SHORT = Criterion(1e5)


@pytest.fixture(scope="module")
def line():
    truth, loads = {"life": 1e6, "slope": -6, "scatter": 0.4}, np.tile([0.004, 0.006, 0.008], 10)
    return fit(simulate(Basquin(), truth, loads, 1e8, seed=0), Basquin("lognormal"))


@pytest.fixture(scope="module")
def crack():
    return CrackPosterior.load(RELEASED / "format-1-crack")


def uniform(amplitude, sizes=(1.0, 2.0)):
    return Field(np.full(len(sizes), amplitude), np.array(sizes), mean_strain=np.zeros(len(sizes)))


def stresses(peaks, ratio=0.05, area=1.0):
    """Uniaxial cycles along an oblique direction."""
    along = np.array([1, 1, 0, 1, 0, 0]) / 2
    history = np.multiply.outer(np.outer(peaks, [ratio, 1.0]), along)
    return Field(
        np.full(len(peaks), 0.001), np.full(len(peaks), area), "area", stress_history=history
    )


@pytest.mark.samples
@pytest.mark.parametrize("exponent", [1.0, 0.5])
def test_a_uniform_device_is_so_many_coupons(line, exponent):
    line = line.assuming(Assumption("known", size_exponent=(exponent, exponent)))
    found = device_risk(line, uniform(0.006), coupon_volume="1.5 mm3", symmetry=4, criterion=SHORT)
    coupon = np.exp(line.prediction().log_probability(0.006, 1e5)[:, 0])
    eight = -np.expm1(8**exponent * np.log1p(-coupon))
    assert (found.risk.mean, found.risk.median) == pytest.approx(
        (eight.mean(), np.median(eight)), rel=1e-3
    )
    assert found.points["share"].tolist() == pytest.approx([2 / 3, 1 / 3])
    at_the_limit = replace(found, whole=replace(found.whole, scale=found.safety_factor))
    assert at_the_limit.risk.upper == pytest.approx(0.01, rel=0.05)
    assert found.plot(Figure().add_subplot()).has_data()
    assert repr(found).startswith("Simulated data.")


@pytest.mark.samples
def test_a_sweep_gives_what_each_device_gives_alone(line):
    options = {"coupon_volume": 3, "symmetry": 2, "criterion": Criterion(3e5)}
    swept = device_risk(line, uniform(0.006), **options).sweep(
        scale=[1.1], designs={"b": uniform(0.0066)}
    )
    alone = device_risk(line, uniform(0.0066), **options).risk.upper
    assert swept["upper"].tolist() == pytest.approx([alone, alone], rel=0.02)


@pytest.mark.samples
def test_a_low_bound_is_no_pass_beyond_the_tested_life_or_without_sizes(line):
    for field, criterion in (
        (uniform(0.0005), Criterion(1e11)),
        (Field(np.array([0.004]), mean_strain=np.zeros(1)), SHORT),
    ):
        found = device_risk(line, field, coupon_volume=3, criterion=criterion)
        assert (found.risk.upper < 0.01, found.verdict) == (True, "inconclusive")
    assert device_risk(line, uniform(0.004), coupon_volume=3, criterion=SHORT).verdict == "met"


@pytest.mark.samples
@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({}, "coupon"),
        ({"coupon_volume": 1, "coupons": Coupons(area=1)}, "twice"),
        ({"coupon_volume": -1}, "above zero"),
        ({"coupon_volume": 1, "symmetry": 0}, "symmetry"),
        ({"coupon_volume": 1, "patient_scatter": "60%"}, "between 0 and 0.5"),
        ({"coupon_volume": 1, "lots": "all"}, "integrated"),
        ({"coupon_volume": 1, "exclude": {"point 9": "artefact"}}, "no point"),
    ],
)
def test_bad_options_are_refused_by_the_call(line, options, said):
    with pytest.raises(InputError, match=said):
        device_risk(line, uniform(0.004), **options)


@pytest.mark.samples
def test_a_pass_that_needs_an_exclusion_says_so(line):
    field, reasons = Field(np.array([0.004, 0.012]), np.ones(2)), {"point 2": "contact artefact"}
    found = device_risk(
        line, field, coupon_volume=3, criterion=SHORT, exclude=reasons, mean_strain=0
    )
    assert repr(found).endswith("Verdict: met. With nothing excluded: not met.")


@pytest.mark.samples
def test_a_device_keeps_its_own_symmetry(line):
    with pytest.raises(InputError, match="its own symmetry"):
        device_risk(line, Device.of(uniform(0.004)), coupon_volume=1, symmetry=2)


@pytest.mark.samples
def test_a_plan_cannot_demonstrate_what_is_false(line):
    candidates = {"few": Programme(["0.6%"], [3], 1e7, 100)}
    hopeless = plan_tests(line, candidates, design_load="1.2%", criterion=SHORT, simulations=2)
    device = device_risk(line, uniform(0.004), coupon_volume=3, criterion=SHORT)
    assured = plan_tests(device, candidates, simulations=2)
    assert [plan.table["probability"][0] for plan in (hopeless, assured)] == [0, 1]
    assert "already-demonstrated" in repr(assured.findings)


@pytest.mark.slow
def test_sensitivity_brackets_the_answer(line):
    table = sensitivity(line, "0.6%", SHORT)
    assert set(table["kind"]) == {"model", "prior", "specimen"}
    assert table["allowable"].min() < line.allowable_load(SHORT).load < table["allowable"].max()
    device = device_risk(line, uniform(0.006), coupon_volume=3, criterion=SHORT)
    bounds = device.sensitivity()["upper"]
    assert bounds.min() < device.risk.upper < bounds.max()


def at_its_tolerable_flaw(crack, peak, size, criterion):
    toughness = crack.intervals.intensity_range.max() / 0.95
    return crack.flaw_life(size, FlawLoading(peak, 0.05, None, toughness)).risk(criterion).upper


@pytest.mark.parametrize("count", [3, 200])
def test_each_points_flaw_just_meets_the_criterion(crack, count):
    peaks = np.linspace(60, 280, count)
    sizes = device_risk(crack, stresses(peaks), criterion=SHORT).tolerable_um
    for point in {0, count // 3, count - 2}:
        below, above = (
            at_its_tolerable_flaw(crack, peaks[point], sizes[point] * f, SHORT)
            for f in (0.97, 1.03)
        )
        assert below < 0.01 < above


def test_the_chance_of_a_larger_inclusion_is_that_of_the_stressed_area(crack):
    inclusions, criterion = InclusionPosterior.load(INCLUSIONS), SHORT
    found = device_risk(
        crack, stresses([225, 225, 0]), criterion=criterion, symmetry=5, inclusions=inclusions
    )
    expected = inclusions.probability_larger(float(found.tolerable_um[0]), 10.0)
    assert 1e-6 < expected < 0.999
    assert found.probability_larger.mean == pytest.approx(expected)
    assert found.verdict == "inconclusive"
    assert {"small-cracks", "no-final-size", "beyond-tested-intensity"} <= {
        f.code for f in found.findings
    }


def test_a_point_on_the_plateau_tolerates_nothing_and_a_high_ratio_is_critical(crack):
    found = device_risk(
        crack,
        stresses([450, 200], ratio=0.6),
        criterion=SHORT,
        inclusions=InclusionPosterior.load(INCLUSIONS),
    )
    assert (found.tolerable_um[0], found.probability_larger.mean) == (0, pytest.approx(1))
    critical = {f.code for f in found.findings if f.severity == "critical"}
    assert {"large-scale-transformation", "beyond-tested-ratio"} <= critical


def test_flaws_need_stresses_a_ratio_and_the_inclusions_measure(crack):
    amplitudes = Field(np.array([100.0]), np.ones(1), kind="stress")
    for field, options, said in (
        (uniform(0.004), {}, "needs stresses"),
        (amplitudes, {}, "stress ratio"),
        (
            amplitudes,
            {"stress_ratio": 0, "inclusions": InclusionPosterior.load(INCLUSIONS)},
            "by area",
        ),
    ):
        with pytest.raises(InputError, match=said):
            device_risk(crack, field, **options)


def test_the_command_gives_the_flaws_a_report_and_no_pass(crack, nitinol, tmp_path):
    (file := tmp_path / "field.csv").write_text("area (mm2),stress amplitude (MPa)\n1,95\n2,50\n")
    given = ("device", RELEASED / "format-1-crack", file, "--stress-ratio", 0.05, "--cycles", 1e5)
    code, shown = nitinol(
        *given, "--inclusions", INCLUSIONS, "--reliability", 0.99, "--out", tmp_path / "out"
    )
    expected = device_risk(crack, stresses([200]), criterion=SHORT).tolerable_um[0]
    assert (code, shown["tolerable_flaw_um"]) == (3, pytest.approx(expected))
    assert nitinol("verify", tmp_path / "out")[0] == 0
    (figure,) = report_figures(tmp_path / "out").values()
    assert figure.axes[0].has_data()
    assert nitinol(*given, "--coupon-volume", 1)[0] == 2
