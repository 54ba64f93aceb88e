"""The energy model with the real sampler, and its comparison with the mean-stress models."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from nitinol.mechanics import mean_stress
from nitinol.priors.materials import mahtabi2016, weaver2023
from nitinol.reliability import Criterion, InputError, Lives
from nitinol.reliability.energy import EnergyPosterior, answer_findings, compare, fit_energy

pytestmark = pytest.mark.samples

A, B, SCATTER, MODULUS = 25.0, -0.25, 0.3, 73000.0
CURVE, LAW = mahtabi2016.STRAIN_LIFE.value, weaver2023.LAW.value


def energy_life(energy):
    return (energy / A) ** (1 / B) / 2


def programme(median_life, count=60, runout=3e4):
    """Lives about ``median_life(strain, peak stress, stress amplitude, total energy)``."""
    rng = np.random.default_rng(0)
    strain, loop = rng.uniform(0.004, 0.015, count), rng.uniform(0.05, 1.2, count)
    peak, amplitude = rng.uniform(400, 650, count), rng.uniform(100, 400, count)
    median = median_life(strain, peak, amplitude, loop + peak**2 / (2 * MODULUS))
    cycles = median * rng.lognormal(0, SCATTER, count)
    return Lives(
        strain,
        np.minimum(cycles, runout),
        np.where(cycles < runout, cycles, np.inf),
        measured={"loop_energy": loop, "max_stress": peak, "stress_amplitude": amplitude},
    )


TESTS = programme(lambda *cycle: energy_life(cycle[-1]))


@pytest.fixture(scope="module")
def posterior():
    return fit_energy(TESTS, modulus_MPa=MODULUS)


def assert_recovered(posterior):
    assert not posterior.draws.diagnostics.failed
    found = [*posterior.conventional().values(), posterior.draws["scatter"]]
    for draws, true in zip(found, (A, B, SCATTER), strict=True):
        assert abs(np.log(draws / true).mean()) < 3 * np.log(draws / true).std() < 0.45


def test_the_line_is_recovered_from_censored_lives(posterior):
    assert not TESTS.fractured.all()
    assert_recovered(posterior)


def test_the_true_risk_and_life_lie_within_their_bounds(posterior):
    life = energy_life(2.5) * np.exp(SCATTER * stats.norm.ppf(0.1))
    risk = posterior.risk(2.5, life, 0.998)
    assert 0.01 < risk.lower < 0.1 < risk.upper < 0.4
    allowed = posterior.allowable_life(2.5, Criterion(1e3, 0.9))
    assert posterior.risk(2.5, allowed).upper == pytest.approx(0.1, rel=0.01)


def test_computed_energies_are_fitted_and_kept(tmp_path):
    strain = np.linspace(0.004, 0.02, 60)
    plan = Lives(strain, np.ones(60), np.ones(60), mean_strain=strain)
    energy = EnergyPosterior(None, plan, law=LAW).cycles.energy_MJ_per_m3
    cycles = energy_life(energy) * np.random.default_rng(0).lognormal(0, SCATTER, 60)
    fit_energy(replace(plan, intact_at=cycles, broken_at=cycles), law=LAW).save(tmp_path / "w.nc")
    loaded = EnergyPosterior.load(tmp_path / "w.nc")
    assert_recovered(loaded)
    elastic = LAW.austenite_modulus_MPa * 0.005**2 / 2
    assert loaded.energy_of_strain(0.003, 0.002) == pytest.approx(elastic)
    with pytest.raises(InputError, match="measured loop"):
        loaded.energy_of_loop(0.3, 500)


def test_a_measured_line_is_kept_and_does_not_take_computed_energies(posterior, tmp_path):
    posterior.save(tmp_path / "w.nc")
    loaded = EnergyPosterior.load(tmp_path / "w.nc")
    assert loaded.risk(2.5, 3000) == posterior.risk(2.5, 3000)
    assert loaded.energy_of_loop(0.3, 500) == pytest.approx(0.3 + 500**2 / (2 * MODULUS))
    with pytest.raises(InputError, match="fitted to measured energies"):
        loaded.energy_of_strain(0.01)


def test_an_energy_outside_the_tests_is_flagged_and_passes_no_untested_life(posterior):
    def severities(energy):
        found = answer_findings(posterior, energy, Criterion(1e3, 0.9), "it")
        return [finding.severity for finding in found if finding.code == "beyond-tested-load"]

    assert [severities(energy) for energy in (0.5, 2.5, 8.0)] == [["warning"], [], ["warning"]]
    assert posterior.verdict(0.01, Criterion(4e8)) == "inconclusive"


def test_the_comparison_finds_the_model_that_made_the_lives(posterior):
    def morrow(strain, peak, amplitude, _):
        return mean_stress.morrow_reversals(CURVE, strain, peak - amplitude) / 2

    other = fit_energy(programme(morrow, runout=1e9), modulus_MPa=MODULUS)
    for fit, true in ((posterior, "energy"), (other, "morrow")):
        best, second, *_ = compare(fit, CURVE, models=["morrow", "goodman stress"]).all_tests
        assert best.model == true
        assert second.difference < -3 * second.difference_se


def test_the_score_is_that_of_leaving_each_test_out():
    """Under flat priors, a regression's prediction of a left-out point is Student's t."""
    tests = programme(lambda *cycle: energy_life(cycle[-1]), runout=1e9)
    fit = fit_energy(tests, modulus_MPa=MODULUS, scatter="lognormal")
    x, y = np.vander(np.log(fit.cycles.energy_MJ_per_m3), 2), np.log(tests.cycles)
    exact = 0.0
    for row in range(len(y)):
        rest = np.arange(len(y)) != row
        line, (squares,) = np.linalg.lstsq(x[rest], y[rest])[:2]
        variance = squares / 57 * (1 + x[row] @ np.linalg.solve(x[rest].T @ x[rest], x[row]))
        exact += stats.t.logpdf(y[row], 57, x[row] @ line, np.sqrt(variance))
    assert compare(fit, CURVE, models=[]).all_tests[0].elpd == pytest.approx(exact, abs=0.3)


@pytest.mark.slow
def test_lots_are_told_apart():
    lots = np.arange(100) % 5
    tests = programme(lambda *cycle: energy_life(cycle[-1]) * 1.5 ** (lots - 2), 100, 1e9)
    fit = fit_energy(replace(tests, groups={"lot": tuple(map(str, lots))}), modulus_MPa=MODULUS)
    short, long, new = (
        fit.line.prediction(group).log_life(2.5, 0.5) for group in ({"lot": "0"}, {"lot": "4"}, {})
    )
    assert abs((long - short).mean() - 4 * np.log(1.5)) < 3 * (long - short).std() < 0.4
    assert new.std() > 3 * long.std()


@pytest.mark.parametrize(
    ("changes", "options", "message"),
    [
        ({}, {}, "needs austenite's modulus"),
        ({"measured": {}}, {"modulus_MPa": MODULUS}, "neither a total energy"),
        ({"measured": {"total_energy": np.zeros(60)}}, {}, "not above zero"),
        ({}, {"modulus_MPa": MODULUS, "law": LAW}, "own modulus"),
        ({}, {"modulus_MPa": MODULUS, "prestrain": 0.06}, "only on computed"),
        ({"kind": "stress"}, {"law": LAW}, "needs strain amplitudes"),
        (
            {"load": np.full(60, 0.001), "mean_strain": np.full(60, -0.002)},
            {"law": LAW},
            "no energy",
        ),
    ],
)
def test_input_that_cannot_be_used(changes, options, message):
    with pytest.raises(InputError, match=message):
        fit_energy(replace(TESTS, **changes), **options)
