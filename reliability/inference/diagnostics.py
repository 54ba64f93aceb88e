"""Whether the draws can be trusted to represent the posterior."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.errors import InputError, suggestion
from nitinol.reliability.findings import Finding

LARGEST_R_HAT = 1.01
SMALLEST_ESS = 400
LARGEST_DIVERGENT_SHARE = 0.001
MAX_DRAWS = 100_000
_EVALUATIONS_PER_STEP, _FEWEST_STEPS = 2000, 500
Sampler = Literal["auto", "pymc"]


@dataclass(frozen=True)
class Sampling:
    """The settings of the sampler, which draws plausible sets of parameters from the posterior.

    Parameters
    ----------
    seed
        The seed of the random numbers.
    draws
        The number of draws that each chain returns. More draws reduce the Monte Carlo error.
    tune
        How much each chain adapts first: the number of steps for the NUTS sampler, or of particles
        for tempering.
    chains
        The number of independent runs, from 2 to 16. They are compared to check convergence.
    target_accept
        For NUTS only, the acceptance rate to aim for. A higher one takes smaller, safer steps.
    sampler
        "auto" chooses a sampler to suit the model, and "pymc" uses ``pm.sample``.
    """

    seed: int = 0
    draws: int = 1000
    tune: int = 500
    chains: int = 4
    target_accept: float = 0.9
    sampler: Sampler = "auto"

    def __post_init__(self) -> None:
        ranges = {
            "seed": (0, 2**63 - 1),
            "draws": (20, MAX_DRAWS),
            "tune": (20, MAX_DRAWS),
            "chains": (2, 16),
            "target_accept": (0.5, 0.999),
        }
        for name, (low, high) in ranges.items():
            if not low <= (value := getattr(self, name)) <= high:
                raise InputError(f"'{name}' must lie between {low} and {high}, not {value}.")
        if self.sampler not in get_args(Sampler):
            remedy = suggestion(self.sampler, get_args(Sampler))
            raise InputError(f"There is no sampler '{self.sampler}'.", remedy)

    @property
    def budget(self) -> int:
        """The most evaluations of the log density that sampling may take, retries and all."""
        return _EVALUATIONS_PER_STEP * self.chains * max(self.tune + self.draws, _FEWEST_STEPS)


@dataclass(frozen=True)
class Convergence:
    """The worst rank-normalised R-hat and effective sample sizes (Vehtari et al. 2021)."""

    r_hat: float
    ess_bulk: float
    ess_tail: float

    @property
    def adequate(self) -> bool:
        return self.r_hat <= LARGEST_R_HAT and min(self.ess_bulk, self.ess_tail) >= SMALLEST_ESS


def convergence(quantities: Iterable[NDArray[np.float64]]) -> Convergence:
    """The worst values over arrays of shape (chains, draws, ...)."""
    from arviz_stats.base import array_stats

    series = np.concatenate([q.reshape(*q.shape[:2], -1) for q in quantities], axis=2)
    series = np.moveaxis(series, 2, 0)
    with np.errstate(all="ignore"):
        r_hat = array_stats.rhat(series)
        bulk = array_stats.ess(series, method="bulk")
        tail = array_stats.ess(series, method="tail", prob=(0.05, 0.95))
    # Chains that never move have no R-hat, and must not pass.
    return Convergence(
        float(np.nan_to_num(r_hat, nan=99.0, posinf=99.0).max()),
        float(np.nan_to_num(bulk).min()),
        float(np.nan_to_num(tail).min()),
    )


@dataclass(frozen=True)
class Diagnostics(Convergence):
    """The run that gave the draws, and how it went. Format 1 kept no count of ``evaluations``."""

    divergences: int
    sampling: Sampling
    retried: bool = False
    sampler: str = "NUTS (nutpie)"
    evaluations: int | None = None
    budget: int | None = None

    @property
    def failed(self) -> bool:
        total = self.sampling.chains * self.sampling.draws
        return not self.adequate or self.divergences > LARGEST_DIVERGENT_SHARE * total

    def findings(self) -> list[Finding]:
        state = (
            f"R-hat {self.r_hat:.3f}, effective sample size "
            f"{min(self.ess_bulk, self.ess_tail):.0f}, divergent steps {self.divergences}"
        )
        if self.failed:
            within = f" within its budget of {self.budget:,} evaluations" if self.budget else ""
            return [
                Finding(
                    "sampler-failed",
                    "critical",
                    f"The sampler did not converge{within} ({state}). Do not rely on these "
                    "numbers.",
                )
            ]
        if self.divergences:
            message = f"A few of the sampler's steps diverged ({state})."
            return [Finding("sampler-divergences", "warning", message)]
        if self.retried:
            message = f"The first sampling run fell short; a more careful one converged ({state})."
            return [Finding("sampler-retried", "note", message)]
        return []
