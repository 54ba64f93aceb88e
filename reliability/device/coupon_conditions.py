"""The mean strains and pre-strains that the coupons had, away from their nominal ones.

A diamond is bent: beside the point whose strains label the test, it has a compressed side, and a
range of strains between. Each vouches for a device's points as far as it was loaded itself.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.fields.field import Field
from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.inference.operations import Array
from nitinol.reliability.life.conditions import CONDITIONS, LATE, PRE_STRAIN
from nitinol.reliability.life.prediction import Prediction

Floats = NDArray[np.float64]
HIGHLY_LOADED = 0.8
# A point vouches for strains this near its own; and two for those between, if within this reach.
_NEAR = {"mean_strain": 0.002, "pre_strain": 0.005}
_REACH = {"mean_strain": 0.0125, "pre_strain": 0.03}
_STEP, _LARGEST = 0.00025, 0.25


@dataclass(frozen=True, eq=False)
class CouponConditions:
    """Each mapping is by condition, and the last two only have those that the coupon's field gives.

    ``stated`` is the range in the lives. ``nominal`` is the value at the point that labels a test,
    and ``envelopes`` the share of its amplitude that each value saw. Where the coupons were bent, a
    pre-strain of either sign counts as one of the tested ``sign``.
    """

    stated: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    sign: float = 0.0
    nominal: Mapping[str, float] = field(default_factory=dict)
    envelopes: Mapping[str, Floats] = field(default_factory=dict)

    @staticmethod
    def of(lives: Lives, coupon: Field | None, bent: bool) -> "CouponConditions":
        stated, nominal, envelopes = {}, {}, {}
        for name in (condition.name for condition in CONDITIONS):
            if (column := getattr(lives, name)) is not None and len(lives):
                stated[name] = float(column.min()), float(column.max())
        if coupon is not None:
            share = coupon.amplitude / coupon.amplitude.max()
            given = {c.name: v for c in CONDITIONS if (v := getattr(coupon, c.name)) is not None}
            # The compressed side may have the largest amplitude, though the other labels the tests.
            apart = sum(
                np.maximum(np.abs(values - np.clip(values, *stated[name])) / _NEAR[name] - 1, 0)
                for name, values in given.items()
                if name in stated
            )
            point = np.where(share >= HIGHLY_LOADED, apart - share, np.inf).argmin()
            nominal = {name: float(values[point]) for name, values in given.items()}
            envelopes = {name: _envelope(name, values, share) for name, values in given.items()}
        low, high = stated.get(PRE_STRAIN.name, (0.0, 0.0))
        sign = float(np.sign(low + high)) if bent and low * high >= 0 else 0.0
        return CouponConditions(stated, sign, nominal, envelopes)

    def at(self, name: str, points: Field) -> Floats:
        """A condition at each point of a field, as the tests would label it."""
        values = getattr(points, name)
        if values is None:
            return np.zeros(len(points))
        return np.asarray(
            self.sign * np.abs(values) if self.sign and name == PRE_STRAIN.name else values
        )

    def labelled(self, lives: Lives) -> Lives:
        """The lives, with the field's nominal value of any condition that they leave out."""
        missing = {
            n: np.full(len(lives), v) for n, v in self.nominal.items() if n not in self.stated
        }
        return replace(lives, **missing) if missing else lives  # type: ignore[arg-type]

    def share(self, name: str, values: Floats) -> Floats:
        """The share of the nominal amplitude that the coupons saw at each of these values."""
        if name not in self.envelopes:
            return np.zeros(len(values))
        return self.envelopes[name][_places(values)]

    def other_side(self, name: str, values: Floats) -> Floats:
        """For values of the other sign than the nominal one, the coupon's peak over that side's.

        That side counts as tested if it was highly loaded, and yet it may be the one that broke.
        """
        nominal = self.nominal.get(name, 0.0)
        if abs(nominal) <= _NEAR[name]:
            return np.ones(len(values))
        places = _STEP * np.arange(len(self.envelopes[name])) - _LARGEST
        peak = self.envelopes[name][places * np.sign(nominal) < -_NEAR[name]].max()
        return np.where(
            (values * nominal < 0) & (peak >= HIGHLY_LOADED), 1 / max(peak, HIGHLY_LOADED), 1.0
        )

    def tested_range(self, name: str) -> tuple[float, float] | None:
        """The ends of what the lives and the highly loaded points had; None if neither says."""
        ends = list(self.stated.get(name, ()))
        if self.sign and name == PRE_STRAIN.name:
            ends += [-end for end in ends]
        if name in self.envelopes:
            high = _STEP * np.flatnonzero(self.envelopes[name] >= HIGHLY_LOADED) - _LARGEST
            ends += [
                round(float(high[0]) + _NEAR[name], 5),
                round(float(high[-1]) - _NEAR[name], 5),
            ]
        return (min(ends), max(ends)) if ends else None

    def log_factor(self, prediction: Prediction, at: Mapping[str, Floats], mode: int) -> Array:
        """ln of one mode's equivalent amplitude over the amplitude, as (draws, points).

        Where no test was labelled, a curve is nearly its prior. But the coupons' points there did
        no worse than the coupons did, which puts a ceiling on it.
        """
        beyond = {
            name: np.abs(values - np.clip(values, *self.stated[name])) > _NEAR[name]
            for name, values in at.items()
            if name in self.envelopes and name in self.stated
        }
        count = np.maximum(sum(beyond.values()), 1)

        def factor(late: bool) -> Array:
            total = 0.0
            for name, values in at.items():
                curve = _curve(prediction, name, values, late)
                if name in beyond:
                    share = np.maximum(self.share(name, values), 1e-30)
                    room = np.where(beyond[name], -np.log(share) / count, np.inf)
                    nominal = _curve(prediction, name, np.array([self.nominal[name]]), late)
                    curve = np.minimum(curve, nominal + room)
                total = total + curve
            return total

        last = len(prediction.model.mode_names) - 1
        # A defect can break a part in either mode.
        return factor(mode == last) if mode <= last else np.maximum(factor(False), factor(True))


def _curve(prediction: Prediction, name: str, values: Floats, late: bool) -> Array:
    return prediction.curve(name, values) + (prediction.curve(LATE + name, values) if late else 0.0)


def _places(values: Floats) -> NDArray[np.intp]:
    return np.rint((np.clip(values, -_LARGEST, _LARGEST) + _LARGEST) / _STEP).astype(np.intp)


def _envelope(name: str, values: Floats, share: Floats) -> Floats:
    """At each place, the lesser of the largest shares close below and close above it."""
    near, reach = round(_NEAR[name] / _STEP), round(_REACH[name] / _STEP)
    best = np.zeros(round(2 * _LARGEST / _STEP) + 1)
    np.maximum.at(best, _places(values), share)
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(best, reach), 2 * reach + 1)
    below, above = windows[:, : reach + near + 1], windows[:, reach - near :]
    return np.asarray(np.minimum(below.max(axis=1), above.max(axis=1)))
