"""One run: anneal a cloud of particles, fit a mixture to it, and walk."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.inference.compiler.lanes import WIDTH
from nitinol.reliability.inference.diagnostics import Sampling
from nitinol.reliability.inference.roots import crossing
from nitinol.reliability.inference.tempering.mixture import Mixture
from nitinol.reliability.inference.tempering.walkers import Walkers

Floats = NDArray[np.float64]
# Each rise in heat leaves this share of the particles effective.
_KEPT_SHARE = 0.5
_USUAL_STAGES = 10
_SETTLING_ROUNDS, _SETTLING_RECORDS = 2, 4
_POINTS_PER_COORDINATE = 20
# Components that the mixture may gain in a stage of annealing, and in a round of settling.
_GROWTH, _SETTLING_GROWTH = 1, 3
_WALKERS = 2 * WIDTH
_FIRST_THINNING, _WALKS = 6, 5
# Draws are thinned until this many, or fewer, are worth one independent draw.
_LONGEST_MEMORY = 4.0


@dataclass(eq=False)
class Run:
    """A cloud starts in each region. ``effort`` multiplies the work, up to ``budget``."""

    walkers: Walkers
    regions: list[Floats]
    sampling: Sampling
    effort: int
    budget: int
    # The evaluations that it is now expected to take in all.
    expected: float = 0.0

    def draws(self) -> Floats:
        """Each walker's chain, end to end.

        While walkers remember their past, the mixture learns where they stuck and they start anew.
        """
        walkers, records = self.walkers, self._records
        clouds, mixtures = zip(*map(self._annealed, self.regions), strict=True)
        states, mixture = np.concatenate(clouds), Mixture.joined(mixtures)
        for _ in range(_SETTLING_ROUNDS):
            states, mixture = self._settled(states, mixture)
        thinning = _FIRST_THINNING * self.effort * math.ceil(states.shape[1] / 15)
        for _ in range(_WALKS):
            thinning = min(thinning, (self.budget - walkers.evaluations) // (records * _WALKERS))
            self.expected = walkers.evaluations + 1.5 * thinning * records * _WALKERS
            starts = _resampled(1 / mixture.boost(states[:, :-1]), _WALKERS, walkers.rng)
            visited = walkers.moved(states[starts], mixture.unboosted(), thinning, records)
            thinning *= 2
            further = self.least_cost + thinning * records * _WALKERS
            if _memory(visited) <= _LONGEST_MEMORY or walkers.evaluations + further > self.budget:
                break
            states, mixture = self._settled(states, mixture, np.concatenate(visited))
        self.expected = walkers.evaluations
        return np.concatenate(visited.transpose(1, 0, 2))[: self.sampling.draws, :-1]

    @property
    def least_cost(self) -> int:
        """The evaluations that it takes with no annealing and no thinning."""
        settling = self._moves * (_SETTLING_ROUNDS * _SETTLING_RECORDS + 1)
        return len(self.regions) * self._particles * (1 + settling) + _WALKERS * self._records

    @property
    def _particles(self) -> int:
        least = max(
            self.sampling.tune / len(self.regions),
            _POINTS_PER_COORDINATE * self.walkers.density.size,
        )
        return WIDTH * math.ceil(least * math.sqrt(self.effort) / WIDTH)

    @property
    def _moves(self) -> int:
        return math.ceil(math.sqrt(self.effort * 0.75 * max(self.walkers.density.size, 12)))

    @property
    def _records(self) -> int:
        return math.ceil(self.sampling.draws / _WALKERS)

    def _annealed(self, region: Floats) -> tuple[Floats, Mixture]:
        walkers, count = self.walkers, self._particles
        walkers.region = region
        states, heat = walkers.cold(count), 0.0
        mixture = Mixture.standard(*region)
        stage, walking = count * self._moves, self.sampling.draws * _FIRST_THINNING * self.effort
        while heat < 1:
            annealing = max(
                _USUAL_STAGES * stage * len(self.regions), walkers.evaluations + 2 * stage
            )
            self.expected = annealing + self.least_cost + 3 * walking
            gains = walkers.gains(states)
            hurried = walkers.evaluations + stage + self.least_cost > self.budget
            warmer = 1.0 if hurried else _next_heat(gains, heat)
            masses = np.exp((warmer - heat) * gains) / mixture.boost(states[:, :-1])
            heat, heights = warmer, states[:, -1] - (1 - warmer) * gains
            states, mixture = self._levelled(states, masses, heights, mixture, _GROWTH)
            states = walkers.moved(states, mixture, self._moves, heat=heat)[0]
        return states, mixture

    def _settled(
        self, states: Floats, mixture: Mixture, walked: Floats | None = None
    ) -> tuple[Floats, Mixture]:
        """A closer mixture, from more points than the cloud holds at once."""
        cloud = np.concatenate(self.walkers.moved(states, mixture, self._moves, _SETTLING_RECORDS))
        masses = 1 / mixture.boost(cloud[:, :-1])
        if walked is not None:
            cloud = np.vstack([cloud, walked])
            masses = np.append(masses / masses.mean(), np.ones(len(walked)))
        mixture = mixture.refitted(cloud[:, :-1], masses, cloud[:, -1], _SETTLING_GROWTH)
        cloud, mixture = self._levelled(cloud, masses, cloud[:, -1], mixture, 0)
        return cloud[: len(states)], mixture

    def _levelled(
        self, states: Floats, masses: Floats, heights: Floats, mixture: Mixture, growth: int
    ) -> tuple[Floats, Mixture]:
        """Weighted states as an unweighted, boosted cloud in random order, and its mixture."""
        boosts = mixture.levelled(states[:, :-1], masses)
        chosen = _resampled(masses * boosts, len(states), self.walkers.rng)
        states, masses, heights = states[chosen], 1 / boosts[chosen], heights[chosen]
        return states, mixture.refitted(states[:, :-1], masses, heights, growth)


def _memory(visited: Floats) -> float:
    """The longest autocorrelation time of a half or a tail, from how the walkers' shares differ."""
    levels = np.array([0.05, 0.5, 0.95])
    below = visited <= np.quantile(visited, levels, axis=(0, 1))[:, None, None]
    spread = below.mean(axis=1).var(axis=1).max(axis=1)
    return float(np.max(len(visited) * spread / (levels * (1 - levels))))


def _resampled(weights: Floats, count: int, rng: np.random.Generator) -> NDArray[np.intp]:
    order = rng.permutation(len(weights))
    totals = np.cumsum(weights[order])
    places = totals[-1] * (rng.random() + np.arange(count)) / count
    return np.asarray(order[np.searchsorted(totals, places)])


def _next_heat(gains: Floats, heat: float) -> float:
    def lost(log_rise: Floats) -> Floats:
        weights = np.exp(np.exp(log_rise) * gains)
        return np.asarray(_KEPT_SHARE - weights.mean() ** 2 / np.mean(weights**2))

    if lost(np.log(np.array(1 - heat))) <= 0:
        return 1.0
    return heat + math.exp(crossing(lost, math.log(1e-12), math.log(1 - heat), 0.02).item())
