"""Posteriors with known parameters, so that device sums are tested without a sampler."""

import numpy as np
import pytest

from nitinol.reliability.data.fields.field import Field
from nitinol.reliability.data.fields.reader import read_field
from nitinol.reliability.data.lives import Lives
from nitinol.reliability.device.coupon import Coupon
from nitinol.reliability.device.device import Device
from nitinol.reliability.device.population import Population
from nitinol.reliability.device.weakest_link import WeakestLink
from nitinol.reliability.inference.diagnostics import Diagnostics, Sampling
from nitinol.reliability.inference.draws import Draws
from nitinol.reliability.life import mean_strain
from nitinol.reliability.life.laws import TwoMode
from nitinol.reliability.life.likelihood import life_problem
from nitinol.reliability.life.posterior import LifePosterior
from nitinol.reliability.life.prior_choice import choose_priors

REFERENCE = {
    **{"low_cycle_life": 1.5e4, "low_cycle_slope": -2.6, "low_cycle_scatter": 0.35},
    **{"high_cycle_life": 4.5e8, "high_cycle_slope": -11.0, "high_cycle_scatter": 0.7},
    **{"transition_load": 0.0056, "transition_width": 0.035},
}
ONE_CUBIC_MM = Coupon.of_size(1.0)


def _known(model=None, *, draws=2, spread=0.0, lots=None, curve=False):
    """The reference parameters, or the priors' medians, scattered by ``spread`` prior widths."""
    model, rng, shape = model or TwoMode(plateau=0.00625), np.random.default_rng(1), (2, draws // 2)
    lives = Lives(
        np.array([0.003, 0.01]),
        np.full(2, 1e9),
        np.full(2, np.inf),
        mean_strain=np.array([0.0, 0.04 * curve]),
        groups={"lot": ("A", "B")} if lots else {},
    )
    priors = choose_priors(model, lives)
    scalars = life_problem(model, lives, priors.priors).scalars
    parameters = {
        name: REFERENCE.get(name, prior.centre or 0.15)
        * np.exp(spread * prior.width * rng.standard_normal(shape))
        for name, prior in scalars.items()
    }
    for name, scatter in (lots or {}).items():
        parameters[f"{name}_between_groups_0"] = np.full(shape, scatter)
        parameters[f"{name}_effect_0"] = scatter * rng.standard_normal((*shape, 3))
    if curve:
        parameters[mean_strain.COEFFICIENTS] = rng.standard_normal((*shape, mean_strain.COUNT))
    sound = Diagnostics(1.0, 1e3, 1e3, 0, Sampling())
    found = Draws(parameters, scalars, lives.levels, np.zeros(shape, dtype=bool), sound)
    return LifePosterior(found, model, lives, priors)


@pytest.fixture(scope="session")
def known():
    return _known


@pytest.fixture(scope="session")
def link():
    def build(posterior, device, coupon=ONE_CUBIC_MM, lots="drawn", **options):
        device = Device.of(device, **options) if isinstance(device, Field) else device
        return WeakestLink.of(Population(posterior, lots=lots), device, coupon)

    return build


@pytest.fixture(scope="session")
def cloud():
    rng = np.random.default_rng(0)
    amplitude = 0.0046 * rng.random(3000) ** 2
    return Field(amplitude, rng.lognormal(-5, 1, 3000), mean_strain=rng.uniform(0, 0.04, 3000))


@pytest.fixture(scope="session")
def confluent_file(outside):
    return outside / "confluent" / "open-frame-fatigue-v25mm-9pct.ivol.csv"


@pytest.fixture(scope="session")
def confluent(confluent_file):
    return read_field(confluent_file)


@pytest.fixture(scope="session")
def saved_wire(wire_posterior, tmp_path_factory):
    path = tmp_path_factory.mktemp("wire") / "posterior.nc"
    wire_posterior.save(path)
    return path.parent
