"""What the tests show by count, with no model."""

from bisect import bisect_left
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.inference.draws import Draws
from nitinol.reliability.rounding import cycles_text
from nitinol.reliability.units import format_number, round_toward
from nitinol.reliability.verdict.judgement import Count

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
WITNESSES = 5
# "At" a load allows this factor, and "at" a mean strain this difference.
AT_LOAD = 1.05 + 1e-9
AT_MEAN_STRAIN = 0.002 + 1e-9
# Tests on both sides of a mean strain bear on it, if they are no further apart than this.
WIDEST_GAP = 0.025
_SPLITS = np.linspace(0, WIDEST_GAP, 11)[:, None]
MEAN_STRAIN_STEP = 0.0005
# The same for a pre-strain, between tests of one sign. One so small is elastic, and so is none.
AT_PRE_STRAIN, WIDEST_PRE_GAP = 0.005 + 1e-9, 0.1


@dataclass(frozen=True, eq=False)
class Evidence:
    """Tests of any group, of which ``own`` are of the ``population`` that is asked about.

    ``written`` gives a load with its unit. Only tests at or around ``pre_strain`` count as reaching
    anything, unless it is None.
    """

    lives: Lives
    own: Mask
    population: str
    written: Callable[[float], str]
    late_mode_seen: bool = False
    pre_strain: float | None = None

    @staticmethod
    def of(
        lives: Lives,
        draws: Draws,
        group: Mapping[str, str] | None,
        written: Callable[[float], str],
        late_mode_seen: bool = False,
    ) -> "Evidence":
        """Every specimen stands for a new group; for a tested one, only its own do."""
        own = np.ones(len(lives), dtype=bool)
        for column, name in _named(draws, group).items():
            if name is not None:
                own &= np.array([label == name for label in lives.groups[column]], dtype=bool)
        return Evidence(lives, own, population_of(draws, group), written, late_mode_seen)

    def after(self, pre_strain: float | None) -> "Evidence":
        """As it bears on a pre-strain; None is any."""
        return self if pre_strain == self.pre_strain else replace(self, pre_strain=pre_strain)

    def life_to_reach(self, cycles: float) -> float:
        """The tested life that can vouch for so many cycles."""
        return cycles / 10 if self.late_mode_seen else cycles

    def tested_life(self, load: float, mean: float | None) -> float:
        """The life that five specimens reached at this load or above; 0 if five were not tested.

        A mean strain of None is any.
        """
        return self._fifth(self.lives.intact_at, self.lives.load * AT_LOAD >= load, mean)

    def highest_tested_load(self, cycles: float, mean: float) -> float:
        """The highest load whose tested life is at least this; 0 if there is none."""
        return AT_LOAD * self._fifth(self.lives.load, self.lives.intact_at >= cycles, mean)

    def reached(self, load: float, cycles: float, mean: float | None, own: bool = False) -> int:
        """How many specimens, or how many ``own`` ones, reached a life at a load or above."""
        rows = (self.lives.load * AT_LOAD >= load) & (self.lives.intact_at >= cycles)
        return int(self._around(rows & (self.own | (not own)), mean).sum(axis=2).min(axis=0).max())

    def telling_load(self, load: float) -> float:
        """Tests below half of both this load and the lowest fracture's say nothing of it."""
        return float(self.lives.load[self.lives.fractured].min(initial=load)) / 2

    def has_mean_strain(self, load: float, mean: float | None, own: bool = False) -> bool:
        """Whether five specimens, or all of fewer, had these conditions and a telling load."""
        tested = self.reached(self.telling_load(load), 0.0, mean, own)
        return tested >= min(WITNESSES, len(self.lives))

    def fractures(self, load: float, cycles: float, mean: float) -> NDArray[np.intp]:
        """The population's specimens that may have broken within a life, at a load or below.

        One at distant conditions is set aside only if these have tests of their own.
        """
        lives = self.lives
        near = np.abs(lives.mean_strains - mean) <= WIDEST_GAP + AT_MEAN_STRAIN
        near &= self.around_pre_strain.any(axis=0)
        bears = self.own & (near | (not self.has_mean_strain(load, mean, own=True)))
        return np.flatnonzero(bears & self._broke_within(cycles) & (lives.load <= load * AT_LOAD))

    def by_count(self, load: float, criterion: Criterion, mean: float) -> Count | None:
        """At the nearest level at or above a load. One whose tests all stopped early is passed over
        if a higher one has survivors."""
        lives, broke = self.lives, self._broke_within(criterion.cycles)
        whole = lives.intact_at >= criterion.cycles
        rows = self._around(self.own & (lives.load * AT_LOAD >= load), mean).all(axis=0).any(axis=0)
        if not rows.any():
            return None
        level = float(lives.load[rows & (whole | broke) if np.any(rows & whole) else rows].min())
        rows &= (lives.load >= level) & (lives.load <= level * AT_LOAD)
        survivors, fractures = int(np.sum(rows & whole)), int(np.sum(rows & broke))
        shown = reliability_by_count(survivors, fractures, criterion.credibility)
        what = f"a reliability of {format_number(round_toward(100 * shown, 'down'))} %"
        what = f"{what}, with {100 * criterion.credibility:g} % confidence" if shown else "nothing"
        text = (
            f"Of {rows.sum()} tested at {self.written(level)}, {survivors} reached "
            f"{cycles_text(criterion.cycles)} cycles and {fractures} broke before. By count "
            f"alone that shows {what}."
        )
        return Count(level, survivors, fractures, shown, text)

    def _broke_within(self, cycles: float) -> Mask:
        return self.lives.fractured & (self.lives.intact_at < cycles)

    def _fifth(self, values: Floats, rows: Mask, mean: float | None) -> float:
        sides = np.where(self._around(rows, mean)[..., rows], values[rows], 0.0)
        if sides.shape[2] < WITNESSES:
            return 0.0
        return float(np.partition(sides, -WITNESSES, axis=2)[..., -WITNESSES].min(axis=0).max())

    def _around(self, rows: Mask, mean: float | None) -> Mask:
        """(sides, splits, specimens): the rows below and above a mean strain, for each way of
        sharing the widest gap between the sides. Those at the mean strain are on both."""
        sides = rows & self.around_pre_strain
        if mean is None:
            return np.asarray(sides[:, None])
        offset = self.lives.mean_strains - MEAN_STRAIN_STEP * round(mean / MEAN_STRAIN_STEP)
        below = (offset >= -_SPLITS - AT_MEAN_STRAIN) & (offset <= AT_MEAN_STRAIN)
        above = (offset >= -AT_MEAN_STRAIN) & (offset <= WIDEST_GAP - _SPLITS + AT_MEAN_STRAIN)
        return np.concatenate([np.stack([below, above]) & side for side in sides])

    @cached_property
    def around_pre_strain(self) -> Mask:
        """(sides, specimens). One sign says nothing of the other, and neither of no pre-strain."""
        tested, asked = self.lives.pre_strains, self.pre_strain
        if asked is None:
            return np.ones((1, len(tested)), dtype=bool)
        at = np.abs(tested - asked) <= AT_PRE_STRAIN
        if abs(asked) <= AT_PRE_STRAIN:
            return np.asarray(at[None])
        size = tested * np.sign(asked)
        near = (size >= -AT_PRE_STRAIN) & (np.abs(tested - asked) <= WIDEST_PRE_GAP)
        return np.stack([at | (near & side) for side in (size < abs(asked), size > abs(asked))])


def population_of(draws: Draws, group: Mapping[str, str] | None) -> str:
    """Whom a verdict is for."""
    names = [
        f"a new {column}" if name is None else f"{column} '{name}'"
        for column, name in _named(draws, group).items()
    ]
    return " and ".join(names) or "the tested material, and not production"


def _named(draws: Draws, group: Mapping[str, str] | None) -> dict[str, str | None]:
    """The tested group that is asked about in each column, or None for a new one."""
    levels = zip(draws.groups.items(), draws.levels_of(group), strict=True)
    return {column: (*known, None)[int(index[0])] for (column, known), index in levels}


def reliability_by_count(survivors: int, fractures: int, confidence: float) -> float:
    """The lower bound of Clopper and Pearson."""
    from scipy.special import betaincinv

    return float(betaincinv(survivors, fractures + 1, 1 - confidence)) if survivors else 0.0


def survivors_needed(fractures: int, criterion: Criterion) -> int:
    """The fewest survivors that show the criterion by count, beside so many fractures."""

    def enough(survivors: int) -> bool:
        return (
            reliability_by_count(survivors, fractures, criterion.credibility)
            >= criterion.reliability
        )

    return bisect_left(range(10**15), True, key=enough)
