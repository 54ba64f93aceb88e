"""From a quantity's draws to the numbers that are reported, with their Monte Carlo errors."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from nitinol.priors.life.forms import TAIL_PRIORS
from nitinol.reliability.inference.draws import Draws
from nitinol.reliability.rounding import mean_and_bound, probability

Floats = NDArray[np.float64]
_BATCHES = 20
_LEAST_REST = 0.1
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


def weighted_quantile(samples: Floats, log_weights: Floats, level: float) -> float:
    """A quantile under importance weights. With equal weights it is NumPy's quantile."""
    order = np.argsort(samples)
    weights = np.exp(log_weights[order] - log_weights.max())
    centres = np.cumsum(weights) - weights / 2
    positions = (centres - centres[0]) / (centres[-1] - centres[0])
    return float(np.interp(level, positions, samples[order]))


def prior_shares(draws: Draws, answer: Floats) -> dict[str, float]:
    """The share of an answer's posterior variance that each parameter's prior accounts for.

    Moving a normal prior by one standard deviation moves the answer by its covariance with that
    parameter's standard score. Where everything is linear and normal, the squares of those moves
    sum to the variance if there are no data, and to nothing if the data decide. Ranks make the
    measure the same for any increasing function of the answer.

    The variance is that which is left once the tails' shapes are fixed. Carrying that doubt, where
    a named shape would hide it, does not make an answer rest on its priors.
    """
    from scipy.special import ndtri

    if np.ptp(answer) == 0:
        return {}
    ordered = np.sort(answer)
    ranks = (np.searchsorted(ordered, answer) + np.searchsorted(ordered, answer, "right")) / 2
    score = ndtri(ranks / len(answer))
    score -= score.mean()
    shares = {
        name: float(np.mean(score * draws.values.sampled[name][:, 0]) / prior.width) ** 2
        for name, prior in draws.priors.items()
        if prior.family != "half-normal"
    }
    rest = max(1 - sum(shares.pop(name, 0.0) for name in TAIL_PRIORS), _LEAST_REST)
    return {name: share / rest for name, share in shares.items()}


def _standard_error(batches: Floats) -> float:
    return float(batches.std(ddof=1) / np.sqrt(len(batches)))
