"""A specimen breaks if its cycle's demand exceeds its own, lognormal, limit."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from nitinol.priors import Prior
from nitinol.reliability.dang_van.paths import StressPaths
from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.inference.operations import Array
from nitinol.reliability.inference.problem import Problem
from nitinol.reliability.inference.values import Values
from nitinol.reliability.life.likelihood import level_indices

# Enough compression makes the demand negative; such a cycle is as harmless as a tiny one.
_SMALLEST_DEMAND_MPA = 1e-6


def log_limit(values: Values, martensite_fraction: Array) -> Array:
    """ln b(z), with b linear between austenite and martensite.

    Sampled directly, a and b would form a curved ridge. So the line is placed by the peak stress
    at which it meets uniaxial cycles of the stress ratio ``pivot``, which the tests fix alone.
    """
    per_peak = (1 - values["pivot"]) / 4 + values["hydrostatic_sensitivity"] / 3
    relative = martensite_fraction + (1 - martensite_fraction) * values["austenite_ratio"]
    return values.log("strength") + values.ops.xp.log(per_peak * relative)


def log_utilisation(values: Values, demand_MPa: Array, martensite_fraction: Array) -> Array:
    """The log of demand over median limit."""
    xp = values.ops.xp
    log_demand = xp.log(xp.maximum(demand_MPa, _SMALLEST_DEMAND_MPA))
    return log_demand - log_limit(values, martensite_fraction)


@dataclass(frozen=True)
class PassFailLikelihood:
    """One Bernoulli term for each uniaxial test."""

    factors: int

    def scores(self, values: Values, data: Mapping[str, Array]) -> Array:
        """Φ of this is each specimen's fracture probability."""
        levels = [data[f"level_{factor}"] for factor in range(self.factors)]
        own = values.given(data).in_groups(levels)
        demand = data["shear"] + own["hydrostatic_sensitivity"] * data["hydrostatic"]
        return log_utilisation(own, demand, data["martensite_fraction"]) / own["limit_scatter"]

    def log_terms(self, values: Values, data: Mapping[str, Array]) -> list[Array]:
        return [values.ops.log_normal_cdf(data["outcome_sign"] * self.scores(values, data))]


def pivot_ratio(tests: Lives, paths: StressPaths) -> float:
    """The mean stress ratio of the fractures, or of all tests if none broke; at least −1."""
    shear, hydrostatic = paths.shear_MPa.max(axis=1), paths.hydrostatic_MPa.max(axis=1)
    ratio = 1 - 4 * shear / np.maximum(3 * hydrostatic, 2 * shear)
    return float(ratio[tests.fractured].mean() if tests.fractured.any() else ratio.mean())


def pass_fail_problem(tests: Lives, paths: StressPaths, priors: Mapping[str, Prior]) -> Problem:
    """The posterior given these tests, whose stable cycles are ``paths``."""
    # Both ends of a uniaxial cycle have the same shear, so the tensile end is the worst.
    data = {
        "shear": paths.shear_MPa.max(axis=1),
        "hydrostatic": paths.hydrostatic_MPa.max(axis=1),
        "martensite_fraction": paths.martensite_fraction,
        "pivot": pivot_ratio(tests, paths),
        "outcome_sign": np.where(tests.fractured, 1.0, -1.0),
    }
    levels = {f"level_{k}": i for k, i in enumerate(level_indices(tests.groups, tests.levels))}
    likelihood = PassFailLikelihood(len(levels))
    return Problem(likelihood, priors, data | levels, ("strength",), tests.levels)
