"""Summaries and leave-one-out scores against the closed forms of normal models."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

from nitinol.priors import Prior, superelastic_nitinol
from nitinol.reliability import InputError
from nitinol.reliability.inference.beliefs import with_beliefs
from nitinol.reliability.inference.diagnostics import convergence
from nitinol.reliability.inference.loo import LeaveOneOut
from nitinol.reliability.inference.summaries import prior_shares, weighted_quantile
from nitinol.reliability.probability import Probability


def test_leave_one_out_matches_the_exact_predictive_density():
    rng = np.random.default_rng(0)
    data = rng.standard_normal(20)
    means = rng.normal(data.mean(), 20**-0.5, (20_000, 1))
    exact = stats.norm.logpdf(data, (data.sum() - data) / 19, (1 + 1 / 19) ** 0.5)
    loo = LeaveOneOut.of(stats.norm.logpdf(data, means))
    assert loo.pointwise == pytest.approx(exact, abs=0.02)
    assert not len(loo.unreliable)


def test_the_stated_monte_carlo_errors_are_the_real_ones():
    rng = np.random.default_rng(0)
    runs = [Probability.of(rng.normal(-7, 1, 4000), 0.95) for _ in range(300)]
    for name, exact in (("mean", np.exp(-6.5)), ("upper", np.exp(-7 + 1.644854))):
        misses = [getattr(run, name) - exact for run in runs]
        stated = np.mean([getattr(run, f"{name}_mc_error") for run in runs])
        assert stated == pytest.approx(np.sqrt(np.mean(np.square(misses))), rel=0.15)


@pytest.mark.parametrize("observations", [0, 1, 9])
def test_the_priors_share_is_its_share_of_the_precision(observations):
    draws = np.random.default_rng(0).normal(0, (1 + observations) ** -0.5, (40_000, 1))
    posterior = SimpleNamespace(
        priors={"x": Prior(0.0, 1.0, "", "", "", "normal")},
        values=SimpleNamespace(sampled={"x": draws}),
    )
    share = prior_shares(posterior, np.exp(3 * draws[:, 0]))["x"]
    assert share == pytest.approx(1 / (1 + observations), rel=0.03)


def test_weights_move_a_quantile_as_a_shifted_density_would():
    samples = stats.norm.ppf((np.arange(20_000) + 0.5) / 20_000)
    assert weighted_quantile(samples, 0.5 * samples, 0.05) == pytest.approx(
        0.5 - 1.644854, abs=2e-3
    )
    assert weighted_quantile(samples, 0 * samples, 0.3) == pytest.approx(np.quantile(samples, 0.3))


def test_stuck_or_disagreeing_chains_never_pass():
    chains = np.random.default_rng(0).standard_normal((4, 1000))
    assert convergence([chains]).adequate
    assert not convergence([chains + np.array([[0], [0], [0], [1]])]).adequate
    assert not convergence([np.zeros((4, 1000))]).adequate


def test_a_belief_becomes_the_prior_that_it_describes():
    belief = "90 % sure that ε50 lies between 0.5 % and 0.7 %, because of our tensile tests"
    prior = with_beliefs(superelastic_nitinol().priors, [belief])["transition_load"]
    law = stats.lognorm(prior.width, scale=prior.centre)
    assert law.cdf([0.005, 0.007]) == pytest.approx([0.05, 0.95])
    assert (prior.source, prior.reason) == ("Stated by the user", "of our tensile tests")


@pytest.mark.parametrize(
    ("belief", "message"),
    [
        ("eps50 is 0.6 %", "not understood"),
        ("90 % sure that transition_lod lies between 0.5 % and 0.7 %", "'transition_load'"),
        ("90 % sure that m2 lies between 8 and 15", "below zero"),
        ("90 % sure that eps50 lies between 0.5 and 0.7", "no unit"),
    ],
)
def test_a_belief_that_cannot_hold_is_refused(belief, message):
    with pytest.raises(InputError, match=message):
        with_beliefs(superelastic_nitinol().priors, [belief])
