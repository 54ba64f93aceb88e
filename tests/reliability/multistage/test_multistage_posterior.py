"""MultiStage Fatigue with the real sampler, on lives simulated by the deterministic model."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from nitinol.mechanics import multistage
from nitinol.priors.materials import bagheri2022
from nitinol.reliability import Criterion, InputError, Lives
from nitinol.reliability.multistage import (
    Assessment,
    MultistagePosterior,
    Variation,
    fit_findings,
    fit_multistage,
    propagate,
    sobol_indices,
)

pytestmark = pytest.mark.samples

MATERIALS = {
    "HT1": bagheri2022.HT1.value,
    "HT2": bagheri2022.HT2.value,
    "wrought": bagheri2022.WROUGHT.value,
}
TRUTH = replace(bagheri2022.REFIT_4.value, opening_threshold_um=0.0)
THRESHOLD_SCATTER, SCATTER, RUNOUT = 0.03, 0.3, 1e6
CRITERION = Criterion(3000, 0.9)


def stress(condition, strain):
    return {"HT1": 600, "HT2": 520}[condition] * (np.asarray(strain) / 0.01) ** 0.3


def true_lives(condition, strains, rng):
    """Each specimen has its own threshold, which the likelihood only approximates."""
    factors = TRUTH.threshold_factor * rng.lognormal(0, THRESHOLD_SCATTER, len(strains))
    own = replace(TRUTH, threshold_factor=factors)
    life = multistage.life(own, MATERIALS[condition], strains, stress(condition, strains))
    return life.cycles * rng.lognormal(0, SCATTER, len(strains))


def simulated():
    rng, strains = np.random.default_rng(0), np.repeat([0.36, 0.40, 0.45, 0.55, 0.7, 1], 3) / 100
    cycles = np.concatenate([true_lives(name, strains, rng) for name in ("HT1", "HT2")])
    return Lives(
        np.tile(strains, 2),
        np.minimum(cycles, RUNOUT),
        np.where(cycles < RUNOUT, cycles, np.inf),
        groups={"condition": ("HT1",) * 18 + ("ht2",) * 18},
        measured={"stress_range": np.concatenate([stress(c, strains) for c in ("HT1", "HT2")])},
    )


@pytest.fixture(scope="module")
def posterior():
    return fit_multistage(simulated(), MATERIALS, strain_ratio=0)


def with_fixed(posterior, **values):
    """The posterior with these parameters known exactly."""
    old = posterior.draws.parameters
    new = {name: np.full_like(old[name], value) for name, value in values.items()}
    return replace(posterior, draws=replace(posterior.draws, parameters={**old, **new}))


def assessed(posterior, *loading, criterion=CRITERION):
    return Assessment(posterior, posterior.loading(*loading), criterion)


def critical(assessment):
    return {finding.code for finding in assessment.findings() if finding.severity == "critical"}


def test_the_threshold_and_the_scatter_are_recovered(posterior):
    assert not posterior.draws.diagnostics.failed
    values = posterior.values(posterior.loading("HT1", 0.005))
    for name, true, widest in (("threshold_factor", 0.3204, 0.05), ("scatter", SCATTER, 0.2)):
        logs = values.log(name)
        assert abs(logs.mean() - math.log(true)) < 3 * logs.std() < 3 * widest


@pytest.mark.parametrize("condition", ["HT1", "HT2"])
@pytest.mark.parametrize("strain", [0.0045, 0.006, 0.009])
def test_the_true_lives_are_predicted(posterior, condition, strain):
    lives = true_lives(condition, np.full(20_000, strain), np.random.default_rng(1))
    logs = assessed(posterior, condition, strain).log_lives
    assert abs(logs.mean() - np.log(np.quantile(lives, 0.1))) < 3 * logs.std() < 0.75


@pytest.mark.parametrize("strain", [0.005, 0.01])
def test_with_one_threshold_the_stages_are_the_deterministic_ones(posterior, strain):
    sharp = with_fixed(posterior, threshold_scatter=1e-7)
    loading = sharp.loading("HT2", strain)
    values = sharp.values(loading, slice(0, 20))
    life = multistage.life(
        sharp.model.mechanics(values), MATERIALS["HT2"], strain, loading.stress_range_MPa
    )
    share = Assessment(sharp, loading, CRITERION).incubation_share[:20]
    assert share == pytest.approx((life.incubation_cycles / life.cycles)[:, 0], rel=1e-4)
    growth = np.exp(sharp.model.stages(values, math.log(strain)).log_growth)
    assert growth == pytest.approx(life.small_crack_cycles, rel=1e-6)


@pytest.mark.parametrize("strain", [0.0039, 0.0040, 0.0042, 0.007])
def test_early_lives_near_the_threshold_are_those_of_separate_thresholds(posterior, strain):
    names = [n for n in posterior.draws.parameters if "effect" in n or "exponent" in n]
    known = dict.fromkeys([*names, "wave_weights"], 0.0) | {
        "threshold_factor": TRUTH.threshold_factor,
        "threshold_scatter": THRESHOLD_SCATTER,
        "notch_shear": TRUTH.notch_coefficient * 0.002**TRUTH.notch_exponent,
        "notch_exponent": TRUTH.notch_exponent,
        "stress_coefficient": TRUTH.stress_coefficient,
        "life_factor": 1.0,
        "scatter": SCATTER,
    }
    fixed = with_fixed(posterior, **known)
    prediction = fixed.prediction(fixed.loading("HT1", strain, stress("HT1", strain)), slice(1))
    lives = np.sort(true_lives("HT1", np.full(100_000, strain), np.random.default_rng(1)))
    for share in (0.01, 0.05):
        expected = math.log(lives[int(share * len(lives))])
        assert prediction.log_life(strain, share).item() == pytest.approx(expected, abs=0.15)


def test_below_the_threshold_there_is_no_life_and_no_pass(posterior):
    criterion = Criterion(1e5, 0.9)
    found = assessed(posterior, "HT1", 0.002, 300, criterion=criterion)
    assert found.below_threshold > 0.99
    assert np.isnan(found.lives).all()
    assert np.isnan(propagate(posterior, found.loading, Variation(samples=100)).cycles).all()
    assert "below-threshold" in critical(found)
    assert criterion.verdict(found.risk, found.findings()) == "inconclusive"


def test_another_material_ratio_or_life_is_not_supported(posterior):
    # One of these lives is early by chance (true rank 0.012), enough for a false alarm.
    assert critical(assessed(posterior, "HT1", "0.55%")) <= {"outlier"}
    assert "uncalibrated-material" in critical(assessed(posterior, "wrought", 0.007, 500))
    assert "beyond-tested-mean-strain" in critical(assessed(posterior, "HT1", 0.007, 500, 0.5))
    assert "beyond-tested-life" in critical(
        assessed(posterior, "HT1", 0.007, criterion=Criterion())
    )
    assert "microstructure-assumed" in {finding.code for finding in fit_findings(posterior)}


def test_an_untested_condition_is_less_sure(posterior):
    twin = replace(posterior, materials={**MATERIALS, "twin": MATERIALS["HT1"]})
    tested, untested = (assessed(twin, name, 0.007, 540).log_lives for name in ("HT1", "twin"))
    assert untested.std() > 2 * tested.std()


def test_propagation_and_sobol_indices_have_their_closed_forms(posterior):
    """Without growth, ln life is linear in ln(D²/(NND·GS)), with the slope g/α."""
    incubation = with_fixed(posterior, pore_exponent=0.24, stress_coefficient=1e9)
    loading = incubation.loading("HT1", 0.005)
    variation = replace(Variation(), distribution="lognormal")
    spread = 0.24 / 0.48 * 0.1 * math.sqrt(6)
    ratios = propagate(incubation, loading, variation).life_ratio
    assert np.log(ratios) == pytest.approx(stats.norm.ppf([0.05, 0.5, 0.95], 0, spread), abs=0.01)
    expected = {"pore_size_um": 4 / 6, "pore_spacing_um": 1 / 6, "grain_size_um": 1 / 6}
    for name, index in sobol_indices(incubation, loading, variation).items():
        found = index.first_order["median"], index.total["median"]
        assert found == pytest.approx([expected.get(name, 0.0)] * 2, abs=0.01)
    uniform = propagate(incubation, loading, Variation({"pore_spacing_um": 0.1})).life_ratio
    assert uniform == pytest.approx(np.sqrt([0.91, 1, 1.09]), abs=0.002)


def test_a_saved_posterior_gives_the_same_answers(posterior, tmp_path):
    posterior.save(tmp_path / "msf.nc")
    loaded = MultistagePosterior.load(tmp_path / "msf.nc")
    before, after = (assessed(fit, "wrought", 0.007, 500) for fit in (posterior, loaded))
    assert (after.risk, after.findings()) == (before.risk, before.findings())


@pytest.mark.parametrize(
    ("loading", "message"),
    [
        (("HT3", 0.005), "No material is given"),
        (("wrought", 0.005), "Give the stress range"),
        (("HT1", 0.02), "Give the stress range"),
    ],
)
def test_questions_that_cannot_be_answered(posterior, loading, message):
    with pytest.raises(InputError, match=message):
        posterior.loading(*loading)


@pytest.mark.parametrize(
    ("changes", "ratio", "message"),
    [
        ({}, None, "need a strain ratio"),
        ({}, 1.0, "below 1"),
        ({"groups": {}}, 0, "which condition"),
        ({"kind": "stress"}, 0, "needs strain amplitudes"),
        ({"measured": {}}, 0, "No column holds the stress range"),
        ({"measured": {"max_stress": np.full(36, 500.0)}}, 0.5, "only at a strain ratio of 0"),
        ({"measured": {"stress_range": np.full(36, np.nan)}}, 0, "specimen 1 .* missing"),
        ({"mean_strain": np.full(36, -0.02)}, None, "into tension"),
    ],
)
def test_tests_that_cannot_be_used(changes, ratio, message):
    with pytest.raises(InputError, match=message):
        fit_multistage(replace(simulated(), **changes), MATERIALS, strain_ratio=ratio)


@pytest.mark.parametrize(
    "options", [{"shares": {"pores": 0.1}}, {"shares": {"porosity": 1.0}}, {"samples": 5}]
)
def test_variations_that_cannot_be_used(options):
    with pytest.raises(InputError):
        Variation(**options)
