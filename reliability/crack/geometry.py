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
    """The geometry and the loading of crack-growth tests.

    Parameters
    ----------
    geometry
        "eset" is the ESE(T) specimen. A "plate" has ΔK = Y·Δσ·√(πa) with a constant Y. "unknown"
        has ΔK = √(πa) in no unit, and predicts only like specimens under the same load.
    width_mm, thickness_mm, max_load_N
        The dimensions and the peak force of an ESE(T) specimen.
    stress_range_MPa, geometry_factor
        Δσ and Y of a plate.
    load_ratio
        The minimum load over the maximum. The ESE(T) geometry needs it.
    tip
        The transformation at the crack's tip. With it, every ΔK is the effective one.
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
        """Take the load from the test data, if they have a column of loads.

        Parameters
        ----------
        measured
            The columns of the test data, by role.
        rows
            The indices of the readings.

        Returns
        -------
        Coupon
            A copy with the load of each of those readings, or else this coupon.
        """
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
        """ΔK along a crack's path, for integrating the growth law.

        Parameters
        ----------
        start_mm, end_mm
            The first and the last crack length, in mm.
        nodes
            The number of quadrature nodes.

        Returns
        -------
        Growth
            ΔK at each node (MPa√m, if the geometry is known), and the length in mm that it stands
            for.
        """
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
    """The stress cycle at a semicircular surface crack, and where the crack's life ends.

    Give a final size, a toughness or both. The life ends at whichever is reached first.

    Parameters
    ----------
    max_stress_MPa
        The peak stress of the cycle.
    stress_ratio
        The minimum stress over the maximum. If it is negative, the compressive part counts in full.
    final_size_um
        The square root of the crack's area at the end of its life, in µm.
    toughness
        The peak K at the end of its life, in MPa√m.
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
        """The range of stress intensity at a flaw.

        Parameters
        ----------
        size_um
            The square root of the flaw's area, in µm.
        tip
            The transformation at the crack's tip, for the effective K; None for the elastic K.

        Returns
        -------
        intensity_range
            ΔK at each size, in MPa√m.
        """
        return (1 - self.stress_ratio) * surface_defect_intensity(self.max_stress_MPa, size_um, tip)

    def last_size_um(self, tip: TransformingTip | None) -> float:
        """The size at which the life ends. K grows as the root of the size, even with a ``tip``.

        Parameters
        ----------
        tip
            The transformation at the crack's tip, for the effective K; None for the elastic K.

        Returns
        -------
        size_um
            The final size, or that at which K reaches the toughness if it is smaller; in µm.
        """
        unit = float(surface_defect_intensity(self.max_stress_MPa, 1.0, tip))
        return min(self.final_size_um or np.inf, ((self.toughness or np.inf) / unit) ** 2)

    def growth(self, size_um: float, tip: TransformingTip | None) -> Growth:
        """ΔK along a flaw's growth to its last size. The growth law drives the crack's depth.

        Parameters
        ----------
        size_um
            The square root of the flaw's initial area, in µm.
        tip
            The transformation at the crack's tip, for the effective K; None for the elastic K.

        Returns
        -------
        Growth
            ΔK at each quadrature node, in MPa√m, and the depth in mm that the node stands for.
        """
        check.positive("the flaw's size", size_um)
        if size_um >= (last := self.last_size_um(tip)):
            raise InputError(f"The flaw, {size_um:g} µm, is past its last size, {last:.3g} µm.")
        size, length = _nodes(size_um, last, _NODES)
        return Growth(self.intensity_range(size, tip), 1e-3 * length / ROOT_AREA_PER_DEPTH)
