"""The life models against values that were computed without this package."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import special, stats

from nitinol.reliability import (
    Basquin,
    CoffinManson,
    Criterion,
    FatigueLimit,
    Sampling,
    TwoMode,
    fit,
    maximum_likelihood,
    read_lives,
)
from nitinol.reliability.inference.sampling import sample
from nitinol.studies.validation.life_cases import formula_cases

# The reference values are for these named forms.
PLATEAU = TwoMode(0.00625, "lognormal", "logistic")
# Long chains, since a short one cannot estimate its own error in a heavy tail. Two runs as short as
# the reference's (1000 draws) agree within three standard errors of their difference.
LONG = Sampling(draws=8000)
AGREEMENT = 3 * math.sqrt(2) * math.sqrt(LONG.draws / 1000)


@pytest.fixture(scope="module")
def published_form(wire_lives):
    return fit(wire_lives, TwoMode("none", "lognormal", "logistic"), sampling=LONG)


@pytest.fixture(scope="module")
def plateau_form(wire_lives):
    return fit(wire_lives, PLATEAU, sampling=LONG)


@pytest.fixture(scope="module")
def laminate(outside):
    return read_lives(outside / "meeker" / "LaminatePanel.csv")


@pytest.mark.parametrize("case", list(formula_cases()), ids=lambda case: case.name)
def test_two_mode_probabilities(case):
    assert case.obtained == pytest.approx(case.expected, rel=1e-6, abs=0)


@pytest.mark.parametrize(
    ("model", "log_likelihood", "slope"), [(PLATEAU, -50.212, -12.43), (TwoMode(), -59.871, -7.75)]
)
def test_two_mode_maximum_likelihood(wire_lives, model, log_likelihood, slope):
    best = maximum_likelihood(wire_lives, model, intervals=False)
    assert best.log_likelihood == pytest.approx(log_likelihood, abs=0.01)
    assert best.parameters["high_cycle_slope"] == pytest.approx(slope, abs=0.01)
    assert best.parameters["transition_load"] == pytest.approx(0.005649, abs=1e-6)


def test_coffin_manson_maximum_likelihood(wire_lives):
    best = maximum_likelihood(wire_lives, CoffinManson(), intervals=False)
    assert best.log_likelihood == pytest.approx(-139.733, abs=0.01)


def test_basquin_agrees_with_lifelines_on_additive_lives(examples):
    lives = read_lives(examples / "additive" / "bagheri2022_table3_fatigue.csv")
    best = maximum_likelihood(lives, Basquin(), intervals=False)
    found = best.log_likelihood, best.parameters["slope"], best.parameters["scatter"]
    assert found == pytest.approx((-24.1949, -6.7887, 0.94787), abs=1e-3)


def test_basquin_agrees_with_lifelines_on_the_laminate(laminate):
    best = maximum_likelihood(laminate, Basquin(), intervals=False)
    found = best.log_likelihood, best.parameters["slope"], best.parameters["scatter"]
    assert found == pytest.approx((-99.4440, -16.0508, 0.52253), abs=1e-3)


@pytest.mark.samples
def test_fatigue_limit_agrees_with_pascual_and_meeker(laminate):
    best = maximum_likelihood(laminate, FatigueLimit(), intervals=False)
    found = best.parameters
    assert best.log_likelihood == pytest.approx(-86.221, abs=0.01)
    assert found["intercept"] - math.log(1000) == pytest.approx(30.272, abs=0.02)
    assert found["slope"] == pytest.approx(-5.100, abs=0.005)
    rest = found["finite_life_scatter"], found["log_limit"], found["limit_scatter"]
    assert rest == pytest.approx((0.289, 5.366, 0.031), abs=1e-3)


def test_profile_interval_of_an_uncensored_line_has_its_closed_form(wire_lives):
    lives = wire_lives.select(wire_lives.load > 0.0065)
    x, y, n = np.log(lives.load), np.log(lives.cycles), len(lives)
    (slope, _), (squares,), *_ = np.polyfit(x, y, 1, full=True)
    reach = math.sqrt(squares * math.expm1(3.841459 / n) / (n * x.var()))
    interval = maximum_likelihood(lives, Basquin()).intervals["slope"]
    assert interval == pytest.approx((slope - reach, slope + reach), abs=1e-3)


@pytest.mark.samples
def test_the_reference_fit_samples_cleanly(wire_posterior):
    run = wire_posterior.draws.diagnostics
    assert (run.divergences, run.retried) == (0, False)
    assert run.r_hat <= 1.01
    assert min(run.ess_bulk, run.ess_tail) >= 1000


@pytest.mark.samples
@pytest.mark.parametrize(
    ("form", "means", "upper", "allowable"),
    [
        ("plateau_form", (4.8e-4, 5.6e-3, 0.252), 0.022, 0.435),
        ("published_form", (2.3e-3, 0.045, 0.330), 0.101, 0.401),
    ],
)
def test_posterior_answers(request, form, means, upper, allowable):
    posterior = request.getfixturevalue(form)
    risks = [posterior.risk(load) for load in ("0.40%", "0.45%", "0.50%")]
    # The reference is also rounded.
    for risk, expected in zip(risks, means, strict=True):
        assert abs(risk.mean - expected) < AGREEMENT * risk.mean_mc_error + 0.01 * expected
    assert abs(risks[1].upper - upper) < AGREEMENT * risks[1].upper_mc_error + 5e-4
    assert 100 * posterior.allowable_load().load == pytest.approx(allowable, abs=0.005)


@pytest.mark.samples
def test_the_posterior_matches_importance_sampling_by_scipy(wire_lives, published_form):
    """The draws only place the proposal; the weights come from the paper's equations."""

    def survival_and_density(logs, load, cycles):
        life_1, m_1, s_1, life_2, m_2, s_2, eps50, q = np.exp(logs.T[..., None])
        z_1 = np.log(cycles / life_1 * (load / 0.01) ** m_1) / s_1
        z_2 = np.log(cycles / life_2 * (load / 0.005) ** m_2) / s_2
        share = special.expit(np.log(load / eps50) / q)
        past_1, past_2 = 1 - share * special.ndtr(z_1), special.ndtr(-z_2)
        early, late = share * np.exp(-(z_1**2) / 2) / s_1, np.exp(-(z_2**2) / 2) / s_2
        return past_1 * past_2, early * past_2 + late * past_1

    draws = np.log(np.abs([published_form.draws[name] for name in PLATEAU.parameters]))
    proposal = stats.multivariate_t(draws.mean(axis=1), 1.3 * np.cov(draws), df=8, seed=0)
    logs = proposal.rvs(60_000)
    prior = stats.norm(
        np.log([1e4, 3, 0.4, 1e9, 12, 1, 0.0062, 0.04]), [1.5, 0.5, 0.7, 2.5, 0.7, 0.7, 0.25, 0.7]
    )
    survival, density = survival_and_density(logs, wire_lives.load, wire_lives.cycles)
    likelihood = np.where(wire_lives.fractured, density, survival).prod(axis=1)
    weights = likelihood * prior.pdf(logs).prod(axis=1) / proposal.pdf(logs)
    risks = 1 - survival_and_density(logs, 0.0045, 4e8)[0][:, 0]
    ours = published_form.risk("0.45%")
    assert ours.mean == pytest.approx(np.average(risks, weights=weights), rel=0.02)
    assert np.average(risks < ours.upper, weights=weights) == pytest.approx(0.95, abs=0.007)


