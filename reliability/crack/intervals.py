"""Records and rates in one form: a mean rate of growth over a stretch of ΔK."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.crack.geometry import Coupon
from nitinol.reliability.data.cracks import CrackTests
from nitinol.reliability.errors import InputError

Floats = NDArray[np.float64]
# Dense readings differ mostly by their errors, so they are joined into no more intervals than this.
_MOST_INTERVALS = 25
_NODES = 4


@dataclass(frozen=True, eq=False)
class Intervals:
    """For each interval: its rate, ΔK at its nodes with their shares of its growth, and its groups.

    ``step_mm`` is the typical growth in one, to which the scatter belongs; infinite for rates.
    ``still`` names the specimens whose cracks did not grow, and which are not among the intervals.
    """

    rate_mm_per_cycle: Floats
    intensity_range: Floats
    shares: Floats
    groups: dict[str, tuple[str, ...]]
    step_mm: float = np.inf
    still: tuple[str, ...] = ()

    @staticmethod
    def of(tests: CrackTests, coupon: Coupon) -> "Intervals":
        """A table of rates stays as it is."""
        if tests.are_rates:
            if coupon.geometry != "unknown":
                raise InputError("Rates against ΔK need no geometry.", "Leave it out.")
            intensity = tests.measured["intensity_range"][:, None]
            rate = tests.measured["rate"]
            return Intervals(rate, intensity, np.ones_like(intensity), dict(tests.groups))
        cycles, length = tests.measured["cycles"], tests.measured["length"]
        kept = {
            name: rows[_spaced(length[rows])] for name, rows in tests.rows_by_specimen().items()
        }
        first = np.concatenate([rows[:-1] for rows in kept.values()])
        last = np.concatenate([rows[1:] for rows in kept.values()])
        if not len(first):
            problem = "No specimen's crack grows between its first and last readings."
            raise InputError(problem, "Check the columns.", file=tests.source or None)
        growth = coupon.loaded(tests.measured, first).growth(length[first], length[last], _NODES)
        grown = length[last] - length[first]
        return Intervals(
            grown / (cycles[last] - cycles[first]),
            growth.intensity_range,
            growth.length_mm / growth.length_mm.sum(axis=1, keepdims=True),
            dict(tests.select(first).groups),
            float(np.median(grown)),
            tuple(name for name, rows in kept.items() if len(rows) < 2),
        )

    def __len__(self) -> int:
        return len(self.rate_mm_per_cycle)

    @property
    def mean_intensity_range(self) -> Floats:
        """The geometric mean ΔK of each interval."""
        return np.asarray(np.exp(np.sum(self.shares * np.log(self.intensity_range), axis=1)))

    @property
    def central_intensity_range(self) -> float:
        """The ΔK at which the law's rate is stated."""
        return float(f"{np.exp(np.log(self.mean_intensity_range).mean()):.3g}")

    @property
    def levels(self) -> dict[str, tuple[str, ...]]:
        """The groups of each grouping column, in order of appearance."""
        return {name: tuple(dict.fromkeys(labels)) for name, labels in self.groups.items()}


def _spaced(length: Floats) -> list[int]:
    """The first reading, the last, and those between that leave every interval a clear growth."""
    least = (length[-1] - length[0]) / _MOST_INTERVALS
    if least <= 0:
        return [0]
    kept = [0]
    for index in range(1, len(length) - 1):
        if min(length[index] - length[kept[-1]], length[-1] - length[index]) >= least:
            kept.append(index)
    return [*kept, len(length) - 1]
