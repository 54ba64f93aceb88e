"""The Paris law with the real sampler, on simulated records and rates and on Alloy-A."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize

from nitinol.mechanics.crack import EseT, ParisLaw, TransformingTip, eset_life, surface_defect_life
from nitinol.reliability import Criterion, InputError, Sampling
from nitinol.reliability.crack import (
    Coupon,
    CrackPosterior,
    FlawLoading,
    checks,
    fit_cracks,
    flaw_findings,
    read_cracks,
)
from nitinol.reliability.crack.intervals import Intervals
from nitinol.reliability.crack.simulation import simulate_records
from nitinol.reliability.data.cracks import CrackTests

pytestmark = pytest.mark.samples

LAW = ParisLaw(1.4e-7, 2.53)
TIP = TransformingTip(
    initial_modulus_MPa=60000,
    final_modulus_MPa=25000,
    poisson_ratio=0.3,
    start_stress_MPa=400,
    finish_stress_MPa=450,
    plateau_strain=0.04,
    plane="stress",
)
COUPON = Coupon("eset", 12, 0.5, 100, load_ratio=0.05, tip=TIP)
FLAW = FlawLoading(250, 0.05, toughness=15)
CRITERION = Criterion(2e4)


@pytest.fixture(scope="module")
def posterior():
    return fit_cracks(simulate_records(LAW, COUPON, (2.4, 6.9), 16, seed=1), COUPON)


def covers(draws, true):
    low, high = np.quantile(draws, [0.002, 0.998])
    return low < true < high


def with_known_law(posterior, rate_scatter, exponent_scatter):
    """The posterior with the true law, even growth, and these scatters between specimens."""
    known = {
        "rate": float(LAW.rate_mm_per_cycle(posterior.intervals.central_intensity_range)),
        "exponent": LAW.exponent,
        "scatter": 1e-6,
        "rate_between_groups_0": rate_scatter,
        "exponent_between_groups_0": exponent_scatter,
    }
    old = posterior.draws.parameters
    new = {name: np.full_like(old[name], value) for name, value in known.items()}
    return replace(posterior, draws=replace(posterior.draws, parameters={**old, **new}))


def rates(bend=0.0):
    """Six specimens on a plain Paris law, or on one that bends toward a threshold."""
    rng, intensity = np.random.default_rng(0), np.tile(np.geomspace(4, 20, 15), 6)
    rate = LAW.rate_mm_per_cycle(intensity) * (1 - bend * 4 / intensity)
    rate = rate * np.repeat(rng.lognormal(0, 0.2, 6), 15) * rng.lognormal(0, 0.1, 90)
    names = tuple(np.repeat(list("abcdef"), 15).tolist())
    return CrackTests({"intensity_range": intensity, "rate": rate}, {"specimen": names})


def fit_codes(posterior):
    return {f.code for f in checks.fit_findings(posterior, checks.held_out_ranks(posterior))}


def test_the_example_is_what_it_says(examples):
    read = read_cracks(examples / "crack" / "eset_records_simulated.csv")
    made = simulate_records(LAW, COUPON, (2.4, 6.9), 8, seed=0)
    assert read.measured["cycles"].tolist() == made.measured["cycles"].tolist()


def test_the_law_and_its_scatters_are_recovered(posterior):
    draws = posterior.draws
    assert not draws.diagnostics.failed
    truth = {"scatter": 0.1, "rate_between_groups_0": 0.2, "exponent_between_groups_0": 0.05}
    assert [name for name, true in truth.items() if not covers(draws[name], true)] == []
    assert all(covers(x, getattr(LAW, name)) for name, x in posterior.conventional().items())
    assert draws["exponent"].std() < 0.06
    assert fit_codes(posterior) - {"sampler-retried"} == {"simulated-data"}


def test_a_known_law_gives_the_deterministic_lives(posterior):
    known = with_known_law(posterior, 1e-6, 1e-6)
    coupon = eset_life(LAW, EseT(12, 0.5), 100, 0.05, 3, 6, TIP)
    assert known.coupon_life(3, 6).cycles == pytest.approx(np.full(3, coupon), rel=3e-3)
    flaw = surface_defect_life(LAW, 250, 0.05, 300, FLAW.last_size_um(TIP), TIP)
    assert known.flaw_life(300, FLAW).cycles == pytest.approx(np.full(3, flaw), rel=3e-3)
    assert FLAW.intensity_range(FLAW.last_size_um(TIP), TIP) == pytest.approx(0.95 * 15)


def test_a_new_specimens_life_agrees_with_monte_carlo(posterior):
    rng, centre = np.random.default_rng(0), posterior.intervals.central_intensity_range
    exponent = LAW.exponent * rng.lognormal(0, 0.15, 40_000)
    rate = LAW.rate_mm_per_cycle(centre) * rng.lognormal(0, 0.2, 40_000)
    laws = ParisLaw(rate / centre**exponent, exponent)
    lives = surface_defect_life(laws, 250, 0.05, 100, 400, TIP)
    life = with_known_law(posterior, 0.2, 0.15).flaw_life(100, FlawLoading(250, 0.05, 400))
    assert life.cycles == pytest.approx(np.quantile(lives, [0.05, 0.5, 0.95]), rel=0.015)
    assert life.risk(Criterion(np.quantile(lives, 0.02))).mean == pytest.approx(0.02, rel=0.12)


def test_a_tested_specimen_is_better_known_than_a_new_one(posterior):
    own, new = (posterior.coupon_life(2.4, 6.9, group=g).cycles for g in ({"specimen": "S1"}, None))
    assert own[1] == pytest.approx(posterior.tests.measured["cycles"][15], rel=0.05)
    assert math.log(new[2] / new[0]) > 3 * math.log(own[2] / own[0])


def test_the_tolerable_flaw_just_meets_the_criterion(posterior):
    size = posterior.tolerable_flaw(FLAW, CRITERION).size_um
    assert posterior.flaw_life(size, FLAW).risk(CRITERION).upper == pytest.approx(0.01, rel=0.05)
    assert posterior.tolerable_flaw(FLAW, Criterion(4e8)).size_um is None


def test_a_flaw_outside_the_tests_is_not_supported(posterior):
    def critical(size, loading):
        found = flaw_findings(posterior, size, loading, "it")
        return {finding.code for finding in found if finding.severity == "critical"}

    assert critical(300, FLAW) == set()
    assert critical(10, FLAW) == {"beyond-tested-intensity"}
    assert "beyond-tested-ratio" in critical(900, replace(FLAW, stress_ratio=0.3))


def test_a_saved_posterior_gives_the_same_answers(posterior, tmp_path):
    posterior.save(tmp_path / "crack.nc")
    loaded = CrackPosterior.load(tmp_path / "crack.nc")
    assert loaded.tolerable_flaw(FLAW, CRITERION) == posterior.tolerable_flaw(FLAW, CRITERION)
    assert loaded.tests.simulated


def test_rates_give_back_the_law_and_a_bend_is_found():
    straight = fit_cracks(rates())
    assert all(covers(x, getattr(LAW, name)) for name, x in straight.conventional().items())
    assert "misfit" not in fit_codes(straight)
    assert "misfit" in fit_codes(fit_cracks(rates(bend=0.9)))
    with pytest.raises(InputError, match="no coupon"):
        straight.coupon_life(3, 6)


def test_dense_noisy_readings_keep_the_whole_growth():
    cycles = np.linspace(0, 1e5, 2000)
    length = 2 + 3e-5 * cycles + np.random.default_rng(0).normal(0, 0.01, 2000)
    tests = CrackTests({"cycles": cycles, "length": length}, {"specimen": ("1",) * 2000})
    intervals = Intervals.of(tests, Coupon())
    assert 15 < len(intervals) <= 25
    assert intervals.rate_mm_per_cycle.mean() == pytest.approx(3e-5, rel=0.03)


def test_alloy_a_is_fitted_and_predicted(outside):
    tests = read_cracks(outside / "meeker/AlloyA.csv")
    fit = fit_cracks(tests)
    assert not fit.draws.diagnostics.failed

    def length(cycles, rate, exponent):
        """Paris' law for ΔK in proportion to √a, integrated from 0.9 in."""
        left = np.maximum(1 - (exponent / 2 - 1) * rate * cycles / 1e6, 1e-9)
        return 22.86 * left ** (2 / (2 - exponent))

    paths = [tests.select(rows).measured for rows in tests.rows_by_specimen().values()]
    peers = [optimize.curve_fit(length, p["cycles"], p["length"], (2, 5))[0][1] for p in paths]
    assert fit.draws["exponent"].mean() == pytest.approx(np.mean(peers), rel=0.05)
    broken = sum(path["length"][-1] >= 1.6 * 25.4 for path in paths)
    risk = fit.coupon_life(22.86, 1.6 * 25.4).risk(Criterion(1.2e5))
    assert (broken, len(paths)) == (12, 21)
    assert risk.lower < 12 / 21 < risk.upper < risk.lower + 0.35
    made, failed = checks.forecasts(fit, Sampling())
    assert (len(made), failed) == (21, False)
    assert list(checks.forecast_coverage(made).findings("forecasts")) == []
    with pytest.raises(InputError, match="ΔK is not known"):
        fit.flaw_life(300, FLAW)


