"""Each interval's rate scatters lognormally about its specimen's own Paris law."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from nitinol.mechanics.crack import log_paris_rate_core
from nitinol.priors import Prior
from nitinol.reliability.crack.intervals import Intervals
from nitinol.reliability.inference.operations import Array
from nitinol.reliability.inference.problem import Problem
from nitinol.reliability.inference.values import Values
from nitinol.reliability.life.likelihood import level_indices


@dataclass(frozen=True)
class ParisLikelihood:
    """The law gives the mean rate, not the median, so that noisy readings do not slow it."""

    factors: int

    def scores(self, values: Values, data: Mapping[str, Array]) -> Array:
        """Each interval's standard normal residual."""
        ops, scatter = values.ops, values["scatter"]
        own = values.in_groups([data[f"level_{factor}"] for factor in range(self.factors)])
        at_nodes = log_paris_rate_core(
            data["relative_intensity"], 0.0, own["exponent"][..., None], ops.xp
        )
        # Cycles add along a crack, so its mean rate is the harmonic one.
        expected = own.log("rate") - ops.log_sum(data["log_shares"] - at_nodes)
        return (data["log_measured_rate"] - expected) / scatter + scatter / 2

    def log_terms(self, values: Values, data: Mapping[str, Array]) -> list[Array]:
        return [values.ops.log_normal_pdf(self.scores(values, data)) - values.log("scatter")]


def paris_problem(intervals: Intervals, priors: Mapping[str, Prior]) -> Problem:
    """The posterior given these intervals."""
    indices = level_indices(intervals.groups, intervals.levels)
    data = {f"level_{factor}": levels for factor, levels in enumerate(indices)} | {
        "log_measured_rate": np.log(intervals.rate_mm_per_cycle),
        "relative_intensity": intervals.intensity_range / intervals.central_intensity_range,
        "log_shares": np.log(intervals.shares),
    }
    likelihood = ParisLikelihood(len(indices))
    return Problem(likelihood, priors, data, ("rate", "exponent"), intervals.levels)
