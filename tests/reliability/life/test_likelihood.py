"""Every kind of observation under every law: against SciPy, PyMC, and far into the tails."""

import warnings
from dataclasses import replace

import numpy as np
import pytest
from scipy import special, stats

from nitinol.priors import superelastic_nitinol
from nitinol.reliability import Basquin, CoffinManson, FatigueLimit, Lives, TwoMode, simulate
from nitinol.reliability.inference.compiler import log_density
from nitinol.reliability.inference.compiler.kernels import Batched, compiled
from nitinol.reliability.inference.operations import NUMPY
from nitinol.reliability.life.likelihood import life_likelihood, life_problem
from nitinol.reliability.life.maximum_likelihood import Surface
from nitinol.reliability.life.modes import Lognormal
from nitinol.reliability.life.prediction import Prediction
from nitinol.reliability.life.prior_choice import choose_priors
from nitinol.reliability.life.simulation import known_values
from nitinol.studies.validation.life_cases import WIRE_MODEL, WIRE_TRUTH

PRIORS = superelastic_nitinol().priors
MODELS = [
    WIRE_MODEL,
    TwoMode(scatter="weibull", transition="normal"),
    Basquin(),
    Basquin("weibull"),
    CoffinManson(),
    FatigueLimit(),
    TwoMode("learned", "learned", "learned"),
    CoffinManson("learned"),
    FatigueLimit("learned"),
]


def named(model):
    return f"{model.name}-{model.scatter}"


each_model = pytest.mark.parametrize("model", MODELS, ids=named)
# An exact fracture, a runout, a fracture before the first inspection, and one between two.
FOUR_KINDS = Lives([0.006, 0.0045, 0.008, 0.0056], [5e4, 1e9, 0, 1e6], [5e4, np.inf, 3e4, 2e8])


def typical(model, **changes):
    parameters = {name: PRIORS[name].centre for name in model.unknowns} | changes
    return Prediction(model, known_values(model, parameters, PRIORS))


def terms(model, parameters, lives):
    likelihood, data = life_likelihood(model, lives, PRIORS, {})
    return np.hstack(likelihood.log_terms(known_values(model, parameters, PRIORS), data))[0]


def two_mode_by_scipy(load):
    early = stats.norm(np.log(1.5e4 * (load / 0.01) ** -2.6), 0.35)
    late = stats.norm(np.log(4.5e8 * (min(load, 0.00625) / 0.005) ** -11), 0.7)
    share = special.expit(np.log(load / 0.0056) / 0.035)
    return (
        lambda n: (1 - share * early.cdf(np.log(n))) * late.sf(np.log(n)),
        lambda n: share * early.pdf(np.log(n)) * late.sf(np.log(n)),
        lambda n: late.pdf(np.log(n)) * (1 - share * early.cdf(np.log(n))),
    )


def test_each_kind_of_observation_has_its_term():
    exact, runout, before, between = map(two_mode_by_scipy, FOUR_KINDS.load)
    expected = [
        exact[1](5e4) + exact[2](5e4),
        runout[0](1e9),
        1 - before[0](3e4),
        between[0](1e6) - between[0](2e8),
    ]
    assert terms(WIRE_MODEL, WIRE_TRUTH, FOUR_KINDS) == pytest.approx(np.log(expected))


def test_a_labelled_fracture_has_only_its_own_modes_term():
    _, early, late = two_mode_by_scipy(0.006)
    lives = Lives([0.006] * 2, [1e6] * 2, [1e6] * 2, mode=[0, 1])
    assert terms(WIRE_MODEL, WIRE_TRUTH, lives) == pytest.approx(np.log([early(1e6), late(1e6)]))


@pytest.mark.parametrize(
    ("scatter", "law"), [("lognormal", stats.norm), ("weibull", stats.gumbel_l)]
)
def test_a_line_matches_scipy_to_forty_deviations(scatter, law):
    z = np.linspace(-40, 40, 33)
    life = typical(Basquin(scatter), scatter=0.3).life(np.log([0.006]))
    at = np.log(1e6) + 0.3 * z
    assert life.log_survival(at)[0] == pytest.approx(law.logsf(z), rel=1e-9)
    assert life.log_cdf(at)[0] == pytest.approx(law.logcdf(z), rel=1e-9)
    assert life.log_density(at)[0] == pytest.approx(law.logpdf(z) - np.log(0.3), rel=1e-9)


@each_model
def test_the_density_is_the_slope_of_the_distribution(model):
    life, at, step = typical(model).life(np.log([0.0058])), np.linspace(8, 22, 29), 1e-4
    slope = np.exp(life.log_between(at - step, at + step)) / (2 * step)
    assert np.exp(life.log_density(at)) == pytest.approx(slope, rel=2e-3, abs=1e-7)
    assert np.exp(life.log_cdf(at)) + np.exp(life.log_survival(at)) == pytest.approx(1.0)


