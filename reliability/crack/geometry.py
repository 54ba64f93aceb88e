"""The stress intensity along a growing crack, in a test coupon or at a surface flaw."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nitinol.mechanics import quantities as check
from nitinol.mechanics.crack import EseT, TransformingTip, surface_defect_intensity
from nitinol.mechanics.crack.surface_defect import ROOT_AREA_PER_DEPTH
from nitinol.reliability.errors import InputError, suggestion

Floats = NDArray[np.float64]
Geometry = Literal["eset", "plate", "unknown"]
_NEEDS = {
    "eset": ("width_mm", "thickness_mm", "max_load_N", "load_ratio"),
    "plate": ("stress_range_MPa",),
    "unknown": (),
}
_LOAD_COLUMNS = {"eset": ("max_load", "max_load_N"), "plate": ("stress_range", "stress_range_MPa")}
_NODES = 32


@dataclass(frozen=True, eq=False)
class Growth:
    """Quadrature nodes along cracks, on a last axis: ΔK, and the length that each stands for."""

    intensity_range: Floats
    length_mm: Floats


def _nodes(start: ArrayLike, end: ArrayLike, count: int) -> tuple[Floats, Floats]:
    """Gauss-Legendre sizes and weights, spaced in the log of size."""
    points, weights = np.polynomial.legendre.leggauss(count)
    span = np.log(np.divide(end, start))[..., None]
    size = np.asarray(start)[..., None] * np.exp(span * (points + 1) / 2)
    return size, size * span * weights / 2


@dataclass(frozen=True)
class Coupon:
    """How the tests were run. With a ``tip``, every ΔK is the effective one.

    A ``plate`` has ΔK = Y·Δσ·√(πa) with a constant Y. An ``unknown`` geometry has ΔK = √(πa), in
    no unit, which serves to predict only like specimens under the same load.
    """

    geometry: Geometry = "unknown"
    width_mm: float | None = None
    thickness_mm: float | None = None
    max_load_N: Any = None
    stress_range_MPa: Any = None
    geometry_factor: float = 1.0
    load_ratio: float | None = None
    tip: TransformingTip | None = None

    def __post_init__(self) -> None:
        if self.geometry not in _NEEDS:
            problem = f"There is no geometry '{self.geometry}'."
            raise InputError(problem, suggestion(self.geometry, _NEEDS))
        for name in ("width_mm", "thickness_mm", "max_load_N", "stress_range_MPa"):
            if getattr(self, name) is not None and name not in _NEEDS[self.geometry]:
                problem = f"The geometry '{self.geometry}' does not use {_key(name)}."
                raise InputError(problem, "Leave it out, or choose another geometry.")
        if self.geometry != "plate" and self.geometry_factor != 1:
            raise InputError("Only the geometry 'plate' has a geometry factor.")
        check.positive("geometry_factor", self.geometry_factor)
        check.below("load_ratio", self.load_ratio or 0.0, 1)

    def loaded(self, measured: Mapping[str, Floats], rows: Any) -> "Coupon":
        """With the loads of these readings, if the table has a column of them."""
        role, name = _LOAD_COLUMNS.get(self.geometry, ("", ""))
        if self.geometry == "unknown" and any(
            np.ptp(measured[column]) for column, _ in _LOAD_COLUMNS.values() if column in measured
        ):
            raise InputError("The specimens' loads differ.", "Give their geometry.")
        if role not in measured:
            return self
        if getattr(self, name) is not None:
            raise InputError(f"The {_key(name)} is stated, and also in the table.", "Remove one.")
        loads: dict[str, Any] = {name: measured[role][rows][..., None]}
        return replace(self, **loads)

    def growth(self, start_mm: ArrayLike, end_mm: ArrayLike, nodes: int = _NODES) -> Growth:
        """Between two crack lengths."""
        start, end = check.positive("the crack's length", start_mm), np.asarray(end_mm)
        check.require(end > start, "the final crack must be longer than the first", end)
        # The nodes stop short of the end, which may lie where the geometry has no answer.
        self._intensity_range(end[..., None])
        size, length = _nodes(start, end, nodes)
        return Growth(self._intensity_range(size), length)

    def _intensity_range(self, crack_mm: Floats) -> Floats:
        if missing := [_key(n) for n in _NEEDS[self.geometry] if getattr(self, n) is None]:
            raise InputError(f"The geometry '{self.geometry}' needs {', '.join(missing)}.")
        if self.geometry == "eset":
            specimen = EseT(self.width_mm or 0.0, self.thickness_mm or 0.0)
            peak = specimen.stress_intensity(self.max_load_N, crack_mm, self.tip)
            return (1 - (self.load_ratio or 0.0)) * peak
        if self.tip is not None:
            raise InputError("Records give an effective ΔK only in the geometry 'eset'.")
        stress = 1.0 if self.geometry == "unknown" else self.stress_range_MPa
        nominal = self.geometry_factor * check.positive("stress_range_MPa", stress)
        return np.asarray(nominal * np.sqrt(np.pi * 1e-3 * crack_mm))


def _key(name: str) -> str:
    return name.removesuffix("_mm").removesuffix("_N").removesuffix("_MPa")


@dataclass(frozen=True)
class FlawLoading:
    """The cycle at a semicircular surface crack, whose size is the root of its area.

    Its life ends at ``final_size_um``, or when the peak K reaches ``toughness`` (MPa√m),
    whichever comes first. A negative stress ratio counts the compressive part in full.
    """

    max_stress_MPa: float
    stress_ratio: float
    final_size_um: float | None = None
    toughness: float | None = None

    def __post_init__(self) -> None:
        if self.final_size_um is None and self.toughness is None:
            raise InputError("A flaw's life needs an end.", "Give a final size or a toughness.")
        check.below("stress_ratio", self.stress_ratio, 1)
        for name in ("max_stress_MPa", "final_size_um", "toughness"):
            if (value := getattr(self, name)) is not None:
                check.positive(name, value)

    def intensity_range(self, size_um: ArrayLike, tip: TransformingTip | None) -> Floats:
        """ΔK at these sizes."""
        return (1 - self.stress_ratio) * surface_defect_intensity(self.max_stress_MPa, size_um, tip)

    def last_size_um(self, tip: TransformingTip | None) -> float:
        """The size at which the life ends. K grows as the root of the size, even with a tip."""
        unit = float(surface_defect_intensity(self.max_stress_MPa, 1.0, tip))
        return min(self.final_size_um or np.inf, ((self.toughness or np.inf) / unit) ** 2)

    def growth(self, size_um: float, tip: TransformingTip | None) -> Growth:
        """From this size to the last. The law drives the crack's depth."""
        check.positive("the flaw's size", size_um)
        if size_um >= (last := self.last_size_um(tip)):
            raise InputError(f"The flaw, {size_um:g} µm, is past its last size, {last:.3g} µm.")
        size, length = _nodes(size_um, last, _NODES)
        return Growth(self.intensity_range(size, tip), 1e-3 * length / ROOT_AREA_PER_DEPTH)
