"""Fracture probability, strength and life for one population, in each of a batch of draws."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nitinol.reliability.inference.operations import Array
from nitinol.reliability.inference.roots import crossing
from nitinol.reliability.inference.values import Values
from nitinol.reliability.life import mean_strain
from nitinol.reliability.life.laws import LifeModel
from nitinol.reliability.life.modes import FirstOf

Floats = NDArray[np.float64]
LONGEST_LIFE = 1e15
# Wide enough for any strain as a fraction and any stress in MPa.
LOAD_RANGE = (1e-7, 1e6)
_SHARE_NODES = 48


@dataclass(frozen=True, eq=False)
class Prediction:
    """A model with values for its parameters and constants. Results have a first axis of draws."""

    model: LifeModel
    values: Values
    mean_strain: float = 0.0

    def log_equivalent_factor(self, mean_strains: ArrayLike) -> Array:
        """g at these mean strains; zero if the tests did not vary mean strain."""
        if mean_strain.COEFFICIENTS not in self.values:
            return 0.0
        basis = mean_strain.basis(np.atleast_1d(np.asarray(mean_strains, dtype=float)))
        return self.values["mean_strain_effect"] * (self.values[mean_strain.COEFFICIENTS] @ basis.T)

    def life(self, log_load: Array) -> FirstOf:
        """The distribution of life at log loads of shape (loads,) or (draws, loads)."""
        equivalent = log_load + self.log_equivalent_factor(self.mean_strain)
        return self.model.life(self.values, equivalent)

    def log_probability(self, loads: ArrayLike, cycles: ArrayLike) -> Floats:
        """ln F for loads and lives that broadcast to one row."""
        log_load, log_life = np.broadcast_arrays(
            *map(np.atleast_1d, (np.log(loads), np.log(cycles)))
        )
        return np.asarray(np.minimum(self.life(log_load).log_cdf(log_life), 0.0))

    def log_strength(self, cycles: float, probability: float, tolerance: float = 1e-5) -> Floats:
        """The log load at which the fracture probability reaches this value."""
        return self.log_strengths(np.array([cycles]), probability, tolerance)[:, 0]

    def log_strengths(self, cycles: Floats, probability: float, tolerance: float = 1e-5) -> Floats:
        """The same for a row of lives."""
        life = np.log(cycles)
        return _reaching(
            lambda load: self.life(load).log_cdf(life), probability, *LOAD_RANGE, tolerance
        )

    def constant_life(self, mean_strains: Floats, cycles: float, probability: float) -> Floats:
        """The log amplitude at which that share breaks by then, for a row of mean strains."""
        reversed_fully = replace(self, mean_strain=0.0).log_strength(cycles, probability)
        shift = self.log_equivalent_factor(mean_strains) + np.zeros(len(mean_strains))
        return np.asarray(reversed_fully[:, None] - shift)

    def log_life(self, load: float, probability: float) -> Floats:
        """The log life, from 1 to 1e15 cycles, by which this share has broken."""
        return _reaching(self.life(np.log([load])).log_cdf, probability, 1.0, LONGEST_LIFE)[:, 0]

    def mode_shares(self, load: float, cycles: float) -> dict[str, float]:
        """Each mode's share of the mean fracture probability."""
        modes = self.life(np.log([load])).modes
        if len(modes) == 1:
            return {self.model.causes[0]: 1.0}
        grid = np.linspace(0.0, math.log(cycles), _SHARE_NODES)
        logs = np.stack(np.broadcast_arrays(*(mode.log_cdf(grid) for mode in modes)))
        # Each step of one mode's F counts for the specimens that the others have left standing.
        steps = np.diff(np.exp(logs - logs.max()), axis=-1, prepend=0.0)
        failed = np.exp(logs)
        standing = 1 - failed + np.diff(failed, axis=-1, prepend=0.0) / 2
        spared = [np.delete(standing, mode, axis=0).prod(axis=0) for mode in range(len(modes))]
        totals = np.sum(steps * spared, axis=(1, 2))
        return dict(zip(self.model.causes, (totals / totals.sum()).tolist(), strict=True))


def _reaching(
    log_cdf: Callable[[Floats], Floats],
    probability: float,
    low: float,
    high: float,
    tolerance: float = 1e-5,
) -> Floats:
    target = math.log(probability)
    return crossing(lambda x: log_cdf(x) - target, math.log(low), math.log(high), tolerance)
