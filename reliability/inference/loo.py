"""Leave-one-out prediction by Pareto-smoothed importance sampling (Vehtari et al. 2017)."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.inference.operations import NUMPY

Floats = NDArray[np.float64]
LARGEST_RELIABLE_K = 0.7
_NEARLY_EQUAL = 2.0


def smoothed_log_weights(log_ratios: Floats) -> tuple[Floats, Floats]:
    """Normalised log weights for ratios (..., draws), and each set's Pareto k."""
    from arviz_stats.base import array_stats

    weights = log_ratios - NUMPY.log_sum(log_ratios)[..., None]
    # Nearly equal weights, as for a runout far below any risk, need no smoothing; the shape of
    # their tiny tail would only raise a false alarm. Their k is given as 0.
    varies = weights.max(axis=-1) > np.log(_NEARLY_EQUAL / weights.shape[-1])
    k = np.zeros(varies.shape)
    if varies.any():
        with np.errstate(all="ignore"):
            # psislw negates its argument.
            weights[varies], k[varies] = array_stats.psislw(-log_ratios[varies], axis=-1)
    return weights, np.nan_to_num(k, nan=10.0, posinf=10.0)


@dataclass(frozen=True, eq=False)
class LeaveOneOut:
    """For each observation: its log predictive density without it, and the weights behind that."""

    pointwise: Floats
    pareto_k: Floats
    log_weights: Floats

    @staticmethod
    def of(log_likelihood: Floats) -> "LeaveOneOut":
        """From the log-likelihood (draws, observations)."""
        terms = np.ascontiguousarray(log_likelihood.T)
        log_weights, k = smoothed_log_weights(-terms)
        return LeaveOneOut(NUMPY.log_sum(log_weights + terms), k, log_weights)

    @property
    def unreliable(self) -> NDArray[np.intp]:
        """The observations that move the posterior too far for the estimate to hold."""
        return np.flatnonzero(self.pareto_k > LARGEST_RELIABLE_K)


@dataclass(frozen=True)
class Ranking:
    """A model's expected log predictive density, and its shortfall from the best model's."""

    model: str
    elpd: float
    elpd_se: float
    difference: float
    difference_se: float
    largest_pareto_k: float
    unreliable_points: int


def rank(models: Mapping[str, LeaveOneOut]) -> list[Ranking]:
    """Models of the same observations, best first."""

    def total(terms: Floats) -> tuple[float, float]:
        return float(terms.sum()), float(np.sqrt(len(terms) * terms.var()))

    best = max(models.values(), key=lambda loo: loo.pointwise.sum())
    rankings = [
        Ranking(
            name,
            *total(loo.pointwise),
            *total(loo.pointwise - best.pointwise),
            float(loo.pareto_k.max()),
            len(loo.unreliable),
        )
        for name, loo in models.items()
    ]
    return sorted(rankings, key=lambda ranking: -ranking.elpd)
