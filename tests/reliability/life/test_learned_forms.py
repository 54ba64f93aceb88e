"""The shape of the scatter, the transition's tail and the plateau, where the user names none."""

import math

import numpy as np
import pytest
from scipy import special, stats

from nitinol.priors import PriorSet, superelastic_nitinol
from nitinol.reliability import (
    Basquin,
    CoffinManson,
    FatigueLimit,
    InputError,
    Lives,
    TwoMode,
    fit,
    load_posterior,
    maximum_likelihood,
    simulate,
)
from nitinol.reliability.data.fields.field import Field
from nitinol.reliability.inference.operations import NUMPY
from nitinol.reliability.life.modes import Skewed
from nitinol.reliability.life.prediction import Prediction
from nitinol.reliability.life.simulation import known_values
from nitinol.studies.sections.life.shapes import what_was_shown
from nitinol.studies.validation.life_cases import WIRE_TRUTH

PRIORS = superelastic_nitinol().priors


@pytest.fixture(scope="module")
def unaided(wire_lives):
    return fit(wire_lives)


def typical(model, **changes):
    parameters = {name: PRIORS[name].centre for name in model.unknowns} | changes
    return Prediction(model, known_values(model, parameters, PRIORS))


def about_a_line(noise, count):
    rng, load = np.random.default_rng(0), np.resize([0.006, 0.008, 0.011], count)
    cycles = 1e6 * (load / 0.006) ** -6 * np.exp(0.5 * noise.rvs(size=count, random_state=rng))
    return Lives(load, cycles, cycles)


@pytest.mark.parametrize("shape", [-0.7, 1e-3, 0.4, 1.0, 2.0])
def test_the_family_is_the_signed_root_of_the_gamma_deviance(shape):
    z = np.linspace(-12, 3, 40)
    root = np.sign(z) * np.sqrt(2 * (np.expm1(shape * z) - shape * z)) / abs(shape)
    assert Skewed(NUMPY, 0.0, 1.0, shape).log_cdf(z) == pytest.approx(stats.norm.logcdf(root))


@pytest.mark.parametrize("law", [Basquin, CoffinManson, FatigueLimit])
def test_a_shape_of_zero_is_the_published_law(law):
    cycles = np.geomspace(1e2, 1e10, 30)
    learned = typical(law("learned"), shape=0.0).log_probability(0.0055, cycles)
    assert learned == pytest.approx(typical(law()).log_probability(0.0055, cycles), abs=1e-6)


def test_the_transition_runs_from_logistic_to_about_normal():
    def log_open(model, x, **tail):
        loads = math.log(0.0062) + 0.04 * x
        return typical(model, **tail).life(loads).modes[0].log_open[0]

    x, learned = -np.linspace(3.5, 7.5, 9), TwoMode(transition="learned")
    assert log_open(learned, x, transition_tail=1.0) == pytest.approx(special.log_expit(x))
    # 1.6 gives a normal the logistic's slope at the centre.
    normal = stats.norm.logcdf(x / 1.6)
    assert log_open(learned, x, transition_tail=0.5) == pytest.approx(normal, rel=0.1)


@pytest.mark.samples
@pytest.mark.parametrize(
    ("noise", "shape", "words"),
    [(stats.norm, 0.0, "favour lognormal"), (stats.gumbel_l, 1.0, "favour Weibull")],
)
def test_many_lives_show_their_shape(noise, shape, words):
    draws = fit(about_a_line(noise, 600), "basquin").draws
    assert abs(draws["shape"].mean() - shape) < 3 * draws["shape"].std() < 0.35
    assert words in what_was_shown(draws)[0].text


@pytest.mark.samples
def test_few_lives_are_said_to_show_little():
    draws = fit(about_a_line(stats.norm, 6), "basquin").draws
    assert "say little" in what_was_shown(draws)[0].text


@pytest.mark.samples
def test_with_no_option_the_plateau_is_found_and_the_risk_is_right(unaided, wire_posterior):
    low, high = np.quantile(unaided.conventional()["plateau"], [0.005, 0.995])
    assert low < 0.00625 < high
    stated = wire_posterior.allowable_load().load
    assert unaided.allowable_load().load == pytest.approx(stated, rel=0.02)
    assert not {"one-mode", "slope-held-by-low-cycle"} & {f.code for f in unaided.findings()}


@pytest.mark.samples
def test_learned_forms_are_saved(unaided, tmp_path):
    unaided.save(tmp_path / "posterior.nc")
    assert load_posterior(tmp_path).risk("0.4%") == unaided.risk("0.4%")


@pytest.mark.samples
def test_stresses_get_no_plateau_and_one_line_is_told_to_be_one_mode():
    lives = about_a_line(stats.norm, 30)
    posterior = fit(Lives(5e4 * lives.load, lives.intact_at, lives.broken_at, "stress"))
    assert "plateau_ratio" not in posterior.draws.priors
    (finding,) = (f for f in posterior.findings() if f.code == "one-mode")
    assert (finding.remedy.key, finding.remedy.value) == ("life.model", "basquin")


@pytest.mark.samples
def test_the_classical_fit_and_simulation_keep_the_published_forms(unaided, wire_lives):
    best = maximum_likelihood(wire_lives, unaided.model, intervals=False)
    assert best.log_likelihood == pytest.approx(-59.871, abs=0.01)
    # As release e3eb2fa gave them.
    for model in (TwoMode(), unaided.model):
        lives = simulate(model, WIRE_TRUTH, [0.005, 0.006, 0.02], 1e10, seed=1)
        assert lives.cycles == pytest.approx(
            [1410325668.5268981, 42958938.46247652, 93.70451375537463], rel=1e-9
        )


@pytest.mark.samples
def test_a_prior_set_with_only_the_eight_parameters_still_serves(wire_lives):
    own = PriorSet("mine", {name: PRIORS[name] for name in TwoMode.parameters})
    assert (
        "high_cycle_shape" in fit(wire_lives.select(np.arange(0, 115, 4)), priors=own).draws.priors
    )


@pytest.mark.samples
def test_a_great_volume_at_a_trivial_strain_adds_no_risk(unaided, link):
    def bound(amplitudes, sizes):
        risks = link(unaided, Field(np.array(amplitudes), np.array(sizes))).log_probability(4e8)
        return np.exp(np.quantile(risks, 0.95))

    assert bound([0.0038, 0.0002], [1.0, 1e4]) == pytest.approx(bound([0.0038], [1.0]), rel=0.02)


@pytest.mark.parametrize("option", ["plateau", "scatter", "transition"])
def test_an_unknown_choice_is_refused(option):
    with pytest.raises(InputError, match="learned"):
        TwoMode(**{option: "lerned"})
