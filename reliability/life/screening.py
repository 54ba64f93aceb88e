"""Whether any specimen broke earlier than the others can explain."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.inference.diagnostics import Sampling
from nitinol.reliability.inference.draws import Draws, Screening
from nitinol.reliability.inference.loo import LARGEST_RELIABLE_K, smoothed_log_weights
from nitinol.reliability.life.specimens import LIKELIHOOD_DRAWS, Specimens

_MOST_CANDIDATES, _MOST_LEFT_OUT = 100, 4
# A right model gives so many lives as early as a suspect's, and as early as one worth a further
# fit.
_SUSPECT, _WORTH_A_FIT = 1.5, 0.3
# Weights are even if their effective number is this share of the draws.
_EVEN = 0.5


def screen(
    specimens: Specimens,
    refit: Callable[[Lives, Sampling], Draws] | None = None,
    resampled: bool = False,
) -> Screening:
    """Each early fracture's chance of being so early, as the other specimens predict it.

    Importance weights leave it out. They fail just where the fit bends to a specimen, so the model
    is then fitted again; without a ``refit``, such a specimen stays doubtful. Two suspects can
    explain each other, so they are also left out together.

    Repeats among ``resampled`` draws make Pareto k erratic, so even weights then overrule it.
    """
    lives = specimens.lives
    if len(lives) < 2 or not lives.fractured.any():
        return Screening()
    fitted = np.where(lives.fractured, specimens.mean_cdf(lives.cycles), 1.0)
    rows = np.argsort(fitted, kind="stable")[: min(int(np.sum(fitted < 0.5)), _MOST_CANDIDATES)]
    if not len(rows):
        return Screening()
    early = replace(specimens, lives=lives.select(rows))
    terms, ranks = np.ascontiguousarray(early.log_likelihood().T), _ranks(early)
    log_weights, k = smoothed_log_weights(-terms)
    chances, doubtful = np.sum(np.exp(log_weights) * ranks, axis=1), k > LARGEST_RELIABLE_K
    if resampled:
        doubtful &= 1 / np.exp(2 * log_weights).sum(axis=1) < _EVEN * terms.shape[1]
    suspects = np.flatnonzero(doubtful | (chances < _SUSPECT / len(lives)))
    suspects = suspects[np.argsort(chances[suspects], kind="stable")][
        : min(_MOST_LEFT_OUT, len(lives) // 2)
    ]
    (together,), (joint_k,) = smoothed_log_weights(-terms[suspects].sum(axis=0)[None])
    if len(suspects) > 1 and joint_k <= LARGEST_RELIABLE_K and not doubtful.any():
        chances[suspects] = np.minimum(chances[suspects], ranks[suspects] @ np.exp(together))
    elif refit and (
        doubtful.any() or (len(suspects) > 1 and chances.min() < _WORTH_A_FIT / len(lives))
    ):
        sampling = specimens.draws.diagnostics.sampling
        draws = refit(lives.select(np.setdiff1d(np.arange(len(lives)), rows[suspects])), sampling)
        exact = _ranks(replace(early, draws=draws))[suspects].mean(axis=1)
        chances[suspects] = np.minimum(chances[suspects], exact)
        # Any that are left are less early than those which the refit has judged.
        doubtful &= draws.diagnostics.failed
    kept = np.argsort(chances, kind="stable")[: 2 * _MOST_LEFT_OUT]
    found = tuple(zip(rows[kept].tolist(), chances[kept].tolist(), strict=True))
    return Screening(found, tuple(sorted(rows[doubtful].tolist())))


def _ranks(specimens: Specimens) -> NDArray[np.float64]:
    """(specimens, draws): the probability of breaking by each one's own count."""
    log_life = np.log(specimens.lives.cycles)
    logs = specimens.over_draws(
        lambda values: specimens.life(values).log_cdf(log_life), LIKELIHOOD_DRAWS
    )
    return np.asarray(np.exp(logs).T)
