"""Crack growth by Paris' law, with no threshold and no closure."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nitinol.mechanics import quantities as check
from nitinol.mechanics.crack.eset import EseT
from nitinol.mechanics.crack.surface_defect import ROOT_AREA_PER_DEPTH, surface_defect_intensity
from nitinol.mechanics.crack.transformation_zone import TransformingTip
from nitinol.mechanics.precision import in_double_precision
from nitinol.mechanics.quantities import Floats, Operand

_QUADRATURE_NODES = 48


def log_paris_rate_core(
    intensity_range: Operand, log_coefficient: Operand, exponent: Operand, xp: Any = np
) -> Operand:
    """Paris' law in logarithms, ln C + m·ln ΔK, without checks of its input.

    Parameters
    ----------
    intensity_range
        ΔK, in MPa√m.
    log_coefficient, exponent
        ln C and m.
    xp
        The array namespace: NumPy, or one for symbolic tensors.

    Returns
    -------
    log_rate
        ln(da/dN), with the rate in the unit of C.
    """
    xp = in_double_precision(xp)
    return log_coefficient + exponent * xp.log(intensity_range)


@dataclass(frozen=True)
class ParisLaw:
    """da/dN = C·ΔK^m, in mm per cycle with ΔK in MPa√m.

    Parameters
    ----------
    coefficient_mm_per_cycle
        C, the rate at ΔK = 1 MPa√m.
    exponent
        m, which is positive.
    """

    coefficient_mm_per_cycle: ArrayLike
    exponent: ArrayLike

    def __post_init__(self) -> None:
        check.positive("coefficient_mm_per_cycle", self.coefficient_mm_per_cycle)
        check.positive("exponent", self.exponent)

    def rate_mm_per_cycle(self, intensity_range: ArrayLike) -> Floats:
        """The crack growth rate.

        Parameters
        ----------
        intensity_range
            ΔK, in MPa√m.

        Returns
        -------
        rate
            da/dN, in mm per cycle.
        """
        log_rate = log_paris_rate_core(
            check.positive("intensity_range", intensity_range),
            np.log(self.coefficient_mm_per_cycle),
            np.asarray(self.exponent),
        )
        return np.asarray(np.exp(log_rate))


def eset_life(
    law: ParisLaw,
    specimen: EseT,
    max_load_N: ArrayLike,
    load_ratio: ArrayLike,
    initial_crack_mm: ArrayLike,
    final_crack_mm: ArrayLike,
    tip: TransformingTip | None = None,
) -> Floats:
    """Cycles between two crack lengths, with ΔK = (1 − R)·K at peak load.

    Parameters
    ----------
    law, specimen
        The growth law and the specimen's dimensions.
    max_load_N, load_ratio
        The peak load, and the ratio R of the minimum load to it, below 1.
    initial_crack_mm, final_crack_mm
        The two lengths, from the notched edge.
    tip
        With it, K is the effective one. Use it if, and only if, the law was fitted that way.

    Returns
    -------
    cycles
        The integral of da/(C·ΔK^m).
    """
    share = 1 - check.below("load_ratio", load_ratio, 1)
    return _cycles(
        lambda crack: law.rate_mm_per_cycle(
            share * specimen.stress_intensity(max_load_N, crack, tip)
        ),
        *_ordered("crack_mm", initial_crack_mm, final_crack_mm),
    )


def surface_defect_life(
    law: ParisLaw,
    max_stress_MPa: ArrayLike,
    stress_ratio: ArrayLike,
    initial_root_area_um: ArrayLike,
    final_root_area_um: ArrayLike,
    tip: TransformingTip | None = None,
) -> Floats:
    """Cycles for a semicircular surface crack to grow between two sizes.

    Parameters
    ----------
    law
        It drives the crack's depth. Small cracks can outrun a law that was measured on long ones.
    max_stress_MPa, stress_ratio
        The peak stress, and the ratio R of the minimum stress to it, below 1. A negative ratio
        counts the compressive part of the range in full.
    initial_root_area_um, final_root_area_um
        The two sizes, each the root of the crack's area.
    tip
        With it, K is the effective one. Use it if, and only if, the law was fitted that way.

    Returns
    -------
    cycles
        The integral of da/(C·ΔK^m), with ΔK = (1 − R)·K at peak stress.

    Examples
    --------
    With m = 2 and R = 0, the life is 1000·ln(x₂/x₁)/(√(π/2)·π·C·(0.65σ)²).

    >>> law = ParisLaw(coefficient_mm_per_cycle=1e-7, exponent=2)
    >>> round(float(surface_defect_life(law, 400, 0.0, 10, 100)))
    86509
    """
    stress = check.positive("max_stress_MPa", max_stress_MPa)
    share = 1 - check.below("stress_ratio", stress_ratio, 1)

    def rate_um_per_cycle(root_area: Floats) -> Floats:
        intensity_range = share * surface_defect_intensity(stress, root_area, tip)
        return 1e3 * ROOT_AREA_PER_DEPTH * law.rate_mm_per_cycle(intensity_range)

    return _cycles(
        rate_um_per_cycle, *_ordered("root_area_um", initial_root_area_um, final_root_area_um)
    )


def _ordered(name: str, initial: ArrayLike, final: ArrayLike) -> tuple[Floats, Floats]:
    start, end = check.positive(f"initial_{name}", initial), check.positive(f"final_{name}", final)
    check.require(end >= start, f"final_{name} must not be below initial_{name}", end)
    return start, end


def _cycles(rate: Callable[[Floats], Floats], start: Floats, end: Floats) -> Floats:
    """∫ da/rate, by Gauss-Legendre quadrature in ln a."""
    span = np.log(end / start)
    # The nodes stop short of the end, so evaluate it too: it may lie where the model has no answer.
    axes = max(rate(end).ndim, span.ndim)
    nodes, weights = np.polynomial.legendre.leggauss(_QUADRATURE_NODES)
    size = start * np.exp(span * (nodes.reshape(-1, *[1] * axes) + 1) / 2)
    return np.asarray(span / 2 * np.tensordot(weights, size / rate(size), axes=1))
