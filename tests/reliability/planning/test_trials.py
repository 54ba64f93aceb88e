"""Planning, with the real sampler."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.device import Coupons, Field, device_risk
from nitinol.reliability.errors import InputError
from nitinol.reliability.planning import plan_tests, trials
from nitinol.reliability.planning.goal import Goal
from nitinol.reliability.planning.programme import Programme
from nitinol.reliability.planning.prospect import Prospect, Trial
from nitinol.reliability.planning.trials import run_trial


def one_coupon(posterior, load, criterion=None):
    field = Field(np.array([load]), np.ones(1), mean_strain=np.zeros(1))
    return device_risk(posterior, field, criterion=criterion, coupons=Coupons(volume=1.0))


def test_levels_and_counts_must_match():
    with pytest.raises(InputError, match="one for each"):
        Programme((0.004, 0.005), (1, 2, 3), 1e9, 50)


def test_the_verdict_counts_and_each_error_has_its_own_side():
    good = Trial("met", 0.004, 0.001, 0.002, 10.0, 1)
    runs = [
        good,
        replace(good, verdict="inconclusive"),
        replace(good, true_risk=0.02),
        replace(good, verdict="not met", upper=0.064),
        *[replace(good, verdict="not met", true_risk=0.02, chosen=True)] * 4,
    ]
    found = Prospect.of(runs, Criterion())
    assert (found.probability, found.false_pass, found.inconclusive) == (0.5, 0.25, 0.25)
    assert (found.consumer_risk, found.producer_risk) == (1 / 5, 2 / 3)
    assert found.width == pytest.approx(8.0)


@pytest.mark.samples
def test_a_success_run_of_devices_has_the_binomial_errors(wire_posterior):
    """The fractures among the coupons bar the model, so only 29 survivors bring a pass."""
    device = one_coupon(wire_posterior, 0.0048, Criterion(4e8, 0.9))
    candidates = {str(n): Programme((1.0,), (n,), 4e8, 50, "devices") for n in (28, 29)}
    best, short = plan_tests(device, candidates, simulations=400).ranked
    survive = stats.binom.pmf(0, 29, risks := device.answers.link.probability(4e8)[:, 0])
    found = best.prospect
    assert (best.name, short.prospect.probability) == ("29", 0)
    assert found.probability == pytest.approx(survive.mean(), abs=3 * found.probability_mc_error)
    expected = survive[risks > 0.1].mean()
    assert found.consumer_risk == pytest.approx(expected, abs=3 * found.consumer_risk_mc_error)
    assert found.machine_days == pytest.approx(29 * 4e8 / 50 / 86400)


def test_a_programme_of_devices_needs_a_device(known):
    with pytest.raises(InputError, match="needs a device"):
        plan_tests(known(), {"a": Programme((1.3,), (12,), 4e8, 50, "devices")}, design_load=0.004)


@pytest.mark.samples
def test_a_device_that_is_one_coupon_is_planned_like_it(wire_posterior):
    programme, device = Programme((0.0045,), (10,), 1e9, 50), one_coupon(wire_posterior, 0.0044)
    first, second = (
        run_trial(Goal(wire_posterior, Criterion(), subject), programme, 7, [0])
        for subject in (0.0044, device)
    )
    assert second.true_risk == pytest.approx(first.true_risk)
    assert second.median == pytest.approx(first.median, rel=0.25)


def test_new_specimens_form_a_new_lot(known, monkeypatch):
    posterior = known(draws=40, lots=dict.fromkeys(known().model.varying, 0.05))
    seen = {}

    def refit(self, sampling, lives):
        seen.update(levels=self.draws.groups["lot"], labels=lives.groups["lot"])
        return posterior

    monkeypatch.setattr(trials.LifePosterior, "refit", refit)
    run_trial(Goal(posterior, Criterion(), 0.004), Programme((0.005,), (2,), 1e9, 50), 0, [0])
    assert len(seen["levels"]) == 3
    assert seen["labels"] == ("A", "B", *seen["levels"][2:] * 2)


@pytest.mark.slow
def test_refitted_bounds_cover_the_truths_that_made_their_data(wire_posterior):
    goal, programme = (
        Goal(wire_posterior, Criterion(), 0.0044),
        Programme((0.0046,), (60,), 1e9, 50),
    )
    truths = goal.truths(60, 0)[:60]
    runs = [run_trial(goal, programme, truth, [i]) for i, truth in enumerate(truths)]
    # Binomial limits for 60 trials at 95 % and at 50 %, each exceeded once in 500 or less.
    assert sum(run.true_risk <= run.upper for run in runs) >= 51
    assert 18 <= sum(run.true_risk <= run.median for run in runs) <= 42
    now = wire_posterior.risk(0.0044)
    assert 1 < Prospect.of(runs, goal.criterion).width < now.upper / now.median
