"""From the hazard that each point would have as a coupon to the hazard of the whole part.

H = (Σ (v/V)·h^(1/θ))^θ. With θ = 1 the points fracture independently; as θ falls, more of the
scatter belongs to the whole part, until its worst point alone decides.

Less of a bent coupon is at risk where its hazard is steeper, so one effective size V holds at one
load alone. Here V depends on the level of the hazard h, and is solved so that the coupon's own
points add up to the coupon, at each of a few levels.
"""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from nitinol.priors.untested import SIZE_EXPONENTS, WEAKEST_LINK_SHARE
from nitinol.reliability.device.coupon import Coupon
from nitinol.reliability.device.coupon_conditions import CouponConditions
from nitinol.reliability.device.hazards import Exposure
from nitinol.reliability.inference.operations import Array
from nitinol.reliability.inference.roots import crossing
from nitinol.reliability.inference.scores import (
    normal_scores,
    size_exponent_of,
    uniform_scores,
    untested_effect_in,
)
from nitinol.reliability.life.overload import log_hazard
from nitinol.reliability.life.prediction import LOAD_RANGE, Prediction

Floats = NDArray[np.float64]
Range = tuple[float, float]
# ln V is nearly linear in ln(_ABOVE − ln h), in which the levels are evenly spaced.
_TOP, _ABOVE, _RATIO, _COUNT = 0.5, 5.5, 1.3, 9
_LEVELS = _ABOVE - (_ABOVE - _TOP) * _RATIO ** np.arange(_COUNT)
_ROUNDS = 5
# ln V may follow ln h at no more than this rate, so that a point's hazard rises with its load.
_STEEPEST = 0.7
# Where a hazard jumps past a level there is no solution, and the rounds would run away.
_LARGEST_LOG_RATIO = 20.0
_TINY = 1e-300


@dataclass(frozen=True, eq=False)
class Sizing:
    """One mode's ``exponent`` θ and effective ``size`` V, each (draws, 1).

    ``log_ratios`` has ln of the size at each level of hazard, over V.
    """

    exponent: Floats
    size: Floats
    log_ratios: Floats | None = None

    def log_hazard(self, hazard: Floats, size: Floats) -> Floats:
        """ln H in each draw, for points of these sizes whose hazards as coupons are given."""
        parts, largest = self._parts(hazard, size)
        total = np.log(parts.sum(axis=1, keepdims=True) / self.size + _TINY)
        return np.asarray(self.exponent * (largest + total))[:, 0]

    def shares(self, hazard: Floats, size: Floats) -> Floats:
        parts = self._parts(hazard, size)[0]
        return np.asarray(parts / np.maximum(parts.sum(axis=1, keepdims=True), _TINY))

    def _parts(self, hazard: Floats, size: Floats) -> tuple[Floats, Floats]:
        """Each point's term of the sum over a common factor, and the log of that factor."""
        logs = np.log(np.maximum(hazard, _TINY))
        terms = logs / self.exponent
        if self.log_ratios is not None:
            terms -= _at(self.log_ratios, *_places(logs))
        largest = terms.max(axis=1, keepdims=True)
        return size * np.exp(terms - largest), largest


def sizings(
    coupons: tuple[Coupon, ...],
    known: CouponConditions,
    prediction: Prediction,
    cycles: float,
    exponents: Range | None,
) -> list[Sizing]:
    """For each mode, given its coupon. ``exponents`` is a range in place of θ's prior."""
    sizes = {coupon: coupon.effective_size(prediction, cycles) for coupon in set(coupons)}
    parts = {each: _parts(each, known, prediction) for each in sizes if not each.is_uniform}
    found = []
    for mode, coupon in enumerate(coupons):
        exponent = _exponent(uniform_scores(prediction.draws, size_exponent_of(mode)), exponents)
        ratios = None
        if coupon in parts:
            own = parts[coupon][mode]
            ratios = _log_ratios(prediction, mode, cycles, own, sizes[coupon], exponent)
        found.append(Sizing(exponent, sizes[coupon], ratios))
    return found


