"""Murakami's mode against the specification's values and against adaptive quadrature."""

import math

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from nitinol.mechanics import murakami
from nitinol.reliability.inclusions.law import VARYING
from nitinol.reliability.joint.model import Joint
from nitinol.reliability.joint.simulation import TrueMelt
from nitinol.reliability.life.modes import FirstOf

FIELD = 0.170 * 0.255
LOCATION, SCALE = 3.6684, 0.53741
STEEL = {
    "low_cycle_life": 1.5e4,
    "low_cycle_slope": -2.6,
    "low_cycle_scatter": 0.35,
    "transition_load": 0.0056,
    "transition_width": 0.035,
    "strength_factor": 1.0,
    "growth_power": 1.0,
    "inclusion_strength_scatter": 0.03,
    "size_exponent": 1 / 6,
    "inclusion_location": LOCATION,
    "inclusion_spread": SCALE / LOCATION,
}


def wire(smallest=0.0, size=70.0, **changes):
    tail = "gev" if "inclusion_shape" in changes else "gumbel"
    return TrueMelt(Joint(size, FIELD, 336, 74200, 0.00625, smallest, tail), STEEL | changes)


def modes(melt, strain):
    return melt.model.modes(melt.values, np.log([strain]))


@pytest.mark.parametrize(
    ("strain", "scatter", "expected"),
    [
        (0.0040, 0.03, 7.10378e-11),
        (0.0045, 0.03, 3.12683e-4),
        (0.0048, 0.03, 1.11481e-1),
        (0.0040, 1e-7, 4.24829e-21),
        (0.0045, 1e-7, 1.19967e-7),
        (0.0048, 1e-7, 1.91666e-3),
    ],
)
def test_reference_probabilities(strain, scatter, expected):
    late = modes(wire(inclusion_strength_scatter=scatter), strain)[1]
    assert np.exp(late.log_cdf(math.log(4e8))).item() == pytest.approx(expected, rel=1e-4, abs=0)


@pytest.mark.parametrize("shape", [0.0, 0.05, 0.2])
@pytest.mark.parametrize("scatter", [0.01, 0.06, 0.15])
@pytest.mark.parametrize(("strain", "smallest"), [(0.003, 2.0), (0.0045, 3.5), (0.0052, 2.0)])
def test_hazard_is_the_integral_over_sizes(shape, scatter, strain, smallest):
    kappa, power, cycles = 1.3, 2.5, 4e8
    growth = murakami.defect_growth(cycles) ** power

    def integrand(log_size):
        size = math.exp(log_size)
        bent = 1 + shape * (size - LOCATION) / SCALE
        count = bent ** (-1 / shape - 1) if shape else math.exp((LOCATION - size) / SCALE)
        strength = kappa * 1.43 * (336 + 120) / (size * growth) ** (1 / 6)
        score = math.log(74200 * strain / strength) / scatter
        return size * count / SCALE * math.erfc(-score / math.sqrt(2)) / 2

    ends = math.log(smallest), 12.0
    points = np.linspace(ends[0], 7, 40)[1:]
    expected = 70 / FIELD * integrate.quad(integrand, *ends, points=points, epsabs=0, limit=500)[0]
    melt = wire(
        smallest,
        strength_factor=kappa * float(murakami.defect_growth(1e8)) ** ((1 - power) / 6),
        growth_power=power,
        inclusion_strength_scatter=scatter,
        **({"inclusion_shape": shape} if shape else {}),
    )
    hazard = modes(melt, strain)[1].log_hazard(math.log(cycles)).item()
    assert hazard == pytest.approx(math.log(expected), abs=1e-3)
    assert melt.model.conventional(melt.values)["kappa"].item() == pytest.approx(kappa)


@pytest.mark.parametrize("changes", [{}, {"inclusion_shape": 0.15}, {"size_exponent": 0.3}])
@pytest.mark.parametrize("cycles", [1e3, 1e7, 1e9])
def test_density_is_the_slope_of_the_distribution(changes, cycles):
    late, at = modes(wire(1.0, growth_power=3, **changes), 0.0047)[1], math.log(cycles)
    slope = (late.log_cdf(at + 1e-4) - late.log_cdf(at - 1e-4)) / 2e-4
    assert late.log_density(at) == pytest.approx(late.log_cdf(at) + np.log(slope), abs=1e-3)


@pytest.mark.parametrize("cycles", [5e4, 3e7])
def test_integrating_out_the_origin_gives_the_density_of_life(cycles):
    melt, sizes = wire(1.0, growth_power=3), np.linspace(1.0, 90, 9000)
    life = FirstOf(melt.values.ops, modes(melt, 0.0056))
    values = melt.values.given({"origin_size": sizes, "origin_measured": np.ones(len(sizes))})
    joint = melt.model.log_density_by_mode(values, life, math.log(cycles))
    for term, alone in zip(joint, life.log_density_by_mode(math.log(cycles)), strict=True):
        total = integrate.simpson(np.exp(term - alone)[0], x=sizes)
        assert total == pytest.approx(1, rel=1e-3)


def test_hazard_is_proportional_to_size_and_stops_rising_on_the_plateau():
    def log_hazard(size, strain):
        return modes(wire(size=size), strain)[1].log_hazard(math.log(1e6)).item()

    assert log_hazard(700, 0.005) - log_hazard(7, 0.005) == pytest.approx(math.log(100))
    assert log_hazard(70, 0.02) == log_hazard(70, 0.00625) > log_hazard(70, 0.006)


@pytest.mark.parametrize(
    "changes", [{}, {"inclusion_strength_scatter": 0.12, "inclusion_shape": 0.1}]
)
def test_lives_simulated_inclusion_by_inclusion_follow_the_law(changes):
    melt = wire(2.0, growth_power=4, strength_factor=1.2, **changes)
    lives = melt.lives(np.full(1500, 0.0056), 1e15, np.random.default_rng(0))
    life = FirstOf(melt.values.ops, modes(melt, 0.0056))
    assert stats.kstest(np.exp(life.log_cdf(np.log(lives.cycles)))[0], "uniform").pvalue > 0.01


def test_the_reference_programme_is_fitted_best_far_from_steel(wire_lives):
    free = [name for name in STEEL if name not in ("size_exponent", *VARYING)]

    def melt(steps):
        return wire(**{n: STEEL[n] * math.exp(step) for n, step in zip(free, steps, strict=True)})

    def cost(steps):
        trial, log_life = melt(steps), np.log(wire_lives.cycles)
        life = FirstOf(trial.values.ops, trial.model.modes(trial.values, np.log(wire_lives.load)))
        terms = np.where(
            wire_lives.fractured, life.log_density(log_life), life.log_survival(log_life)
        )
        return -terms.sum()

    best = optimize.minimize(cost, [0, 0, 0, 0, 0, 0.3, 1, 1], bounds=[(-2, 2)] * 8, tol=1e-12)
    values = melt(best.x).values
    kappa = wire().model.conventional(values)["kappa"]
    assert -best.fun == pytest.approx(-51.56, abs=0.01)
    assert (kappa.item(), values["growth_power"].item()) == pytest.approx((2.78, 4.12), rel=0.01)
    assert values["inclusion_strength_scatter"].item() == pytest.approx(0.13, abs=0.005)
