"""Where chains start, and how far to centre the groups' effects."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.inference.optimisation import Peak, climb
from nitinol.reliability.inference.problem import LogDensity, Problem, scatter_name
from nitinol.reliability.inference.values import effect_name

Floats = NDArray[np.float64]
_SEARCHES = 8
# A peak this far below the best, in log density, holds no mass worth a chain.
_RIVAL_DEPTH = 6.0
# Heights say little of mass: an idle mode's peak is low, but wide.
_SAME_PEAK, _CONTESTED_DEPTH = 0.3, 12.0
_PROBED_GROUPS = 8


@dataclass(frozen=True, eq=False)
class Prepared:
    """The same posterior in coordinates that suit its data, with the peaks that may hold mass.

    It is ``contested`` if the search also ended well below the best peak, though not far below.
    """

    problem: Problem
    peaks: list[Floats]
    contested: bool

    @staticmethod
    def of(problem: Problem, density: LogDensity, seed: int) -> "Prepared":
        found = _peaks(problem, density, np.random.default_rng(seed))
        depths = max(peak.height for peak in found) - np.array([peak.height for peak in found])
        rivals = [p.point for p, depth in zip(found, depths, strict=True) if depth < _RIVAL_DEPTH]
        contested = bool(np.any((depths > _SAME_PEAK) & (depths < _CONTESTED_DEPTH)))
        return Prepared(*_partly_centred(problem, density, rivals), contested)

    def start(self, seed: int) -> Floats:
        """A chain's first point. Rival peaks are used, so that R-hat can show them to disagree."""
        rng, width = np.random.default_rng(seed), self.problem.prior_location_and_width()[1]
        jitter = 0.05 * np.minimum(width, 1.0) * rng.standard_normal(len(width))
        return np.asarray(self.peaks[rng.integers(len(self.peaks))] + jitter)


def _peaks(problem: Problem, density: LogDensity, rng: np.random.Generator) -> list[Peak]:
    location, width = problem.prior_location_and_width()
    reach = 8 * np.maximum(width, 1.0)
    # Free to move, a scatter between groups would run to the neck or the mouth of its funnel.
    reach[[i for i, p in enumerate(problem.scalars.values()) if p.family == "half-normal"]] = 0
    starts = [
        start
        for centre, spread in problem.search_regions()
        for start in (
            centre,
            *(centre + 0.7 * spread * rng.standard_normal((_SEARCHES - 1, len(width)))),
        )
    ]
    return [climb(density, s, location - reach, location + reach, exact=False) for s in starts]


def _partly_centred(
    problem: Problem, density: LogDensity, peaks: list[Floats]
) -> tuple[Problem, list[Floats]]:
    """The problem with what a group's data tell of its effect, by the curvature at a peak."""
    peak, step = peaks[0], 1e-3
    information, moved = {}, np.array(peaks)
    for name, factor in problem.effects:
        effect, scatter = effect_name(name, factor), problem.position(scatter_name(name, factor))
        block = problem.block(effect)
        count = block.stop - block.start
        curvatures = [1.0] if count == 1 else []
        for level in range(count if count > 1 else 0)[:: 1 + count // _PROBED_GROUPS]:
            contrast = np.zeros(len(peak))
            contrast[block] = (np.arange(count) == level) - 1 / count
            change = density(peak - step * contrast)[1] - density(peak + step * contrast)[1]
            curvatures.append(max(float(contrast @ change / (2 * step * contrast @ contrast)), 1.0))
        curvature = float(np.exp(np.mean(np.log(curvatures))))
        information[effect] = (curvature - 1) / np.exp(2 * peak[scatter])
        average = moved[:, block].mean(axis=1, keepdims=True)
        moved[:, block] = average + (moved[:, block] - average) * np.sqrt(curvature)
    return replace(problem, information={**problem.information, **information}), list(moved)
