"""The effect of a mean strain and pre-strain at which no specimen was tested.

A fitted curve holds only over the tested range, and is kept level beyond it. On top of it comes a
Gaussian-process effect that is zero where specimens were tested, and grows with the distance from
there. Conditions are rows of (mean strain, pre-strain).
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nitinol.priors import untested as prior
from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.inference.operations import Array
from nitinol.reliability.life.assumptions import Assumption

Floats = NDArray[np.float64]
# Strains are rounded to this, so that a tested one is matched exactly.
_RESOLUTION = 0.0005
_MOST_TESTED = 400
# A coupon's most telling point is picked at each of these scores. The higher picks the nearest.
_TELLING_SCORES = (1.645, 10.0)
# A coupon's own points overrule the fitted curve by at most so many standard deviations.
_OVERRULED = 3.0


class _Ceiling(NamedTuple):
    """g is at most the curve at ``reference``, plus ``shift``, plus ``spread`` times a score.

    It takes g no further than ``slack`` below the fitted curve.
    """

    reference: Floats
    shift: Floats
    spread: Floats
    slack: Floats | float = 0.0


@dataclass(frozen=True, eq=False)
class Departure:
    """How far some points lie from the tests. It is the same in every draw."""

    own: _Ceiling
    ceilings: Sequence[_Ceiling] = ()

    def log_factor(self, curve: Callable[[Floats], Array], score: Floats) -> Array:
        """ln of the equivalent amplitude over the amplitude, given the fitted ``curve``."""
        fitted = curve(self.own.reference)
        if not (self.own.spread.any() or self.own.shift.any()):
            return fitted
        total = fitted + self.own.shift + self.own.spread * score
        for reference, shift, spread, slack in self.ceilings:
            base = fitted if reference is self.own.reference else curve(reference)
            ceiling = base + shift + spread * np.maximum(score, 0.0)
            total = np.minimum(total, np.maximum(ceiling, fitted - slack))
        return total


@dataclass(frozen=True, eq=False)
class CouponField:
    """The points of a coupon, each with its ``share`` of the amplitude at the ``nominal`` ones."""

    conditions: Floats
    share: Floats
    nominal: Floats


@dataclass(frozen=True, eq=False)
class TestedConditions:
    """``ends`` are the lowest and highest conditions that the fitted curves cover.

    Only the ``tested`` ones count as known. ``effects`` are the standard deviations for each strain
    alone. The points of a ``coupon`` did no worse than the coupon did, which limits the effect.
    """

    ends: Floats
    tested: Floats
    effects: Floats = field(default_factory=lambda: np.full(2, prior.SINGLE_EFFECT))
    assumptions: Sequence[Assumption] = ()
    coupon: CouponField | None = None

    @staticmethod
    def of(lives: Lives, earlier: Lives | None = None) -> "TestedConditions":
        own = lives.conditions[lives.at_telling_loads] if len(lives) else np.zeros((1, 2))
        every = np.vstack([own, *(each.conditions for each in (lives, earlier) if each)])
        return TestedConditions(np.array([every.min(axis=0), every.max(axis=0)]), own)

    def departure(self, conditions: Floats) -> Departure:
        fitted = np.clip(conditions, *self.ends)
        own, *ceilings = self._ceilings(conditions, fitted)
        for assumption in (each for each in self.assumptions if any(each.ranges)):
            named = np.array([ends is not None for ends in assumption.ranges])
            nearest = self.nearest(conditions)
            cost = np.where(assumption.covers(conditions), assumption.log_cost, np.inf)
            ceilings += [
                each._replace(shift=each.shift + cost)
                for each in self._ceilings(np.where(named, nearest, conditions), fitted)
            ]
        return Departure(own, ceilings)

    def only(self, tested: Floats) -> "TestedConditions":
        return replace(self, tested=tested)

    def nearest(self, conditions: Floats) -> Floats:
        """The tested conditions that are most like each row, or like a single one."""
        apart = self._variance(conditions[..., None, :] - self._levels)
        return np.asarray(self._levels[apart.argmin(axis=-1)])

    def spread(self, conditions: Floats) -> Floats:
        """The standard deviation of the effect, given that it is zero at the tests."""
        weights, levels = self._kriging, self._levels
        between = self._apart(_rounded(conditions), levels) / 2
        between = np.hstack([between, np.ones((len(between), 1))])
        variance = np.sum(between @ weights * between, axis=1)
        return np.asarray(np.sqrt(np.where(variance > 1e-7, variance, 0.0)))

    def spread_between(self, some: Floats, others: Floats) -> Floats:
        """The standard deviation of the difference in effect, row by row."""
        return np.asarray(np.sqrt(self._variance(some - others)))

    def _ceilings(self, conditions: Floats, fitted: Floats) -> list[_Ceiling]:
        harm = _harm(conditions, self._levels)
        found = [_Ceiling(fitted, harm, self.spread(conditions))]
        if (coupon := self.coupon) is not None:
            spread = np.sqrt(self._apart(conditions, coupon.conditions))
            beyond = np.abs(conditions)[:, None] - np.maximum(
                np.abs(coupon.conditions), prior.HARMFUL_FROM
            )
            room = prior.HARM_PER_STRAIN * np.maximum(beyond, 0.0).sum(axis=2) - np.log(
                coupon.share
            )
            slack = _OVERRULED * found[0].spread
            for score in _TELLING_SCORES:
                best = np.arange(len(room)), (room + score * spread).argmin(axis=1)
                found.append(_Ceiling(coupon.nominal[None], room[best], spread[best], slack))
        return found

    @cached_property
    def _levels(self) -> Floats:
        levels = np.unique(_rounded(self.tested), axis=0)
        return np.asarray(levels[:: 1 + len(levels) // _MOST_TESTED])

    @cached_property
    def _kriging(self) -> Floats:
        """The inverse matrix of ordinary kriging: the law's own level takes up any constant."""
        count = len(self._levels)
        matrix = np.ones((count + 1, count + 1))
        matrix[:count, :count], matrix[count, count] = (
            self._apart(self._levels, self._levels) / 2,
            0,
        )
        return np.asarray(np.linalg.pinv(matrix, rcond=1e-13, hermitian=True), dtype=float)

    def _apart(self, some: Floats, others: Floats) -> Floats:
        return self._variance(some[:, None] - others)

    def _variance(self, offsets: Floats) -> Floats:
        """Of the difference in effect between conditions so far apart (Matérn 3/2)."""
        distance = np.abs(offsets) / prior.EFFECT_LENGTHS
        alike = (1 + distance) * np.exp(-distance)
        joint = prior.JOINT_EFFECT**2 * (1 - alike.prod(axis=-1))
        return np.asarray(2 * np.maximum((1 - alike) @ self.effects**2 + joint, 0.0))


def _rounded(conditions: Floats) -> Floats:
    return np.asarray(_RESOLUTION * np.round(conditions / _RESOLUTION))


def _harm(conditions: Floats, tested: Floats) -> Floats:
    """The expected loss of log strength, for strains past both the plateau and the tests."""
    low = np.minimum(tested.min(axis=0), -prior.HARMFUL_FROM)
    high = np.maximum(tested.max(axis=0), prior.HARMFUL_FROM)
    rounded = _rounded(conditions)
    return np.asarray(prior.HARM_PER_STRAIN * np.abs(rounded - rounded.clip(low, high)).sum(axis=1))
