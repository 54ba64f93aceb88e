"""A probability's posterior, as the numbers that are reported and their Monte Carlo errors."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.rounding import mean_and_bound, probability

Floats = NDArray[np.float64]
_BATCHES = 20
# Probabilities are never reported as exactly zero.
SMALLEST_LOG_PROBABILITY = -690.0


@dataclass(frozen=True, repr=False)
class Probability:
    """A probability's posterior mean, median and one-sided credible bounds.

    The errors are Monte Carlo standard errors. ``mean_draws`` is the effective number of draws
    that carry the mean.
    """

    mean: float
    median: float
    upper: float
    lower: float
    mean_mc_error: float
    upper_mc_error: float
    mean_draws: float

    def __repr__(self) -> str:
        return f"Probability: {self.text()}"

    def text(self, bound: str = "upper bound") -> str:
        mean, upper = mean_and_bound(self)
        return f"{bound} {upper}, median {probability(self.median)}, mean {mean}"

    @staticmethod
    def of(log_probability: Floats, credibility: float) -> "Probability":
        """From the log of the probability in each draw."""
        logs = np.clip(log_probability, SMALLEST_LOG_PROBABILITY, 0.0)
        lower, median = np.exp(np.quantile(logs, [1 - credibility, 0.5])).tolist()
        upper, upper_error = log_quantile(logs, credibility)
        largest, relative = float(np.exp(logs.max())), np.exp(logs - logs.max())
        batch_means = [batch.mean() for batch in np.array_split(relative, _BATCHES)]
        return Probability(
            largest * float(relative.mean()),
            median,
            upper,
            lower,
            largest * _standard_error(np.array(batch_means)),
            upper_error,
            float(relative.sum() ** 2 / np.sum(relative**2)),
        )


def log_quantile(logs: Floats, level: float) -> tuple[float, float]:
    """A quantile of a positive quantity given by its logs, and its error by batch means."""
    value = float(np.exp(np.quantile(logs, level)))
    batches = np.array([np.quantile(batch, level) for batch in np.array_split(logs, _BATCHES)])
    return value, value * _standard_error(batches)


def _standard_error(batches: Floats) -> float:
    return float(batches.std(ddof=1) / np.sqrt(len(batches)))
