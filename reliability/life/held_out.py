"""Lives as predicted without them: from the other specimens, or from another fit."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.findings import Finding
from nitinol.reliability.inference.coverage import LEVELS, Coverage
from nitinol.reliability.inference.loo import LeaveOneOut
from nitinol.reliability.inference.roots import crossing
from nitinol.reliability.life.prediction import LONGEST_LIFE
from nitinol.reliability.life.specimens import Specimens

Floats = NDArray[np.float64]
_BATCH = 100
_FALSE_ALARM = 0.01


@dataclass(frozen=True, eq=False)
class HeldOut:
    """Each specimen's predicted 5, 50 and 95 % lives, as (3, specimens), and its place among them.

    A life is infinite where so large a share of specimens is never predicted to break. ``start``
    and ``end`` are the predicted probabilities of breaking by each end of the observed range.
    """

    cycles: Floats
    start: Floats
    end: Floats
    lives: Lives

    @staticmethod
    def of(specimens: Specimens, fitted: bool) -> "HeldOut":
        """If the specimens were ``fitted``, each is left out by importance sampling."""
        lives = specimens.lives
        batches = np.array_split(np.arange(len(lives)), 1 + len(lives) // _BATCH)
        parts = [_predict(replace(specimens, lives=lives.select(b)), fitted) for b in batches]
        table = np.concatenate(parts, axis=1)
        return HeldOut(table[:3], table[3], table[4], lives)

    @property
    def coverage(self) -> Coverage:
        return Coverage.of(self.start, self.end, self.lives.fractured)

    def findings(self) -> Iterator[Finding]:
        """Too many misses, and single lives that the others cannot explain."""
        yield from self.coverage.findings("lives")
        surprise = np.minimum(self.end, 1 - self.start)
        if len(rows := np.flatnonzero(surprise < _FALSE_ALARM / 2 / len(surprise))):
            message = f"The other tests can hardly explain {self.lives.named(rows)}."
            yield Finding("outlier", "warning", message)


def mixture_lives(log_cdf: Callable[[Floats], Floats], weights: Floats) -> Floats:
    """The 5, 50 and 95 % lives, as (3, columns), of draws that are mixed with these weights."""

    def quantile(level: float) -> Floats:
        def excess(log_life: Floats) -> Floats:
            return np.asarray(np.sum(weights * np.exp(log_cdf(log_life)), axis=0) - level)

        cycles = np.exp(crossing(excess, 0.0, math.log(2 * LONGEST_LIFE), 2e-3))
        return np.where(cycles > LONGEST_LIFE, np.inf, cycles)

    return np.array([quantile(level) for level in LEVELS])


def _predict(specimens: Specimens, fitted: bool) -> Floats:
    lives, terms = specimens.lives, specimens.log_likelihood()
    step = round(len(specimens.draws) / len(terms))
    life = specimens.life(specimens.draws.values.pick(slice(None, None, step)))
    weights = np.exp(LeaveOneOut.of(terms).log_weights.T) if fitted else np.array(1 / len(terms))

    def share(cycles: Floats) -> Floats:
        logs = life.log_cdf(np.log(np.maximum(cycles, 1e-30)))
        return np.asarray(np.sum(weights * np.exp(logs), axis=0))

    end = np.where(lives.fractured, share(lives.cycles), 1.0)
    return np.vstack([mixture_lives(life.log_cdf, weights), share(lives.intact_at), end])
