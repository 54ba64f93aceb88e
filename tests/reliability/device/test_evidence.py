"""Bench tests, counts of fractures, and the joint and Dang Van models on a field."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from nitinol.mechanics import tensors
from nitinol.reliability.criterion import Criterion
from nitinol.reliability.data.fields.field import Field
from nitinol.reliability.device.bench import AppliedLoad, BenchTest, BenchUpdate
from nitinol.reliability.device.coupon import Coupons
from nitinol.reliability.device.dang_van import DangVanField
from nitinol.reliability.device.device import Device, LoadBlock, LoadCase
from nitinol.reliability.device.implants import among
from nitinol.reliability.errors import InputError

FIELD = Field(np.array([0.0046]), np.array([1.0]))


def update(link, *tests):
    device = Device.of(FIELD)
    return BenchUpdate.of(link, AppliedLoad.all_of(tests, device, device, link.coupon_conditions))


@pytest.mark.parametrize("fractures", [0, 6])
def test_a_bench_test_matches_rejection_sampling(known, link, fractures):
    device = link(known(draws=4000, spread=0.1), FIELD)
    risk, rng = device.probability(4e8)[:, 0], np.random.default_rng(0)
    tiled = np.tile(risk, 200)
    counts = rng.binomial(30, tiled)
    found = update(device, BenchTest(30, fractures, 4e8))
    after = device.on_draws(found.draws).probability(4e8)[:, 0]
    assert after.mean() == pytest.approx(tiled[counts == fractures].mean(), rel=0.02)
    assert (after.mean() < risk.mean()) == (fractures == 0)
    tail = min(np.mean(counts <= fractures), np.mean(counts >= fractures))
    assert found.p_value == pytest.approx(tail, rel=0.02)


def test_a_bench_test_that_the_coupons_cannot_explain_is_critical(known, link):
    found = update(link(known(draws=400, spread=0.02), FIELD), BenchTest(30, 25, 4e8))
    assert {f.code for f in found.findings() if f.severity == "critical"} == {
        "bench-test-conflict",
        "bench-few-draws",
    }


def test_fractures_among_implants_match_simulation(known, link):
    device = link(known(draws=2000, spread=0.05), FIELD)
    risk = device.probability(4e8)[:, 0]
    counts = np.random.default_rng(0).binomial(50, risk, (400, len(risk)))
    found = among(device, risk, 50, Criterion())
    assert found.expected == pytest.approx(counts.mean(), rel=0.01)
    assert found.upper == np.quantile(counts, 0.95)
    assert found.probability_of_none == pytest.approx(np.mean(counts == 0), abs=0.003)
    within = counts.var(axis=0).mean() / counts.var()
    assert found.variance_shares["patients_and_chance"] == pytest.approx(within, abs=0.01)


def test_with_known_parameters_more_testing_removes_nothing(known, link):
    lots = {"low_cycle_life": 0.5, "high_cycle_life": 0.6, "transition_load": 0.05}
    device = link(known(draws=4000, lots=lots), FIELD)
    shares = among(device, device.probability(4e8)[:, 0], 10_000, Criterion()).variance_shares
    assert shares["lot"] > 0.97


@pytest.fixture(scope="module")
def joint(known):
    """Weaver's inclusions, with 70 mm² at risk. Only what the device reads is filled in."""
    from types import SimpleNamespace

    from nitinol.reliability.joint.model import Joint
    from nitinol.reliability.joint.posterior import JointPosterior

    base = known(Joint(70.0, 0.04335, 336.0, 74200.0, 0.00625), draws=4, spread=0.02)
    extremes = SimpleNamespace(inclusions=SimpleNamespace(measure="area"))
    return JointPosterior(base.draws, base.model, base.lives, base.priors, extremes, {})


def test_the_joint_model_needs_no_coupon_size(joint, link):
    load = float(np.exp(joint.prediction().log_strength(4e8, 0.01).mean()))
    field = Field(np.full(5, load), np.full(5, 14.0), "area")
    coupon = np.exp(joint.prediction().log_probability(load, 4e8)[:, 0])
    assert link(joint, field, Coupons()).probability(4e8)[:, 0] == pytest.approx(coupon, rel=1e-6)
    halves = LoadCase((LoadBlock(field, 0.5), LoadBlock(replace(field), 0.5)))
    assert link(joint, Device((halves,)), Coupons()).probability(4e8)[:, 0] == pytest.approx(
        coupon, rel=0.005
    )
    with pytest.raises(InputError, match="volumes"):
        link(joint, replace(field, measure="volume"), Coupons())


def test_dang_van_judges_each_point_that_shakes_down(known_dang_van):
    posterior, values = known_dang_van, known_dang_van.draws.parameters
    stress = np.array([[200.0, 300.0], [250.0, 400.0], [100.0, 500.0]])
    martensite = np.array([[1.0, 1.0], [1.0, 1.0], [0.4, 0.6]])
    field = Field(np.ones(3), stress_history=tensors.uniaxial(stress), martensite=martensite)
    found = DangVanField.of(posterior, field, Criterion())
    demand = np.ptp(stress, axis=1) / 4 + values["hydrostatic_sensitivity"][0, 0] * stress[:, 1] / 3
    scores = np.log(demand / posterior.limit_MPa(1.0)[0, 0]) / values["limit_scatter"][0, 0]
    assert found.probability[:2] == pytest.approx(stats.norm.cdf(scores[:2]), rel=1e-6)
    assert (found.worst, found.transforming) == (1, 1)
    assert "no-shakedown" in [finding.code for finding in found.excesses(Criterion())]
