"""The distribution of the cycles that a crack takes to grow, in each posterior draw."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from nitinol.mechanics.crack import log_paris_rate_core
from nitinol.reliability.crack.geometry import Growth
from nitinol.reliability.criterion import Criterion
from nitinol.reliability.inference.operations import NUMPY, Array
from nitinol.reliability.inference.roots import crossing
from nitinol.reliability.inference.values import Values
from nitinol.reliability.life.held_out import mixture_lives
from nitinol.reliability.life.prediction import LONGEST_LIFE
from nitinol.reliability.probability import Probability

Floats = NDArray[np.float64]
_SPECIMEN_NODES, _EXPONENT_GRID = 15, 128


@dataclass(frozen=True, eq=False)
class RemainingLife:
    """A mixture of lognormal lives over the specimens' exponents, as (draws, nodes)."""

    location: Floats
    scale: Floats
    log_weights: Floats

    @staticmethod
    def of(
        values: Values, growth: Growth, step_mm: float, between: tuple[Array, Array] | None
    ) -> "RemainingLife":
        """``growth`` has ΔK relative to the central one.

        ``between`` is the scatter of ln rate and of ln m for a new specimen; None for a tested one.
        """
        nodes, weights = np.polynomial.hermite_e.hermegauss(_SPECIMEN_NODES if between else 1)
        of_rate, of_exponent = between or (0.0, 0.0)
        exponent = values["exponent"] * np.exp(of_exponent * nodes)
        grid = np.geomspace(exponent.min(), exponent.max() + 1e-9, _EXPONENT_GRID)
        integral = np.interp(exponent, grid, NUMPY.log_sum(_log_cycles(growth, grid[:, None])))
        # Uneven growth averages out over the stretch of crack that carries the life, if that is
        # longer than one measured interval.
        cycles = np.exp(_log_cycles(growth, np.median(exponent)))
        stretch = cycles.sum() ** 2 / np.sum(cycles**2 / growth.length_mm)
        uneven = values["scatter"] ** 2 / max(1.0, stretch / step_mm)
        location = integral - values.log("rate") + uneven / 2
        return RemainingLife(
            location, np.sqrt(of_rate**2 + uneven), np.log(weights / weights.sum())
        )

    def log_cdf(self, log_life: Array) -> Floats:
        """ln F, as (draws, 1), at one life or at one for each draw."""
        terms = NUMPY.log_normal_cdf((log_life - self.location) / self.scale) + self.log_weights
        return np.asarray(np.minimum(NUMPY.log_sum(terms), 0.0))[:, None]

    def risk(self, criterion: Criterion) -> Probability:
        """The probability that the crack reaches its last size within the criterion's cycles."""
        logs = self.log_cdf(math.log(criterion.cycles))[:, 0]
        return Probability.of(logs, criterion.credibility)

    def log_lives(self, probability: float) -> Floats:
        """In each draw, the log life by which this share of cracks has got there."""
        target, ends = math.log(probability), (0.0, math.log(LONGEST_LIFE))
        return crossing(lambda log_life: self.log_cdf(log_life) - target, *ends, 1e-4)[:, 0]

    @cached_property
    def cycles(self) -> Floats:
        """The 5, 50 and 95 % points of one more crack's life."""
        return mixture_lives(self.log_cdf, np.array(1 / len(self.location)))[:, 0]


def _log_cycles(growth: Growth, exponent: Array) -> Floats:
    """ln cycles at each node, for a unit rate."""
    log_rate = log_paris_rate_core(growth.intensity_range, 0.0, exponent)
    return np.asarray(np.log(growth.length_mm) - log_rate)
