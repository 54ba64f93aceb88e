"""How lives that a fit has not seen rank within its predictions for them."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.life.posterior import LifePosterior
from nitinol.reliability.life.specimens import LIKELIHOOD_DRAWS, Specimens

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Coverage:
    """Each specimen's predicted probability of breaking by its last intact and by its broken count.

    Under a right model, a life's rank within its prediction is uniform.
    """

    start: Floats
    end: Floats

    def share_below(self, ranks: Floats) -> Floats:
        """The share of lives below each rank; a censored one is spread evenly over its range."""
        width = np.maximum(self.end - self.start, 1e-12)
        return np.asarray(np.clip((ranks[:, None] - self.start) / width, 0, 1).mean(axis=1))

    def summary(self) -> dict[str, int]:
        """How many lives certainly lie outside their central 90 % interval, on each side."""
        return {
            "specimens": len(self.start),
            "earlier_than_predicted": int(np.sum(self.end < 0.05)),
            "later_than_predicted": int(np.sum(self.start > 0.95)),
        }


def leave_one_out_coverage(posterior: LifePosterior) -> Coverage:
    """Each tested specimen, predicted from the others."""
    return _coverage(posterior.specimens, posterior.leave_one_out.log_weights.T)


def held_out_coverage(posterior: LifePosterior, lives: Lives) -> Coverage:
    """Other tests. A group that the fit has not seen is predicted as a new one."""
    return _coverage(replace(posterior, lives=lives).specimens, np.zeros((1, 1)))


def _coverage(specimens: Specimens, log_weights: Floats) -> Coverage:
    lives = specimens.lives

    def rank(cycles: Floats) -> Floats:
        log_life = np.log(np.maximum(cycles, 1e-30))
        logs = specimens.over_draws(lambda v: specimens.life(v).log_cdf(log_life), LIKELIHOOD_DRAWS)
        weights = np.broadcast_to(np.exp(log_weights), logs.shape)
        return np.asarray(np.minimum(np.average(np.exp(logs), axis=0, weights=weights), 1.0))

    end = rank(lives.cycles)
    start = rank(lives.intact_at) if np.any(lives.fractured & ~lives.exact) else end
    return Coverage(np.where(lives.intact_at > 0, start, 0.0), np.where(lives.fractured, end, 1.0))
