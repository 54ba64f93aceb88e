"""The simulated worlds in which the life model's bounds are checked."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

import numpy as np
from joint_scenario import joint
from programme import Programme

from nitinol.priors import superelastic_nitinol
from nitinol.reliability.life.posterior import fit
from nitinol.reliability.life.prediction import Prediction
from nitinol.reliability.life.simulation import known_values, prior_draws, simulate
from nitinol.studies.validation.life_cases import WIRE_MODEL, WIRE_TRUTH

PRIORS = superelastic_nitinol().priors
_LEVELS = np.array([0.40, 0.45, 0.50, 0.53, 0.56, 0.60, 0.70, 1.0, 1.5, 2.6]) / 100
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
    scatter: str = "lognormal",
    fitted_scatter: str = "lognormal",
) -> Programme:
    """Specimens spread over ten levels. Without a ``truth``, one is drawn from the priors."""
    between = [f"{name}_between_groups" for name in WIRE_MODEL.varying] * bool(lots)
    true = truth or {
        name: PRIORS[name].sign * np.exp(prior_draws(PRIORS[name], 1, rng)).item()
        for name in [*WIRE_MODEL.parameters, *between]
    }
    world, model = (replace(WIRE_MODEL, scatter=shape) for shape in (scatter, fitted_scatter))
    groups = {"lot": [str(index * lots // specimens) for index in range(specimens)]} if lots else {}
    loads = scale * np.resize(_LEVELS, specimens)
    lives = simulate(world, true, loads, runout, seed=rng, groups=groups)
    new_lot = {
        name: true[name] * np.exp(true.get(f"{name}_between_groups", 0.0) * rng.standard_normal())
        for name in world.parameters
    }
    return Programme(
        lambda sampling: fit(lives, model, sampling=sampling),
        Prediction(world, known_values(world, new_lot, PRIORS)),
        {} if truth else {name + "_0" * (name in between): value for name, value in true.items()},
        (model, lives),
    )


SCENARIOS: dict[str, Callable[[np.random.Generator], Programme]] = {
    "prior-30": partial(two_mode, specimens=30),
    "prior-115": partial(two_mode, specimens=115),
    "prior-runout-1e7": partial(two_mode, specimens=60, runout=1e7),
    "prior-4-lots": partial(two_mode, specimens=40, lots=4),
    "wire-30": partial(two_mode, specimens=30, truth=WIRE_TRUTH),
    "wire-115": partial(two_mode, specimens=115, truth=WIRE_TRUTH),
    "wire-runout-1e7": partial(two_mode, specimens=60, truth=WIRE_TRUTH, runout=1e7),
    "far-truth": partial(two_mode, specimens=60, truth=FAR_TRUTH, scale=0.6),
    "weibull-truth": partial(two_mode, specimens=60, truth=WIRE_TRUTH, scatter="weibull"),
    "weibull-fitted": partial(
        two_mode, specimens=60, truth=WIRE_TRUTH, scatter="weibull", fitted_scatter="weibull"
    ),
    "joint": joint,
}
