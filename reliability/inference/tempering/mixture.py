"""A mixture of Student's t distributions that imitates a cloud of points."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
_ROUNDS = 2
_POINTS_PER_COORDINATE, _MOST = 5, 16
_TAKEN = 0.1
_FREEDOM = 8
# A component's share of the cloud is its mass to this power.
_LEVELLING = 0.2


@dataclass(frozen=True, eq=False)
class Mixture:
    """Each component's weight, its centre, and the lower Cholesky factor of its scale.

    A narrow peak can hold nearly no mass halfway through annealing, and most of it at the end. So
    a cloud is kept fuller than its share in light components. ``boosts`` are their weights over
    their true masses.
    """

    weights: Floats
    centres: Floats
    factors: Floats
    boosts: Floats

    @staticmethod
    def standard(location: Floats, width: Floats) -> "Mixture":
        """One component, with independent coordinates."""
        return Mixture(np.ones(1), location[None], np.diag(width)[None], np.ones(1))

    @staticmethod
    def joined(parts: Sequence["Mixture"]) -> "Mixture":
        """With an equal weight on each part."""
        weights, *rest = (
            np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(Mixture)
        )
        return Mixture(weights / len(parts), *rest)

    def refitted(self, points: Floats, masses: Floats, heights: Floats, more: int) -> "Mixture":
        """By expectation and maximisation, with up to so many ``more`` components.

        ``masses`` weight the points to the target, whose log density at each is in ``heights``.
        """
        size, dimension = points.shape
        floor, mixture = np.diag(1e-5 * points.var(axis=0) + 1e-12), self
        densities, offsets = self._densities(points), points - (middle := points.mean(axis=0))
        squares = np.einsum("ij,ik->ijk", offsets, offsets).reshape(size, -1)
        for step in range(more + _ROUNDS):
            shares = densities / densities.sum(axis=0)
            shares = shares[shares.sum(axis=1) > min(dimension, size / 2 / len(shares))]
            if step < more and len(shares) < min(
                size / (_POINTS_PER_COORDINATE * dimension), _MOST
            ):
                shares = _grown(shares, heights - np.log(1 / mixture.boosts @ densities), dimension)
            totals = shares.sum(axis=1)
            means = shares @ offsets / totals[:, None]
            scales = (shares @ squares / totals[:, None]).reshape(-1, dimension, dimension)
            scales -= means[:, :, None] * means[:, None, :]
            # Few points cannot show many correlations, so these are shrunk.
            kept = np.maximum((totals / (totals + dimension / 2))[:, None, None], np.eye(dimension))
            factors = np.linalg.cholesky(kept * scales + floor)
            boosts = totals / (shares @ masses + 1e-30) * masses.mean()
            mixture = Mixture(totals / totals.sum(), middle + means, factors, boosts)
            if step < more + _ROUNDS - 1:
                densities = mixture._densities(points)
        return mixture

    def levelled(self, points: Floats, masses: Floats) -> Floats:
        """The boost that each of these weighted points should have."""
        shares = self.shares(points)
        true = shares @ masses / masses.sum() + 1e-30
        shares *= (true / self.weights)[:, None]
        return np.asarray(true ** (_LEVELLING - 1) @ shares / shares.sum(axis=0))

    def boost(self, points: Floats) -> Floats:
        """How much fuller than its mass the cloud is at each point."""
        return np.asarray(1 / (1 / self.boosts @ self.shares(points)))

    def unboosted(self) -> "Mixture":
        """For sampling the true masses. The light components are still proposed more often."""
        true = self.weights / self.boosts
        weights = (self.weights + true / true.sum()) / 2
        return replace(self, weights=weights, boosts=np.ones(len(true)))

    def shares(self, points: Floats) -> Floats:
        """Each component's responsibility for each point, as (components, points)."""
        densities = self._densities(points)
        return np.asarray(densities / densities.sum(axis=0))

    def _densities(self, points: Floats) -> Floats:
        count, dimension = self.centres.shape
        scores = (self.inverses.reshape(-1, dimension) @ points.T).reshape(count, dimension, -1)
        scores -= self.inverses @ self.centres[..., None]
        nearness = self.freedom / (self.freedom + np.einsum("kij,kij->kj", scores, scores))
        power = (self.freedom + dimension) / 2
        return np.asarray(self.peaks[:, None] * nearness**power + 1e-300)

    @property
    def freedom(self) -> int:
        """With this, the density is a whole power of the distance, which is far cheaper."""
        return _FREEDOM + int(self.centres.shape[1]) % 2

    @cached_property
    def inverses(self) -> Floats:
        return np.ascontiguousarray(np.linalg.inv(self.factors), dtype=float)

    @cached_property
    def peaks(self) -> Floats:
        """Each component's weighted density at its centre, over the largest of these."""
        logs = np.log(self.weights) - np.log(np.einsum("kii->ki", self.factors)).sum(axis=1)
        return np.asarray(np.exp(logs - logs.max()))


def _grown(shares: Floats, shortfalls: Floats, dimension: int) -> Floats:
    """A new component, of the points that the worst one underrates most. Walkers stick there."""
    excess = np.maximum(shortfalls - np.quantile(shortfalls, 0.8), 0.0)
    worst = int(np.argmax(shares @ np.minimum(excess, 5.0) ** 2))
    order = np.argsort(-shortfalls, kind="stable")
    total = shares[worst].sum()
    taken = order[
        np.cumsum(shares[worst, order]) <= min(max(_TAKEN * total, 3 * dimension), total / 2)
    ]
    shares = np.vstack([shares, np.zeros(len(order))])
    shares[-1, taken], shares[worst, taken] = shares[worst, taken], 0.0
    return np.asarray(shares[shares.sum(axis=1) > 1])
