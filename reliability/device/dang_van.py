"""The Dang Van criterion at each point of a field of stress histories."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.dang_van.paths import StressPaths
from nitinol.reliability.dang_van.posterior import DangVanPosterior
from nitinol.reliability.data.fields.field import Field
from nitinol.reliability.errors import InputError
from nitinol.reliability.findings import Finding
from nitinol.reliability.probability import Probability
from nitinol.reliability.rounding import cycles_text

Floats = NDArray[np.float64]
# A swing of the martensite fraction that is only the solver's tolerance.
_NO_TRANSFORMATION = 0.002
_DRAWS, _POINTS_AT_ONCE, _CANDIDATES = 100, 5000, 50


@dataclass(frozen=True, eq=False)
class DangVanField:
    """Each point's mean probability of a crack, as if it were a tested specimen.

    A point that keeps transforming cannot be judged, and has NaN. ``worst`` is among the others.
    """

    paths: StressPaths
    probability: Floats
    worst: int | None
    risk: Probability | None
    safety_factor: float | None
    cycles: float

    @staticmethod
    def of(posterior: DangVanPosterior, field: Field, criterion: Criterion) -> "DangVanField":
        paths = _paths(field)
        draws = slice(None, None, max(1, len(posterior.draws) // _DRAWS))
        means = []
        for first in range(0, len(paths), _POINTS_AT_ONCE):
            some = paths.select(slice(first, first + _POINTS_AT_ONCE))
            means.append(np.exp(posterior.log_probability(some, draws=draws)).mean(axis=0))
        probability = np.where(paths.shakes_down, np.concatenate(means), np.nan)
        judged = np.flatnonzero(paths.shakes_down)
        if not len(judged):
            return DangVanField(paths, probability, None, None, None, posterior.cycles)
        demand = (paths.shear_MPa + paths.hydrostatic_MPa).max(axis=1)
        worst = judged[np.lexsort((demand[judged], probability[judged]))[-_CANDIDATES:]]
        factors = posterior.log_safety_factor(paths.select(worst), criterion.limit)
        bounds = np.quantile(np.minimum(factors, 50.0), 1 - criterion.credibility, axis=0)
        point = int(worst[np.argmin(bounds)])
        (risk,) = posterior.risk(paths.select([point]), criterion.credibility)
        factor = float(np.exp(bounds.min()))
        return DangVanField(paths, probability, point, risk, factor, posterior.cycles)

    @property
    def transforming(self) -> int:
        return int(np.sum(~self.paths.shakes_down))

    def excesses(self, criterion: Criterion) -> list[Finding]:
        """Where the field exceeds the limit, as any point that keeps transforming does."""
        found = []
        if self.transforming:
            message = (
                f"{self.transforming} of the points keep transforming, so they cannot meet "
                "the Dang "
                "Van criterion."
            )
            found.append(Finding("no-shakedown", "warning", message, "Lower the amplitude there."))
        if self.risk and self.risk.upper > criterion.limit:
            message = (
                "By the Dang Van criterion, the worst point's bound on cracking within "
                f"{cycles_text(self.cycles)} cycles is {self.risk.upper:.2g}, above the limit."
            )
            found.append(Finding("dang-van-exceeded", "warning", message))
        return found


def _paths(field: Field) -> StressPaths:
    if field.stress_history is None or field.martensite is None or field.martensite.shape[1] < 2:
        raise InputError(
            "Dang Van needs the stress tensor and the martensite fraction at two or more instants.",
            "Export both for the stable cycle.",
            file=field.source or None,
        )
    if not -1e-3 <= field.martensite.min() <= field.martensite.max() <= 1 + 1e-3:
        problem = "The martensite fraction must lie between 0 and 1."
        raise InputError(problem, "Export it as a fraction.", file=field.source or None)
    elastic = np.ptp(field.martensite, axis=1) <= _NO_TRANSFORMATION
    fraction = field.martensite.max(axis=1).clip(0, 1)
    return StressPaths.of_stress(field.stress_history, fraction, elastic)
