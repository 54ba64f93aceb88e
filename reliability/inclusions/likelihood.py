"""The Poisson likelihood of the counted inclusions."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from nitinol.priors import Prior
from nitinol.reliability.inclusions.extremes import Extremes
from nitinol.reliability.inclusions.law import VARYING, SizeLaw
from nitinol.reliability.inference.operations import Array
from nitinol.reliability.inference.problem import Problem
from nitinol.reliability.inference.values import Values


@dataclass(frozen=True)
class InclusionLikelihood:
    """A term for each counted inclusion, and one for all that each field was found not to hold."""

    grouped: bool

    def log_terms(self, values: Values, data: Mapping[str, Array]) -> list[Array]:
        def law(melts: str) -> SizeLaw:
            return SizeLaw.of(values.in_groups(([data[melts]] if self.grouped else []), VARYING))

        return [
            law("counted_melt").log_intensity(data["counted_size"]),
            -law("field_melt").count(data["field_floor"], data["field_log_fields"]),
        ]


def inclusion_data(extremes: Extremes, melts: tuple[str, ...]) -> dict[str, Any]:
    """The likelihood's numbers, with melts numbered in this order."""
    position = {melt: index for index, melt in enumerate(melts)}
    field_melt = np.array([position.get(melt, 0) for melt in extremes.melts], dtype=np.int64)
    return {
        "counted_size": extremes.sizes,
        "counted_melt": field_melt[extremes.field_of],
        "field_floor": extremes.floors,
        "field_log_fields": extremes.log_fields,
        "field_melt": field_melt,
    }


def inclusion_problem(extremes: Extremes, priors: Mapping[str, Prior]) -> Problem:
    """The posterior of the size law, partially pooled over the melts."""
    levels = extremes.inclusions.levels
    data = inclusion_data(extremes, next(iter(levels.values()), ()))
    return Problem(InclusionLikelihood(bool(levels)), priors, data, VARYING, levels)
