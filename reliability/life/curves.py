"""The numbers behind a life model's two curves, each on about so many ``draws``."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.life.estimates import LifeEstimates

Floats = NDArray[np.float64]
# In ln load: finer than a line is drawn.
_TOLERANCE = 1e-3


def lives_of_interest(answers: LifeEstimates, count: int) -> Floats:
    """Around those of the tests and of the criterion."""
    lives = np.append(answers.posterior.lives.cycles, answers.criterion.cycles)
    return np.geomspace(max(lives.min() / 3, 1.0), 3 * lives.max(), count)


def loads_of_interest(answers: LifeEstimates, asked: Sequence[float], count: int) -> Floats:
    """Around those that were asked about, and the one at which the risk reaches the limit."""
    centre = float(np.exp(np.median(answers.log_strengths)))
    return np.linspace(0.9 * min([0.7 * centre, *asked]), 1.1 * max([1.2 * centre, *asked]), count)


def life_curves(answers: LifeEstimates, cycles: Floats, draws: int) -> Floats:
    """Rows of loads: the 5, 50 and 95 % points of a specimen's median, and the design curve."""
    prediction, criterion = answers.thinned(draws), answers.criterion
    median = replace(prediction, patient_scatter=0.0).log_strengths(cycles, 0.5, _TOLERANCE)
    strengths = prediction.log_strengths(cycles, criterion.limit, _TOLERANCE)
    design = np.quantile(strengths, 1 - criterion.credibility, axis=0)
    return np.exp([*np.quantile(median, [0.05, 0.5, 0.95], axis=0), design])


def risk_curves(answers: LifeEstimates, loads: Floats, draws: int) -> Floats:
    """Rows of probabilities: the lower bound, the median, the upper bound and the mean."""
    criterion = answers.criterion
    risks = np.exp(answers.thinned(draws).log_probability(loads, criterion.cycles))
    levels = [1 - criterion.credibility, 0.5, criterion.credibility]
    return np.array([*np.quantile(risks, levels, axis=0), risks.mean(axis=0)])
