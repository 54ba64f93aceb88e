"""The part of the measurements that the tail is fitted to."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.inclusions.inclusions import Inclusions, parse_size
from nitinol.reliability.errors import InputError, suggestion
from nitinol.reliability.inclusions.threshold import choose_threshold

Floats = NDArray[np.float64]
Method = Literal["maxima", "threshold"]
Threshold = float | str | Mapping[str, float | str] | None
MOST_COUNTED = 20_000
# λ is sampled as a logarithm, so a control size must usually hold a counted inclusion.
_FEWEST_PER_CONTROL_SIZE = 0.3


@dataclass(frozen=True, eq=False)
class Extremes:
    """Each field's largest inclusion, or every particle above its melt's threshold.

    Either way a field shows that its counted inclusions are all it holds above a floor, which is
    the largest itself, the detection limit, or the threshold. So one Poisson likelihood serves.
    """

    inclusions: Inclusions
    thresholds: Mapping[str, float] | None = None

    @staticmethod
    def of(
        inclusions: Inclusions, method: Method | None = None, threshold: Threshold = None
    ) -> "Extremes":
        """By default a list of particles is cut at a threshold, chosen for each melt."""
        if method not in (None, "maxima", "threshold"):
            raise InputError(f"There is no method '{method}'.", "Choose maxima or threshold.")
        if method == "maxima" or inclusions.rows == "maxima":
            if threshold is not None or method == "threshold":
                problem = "A threshold applies to all particles, not to each field's largest."
                raise InputError(problem, "Leave it out, or give a list of particles.")
            extremes = Extremes(inclusions)
        else:
            extremes = Extremes(inclusions, _thresholds(inclusions, threshold))
        if not 0 < (count := len(extremes.sizes)) <= MOST_COUNTED:
            problem = f"{count} inclusions would be fitted, but it must be 1 to {MOST_COUNTED}."
            raise InputError(problem, "Change the threshold.", file=inclusions.source or None)
        return extremes

    @property
    def method(self) -> Method:
        return "maxima" if self.thresholds is None else "threshold"

    @cached_property
    def melts(self) -> NDArray[Any]:
        """Each field's melt; "" if the fields are not grouped."""
        fields = len(self.inclusions.field_sizes)
        return np.array(self.inclusions.melts or [""] * fields, dtype=object)

    @cached_property
    def floors(self) -> Floats:
        """For each field, the size above which all its inclusions are counted."""
        if self.thresholds is not None:
            return np.array([self.thresholds[melt] for melt in self.melts])
        return np.nan_to_num(self.inclusions.largest, nan=self.inclusions.detection_limit or 0.0)

    @cached_property
    def field_of(self) -> NDArray[np.int64]:
        """Each counted inclusion's field."""
        if self.thresholds is None:
            return np.unique(self.inclusions.field_of)
        return self.inclusions.field_of[self._above]

    @cached_property
    def sizes(self) -> Floats:
        """The counted inclusions."""
        if self.thresholds is None:
            return self.floors[self.field_of]
        return self.inclusions.sizes[self._above]

    @cached_property
    def control_size(self) -> float:
        """A₀: the median field, or tens of them where most fields count nothing."""
        field_sizes, counted = self.inclusions.field_sizes, self.melts[self.field_of]
        size = float(np.median(field_sizes))
        rarest = min(
            np.sum(counted == melt) / field_sizes[self.melts == melt].sum() for melt in set(counted)
        )
        while rarest * size < _FEWEST_PER_CONTROL_SIZE:
            size *= 10
        return size

    @cached_property
    def log_fields(self) -> Floats:
        """ln(A/A₀) for each field."""
        return np.log(self.inclusions.field_sizes / self.control_size)

    @property
    def _above(self) -> NDArray[np.bool_]:
        return self.inclusions.sizes > self.floors[self.inclusions.field_of]

    def stored(self) -> tuple[dict[str, Any], dict[str, NDArray[Any]]]:
        """The text and the numbers, as a saved posterior keeps them."""
        about, arrays = self.inclusions.stored()
        return {"inclusions": about, "thresholds": self.thresholds}, arrays

    @staticmethod
    def restore(about: Mapping[str, Any], arrays: Mapping[str, NDArray[Any]]) -> "Extremes":
        """The extremes that were stored."""
        return Extremes(Inclusions.restore(about["inclusions"], arrays), about["thresholds"])


def _thresholds(inclusions: Inclusions, stated: Threshold) -> dict[str, float]:
    melts, limit = inclusions.by_melt(), inclusions.detection_limit or 0.0
    given = stated if isinstance(stated, Mapping) else dict.fromkeys(melts, stated)
    for melt in sorted(given.keys() - melts.keys()):
        raise InputError(f"There is no melt '{melt}' for a threshold.", suggestion(melt, melts))
    thresholds = {}
    for melt, own in melts.items():
        if (written := given.get(melt)) is None:
            thresholds[melt] = max(limit, choose_threshold(own.sizes) if own else 0.0)
        elif (size := parse_size(written, "threshold")) < limit:
            problem = f"The threshold {size:g} µm is below the detection limit, {limit:g} µm."
            raise InputError(problem, "Raise it: particles that small were not counted.")
        else:
            thresholds[melt] = size
    return thresholds