@pytest.mark.parametrize("load", [0.0002, 0.003, 0.0045, 0.006, 0.02])
@pytest.mark.parametrize("cycles", [1e-3, 30.0, 1e4, 1e6, 1e9, 1e12, 1e15])
def test_the_fatigue_limit_integral_matches_a_dense_sum(load, cycles):
    prediction = typical(FatigueLimit())
    line = {k: v.item() for k, v in prediction.model.conventional(prediction.values).items()}
    split = np.linspace(-30, 30, 60_001)
    log_limit, log_excess = (np.log(load) + special.log_expit(side * split) for side in (1, -1))
    weight = stats.norm.logpdf(log_limit, line["log_limit"], 0.08) + special.log_expit(-split)
    given = stats.norm(line["intercept"] + line["slope"] * log_excess, 0.4)
    total = lambda logs: special.logsumexp(weight + logs) + np.log(split[1] - split[0])  # noqa: E731
    never = stats.norm.logsf(np.log(load), line["log_limit"], 0.08)
    life, at = prediction.life(np.log([load])), np.log([cycles])
    close = {"rel": 1e-4, "abs": 2e-3}
    assert life.log_density(at).item() == pytest.approx(total(given.logpdf(at)), **close)
    assert life.log_cdf(at).item() == pytest.approx(total(given.logcdf(at)), **close)
    survival = np.logaddexp(never, total(given.logsf(at)))
    assert life.log_survival(at).item() == pytest.approx(survival, **close)
    for later in at + 0.001, at + 2:
        between = total(Lognormal(NUMPY, given.mean(), 0.4).log_between(at, later))
        assert life.log_between(at, later).item() == pytest.approx(between, rel=1e-4, abs=0.01)


# The last two take long to compile.
@pytest.mark.samples
@pytest.mark.parametrize(
    "model",
    [*MODELS[:-2], *(pytest.param(m, marks=pytest.mark.slow) for m in MODELS[-2:])],
    ids=named,
)
@pytest.mark.parametrize("deviations", [-40, -8, 0, 8, 40])
def test_compiled_values_and_gradients_hold_in_both_tails(model, deviations):
    """The compiled function against NumPy's value, and against differences of that."""
    shift = np.exp(0.5 * deviations)
    lives = replace(
        FOUR_KINDS, intact_at=FOUR_KINDS.intact_at * shift, broken_at=FOUR_KINDS.broken_at * shift
    )
    surface = Surface.of(lives, model)
    point = surface.problem.prior_location_and_width()[0]
    # A much shorter step would magnify the 1e-5 seam between the fatigue limit's two tail rules.
    step = 3e-4
    steps = step * np.eye(len(point))
    points = np.vstack([point, point + steps, point - steps])
    parts = surface.problem.likelihood.log_terms(surface.values(points), surface.problem.data)
    totals = np.hstack(parts).sum(axis=1)
    value, gradient = surface.log_likelihood(point)
    assert np.isfinite([value, *gradient]).all()
    assert value == pytest.approx(totals[0], rel=1e-9)
    if model.scatter == "learned":
        lanes = compiled(surface.problem, Batched).values(points[:1])
        assert lanes == pytest.approx(surface.posterior(point)[0], rel=1e-9)
    differences = np.subtract(*np.split(totals[1:], 2)) / (2 * step)
    assert gradient == pytest.approx(differences, rel=1e-3, abs=1e-3 + 1e-8 * abs(value))


@pytest.mark.samples
def test_the_compiled_density_is_pymcs_own(wire_lives):
    rng = np.random.default_rng(0)
    labels = {
        "lot": tuple("ABC"[i % 3] for i in range(115)),
        "lab": tuple("XY"[i % 2] for i in range(115)),
    }
    lives = replace(wire_lives, groups=labels, mean_strain=rng.uniform(0, 0.04, 115))
    problem = life_problem(Basquin(), lives, choose_priors(Basquin(), lives).priors)
    agrees_with_pymc(replace(problem, information={"life_effect_0": 30.0}), rng)


@pytest.mark.slow
def test_the_compiled_two_mode_density_is_pymcs_own():
    problem = life_problem(WIRE_MODEL, FOUR_KINDS, choose_priors(WIRE_MODEL, FOUR_KINDS).priors)
    agrees_with_pymc(problem, np.random.default_rng(0))


def agrees_with_pymc(problem, rng):
    import pytensor

    location, width = problem.prior_location_and_width()
    point = location + 0.3 * width * rng.standard_normal(len(width))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        model = problem.pymc_model()
        variables, logp = problem.value_variables(model), model.logp()
        mode = pytensor.compile.Mode("py", "fast_compile")
        evaluate = pytensor.function(variables, [logp, *pytensor.grad(logp, variables)], mode=mode)
        count = len(problem.scalars)
        vectors = np.split(point[count:], np.cumsum(list(problem.lengths.values()), dtype=int))
        expected, *slopes = evaluate(*point[:count], *vectors[:-1])
    value, gradient = log_density(problem)(point)
    assert value == pytest.approx(expected, rel=1e-8)
    assert gradient == pytest.approx(np.hstack(slopes), rel=1e-6)


@each_model
def test_simulated_lives_follow_the_model(model):
    parameters = {name: PRIORS[name].centre for name in model.unknowns}
    lives = simulate(model, parameters, np.full(4000, 0.0058), 1e9, seed=0)
    cycles = np.geomspace(1e4, 9e8, 12)
    expected = np.exp(typical(model).log_probability(0.0058, cycles))[0]
    observed = np.mean(lives.broken_at[:, None] <= cycles, axis=0)
    assert lives.simulated
    assert np.abs(observed - expected).max() < stats.kstwo.ppf(0.999, 4000)