def _exponent(score: Floats, stated: Range | None) -> Floats:
    low, high = stated or SIZE_EXPONENTS
    place = score if stated else np.minimum(score / (1 - WEAKEST_LINK_SHARE), 1.0)
    return np.asarray(low + (high - low) * place)


def _parts(coupon: Coupon, known: CouponConditions, prediction: Prediction) -> list[Exposure]:
    """For each mode, the coupon's equivalent amplitudes over the nominal one."""
    if coupon.spectrum is None:
        plain = Exposure(np.log(coupon.shares)[None, :, None], np.array([coupon.sizes]))
        return [plain] * len(prediction.model.causes)
    # The nominal strains may lie between tested ones, and then have an untested effect too.
    departure = known.tested.departure(known.nominal[None])
    score = normal_scores(prediction.draws, untested_effect_in(0))

    def nominal(late: bool) -> Array:
        return departure.log_factor(partial(prediction.curve, late=late), score)

    return [
        Exposure(
            each.log_load - np.atleast_2d(prediction.in_mode(mode, nominal))[..., None], each.size
        )
        for mode, each in enumerate(coupon.spectrum.exposures(prediction, known))
    ]


def _log_ratios(
    prediction: Prediction,
    mode: int,
    cycles: float,
    parts: Exposure,
    size: Floats,
    exponent: Floats,
) -> Floats:
    log_life = np.log([cycles])

    def logs(log_load: Floats) -> Floats:
        return log_hazard(prediction.model.life(prediction.values, log_load).modes[mode], log_life)

    low, high = np.log(LOAD_RANGE)
    loads = crossing(lambda x: logs(x) - _LEVELS, low, high, 1e-3)
    levels, every = logs(loads), loads[..., None] + parts.log_load[:, None, :, 0]
    at_points = logs(every.reshape(len(loads), -1))
    places = _places(at_points)
    relative = (at_points.reshape(every.shape) - levels[..., None]) / exponent[..., None]
    relative = np.exp(np.minimum(relative, 50.0))
    worth = relative * (parts.size / size)[:, None, :]
    # A plateau keeps a mode from its highest levels. They take the nearest one that it reaches.
    reached = np.abs(levels - _LEVELS) < 1
    apart = np.abs(np.arange(_COUNT)[:, None] - np.arange(_COUNT))
    nearest = np.where(reached[:, None, :], apart, _COUNT).argmin(axis=2)
    ratios = np.zeros(loads.shape)
    for _ in range(_ROUNDS):
        total = np.sum(worth * np.exp(-_at(ratios, *places)).reshape(every.shape), axis=2)
        ratios = np.take_along_axis(ratios + np.log(total + _TINY), nearest, axis=1)
        for level in range(_COUNT - 2, -1, -1):
            most = _STEEPEST * (_ABOVE - _LEVELS[level]) * math.log(_RATIO)
            ratios[:, level] = np.minimum(ratios[:, level], ratios[:, level + 1] + most)
        ratios = ratios.clip(-_LARGEST_LOG_RATIO, _LARGEST_LOG_RATIO)
    return np.where(reached.any(axis=1, keepdims=True), ratios, 0.0)


def _places(log_hazards: Floats) -> tuple[NDArray[np.intp], Floats]:
    """The level above each hazard, and how far it lies toward the next."""
    depth = (_ABOVE - np.clip(log_hazards, _LEVELS[-1], _TOP)) / (_ABOVE - _TOP)
    place = np.log(depth) / math.log(_RATIO)
    above = np.minimum(place.astype(np.intp), _COUNT - 2)
    return above + _COUNT * np.arange(len(above))[:, None], place - above


def _at(table: Floats, above: NDArray[np.intp], onward: Floats) -> Floats:
    first = table.take(above)
    return np.asarray(first + onward * (table.take(above + 1) - first))
