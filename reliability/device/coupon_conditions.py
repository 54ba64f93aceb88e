"""The mean strains and pre-strains that the coupons had, from their lives and their own field.

A diamond is bent: beside the point whose strains label the test, it has a compressed side, and a
range of strains between. Each of those informs a device's points as far as it was loaded itself.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.fields.field import Field
from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.life.conditions import CONDITIONS
from nitinol.reliability.life.untested import CouponField, TestedConditions

Floats = NDArray[np.float64]
_HIGHLY_LOADED = 0.8
# In (mean strain, pre-strain): a point this near the lives' strains may be the one they label.
_NEAR = np.array([0.002, 0.005])
# Points below this share of the peak limit nothing that the prior does not.
_TELLING_SHARE, _MOST_POINTS = 0.25, 200


@dataclass(frozen=True, eq=False)
class CouponConditions:
    """``nominal`` has the (mean strain, pre-strain) of the point that labels a test.

    ``lives`` have that value of a strain that their file leaves out. In a bent wire or strip, a
    point whose pre-strain has not the tested ``sign`` is the mirror image of one that has.
    """

    tested: TestedConditions
    nominal: Floats
    lives: Lives
    fitted: tuple[str, ...] = ()
    sign: float = 0.0

    @staticmethod
    def of(
        lives: Lives, tested: TestedConditions, coupon: Field | None, pre_strain: float, bent: bool
    ) -> "CouponConditions":
        stated = np.array([getattr(lives, c.name) is not None for c in CONDITIONS])
        nominal = tested.tested[np.abs(tested.tested).sum(axis=1).argmin()]
        nominal = np.where(stated, nominal, [0.0, pre_strain])
        if coupon is not None:
            points = _coupon_field(coupon, nominal, np.where(stated, tested.ends, [[-1], [1]]))
            tested, nominal = replace(tested, coupon=points), points.nominal
        tested = tested.only(np.where(stated, tested.tested, nominal))
        missing = {
            condition.name: np.full(len(lives), value)
            for condition, value, known in zip(CONDITIONS, nominal, stated, strict=True)
            if not known
        }
        low, high = tested.tested[:, 1].min(), tested.tested[:, 1].max()
        return CouponConditions(
            tested,
            nominal,
            replace(lives, **missing),  # type: ignore[arg-type]
            sign=float(np.sign(low + high)) if bent and low * high >= 0 else 0.0,
        )

    def at(self, name: str, points: Field) -> Floats:
        """A strain at each point of a field, as the tests would label it; zero if not given."""
        if (values := getattr(points, name)) is None:
            return np.zeros(len(points))
        if not self.sign or points.pre_strain is None:
            return np.asarray(values)
        return np.asarray(np.where(self.sign * points.pre_strain < 0, -values, values))

    def matters(self, name: str, points: Field) -> bool:
        """Whether this strain of a field can change its risk."""
        if name in self.fitted or getattr(points, name) is None:
            return name in self.fitted or any(self.tested_range(name))
        values = self.at(name, points)
        return bool(np.ptp([values.min(), values.max(), *self.tested_range(name)]) > 1e-4)

    def rows(self, conditions: dict[str, Floats], count: int) -> Floats:
        """Rows of (mean strain, pre-strain). A strain that does not matter is the tested one."""
        columns = (
            conditions.get(each.name, np.full(count, value))
            for each, value in zip(CONDITIONS, self.tested.tested[0], strict=True)
        )
        return np.column_stack(list(columns))

    def tested_range(self, name: str) -> tuple[float, float]:
        values = self.tested.tested[:, [each.name for each in CONDITIONS].index(name)]
        return float(values.min()), float(values.max())


def _coupon_field(coupon: Field, usual: Floats, ends: Floats) -> CouponField:
    """``usual`` stands in for a strain that the field lacks, and the lives lie within ``ends``."""
    share = coupon.amplitude / coupon.amplitude.max()
    loaded = np.flatnonzero(share >= _TELLING_SHARE)
    loaded = loaded[np.argsort(-share[loaded], kind="stable")]
    given = (getattr(coupon, condition.name) for condition in CONDITIONS)
    conditions = np.column_stack(
        [
            np.full(len(loaded), value) if column is None else column[loaded]
            for column, value in zip(given, usual, strict=True)
        ]
    )
    share = share[loaded]
    # The compressed side may have the largest amplitude, though the other labels the tests.
    apart = np.maximum(np.abs(conditions - conditions.clip(*ends)) / _NEAR - 1, 0).sum(axis=1)
    nominal = conditions[np.where(share >= _HIGHLY_LOADED, apart - share, np.inf).argmin()]
    cell = _NEAR / 4
    while (
        len(kept := np.unique(np.round(conditions / cell), axis=0, return_index=True)[1])
        > _MOST_POINTS
    ):
        cell = 1.5 * cell
    return CouponField(conditions[kept], share[kept], nominal)
