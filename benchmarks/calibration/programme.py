"""One simulated programme: fit it as a user would, and score the answer against the truth."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from nitinol.priors import Prior
from nitinol.reliability.criterion import Criterion
from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.inference.diagnostics import Sampling
from nitinol.reliability.life.laws import LifeModel
from nitinol.reliability.life.maximum_likelihood import Surface
from nitinol.reliability.life.posterior import LifePosterior
from nitinol.reliability.life.prediction import Prediction
from nitinol.reliability.life.simulation import prior_draws

CRITERION = Criterion()
# The bound is checked at the loads whose true risks these are.
RISKS = (1e-2, 1e-4)
UNSAFE_RISK = 2e-2
_Z95 = 1.6448536


@dataclass(frozen=True)
class Programme:
    """``load_at`` gives the load that has a true risk.

    ``drawn`` holds the true parameters if they came from the fit's own priors. ``classical`` is
    the model and the lives for a maximum-likelihood fit, where one is compared.
    """

    fit: Callable[[Sampling], LifePosterior]
    load_at: Callable[[float], float]
    drawn: Mapping[str, float] = field(default_factory=dict)
    classical: tuple[LifeModel, Lives] | None = None


def drawn_truth(
    priors: Mapping[str, Prior], names: Iterable[str], rng: np.random.Generator
) -> dict[str, float]:
    sampled = {name: prior_draws(priors[name], 1, rng).item() for name in names}
    return {n: priors[n].sign * math.exp(x) if priors[n].sign else x for n, x in sampled.items()}


def loads_of(truth: Prediction) -> Callable[[float], float]:
    return lambda risk: math.exp(truth.log_strength(CRITERION.cycles, risk).item())


def score(programme: Programme, seed: int) -> dict[str, Any]:
    posterior = programme.fit(Sampling(seed=seed))
    limit_load, deep_load, unsafe_load = map(programme.load_at, (*RISKS, UNSAFE_RISK))
    prediction, run = posterior.prediction(), posterior.draws.diagnostics
    bounds = [
        np.quantile(prediction.log_probability(load, CRITERION.cycles), CRITERION.credibility)
        for load in (limit_load, deep_load)
    ]
    strengths = prediction.log_strength(CRITERION.cycles, CRITERION.limit)
    ranks = {name: np.mean(posterior.draws[name] < true) for name, true in programme.drawn.items()}
    if ranks:
        ranks["strength"] = np.mean(strengths < math.log(limit_load))
    return {
        "covered": [bool(bound >= math.log(r)) for bound, r in zip(bounds, RISKS, strict=True)],
        "tightness": math.exp(np.quantile(strengths, 1 - CRITERION.credibility)) / limit_load,
        "failed": run.failed,
        "clean": not (run.failed or run.divergences),
        "evaluations": run.evaluations,
        "ranks": {name: float(rank) for name, rank in ranks.items()},
        "wald": programme.classical and _wald(*programme.classical, limit_load, unsafe_load),
    }


def _wald(model: LifeModel, lives: Lives, limit_load: float, unsafe_load: float) -> dict[str, Any]:
    """The delta method on the log load at which the risk is 0.01, from the observed information."""
    surface, step = Surface.of(lives, model), 1e-4
    best = surface.highest().point
    axes = np.eye(len(best))
    gradients = [[surface.log_likelihood(best + s * step * a)[1] for a in axes] for s in (-1, 1)]
    information = (np.array(gradients[0]) - np.array(gradients[1])) / (2 * step)
    information = (information + information.T) / 2
    if not np.isfinite(information).all() or np.linalg.eigvalsh(information).min() < 1e-6:
        return {"exists": False}
    points = np.vstack([best, best + 0.02 * axes, best - 0.02 * axes])
    strengths = Prediction(model, surface.values(points)).log_strength(CRITERION.cycles, RISKS[0])
    slope = np.subtract(*np.split(strengths[1:], 2)) / 0.04
    deviation = math.sqrt(slope @ np.linalg.solve(information, slope))
    allowable = math.exp(strengths[0] - _Z95 * deviation)
    return {"exists": True, "tightness": allowable / limit_load, "passed": allowable >= unsafe_load}
