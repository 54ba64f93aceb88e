"""Fracture probability, strength and life for one population, in each of a batch of draws."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial, reduce

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nitinol.reliability.inference.operations import Array
from nitinol.reliability.inference.roots import crossing
from nitinol.reliability.inference.scores import (
    COUPON_STRAIN_ERROR,
    normal_scores,
    untested_effect_in,
)
from nitinol.reliability.inference.values import Values
from nitinol.reliability.life.conditions import CONDITIONS, CURVES, LATE, curves_in
from nitinol.reliability.life.laws import LifeModel
from nitinol.reliability.life.modes import FirstOf
from nitinol.reliability.life.untested import TestedConditions

Floats = NDArray[np.float64]
LONGEST_LIFE = 1e15
# Wide enough for any strain as a fraction and any stress in MPa.
LOAD_RANGE = (1e-7, 1e6)
_SHARE_NODES, _SHARE_PATIENTS = 48, 16
# In standard deviations about the median patient, and in ln load.
_PATIENT_REACH, _PATIENT_STEP = (-4.0, 7.0), 0.03


@dataclass(frozen=True, eq=False)
class Prediction:
    """A model with values for its parameters and constants. Results have a first axis of draws.

    With ``patient_scatter``, a load is the median patient's, and probabilities are over all.
    Given the conditions that were ``tested``, others are uncertain. So are all loads, given the
    ``strain_error`` of the tests. ``draws`` numbers the draws, to give each its share of both.
    """

    model: LifeModel
    values: Values
    mean_strain: float = 0.0
    pre_strain: float = 0.0
    patient_scatter: float = 0.0
    tested: TestedConditions | None = None
    strain_error: float = 0.0
    draws: NDArray[np.intp] = field(default_factory=lambda: np.zeros(1, dtype=np.intp))

    def curve(self, conditions: Floats, late: bool = False) -> Array:
        """The fitted g at rows of (mean strain, pre-strain), in the early or the late mode."""
        total = 0.0
        for name in curves_in(self.values.sampled):
            if late or not name.startswith(LATE):
                basis = CURVES[name].basis(conditions[:, CONDITIONS.index(CURVES[name])])
                sized = self.values[f"{name}_effect"] * self.values[f"{name}_coefficients"]
                total = total + sized @ basis.T
        return total

    def in_mode(self, mode: int, factor: Callable[[bool], Array]) -> Array:
        """A log factor in one mode, given it for the early modes (False) and the late one."""
        last = len(self.model.mode_names) - 1
        # A defect can fracture a part in either mode.
        return factor(mode == last) if mode <= last else np.maximum(factor(False), factor(True))

    def log_factors(self, **conditions: ArrayLike) -> tuple[Array, Array | None]:
        """The shared g, and any departure of the late mode, for a row of either condition."""
        asked = (np.atleast_1d(conditions.get(c.name, getattr(self, c.name))) for c in CONDITIONS)
        at = np.column_stack(np.broadcast_arrays(*asked))
        if self.tested is None:
            return self.fitted_factors(at)
        departure, score = (
            self.tested.departure(at),
            normal_scores(self.draws, untested_effect_in(0)),
        )
        shared = departure.log_factor(self.curve, score)
        late = None
        if self.departs:
            late = departure.log_factor(partial(self.curve, late=True), score) - shared
        if self.strain_error:
            shared = shared + self.strain_error * normal_scores(self.draws, COUPON_STRAIN_ERROR)
        return shared, late

    def fitted_factors(self, conditions: Floats) -> tuple[Array, Array | None]:
        """The same from the fitted curves alone, which are level beyond the tested range."""
        at = np.clip(conditions, *self.tested.ends) if self.tested else conditions
        shared = self.curve(at)
        return shared, self.curve(at, late=True) - shared if self.departs else None

    @property
    def departs(self) -> bool:
        """Whether the late mode has curves of its own."""
        return any(curve.startswith(LATE) for curve in curves_in(self.values.sampled))

    def life(self, log_load: Array, **conditions: ArrayLike) -> FirstOf:
        """One patient's distribution of life at log loads of shape (loads,) or (draws, loads)."""
        shared, late = self.log_factors(**conditions) if conditions else self._log_factors
        return self.model.life(self.values, log_load + shared, late)

    def log_cdf(self, log_load: Array, log_life: Array, **conditions: ArrayLike) -> Floats:
        """ln F over all patients."""
        terms = (
            math.log(share) + self.life(log_load + shift, **conditions).log_cdf(log_life)
            for shift, share in self.patients
        )
        return np.asarray(reduce(np.logaddexp, terms))

    @cached_property
    def patients(self) -> list[tuple[float, float]]:
        """Log factors on the load, and the share of patients that each stands for."""
        if (scatter := self.patient_scatter) < 1e-6:
            return [(0.0, 1.0)]
        scores = np.arange(*_PATIENT_REACH, np.clip(_PATIENT_STEP / scatter, 0.1, 0.5))
        shares = np.exp(-(scores**2) / 2)
        return list(zip((scatter * scores).tolist(), (shares / shares.sum()).tolist(), strict=True))

    @cached_property
    def _log_factors(self) -> tuple[Array, Array | None]:
        return self.log_factors()

    def log_probability(self, loads: ArrayLike, cycles: ArrayLike) -> Floats:
        """ln F for loads and lives that broadcast to one row."""
        log_load, log_life = np.broadcast_arrays(
            *map(np.atleast_1d, (np.log(loads), np.log(cycles)))
        )
        return np.asarray(np.minimum(self.log_cdf(log_load, log_life), 0.0))

    def log_strength(self, cycles: float, probability: float, tolerance: float = 1e-5) -> Floats:
        """The log load at which the fracture probability reaches this value."""
        return self.log_strengths(np.array([cycles]), probability, tolerance)[:, 0]

    def log_strengths(self, cycles: Floats, probability: float, tolerance: float = 1e-5) -> Floats:
        """The same for a row of lives."""
        life = np.log(cycles)
        return _reaching(lambda load: self.log_cdf(load, life), probability, *LOAD_RANGE, tolerance)

    def constant_life(
        self,
        mean_strains: Floats,
        cycles: float,
        probability: float,
        condition: str = "mean_strain",
    ) -> Floats:
        """The log amplitude at which that share breaks by then, along a row of one condition."""
        conditions = {condition: mean_strains}
        shared, late = self.log_factors(**conditions)
        row = np.zeros(len(mean_strains))
        if late is None:
            plain = replace(self, mean_strain=0.0, pre_strain=0.0, tested=None)
            return np.asarray(plain.log_strength(cycles, probability)[:, None] - shared + row)
        at_life = partial(self.log_cdf, log_life=np.log([cycles]), **conditions)
        return _reaching(at_life, probability, *LOAD_RANGE, 1e-3) + row

    def log_life(self, load: float, probability: float) -> Floats:
        """The log life, from 1 to 1e15 cycles, by which this share has broken."""
        at_load = partial(self.log_cdf, np.log([load]))
        return _reaching(at_load, probability, 1.0, LONGEST_LIFE)[:, 0]

    def mode_shares(self, load: float, cycles: float) -> dict[str, float]:
        """Each mode's share of the mean fracture probability."""
        if len(self.model.causes) == 1:
            return {self.model.causes[0]: 1.0}
        grid = np.linspace(0.0, math.log(cycles), _SHARE_NODES)
        # Shares need no fine rule over the patients.
        patients = self.patients[:: 1 + len(self.patients) // _SHARE_PATIENTS]
        logs = [
            math.log(share) + _log_by_mode(self.life(np.log([load]) + shift), grid)
            for shift, share in patients
        ]
        totals = np.exp(np.array(logs) - np.max(logs)).sum(axis=0)
        return dict(zip(self.model.causes, (totals / totals.sum()).tolist(), strict=True))


def _log_by_mode(life: FirstOf, grid: Floats) -> Floats:
    """The log of the fractures that each mode causes, summed over the draws."""
    logs = np.stack(np.broadcast_arrays(*(mode.log_cdf(grid) for mode in life.modes)))
    # Each step of one mode's F counts for the specimens that the others have left standing.
    steps = np.diff(np.exp(logs - logs.max()), axis=-1, prepend=0.0)
    failed = np.exp(logs)
    standing = 1 - failed + np.diff(failed, axis=-1, prepend=0.0) / 2
    spared = [np.delete(standing, mode, axis=0).prod(axis=0) for mode in range(len(logs))]
    with np.errstate(divide="ignore"):
        return np.asarray(logs.max() + np.log(np.sum(steps * spared, axis=(1, 2))))


def _reaching(
    log_cdf: Callable[[Floats], Floats],
    probability: float,
    low: float,
    high: float,
    tolerance: float = 1e-5,
) -> Floats:
    target = math.log(probability)
    return crossing(lambda x: log_cdf(x) - target, math.log(low), math.log(high), tolerance)
