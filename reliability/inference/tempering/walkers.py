"""Moving a cloud of points under a compiled density, with a count of what it costs."""

from dataclasses import dataclass
from threading import Event

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.inference.compiler.kernels import Batched
from nitinol.reliability.inference.compiler.lanes import WIDTH
from nitinol.reliability.inference.tempering.mixture import Mixture
from nitinol.reliability.inference.tempering.walk_kernel import walk

Floats = NDArray[np.float64]
_REACHES = np.array([1.0, 1.0, 1.0, 0.7, 0.4, 0.15])
# Between calls, the work can be interrupted and its progress seen.
_STEPS_IN_ONE_CALL = 500


class Stopped(Exception):
    """Another thread asked for the work to end."""


@dataclass(eq=False)
class Walkers:
    """A state is a point and then its log density. They come in multiples of ``WIDTH``.

    At a heat of 0 the target is the normal with the locations and widths of a ``region``.
    """

    density: Batched
    region: Floats
    rng: np.random.Generator
    stop: Event
    evaluations: int = 0

    def cold(self, count: int) -> Floats:
        """States drawn at a heat of 0."""
        points = self.rng.normal(self.region[0], self.region[1], (count, self.density.size))
        self.evaluations += count
        return np.column_stack([points, self.density.values(points)])

    def gains(self, states: Floats) -> Floats:
        """The slope of each state's log weight in the heat, less the largest."""
        scores = (states[:, :-1] - self.region[0]) / self.region[1]
        gains = np.where(np.isfinite(states[:, -1]), states[:, -1], -1e300)
        gains += np.sum(scores**2, axis=1) / 2
        return np.asarray(gains - gains.max())

    def moved(
        self, states: Floats, mixture: Mixture, steps: int, records: int = 1, heat: float = 1.0
    ) -> Floats:
        """The states after each of so many stretches of steps, as (records, states, columns)."""
        batches = states.reshape(-1, WIDTH, states.shape[1]).transpose(0, 2, 1).copy()
        visited = np.empty((records, *batches.shape))
        freedom = mixture.freedom
        shape = (freedom, mixture.weights, mixture.peaks, mixture.boosts, mixture.centres)
        factors = mixture.factors, mixture.inverses
        kernel = self.density.address, self.density.layout.ctypes.data
        together = max(1, _STEPS_IN_ONE_CALL // steps)
        stretch = max(1, together // len(batches))
        for first in range(0, records, stretch):
            for start in range(0, len(batches), together):
                if self.stop.is_set():
                    raise Stopped
                place = slice(first, first + stretch), slice(start, start + together)
                seen = np.empty(visited[place].shape)
                chance = self._chance(steps * len(seen) * len(seen[0]), freedom)
                target = heat, self.region[0], self.region[1]
                walk(kernel, target, (*shape, *factors), chance, batches[place[1]], seen)
                visited[place] = seen
                self.evaluations += chance[0].size
        return visited.transpose(0, 1, 3, 2).reshape(records, *states.shape)

    def _chance(self, rows: int, freedom: int) -> tuple[Floats, Floats, Floats, Floats]:
        rng, size = self.rng, self.density.size
        reaches = _REACHES[rng.integers(len(_REACHES), size=(rows, WIDTH))]
        squares = rng.chisquare(np.where(reaches < 1, freedom + size, freedom))
        return (
            reaches,
            squares,
            rng.standard_normal((rows, WIDTH, size)),
            rng.random((rows, 2, WIDTH)),
        )
