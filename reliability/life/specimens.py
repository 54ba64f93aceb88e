"""What a posterior says of each tested specimen."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from nitinol.priors import Prior
from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.inference.draws import Draws
from nitinol.reliability.inference.operations import LOG_ZERO, NUMPY
from nitinol.reliability.inference.values import Values
from nitinol.reliability.life.laws import LifeModel
from nitinol.reliability.life.likelihood import LifeLikelihood, life_likelihood, rows_by_outcome
from nitinol.reliability.life.modes import FirstOf

Floats = NDArray[np.float64]
# Draws × specimens in one pass; some laws hold dozens of quadrature nodes for each.
_BATCH = 20_000
_CHECK_DRAWS = 400
LIKELIHOOD_DRAWS = 4000
_INTERVAL_PARTS = 24


@dataclass(frozen=True, eq=False)
class Specimens:
    """Each specimen under its own load, groups and mean strain. Results are in file order."""

    model: LifeModel
    lives: Lives
    priors: Mapping[str, Prior]
    draws: Draws

    def log_likelihood(self) -> Floats:
        """(draws, specimens), for the density of ln N."""
        if self.likelihood_draws.step > 1:
            return self._log_likelihood(LIKELIHOOD_DRAWS)
        return self.every_log_likelihood

    @cached_property
    def every_log_likelihood(self) -> Floats:
        """The same in every draw."""
        return self._log_likelihood(len(self.draws))

    def _log_likelihood(self, draws: int) -> Floats:
        likelihood, data = self._likelihood
        order = np.argsort(np.concatenate(list(rows_by_outcome(self.lives).values())))
        terms = self.over_draws(
            lambda values: np.concatenate(likelihood.log_terms(values, data), axis=1),
            draws,
        )
        return terms[:, order]

    @property
    def likelihood_draws(self) -> slice:
        """The draws that ``log_likelihood`` uses."""
        return slice(None, None, max(1, len(self.draws) // LIKELIHOOD_DRAWS))

    def mean_cdf(self, cycles: Floats) -> Floats:
        """The posterior mean probability that each specimen breaks by its own count."""
        log_life = np.log(np.maximum(cycles, 1e-30))
        logs = self.over_draws(lambda values: self.life(values).log_cdf(log_life))
        return np.asarray(np.minimum(np.exp(logs).mean(axis=0), 1.0))

    def mode_probabilities(self) -> Floats:
        """(modes, specimens), with NaN for runouts."""
        lives = self.lives
        shares = np.full((len(self.model.causes), len(lives)), np.nan)
        if len(shares) == 1:
            return np.where(lives.fractured, 1.0, shares)
        for rows, by_draw in self._causes:
            shares[:, rows] = by_draw.mean(axis=0).T
        return shares

    def fractures_by_mode(self) -> Floats:
        """(draws, modes): the expected number of the fractures that each mode caused."""
        return np.asarray(sum(shares.sum(axis=1) for _, shares in self._causes))

    def life(self, values: Values) -> FirstOf:
        """Every specimen's distribution of life."""
        likelihood, data = self._likelihood
        return likelihood.life(values, data, "all")

    def over_draws(self, compute: Callable[[Values], Floats], count: int = _CHECK_DRAWS) -> Floats:
        """A quantity for about ``count`` evenly spread draws, in batches that fit in memory."""
        chosen = np.arange(len(self.draws))[:: max(1, len(self.draws) // count)]
        batches = min(len(chosen), 1 + len(chosen) * len(self.lives) // _BATCH)
        parts = np.array_split(chosen, batches)
        return np.concatenate([compute(self.draws.values.pick(part)) for part in parts])

    @cached_property
    def _causes(self) -> list[tuple[NDArray[np.bool_], Floats]]:
        """Rows of fractures, and each mode's share of them as (draws, specimens, modes)."""
        lives, causes = self.lives, []
        for rows in (lives.exact, lives.fractured & ~lives.exact):
            if rows.any():
                some = replace(self, lives=lives.select(rows))
                logs = some.over_draws(some._log_causes)
                causes.append((rows, np.exp(logs - NUMPY.log_sum(logs)[..., None])))
        return causes

    @cached_property
    def _likelihood(self) -> tuple[LifeLikelihood, dict[str, Floats]]:
        return life_likelihood(self.model, self.lives, self.priors, self.draws.groups, every=True)

    def _log_causes(self, values: Values) -> Floats:
        """(draws, specimens, modes), for lives that are all exact or all between inspections."""
        likelihood, data = self._likelihood
        if self.lives.exact.all():
            return np.stack(likelihood.log_density_by_mode(values, data), axis=-1)
        modes = self.life(values).modes
        ends = np.log(np.maximum(self.lives.intact_at, 0.5)), np.log(self.lives.broken_at)
        totals = [LOG_ZERO] * len(modes)
        for start, end in pairwise(np.linspace(*ends, _INTERVAL_PARTS + 1)):
            for index, mode in enumerate(modes):
                others = sum(m.log_survival((start + end) / 2) for m in modes if m is not mode)
                totals[index] = np.logaddexp(totals[index], mode.log_between(start, end) + others)
        return np.stack(totals, axis=-1)
