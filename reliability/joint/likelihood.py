"""Lives and metallography in one likelihood, arranged so that it samples well."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from nitinol.mechanics.murakami import log_defect_growth_core
from nitinol.priors import Prior
from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.inclusions.extremes import Extremes
from nitinol.reliability.inclusions.law import LOCATION, SPREAD, VARYING
from nitinol.reliability.inclusions.likelihood import InclusionLikelihood, inclusion_data
from nitinol.reliability.inference.operations import NUMPY, Array
from nitinol.reliability.inference.problem import Problem, scatter_name, seeded_by
from nitinol.reliability.inference.values import Values, effect_name
from nitinol.reliability.joint.model import Joint
from nitinol.reliability.joint.murakami_mode import (
    LOG_PIVOT_GROWTH,
    LOG_PIVOT_SIZE,
    MURAKAMI_EXPONENT,
)
from nitinol.reliability.life.likelihood import LifeLikelihood, level_indices, life_problem

Floats = NDArray[np.float64]
_FACTOR = "strength_factor"
_LATEST_WITHIN = 100


def _log_weakening(values: Values, data: Mapping[str, Array]) -> Array:
    """Roughly, ln of a 10 µm inclusion's strength over a tested coupon's (Laplace's method).

    Lives fix the coupon's strength, which leaves the strength factor on a narrow, curved ridge with
    the scatter, both exponents and the size law. So the sampler moves the factor less this shift.
    The posterior is the same whatever the shift is.
    """
    xp = values.ops.xp

    def log_tested(name: str) -> Array:
        if (effect := effect_name(name, 0)) not in values:
            return values.log(name)
        return values.log(name) + (values[effect] * data["melt_shares"]).sum(axis=-1)

    exponent, log_spread = values["size_exponent"], log_tested(SPREAD)
    scatter = values["inclusion_strength_scatter"] / exponent
    log_count = xp.maximum(data["typical_log_fields"] + xp.exp(-log_spread), 1.0)
    root = xp.sqrt(1 + 2 * scatter * scatter * log_count)
    log_critical = log_tested(LOCATION) + log_spread + xp.log(2 * log_count / (1 + root)) + root - 1
    grown = MURAKAMI_EXPONENT * values["growth_power"] * data["typical_log_growth"]
    return data["has_lives"] * (exponent * (log_critical - LOG_PIVOT_SIZE) + grown)


def _typical_log_growth(lives: Lives) -> float:
    """ln D(N)/D(1e8) for the latest fractures, which are the likeliest to be of mode 2."""
    cycles = lives.cycles[lives.fractured] if lives.fractured.any() else lives.cycles
    if not len(cycles):
        return 0.0
    latest = np.log(cycles[cycles > cycles.max() / _LATEST_WITHIN])
    return float(log_defect_growth_core(latest, continued=True).mean()) - LOG_PIVOT_GROWTH


@dataclass(frozen=True)
class JointLikelihood:
    """The lives' terms, the metallography's, and one that puts the strength factor's prior back."""

    lives: LifeLikelihood
    inclusions: InclusionLikelihood

    def log_terms(self, values: Values, data: Mapping[str, Array]) -> list[Array]:
        moved = values.log(_FACTOR)
        factor = moved + _log_weakening(values, data)
        location, width = data["factor_location"], data["factor_width"]
        prior = (((moved - location) / width) ** 2 - ((factor - location) / width) ** 2) / 2
        return [
            *self.lives.log_terms(values.given({_FACTOR: factor}), data),
            *self.inclusions.log_terms(values, data),
            prior,
        ]


@dataclass(frozen=True)
class JointProblem(Problem):
    """The first grouping column holds the melts, of which the first ``tested`` have lives.

    Inclusions differ by melt alone. An untested melt's fatigue effects meet no data, so they are
    drawn from their distribution after sampling.
    """

    tested: int = 1

    @cached_property
    def effects(self) -> list[tuple[str, int]]:
        every = [(name, factor) for name in self.varying for factor in range(len(self.groups))]
        return [(name, factor) for name, factor in every if factor == 0 or name not in VARYING]

    @cached_property
    def lengths(self) -> dict[str, int]:
        counts = [len(levels) for levels in self.groups.values()]
        return {
            effect_name(name, factor): counts[factor] if factor or name in VARYING else self.tested
            for name, factor in self.effects
        } | dict(self.vectors)

    def unpack(self, points: Floats) -> dict[str, Floats]:
        sampled = super().unpack(points)
        shift = _log_weakening(Values(NUMPY, sampled, self.signs), self.data)
        sampled[_FACTOR] = sampled[_FACTOR] + shift
        rng = seeded_by(points, "untested melts")
        for name in [n for n, factor in self.effects if factor == 0 and n not in VARYING]:
            untested = len(next(iter(self.groups.values()))) - self.tested
            scores = rng.standard_normal((*points.shape[:-1], untested))
            fresh = np.exp(sampled[scatter_name(name, 0)])[..., None] * scores
            effect = effect_name(name, 0)
            sampled[effect] = np.concatenate([sampled[effect], fresh], axis=-1)
        return sampled


def joint_problem(
    model: Joint,
    lives: Lives,
    extremes: Extremes,
    priors: Mapping[str, Prior],
    levels: Mapping[str, tuple[str, ...]],
) -> JointProblem:
    """The joint posterior. ``levels`` starts with the melts, and they with the tested ones."""
    life = life_problem(model, lives, priors, levels)
    assert isinstance(life.likelihood, LifeLikelihood)
    melts = next(iter(levels.values()), ())
    melt_of = level_indices(lives.groups, levels)[0] if levels else np.zeros(0, dtype=np.int64)
    log_sizes = model.specimen_constants(lives)["log_size_at_risk"]
    shift = {
        "melt_shares": np.bincount(melt_of, minlength=len(melts)) / max(len(lives), 1),
        "typical_log_fields": log_sizes.sum() / max(len(lives), 1) - np.log(model.control_size),
        "typical_log_growth": _typical_log_growth(lives),
        "has_lives": float(len(lives) > 0),
        "factor_location": priors[_FACTOR].location,
        "factor_width": priors[_FACTOR].width,
    }
    return JointProblem(
        JointLikelihood(life.likelihood, InclusionLikelihood(bool(levels))),
        priors,
        {**life.data, **inclusion_data(extremes, melts), **shift},
        model.varying,
        levels,
        life.vectors,
        curves=life.curves,
        tested=int(melt_of.max(initial=0)) + 1,
    )
