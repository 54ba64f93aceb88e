"""What the test data show with no model: tested lives, fractures and binomial bounds."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.rounding import cycles_text
from nitinol.reliability.units import format_number, round_toward
from nitinol.reliability.verdict.demonstration import (
    SAME_LOAD,
    WITNESSES,
    TestGroup,
    reliability_by_count,
)
from nitinol.reliability.verdict.judgement import Count

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
# Differences in (mean strain, pre-strain). Within the first, a specimen is the design itself.
_SAME, _CLOSE, _RELATED = np.array([[0.002, 0.005], [0.0125, 0.02], [0.027, 0.1]]) + 1e-9


@dataclass(frozen=True, eq=False)
class Loading:
    """One load block: its cycles, and each point's amplitude and (mean strain, pre-strain)."""

    amplitude: Floats
    conditions: Floats
    cycles: float

    @staticmethod
    def of(load: float, cycles: float, mean: float = 0.0, pre_strain: float = 0.0) -> "Loading":
        return Loading(np.array([load]), np.array([[mean, pre_strain]]), cycles)

    @property
    def peak(self) -> float:
        return float(self.amplitude.max())


def cycles_to_reach(own: float, with_harsher: float) -> float:
    """Tests must reach a block's own cycles, and half of its total with all harsher blocks."""
    return max(own, with_harsher / 2)


@dataclass(frozen=True, eq=False)
class Evidence:
    """Tests of any group, of which ``own`` are of the ``population`` that is asked about.

    ``written`` gives a load with its unit.
    """

    lives: Lives
    own: Mask
    population: str
    written: Callable[[float], str]
    late_mode_seen: bool = False

    def life_to_reach(self, cycles: float) -> float:
        """A tenth of the life will do once the tests have shown the late mode."""
        return cycles / 10 if self.late_mode_seen else cycles

    def tested_life(self, load: float) -> float:
        """The life that five specimens reached at this load or above; 0 if five were not tested."""
        reached = np.sort(self.lives.intact_at[self.lives.load * SAME_LOAD >= load])
        return float(reached[-WITNESSES]) if len(reached) >= WITNESSES else 0.0

    def reached(self, load: float, cycles: float) -> Mask:
        return (self.lives.load * SAME_LOAD >= load) & (self.lives.intact_at >= cycles)

    def with_long_tests(self, loading: Loading) -> Mask:
        """The specimens near whose mean strain and pre-strain five reached the life."""
        levels, level = self._levels
        long = self.reached(loading.peak, self.life_to_reach(loading.cycles))
        counts = np.bincount(level, long, len(levels))
        return np.asarray(((_distance(levels, levels, _CLOSE) <= 1) @ counts >= WITNESSES)[level])

    def fractures(self, loading: Loading) -> NDArray[np.intp]:
        """The population's specimens that fractured within the life, at a point's load or below.

        One at distant conditions is set aside only if five specimens were tested nearer.
        """
        levels, level = self._levels
        distance = _distance(loading.conditions, levels, _RELATED)
        order = np.argsort(distance, axis=1)
        counted = np.bincount(level, self.own & self.lives.at_telling_loads, len(levels))[order]
        nearer = counted.cumsum(axis=1) - counted
        reach = np.where(nearer < WITNESSES, np.take_along_axis(distance, order, 1), 1.0).max(1)
        related = distance <= np.maximum(reach, 1.0)[:, None]
        highest = np.where(related, loading.amplitude[:, None], 0.0).max(axis=0)[level]
        within = self._fractured_within(loading.cycles)
        return np.flatnonzero(self.own & within & (self.lives.load <= SAME_LOAD * highest))

    def groups(self, criterion: Criterion, conditions: Floats | None) -> list[TestGroup]:
        """The population's specimens by load, at these conditions if any are given.

        An interpolated strain counts at the lower end of its uncertainty.
        """
        lives = self.lives
        rows = self.own if conditions is None else self._at(conditions)
        doubt = NormalDist().inv_cdf(criterion.credibility) * lives.strain_errors
        loads, level = np.unique((lives.load * np.exp(-doubt))[rows], return_inverse=True)
        outcomes = lives.intact_at >= criterion.cycles, self._fractured_within(criterion.cycles)
        counts = (np.bincount(level, each[rows], len(loads)).astype(int) for each in outcomes)
        return [
            TestGroup(*row) for row in zip(*(c.tolist() for c in (loads, *counts)), strict=True)
        ]

    def by_count(self, loading: Loading, criterion: Criterion) -> Count | None:
        """At the nearest level at or above the peak at which any test ran the life or fractured."""
        lives, fractured = self.lives, self._fractured_within(criterion.cycles)
        whole = lives.intact_at >= criterion.cycles
        rows = self._at(loading.conditions[loading.amplitude.argmax()])
        rows &= lives.load * SAME_LOAD >= loading.peak
        if not rows.any():
            return None
        level = float(lives.load[rows & (whole | fractured) if any(rows & whole) else rows].min())
        rows &= (lives.load >= level) & (lives.load <= level * SAME_LOAD)
        survivors, fractures = int(np.sum(rows & whole)), int(np.sum(rows & fractured))
        shown = reliability_by_count(survivors, fractures, criterion.credibility)
        what = (
            f"a reliability of {format_number(round_toward(100 * shown, 'down'))} %, with "
            f"{100 * criterion.credibility:g} % confidence"
        )
        text = (
            f"Of {rows.sum()} specimens at {self.written(level)}, {survivors} reached "
            f"{cycles_text(criterion.cycles)} cycles and {fractures} fractured before. As a "
            f"binomial test, that shows {what if shown else 'nothing'}."
        )
        return Count(level, survivors, fractures, shown, text)

    def _at(self, conditions: Floats) -> Mask:
        return np.asarray(self.own & (np.abs(self.lives.conditions - conditions) <= _SAME).all(1))

    def _fractured_within(self, cycles: float) -> Mask:
        return self.lives.fractured & (self.lives.intact_at < cycles)

    @cached_property
    def _levels(self) -> tuple[Floats, NDArray[np.intp]]:
        """The distinct conditions, and each specimen's place among them."""
        levels, level = np.unique(self.lives.conditions.round(3), axis=0, return_inverse=True)
        return levels, level.ravel()


def _distance(some: Floats, others: Floats, unit: Floats) -> Floats:
    return np.asarray((np.abs(some[:, None] - others) / unit).max(axis=2))
