"""Straight lines through parts of a curve, unmoved by spikes and rounded corners."""

from dataclasses import dataclass

import numpy as np

from nitinol.mechanics.errors import NoSolution
from nitinol.mechanics.quantities import Floats

_LEAST_READINGS = 4
# The estimator compares every pair of readings.
_MOST_READINGS = 1000


@dataclass(frozen=True)
class Line:
    slope_MPa: float
    intercept_MPa: float

    def stress_at(self, strain: float) -> float:
        return self.intercept_MPa + self.slope_MPa * strain

    def strain_at(self, stress_MPa: float) -> float:
        return (stress_MPa - self.intercept_MPa) / self.slope_MPa

    def meets(self, other: "Line") -> float:
        """The strain at which the two lines cross."""
        return (other.intercept_MPa - self.intercept_MPa) / (self.slope_MPa - other.slope_MPa)


def robust_line(part: str, strain: Floats, stress_MPa: Floats) -> Line:
    """The Theil-Sen line: the median slope over all pairs of readings."""
    from scipy.stats import theilslopes

    if np.unique(strain).size < _LEAST_READINGS:
        raise NoSolution(f"the {part} has fewer than {_LEAST_READINGS} readings to fit a line to")
    every = -(-strain.size // _MOST_READINGS)
    with np.errstate(invalid="ignore"):  # Ties can void its confidence limits, which go unused.
        fit = theilslopes(stress_MPa[::every], strain[::every], method="joint")  # type: ignore[call-overload, unused-ignore]
    return Line(float(fit.slope), float(fit.intercept))