@pytest.mark.samples
def test_only_the_published_form_has_its_slope_held(wire_posterior, published_form):
    assert "slope-held-by-low-cycle" in {f.code for f in published_form.findings()}
    assert "slope-held-by-low-cycle" not in {f.code for f in wire_posterior.findings()}


@pytest.mark.samples
def test_the_width_of_the_transition_decides_the_far_tail(wire_lives):
    def mean_risk(median):
        low, high = (median * math.exp(side * 1.644854 * 0.7) for side in (-1, 1))
        belief = f"90 % sure that q lies between {low} and {high}"
        return fit(wire_lives, PLATEAU, beliefs=[belief], sampling=LONG).risk("0.30%")

    for risk, expected in ((mean_risk(0.02), 1.7e-6), (mean_risk(0.08), 1.3e-5)):
        assert abs(risk.mean - expected) < AGREEMENT * risk.mean_mc_error
        assert risk.mode_shares["low_cycle"] > 0.99


@pytest.mark.samples
def test_allowables_invert_the_bound(wire_posterior):
    criterion = Criterion(1e8, 0.999, 0.9)
    load = wire_posterior.allowable_load(criterion).load
    assert wire_posterior.risk(load, 1e8, 0.9).upper == pytest.approx(1e-3, rel=0.01)
    life = wire_posterior.allowable_life("0.8%", criterion)
    assert wire_posterior.risk("0.8%", life, 0.9).upper == pytest.approx(1e-3, rel=0.01)


@pytest.mark.samples
def test_early_fractures_are_put_down_to_the_low_cycle_mode(wire_posterior, wire_lives):
    early = wire_posterior.probable_modes()["low_cycle"]
    broke = wire_lives.fractured
    assert np.array_equal(early[broke] > 0.5, wire_lives.cycles[broke] < 1e6)
    assert np.isnan(early[~broke]).all()


@pytest.mark.samples
def test_an_unknown_nutpie_release_gives_the_same_posterior(wire_lives, monkeypatch):
    problem = replace(fit(wire_lives, "basquin").problem, rival_explanations=False)
    direct = sample(problem)
    monkeypatch.setattr("nitinol.reliability.inference.nuts._DIRECT_RELEASES", ())
    through_python = sample(problem)
    assert through_python.diagnostics.sampler == "NUTS (nutpie)"
    assert stats.ks_2samp(direct["slope"][::4], through_python["slope"][::4]).pvalue > 0.001


@pytest.mark.samples
def test_the_seed_alone_decides_the_draws(wire_lives):
    first, again, other = (
        fit(wire_lives, "basquin", sampling=Sampling(seed=seed, draws=300)).draws["slope"]
        for seed in (5, 5, 6)
    )
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)
