"""Planning, with the real sampler."""

from dataclasses import replace

import numpy as np
import pytest

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.data.fields.field import Field
from nitinol.reliability.device.device import Device
from nitinol.reliability.errors import InputError
from nitinol.reliability.planning import trials
from nitinol.reliability.planning.programme import Programme, success_run
from nitinol.reliability.planning.trials import Goal, Prospect, Trial, run_trial
from nitinol.reliability.verdict.device import DeviceRules


@pytest.mark.parametrize(
    ("reliability", "credibility", "size"), [(0.9, 0.9, 22), (0.95, 0.95, 59), (0.99, 0.95, 299)]
)
def test_the_classical_sample_sizes(reliability, credibility, size):
    assert success_run(Criterion(4e8, reliability, credibility)) == size


def test_levels_and_counts_must_match():
    with pytest.raises(InputError, match="one for each"):
        Programme((0.004, 0.005), (1, 2, 3), 1e9, 50)


def test_an_unsound_refit_demonstrates_nothing():
    good = Trial(0.004, 0.001, 0.002, True, 10.0, 1)
    runs = [
        good,
        replace(good, sound=False),
        replace(good, true_risk=0.02),
        replace(good, upper=0.064),
    ]
    found = Prospect.of(runs, Criterion())
    assert (found.probability, found.false_pass, found.inconclusive) == (0.5, 0.25, 0.25)
    assert found.width == pytest.approx(8.0)


def test_a_device_that_is_one_coupon_is_planned_like_it(wire_posterior, link):
    programme = Programme((0.0045,), (10,), 1e9, 50)
    coupon = Device.of(Field(np.array([0.0044]), np.ones(1)))
    device = DeviceRules(link(wire_posterior, coupon), coupon)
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


def test_tests_at_one_mean_strain_cannot_plan_for_another(known):
    with pytest.raises(InputError, match="cannot foretell"):
        Goal(known(), Criterion(), 0.004, mean_strain=0.02)


@pytest.mark.slow
def test_refitted_bounds_cover_the_truths_that_made_their_data(wire_posterior):
    goal, programme = (
        Goal(wire_posterior, Criterion(), 0.0044),
        Programme((0.0046,), (60,), 1e9, 50),
    )
    runs = [run_trial(goal, programme, truth, [i]) for i, truth in enumerate(goal.truths(60, 0))]
    # Binomial limits for 60 trials at 95 % and at 50 %, each exceeded once in 500 or less.
    assert sum(run.true_risk <= run.upper for run in runs) >= 51
    assert 18 <= sum(run.true_risk <= run.median for run in runs) <= 42
    now = wire_posterior.risk(0.0044)
    assert 1 < Prospect.of(runs, goal.criterion).width < now.upper / now.median
