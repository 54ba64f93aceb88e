"""From a problem to checked draws."""

import logging
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.inference.compiler import LogDensity, log_density
from nitinol.reliability.inference.diagnostics import MAX_DRAWS, Diagnostics, Sampling, convergence
from nitinol.reliability.inference.draws import Draws
from nitinol.reliability.inference.nuts import run_chains
from nitinol.reliability.inference.optimisation import climb
from nitinol.reliability.inference.problem import Problem, scatter_name
from nitinol.reliability.inference.values import effect_name

Floats = NDArray[np.float64]
_log = logging.getLogger(__name__)

_SEARCHES = 8
# A peak this far below the best, in log density, holds no mass worth a chain.
_RIVAL_PEAK_DEPTH = 6.0
_PROBED_GROUPS = 8


def sample(problem: Problem, sampling: Sampling | None = None, retry: bool = True) -> Draws:
    """Sample with NUTS, and once more with smaller steps and longer chains if that falls short."""
    sampling = sampling or Sampling()
    peaks = _peaks(problem, log_density(problem), np.random.default_rng(sampling.seed))
    problem, peaks = _partly_centred(problem, peaks)
    density, width = log_density(problem), problem.prior_location_and_width()[1]

    def start(seed: int) -> Floats:
        rng = np.random.default_rng(seed)
        jitter = 0.05 * np.minimum(width, 1.0) * rng.standard_normal(len(width))
        return np.asarray(peaks[rng.integers(len(peaks))] + jitter)

    def run(settings: Sampling, retried: bool) -> Draws:
        points, diverging = run_chains(density, start, settings)
        return _checked(problem, points, diverging, settings, retried)

    _log.info("Sampling")
    draws = run(sampling, retried=False)
    if not (retry and (draws.diagnostics.failed or draws.diagnostics.divergences)):
        return draws
    _log.info("Sampling again, more carefully")
    # Thin data leave cliffs in the posterior, which only very short steps follow, and rival
    # explanations, between which a chain moves seldom. Only the second calls for more draws.
    length = 1 if draws.diagnostics.adequate else 4
    careful = replace(
        sampling,
        draws=min(length * sampling.draws, MAX_DRAWS),
        tune=min(2 * sampling.tune, MAX_DRAWS),
        target_accept=0.999,
    )
    return run(careful, retried=True)


def _checked(
    problem: Problem,
    points: Floats,
    diverging: NDArray[np.bool_],
    sampling: Sampling,
    retried: bool,
) -> Draws:
    """Draws with their diagnostics, from the sampler's points (chains, draws, dimension)."""
    from scipy.special import ndtri

    sampled = problem.unpack(points)
    worst = convergence(sampled.values())
    diagnostics = Diagnostics(
        worst.r_hat,
        worst.ess_bulk,
        worst.ess_tail,
        int(diverging.sum()),
        sampling,
        retried,
    )
    signs = problem.signs
    parameters = {n: signs[n] * np.exp(v) if signs.get(n) else v for n, v in sampled.items()}
    rng = np.random.default_rng([sampling.seed, 1])
    # Evenly spread scores add far less Monte Carlo error to a new group than random ones.
    scores = ndtri((np.arange(diverging.size) + 0.5) / diverging.size)
    for name, factor in problem.effects:
        effect, scatter = effect_name(name, factor), parameters[scatter_name(name, factor)]
        new = scatter * rng.permutation(scores).reshape(diverging.shape)
        parameters[effect] = np.concatenate([parameters[effect], new[..., None]], axis=-1)
    return Draws(parameters, problem.scalars, dict(problem.groups), diverging, diagnostics)


def _peaks(problem: Problem, density: LogDensity, rng: np.random.Generator) -> list[Floats]:
    """Where to start chains. Rival peaks are kept, so that R-hat can show them to disagree."""
    location, width = problem.prior_location_and_width()
    reach = 8 * np.maximum(width, 1.0)
    # Free to move, a scatter between groups would run to the neck or the mouth of its funnel.
    reach[[i for i, p in enumerate(problem.scalars.values()) if p.family == "half-normal"]] = 0
    starts = [
        location,
        *(location + 0.7 * width * rng.standard_normal((_SEARCHES - 1, len(width)))),
    ]
    found = [climb(density, s, location - reach, location + reach, exact=False) for s in starts]
    best = max(peak.height for peak in found)
    return [peak.point for peak in found if peak.height > best - _RIVAL_PEAK_DEPTH]


def _partly_centred(problem: Problem, peaks: list[Floats]) -> tuple[Problem, list[Floats]]:
    """The problem with what a group's data tell of its effect, by the curvature at a peak."""
    density, peak, step = log_density(problem), peaks[0], 1e-3
    information, moved = {}, np.array(peaks)
    for name, factor in problem.effects:
        effect, scatter = effect_name(name, factor), problem.position(scatter_name(name, factor))
        block = problem.block(effect)
        count = block.stop - block.start
        curvatures = [1.0] * (count == 1)
        for level in range(count * (count > 1))[:: 1 + count // _PROBED_GROUPS]:
            contrast = np.zeros(len(peak))
            contrast[block] = (np.arange(count) == level) - 1 / count
            change = density(peak - step * contrast)[1] - density(peak + step * contrast)[1]
            curvatures.append(max(float(contrast @ change / (2 * step * contrast @ contrast)), 1.0))
        curvature = float(np.exp(np.mean(np.log(curvatures))))
        information[effect] = (curvature - 1) / np.exp(2 * peak[scatter])
        average = moved[:, block].mean(axis=1, keepdims=True)
        moved[:, block] = average + (moved[:, block] - average) * np.sqrt(curvature)
    return replace(problem, information=information), list(moved)
