"""The classical figures: maximum-likelihood Gumbel constants of each field's largest inclusion."""

import math
from dataclasses import dataclass

import numpy as np

from nitinol.reliability.data.inclusions.inclusions import Inclusions
from nitinol.reliability.inclusions.extremes import Extremes
from nitinol.reliability.inference.operations import NUMPY

_FEWEST_FIELDS = 3


@dataclass(frozen=True)
class Gumbel:
    """λ and δ in µm, for the control size in mm² or mm³, from this many fields."""

    location: float
    scale: float
    control_size: float
    fields: int

    def return_size(self, size_at_risk: float) -> tuple[float, float] | None:
        """ASTM E2283's size for the return period T = A/A₀, and its large-sample standard error.

        The size is λ − δ·ln(−ln(1 − 1/T)), so there is none unless T is above 1.
        """
        if size_at_risk <= self.control_size:
            return None
        y = -math.log(-math.log1p(-self.control_size / size_at_risk))
        # From the inverse of the Gumbel law's Fisher information.
        variance = (1 + 6 / math.pi**2 * (y + 1 - np.euler_gamma) ** 2) / self.fields
        return self.location + self.scale * y, self.scale * math.sqrt(variance)


def classical_gumbel(inclusions: Inclusions, control_size: float) -> Gumbel | None:
    """One melt's fit, with empty fields censored; None without three fields that differ."""
    from scipy.optimize import brentq

    maxima = Extremes(inclusions)
    sizes, floors = maxima.sizes, maxima.floors
    if len(sizes) < _FEWEST_FIELDS or np.ptp(sizes) < 1e-6 * sizes.max():
        return None
    log_fields = np.log(inclusions.field_sizes / control_size)

    def score(scale: float) -> float:
        """Zero at the best δ, once λ has been solved for."""
        logs = log_fields - floors / scale
        return float(scale - sizes.mean() + np.exp(logs - NUMPY.log_sum(logs)) @ floors)

    scale = float(brentq(score, 1e-9 * np.ptp(sizes), 2 * floors.max()))
    location = scale * (math.log(len(sizes)) - NUMPY.log_sum(log_fields - floors / scale))
    return Gumbel(float(location), scale, control_size, len(floors))
