"""A tensile record, and its division into loading, unloading and the pull to fracture."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nitinol.mechanics import quantities as check
from nitinol.mechanics.quantities import Floats

Rows = NDArray[np.intp]

# A change of direction smaller than this is noise, or slip of the extensometer.
_LEAST_REVERSAL = 0.005
# A break sheds its load within a few readings; a controlled unloading takes many.
_LEAST_UNLOADING_READINGS = 10


class TensileCurve:
    """A tensile record, divided into loading, unloading and the pull to fracture.

    Parameters
    ----------
    strain, stress_MPa
        Engineering strain as a fraction, and engineering stress, in the order of recording. Both
        have the shape (readings,), with at least 20 readings.

    Attributes
    ----------
    loading, unloading
        The indices of the first cycle's readings.
    envelope
        The indices of the readings that reach new strains, up to the highest stress. What follows a
        fracture belongs to none of the three.
    """

    def __init__(self, strain: ArrayLike, stress_MPa: ArrayLike) -> None:
        self.strain = check.finite("strain", strain)
        self.stress_MPa = check.finite("stress_MPa", stress_MPa)
        check.paired_records(20, strain=self.strain, stress_MPa=self.stress_MPa)
        self.strongest = int(np.argmax(self.stress_MPa))
        check.positive("the highest stress_MPa", self.stress_MPa[self.strongest])
        rising = check.strain("strain", self.strain[: self.strongest + 1])
        self.envelope: Rows = np.flatnonzero(rising >= np.maximum.accumulate(rising))
        self.unloading = self._unloading_after(0)
        turn = self.unloading[0] if self.unloading.size else self.strongest
        self.loading: Rows = np.arange(turn + 1)
        self.ends_in_a_pull = not self._unloading_after(self.strongest).size

    @property
    def true_strain(self) -> Floats:
        # An extensometer reads anything once the specimen has broken.
        return np.log1p(np.maximum(self.strain, -0.5))

    @property
    def true_stress_MPa(self) -> Floats:
        return self.stress_MPa * (1 + self.strain)

    def _unloading_after(self, first: int) -> Rows:
        none = np.arange(0)
        turn = _first_peak(self.strain[first:])
        if turn is None:
            return none
        turn += first
        valley = _first_peak(-self.strain[turn:])
        if valley is None:
            valley = int(np.argmin(self.strain[turn:]))
        rows = np.arange(turn, turn + valley + 1)
        if self.stress_MPa[turn] <= 0:
            return none
        share = self.stress_MPa[rows] / self.stress_MPa[turn]
        controlled = np.sum((share > 0.1) & (share < 0.9)) >= _LEAST_UNLOADING_READINGS
        return rows if controlled and share.min() < 0.7 else none


def _first_peak(values: Floats) -> int | None:
    fallen = np.maximum.accumulate(values) - values > _LEAST_REVERSAL
    return int(np.argmax(values[: np.argmax(fallen)])) if fallen.any() else None
