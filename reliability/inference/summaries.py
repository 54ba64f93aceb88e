"""Summaries of an answer under other priors, from the draws at hand."""

import numpy as np
from numpy.typing import NDArray

from nitinol.priors.life.forms import TAIL_PRIORS
from nitinol.reliability.inference.draws import Draws

Floats = NDArray[np.float64]
_LEAST_REST = 0.1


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
