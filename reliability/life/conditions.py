"""Mean strain and pre-strain: a load acts as the equivalent amplitude load · exp(g).

Each has a smooth random curve that every mode shares. The late mode departs from it by a second
curve, so that short tests cannot pass for knowledge of long lives.
"""

from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.inference.operations import Array
from nitinol.reliability.inference.problem import Curve
from nitinol.reliability.inference.values import Values

Floats = NDArray[np.float64]
LATE = "late_"
# Roughly how well one test fixes ln load, and when one is of the late mode. They only scale the
# sampler's coordinates.
_SPECIMEN_PRECISION, _LATE_FROM = 0.1, 1e7


@dataclass(frozen=True)
class Condition:
    """Gaussian bumps ``step`` apart make its curve, which is free to rise or fall.

    Values closer than ``resolution`` are one nominal level, and say nothing of the curve.
    """

    name: str
    words: str
    low: float
    high: float
    step: float
    width: float
    resolution: float

    @cached_property
    def knots(self) -> Floats:
        return np.arange(self.low, self.high + self.step / 2, self.step)

    def of(self, *tests: Lives | None) -> Floats:
        """Each specimen's value."""
        return np.concatenate([getattr(t, f"{self.name}s") for t in tests if t is not None])

    def varies(self, *tests: Lives | None) -> bool:
        """Whether the tests can say anything about its effect."""
        values = self.of(*tests)
        return bool(len(values) and np.ptp(values) > self.resolution)

    def usual(self, lives: Lives) -> float:
        """Zero, unless every test had the same other value."""
        return 0.0 if self.varies(lives) or not len(lives) else float(np.median(self.of(lives)))

    def basis(self, values: ArrayLike) -> Floats:
        """The bumps at these values, less their heights at zero so that g(0) = 0."""
        at = np.clip(np.append(values, 0.0), self.low, self.high)
        heights = np.exp(-0.5 * ((at[:, None] - self.knots) / self.width) ** 2)
        heights /= np.linalg.norm(heights, axis=1, keepdims=True)
        return np.asarray(heights[:-1] - heights[-1])

    def sampled_as(self, curve: str, *tests: Lives | None) -> Curve:
        """The directions among a curve's coefficients on which these tests bear."""
        rows = self.basis(self.of(*tests))
        squares, directions = np.linalg.eigh(rows.T @ rows)
        directions = directions.T[::-1]
        informed = directions[: int(np.sum(squares > 1e-12 * squares.max())) or 1]
        if curve.startswith(LATE):
            late = [t.fractured & (t.cycles >= _LATE_FROM) for t in tests if t is not None]
            rows = rows[np.concatenate(late)]
        # What all the tests share is taken up by the law's own level.
        spread = (rows @ informed.T).var(axis=0) if len(rows) else np.zeros(len(informed))
        return Curve(f"{curve}_effect", directions, len(rows) * spread / _SPECIMEN_PRECISION**2)


# Values 2 % of mean strain apart have a correlation of 0.6, and so have those 4 % of pre-strain
# apart. That leaves a pre-strain's two signs all but free of each other.
MEAN_STRAIN = Condition("mean_strain", "mean strain", -0.06, 0.12, 0.015, 0.014, 0.001)
PRE_STRAIN = Condition("pre_strain", "pre-strain", -0.12, 0.12, 0.03, 0.028, 0.005)
CONDITIONS = (MEAN_STRAIN, PRE_STRAIN)
CURVES = {prefix + each.name: each for prefix in ("", LATE) for each in CONDITIONS}


def curves_in(parameters: Container[str]) -> tuple[str, ...]:
    """The curves that a model with these parameters has."""
    return tuple(curve for curve in CURVES if f"{curve}_effect" in parameters)


def fitted_conditions(parameters: Container[str]) -> tuple[Condition, ...]:
    return tuple(each for each in CONDITIONS if each.name in curves_in(parameters))


def log_factors(
    values: Values, curves: Iterable[str], bases: Mapping[str, Array]
) -> tuple[Array, Array | None]:
    """For each row of the conditions' bases: the shared g, and the late mode's departure if any."""
    shared: list[Array] = []
    late: list[Array] = []
    for curve in curves:
        shape = (values[f"{curve}_coefficients"][..., None, :] * bases[CURVES[curve].name]).sum(
            axis=-1
        )
        (late if curve.startswith(LATE) else shared).append(values[f"{curve}_effect"] * shape)
    return sum(shared), sum(late) if late else None
