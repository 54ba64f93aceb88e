"""A point's hazard, from the hazard of a coupon that was loaded unevenly.

Less of a bent coupon is at risk where its hazard is steeper, so one effective size V holds at one
load alone. Here V depends on the level of the hazard h, and is solved so that the coupon's own
points add up to the coupon: Σ v·h(ε)/V(h(ε)) = h(nominal), at each of a few levels.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.device.coupon import Coupon
from nitinol.reliability.device.coupon_conditions import CouponConditions
from nitinol.reliability.device.hazards import Damage, Exposure, log_hazard
from nitinol.reliability.inference.roots import crossing
from nitinol.reliability.life.prediction import LOAD_RANGE, Prediction

Floats = NDArray[np.float64]
# ln V is nearly linear in ln(_ABOVE − ln h), in which the levels are evenly spaced.
_TOP, _ABOVE, _RATIO, _COUNT = 0.5, 5.5, 1.3, 9
_LEVELS = _ABOVE - (_ABOVE - _TOP) * _RATIO ** np.arange(_COUNT)
_ROUNDS = 5
# ln V may follow ln h at no more than this rate, so that a point's hazard rises with its load.
_STEEPEST = 0.7


@dataclass(frozen=True, eq=False)
class Sizing:
    """One mode's effective ``size`` (draws, 1), and ln of its size at each level over that."""

    size: Floats
    log_ratios: Floats | None = None

    def corrected(self, damage: Damage) -> Damage:
        """With each point's hazard as for a coupon of ``size``."""
        if self.log_ratios is None:
            return damage
        places = _places(np.log(np.maximum(damage.hazard, 1e-300)))
        return replace(damage, hazard=damage.hazard * np.exp(-_at(self.log_ratios, *places)))


def sizings(
    coupons: tuple[Coupon, ...],
    tested: CouponConditions,
    prediction: Prediction,
    cycles: float,
    one_size: bool,
) -> list[Sizing]:
    """For each mode, given its coupon."""
    sizes = {coupon: coupon.effective_size(prediction, cycles) for coupon in set(coupons)}
    uneven = [] if one_size else [coupon for coupon in sizes if not coupon.is_uniform]
    parts = {coupon: _parts(coupon, tested, prediction) for coupon in uneven}
    return [
        Sizing(
            sizes[c],
            _log_ratios(prediction, mode, cycles, parts[c][mode], sizes[c]) if c in parts else None,
        )
        for mode, c in enumerate(coupons)
    ]


def _parts(coupon: Coupon, tested: CouponConditions, prediction: Prediction) -> list[Exposure]:
    """For each mode, the coupon's equivalent amplitudes over the nominal one."""
    if coupon.spectrum is None:
        plain = Exposure(np.log(coupon.shares)[None, :, None], np.array([coupon.sizes]))
        return [plain] * len(prediction.model.causes)
    nominal = {name: np.array([tested.nominal[name]]) for name in coupon.spectrum.conditions}
    return [
        Exposure(
            each.log_load - np.atleast_2d(tested.log_factor(prediction, nominal, mode))[..., None],
            each.size,
        )
        for mode, each in enumerate(coupon.spectrum.exposures(prediction, tested))
    ]


def _log_ratios(
    prediction: Prediction, mode: int, cycles: float, parts: Exposure, size: Floats
) -> Floats:
    log_life = np.log([cycles])

    def logs(log_load: Floats) -> Floats:
        return log_hazard(prediction.model.life(prediction.values, log_load).modes[mode], log_life)

    low, high = np.log(LOAD_RANGE)
    loads = crossing(lambda x: logs(x) - _LEVELS, low, high, 1e-3)
    levels, every = logs(loads), loads[..., None] + parts.log_load[:, None, :, 0]
    at_points = logs(every.reshape(len(loads), -1))
    places = _places(at_points)
    relative = np.exp(np.minimum(at_points.reshape(every.shape) - levels[..., None], 50.0))
    worth = relative * (parts.size / size)[:, None, :]
    # A plateau keeps a mode from its highest levels. They take the nearest one that it reaches.
    reached = np.abs(levels - _LEVELS) < 1
    apart = np.abs(np.arange(_COUNT)[:, None] - np.arange(_COUNT))
    nearest = np.where(reached[:, None, :], apart, _COUNT).argmin(axis=2)
    ratios = np.zeros(loads.shape)
    for _ in range(_ROUNDS):
        total = np.sum(worth * np.exp(-_at(ratios, *places)).reshape(every.shape), axis=2)
        ratios = np.take_along_axis(ratios + np.log(total + 1e-300), nearest, axis=1)
        for level in range(_COUNT - 2, -1, -1):
            most = _STEEPEST * (_ABOVE - _LEVELS[level]) * math.log(_RATIO)
            ratios[:, level] = np.minimum(ratios[:, level], ratios[:, level + 1] + most)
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
