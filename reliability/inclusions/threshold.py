"""Where the tail of a list of particles begins."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
FEWEST_EXCEEDANCES = 15
# With more, the bulk of small particles would outvote the tail that is extrapolated.
_MOST_EXCEEDANCES = 200
_CANDIDATES = 6
_PASSING_P = 0.1
_SIMULATIONS = 999


@dataclass(frozen=True)
class Candidate:
    """A threshold in µm, and how well the excesses over it fit an exponential law."""

    threshold_um: float
    exceedances: int
    mean_excess_um: float
    p_value: float


def anderson_darling(ranks: Floats) -> Floats:
    """The distance A² of probabilities (..., n) from a uniform sample; it stresses the tails."""
    ordered = np.clip(np.sort(ranks, axis=-1), 1e-12, 1 - 1e-12)
    count = ordered.shape[-1]
    logs = np.log(ordered) + np.log1p(-ordered[..., ::-1])
    return np.asarray(-count - logs @ (2 * np.arange(count) + 1) / count)


def candidates(sizes: Floats) -> list[Candidate]:
    """Thresholds that leave from half the particles (200 at most) down to 15, lowest first."""
    ordered = np.sort(sizes)[::-1]
    most = min(_MOST_EXCEEDANCES, max(len(sizes) // 2, FEWEST_EXCEEDANCES), len(sizes) - 1)
    counts = np.geomspace(max(most, 1), max(min(most, FEWEST_EXCEEDANCES), 1), _CANDIDATES)
    # Sizes come in whole pixels, so a threshold lies midway between two sizes that occur.
    distinct = np.unique(sizes)
    if len(distinct) == 1:
        return []
    above = np.searchsorted(distinct, ordered[np.rint(counts).astype(int) - 1])
    above = np.unique(np.maximum(above, 1))
    return [_tested(sizes, float(u)) for u in (distinct[above] + distinct[above - 1]) / 2]


def choose_threshold(sizes: Floats) -> float:
    """The lowest candidate that fits, as the next two do; failing that, the highest."""
    tried = candidates(sizes)
    for index, candidate in enumerate(tried):
        if all(higher.p_value >= _PASSING_P for higher in tried[index : index + 3]):
            return candidate.threshold_um
    return tried[-1].threshold_um if tried else float(sizes.min())


def _tested(sizes: Floats, threshold: float) -> Candidate:
    def distance(excess: Floats) -> Floats:
        return anderson_darling(-np.expm1(-excess / excess.mean(axis=-1, keepdims=True)))

    excesses = sizes[sizes > threshold] - threshold
    # Ties can leave far more than intended; the null law of A² has long settled by then.
    length = min(len(excesses), _MOST_EXCEEDANCES)
    null = distance(np.random.default_rng(0).exponential(size=(_SIMULATIONS, length)))
    p_value = (1 + np.sum(null >= distance(excesses) - 1e-9)) / (1 + _SIMULATIONS)
    return Candidate(threshold, len(excesses), float(excesses.mean()), float(p_value))