@pytest.mark.slow
def test_lots_and_specimens_under_their_own_stresses():
    stresses = dict(zip("ABCDE", (80, 120, 100, 80, 120), strict=True))
    parts = [
        simulate_records(
            ParisLaw(1.4e-7 * 1.5**index, 2.53),
            Coupon("plate", stress_range_MPa=stress),
            (2, 8),
            4,
            seed=index,
        )
        for index, stress in enumerate(stresses.values())
    ]
    lots = [lot for lot in stresses for _ in range(64)]
    measured = {key: np.concatenate([p.measured[key] for p in parts]) for key in parts[0].measured}
    measured["stress_range"] = np.array([stresses[lot] for lot in lots], dtype=float)
    names = tuple(lot + name for lot in stresses for name in parts[0].groups["specimen"])
    fit = fit_cracks(CrackTests(measured, {"lot": tuple(lots), "specimen": names}), Coupon("plate"))
    assert covers(fit.draws["exponent"], 2.53)
    slow, fast = (fit.flaw_life(500, FLAW, group={"lot": lot}).log_lives(0.5) for lot in "AE")
    assert abs((slow - fast).mean() - 4 * math.log(1.5)) < 3 * (slow - fast).std() < 0.7
    with pytest.raises(InputError, match="loads differ"):
        fit.coupon_life(2, 8)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Coupon("compact"), "no geometry"),
        (lambda: Coupon("plate", width_mm=12), "does not use width"),
        (lambda: Coupon("eset", 12).growth(3, 4), "needs thickness, max_load, load_ratio"),
        (
            lambda: Coupon("plate", stress_range_MPa=90, tip=TIP).growth(3, 4),
            "only in the geometry",
        ),
        (lambda: Intervals.of(rates(), COUPON), "need no geometry"),
        (lambda: FlawLoading(250, 0.05), "needs an end"),
        (lambda: FLAW.growth(5000, TIP), "past its last size"),
    ],
)
def test_input_that_cannot_be_used(make, message):
    with pytest.raises(InputError, match=message):
        make()
