"""The simulated worlds in which the life model's bounds are checked."""

from collections.abc import Callable, Mapping
from functools import partial

import numpy as np
from joint_scenario import joint
from programme import Programme, drawn_truth, loads_of
from worlds import LEVELS, SCATTERS, Wire

from nitinol.priors import superelastic_nitinol
from nitinol.reliability import Lives, TwoMode, fit
from nitinol.reliability.inference.values import effect_name
from nitinol.reliability.life.prediction import Prediction
from nitinol.reliability.life.simulation import known_values, simulate
from nitinol.studies.validation.life_cases import WIRE_MODEL, WIRE_TRUTH

PRIORS = superelastic_nitinol().priors
# Each is one to two prior standard deviations from its median, most of them to the unsafe side.
FAR_TRUTH = {
    "low_cycle_life": 1e3,
    "low_cycle_slope": -5.5,
    "low_cycle_scatter": 1.0,
    "high_cycle_life": 1e7,
    "high_cycle_slope": -5.0,
    "high_cycle_scatter": 0.35,
    "transition_load": 0.0040,
    "transition_width": 0.12,
}


def two_mode(
    rng: np.random.Generator,
    specimens: int,
    truth: Mapping[str, float] | None = None,
    runout: float = 1e9,
    lots: int = 0,
    scale: float = 1.0,
) -> Programme:
    """Specimens spread over ten levels, fitted with no option.

    Without a ``truth``, one is drawn from the priors, its shapes and plateau included.
    """
    world = WIRE_MODEL if truth else TwoMode("learned", "learned", "learned")
    between = [f"{name}_between_groups" for name in world.varying] * bool(lots)
    true = truth or drawn_truth(PRIORS, [*world.unknowns, *between], rng)
    groups = {"lot": [str(index * lots // specimens) for index in range(specimens)]} if lots else {}
    loads = scale * np.resize(LEVELS, specimens)
    lives = simulate(world, true, loads, runout, seed=rng, groups=groups)
    values = known_values(world, true, PRIORS)
    new_lot = {
        effect_name(name, 0): true[f"{name}_between_groups"] * rng.standard_normal((1, 1))
        for name in world.varying * bool(lots)
    }
    return Programme(
        lambda sampling: fit(lives, sampling=sampling),
        loads_of(Prediction(world, values.given(new_lot).in_groups([np.zeros(1, dtype=int)]))),
        {} if truth else {name + "_0" * (name in between): value for name, value in true.items()},
        (world, lives) if truth is WIRE_TRUTH else None,
    )


def other_scatter(rng: np.random.Generator, world: Wire, scatter: str | None = None) -> Programme:
    """60 specimens, run to 1e9 cycles."""
    loads = np.resize(LEVELS, 60)
    cycles = world.lives(loads, 0.0, rng)[0]
    lives = Lives(loads, np.minimum(cycles, 1e9), np.where(cycles < 1e9, cycles, np.inf))
    return Programme(
        lambda sampling: fit(lives, TwoMode(scatter=scatter), sampling=sampling), world.strain_at
    )


SCENARIOS: dict[str, Callable[[np.random.Generator], Programme]] = {
    **{name: partial(other_scatter, world=world) for name, world in SCATTERS.items()},
    "lognormal-as-weibull": partial(other_scatter, world=Wire(), scatter="weibull"),
    "prior-30": partial(two_mode, specimens=30),
    "prior-115": partial(two_mode, specimens=115),
    "prior-runout-1e7": partial(two_mode, specimens=60, runout=1e7),
    "prior-4-lots": partial(two_mode, specimens=40, lots=4),
    "wire-30": partial(two_mode, specimens=30, truth=WIRE_TRUTH),
    "wire-115": partial(two_mode, specimens=115, truth=WIRE_TRUTH),
    "wire-runout-1e7": partial(two_mode, specimens=60, truth=WIRE_TRUTH, runout=1e7),
    "far-truth": partial(two_mode, specimens=60, truth=FAR_TRUTH, scale=0.6),
    "joint": joint,
}
