"""Murakami's fatigue strength of a small defect, as Weaver et al. 2023 apply it to nitinol.

A defect's size is the root of its projected area, in µm. The constants come from steels.
Each `*_core` function is unchecked, and evaluates with the array namespace `xp`.
"""

import math
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from nitinol.mechanics import quantities as check
from nitinol.mechanics.precision import in_double_precision
from nitinol.mechanics.quantities import Floats, Operand

__all__ = [
    "defect_growth",
    "defect_growth_slope_core",
    "log_defect_growth_core",
    "log_strength_core",
    "strength_amplitude_MPa",
    "stress_intensity",
    "threshold_range",
]

Location: TypeAlias = Literal["surface", "touching", "inside"]

# For each location: the strength coefficient C and the geometry factor Y. Murakami gives no Y
# for a defect that touches the surface from below; it breaks through, so it takes the surface's.
_COEFFICIENTS = {"surface": (1.43, 0.65), "touching": (1.41, 0.65), "inside": (1.56, 0.5)}
# D = c0 + c1·L + c2·L², with L = log10(cycles).
_C0, _C1, _C2 = 1.236, -0.4542, 0.08237
_LN_10 = math.log(10)
_LOG_GROWTH_STARTS = _LN_10 * (math.sqrt(_C1**2 - 4 * _C2 * (_C0 - 1)) - _C1) / (2 * _C2)
_LOG_SHORTEST_FITTED_LIFE = math.log(1e5)


def log_strength_core(
    log_root_area_um: Operand,
    hardness_HV: Operand,
    log_growth: Operand = 0.0,
    coefficient: Operand = _COEFFICIENTS["surface"][0],
    size_exponent: Operand = 1 / 6,
    xp: Any = np,
) -> Operand:
    """ln σ_w = ln(C(HV + 120)) − (ln x + ln D)/6.

    Parameters
    ----------
    log_root_area_um
        ln x, with the defect's size x in µm.
    hardness_HV
        The Vickers hardness.
    log_growth
        ln D, from `log_defect_growth_core`.
    coefficient
        C; by default, that of a surface defect.
    size_exponent
        The exponent that takes the place of 1/6.
    xp
        The array namespace: NumPy, or one for symbolic tensors.

    Returns
    -------
    log_strength
        ln σ_w, with the fully reversed stress amplitude σ_w in MPa.
    """
    xp = in_double_precision(xp)
    return xp.log(coefficient * (hardness_HV + 120)) - size_exponent * (
        log_root_area_um + log_growth
    )


def log_defect_growth_core(log_cycles: Operand, continued: bool = False, xp: Any = np) -> Operand:
    """ln D, held at zero below 85,800 cycles.

    Parameters
    ----------
    log_cycles
        ln N.
    continued
        If true, ln D instead goes on linearly in ln N below 1e5 cycles. A likelihood needs that,
        since a flat D gives early fractures no density.
    xp
        The array namespace: NumPy, or one for symbolic tensors.

    Returns
    -------
    log_growth
        ln D, where D is the factor of `defect_growth`.
    """
    xp = in_double_precision(xp)
    held = xp.maximum(log_cycles, _LOG_SHORTEST_FITTED_LIFE if continued else _LOG_GROWTH_STARTS)
    log_growth = xp.log(_growth(held))
    if continued:
        return log_growth + _growth_slope(_LOG_SHORTEST_FITTED_LIFE) * (log_cycles - held)
    return log_growth


def defect_growth_slope_core(log_cycles: Operand, xp: Any = np) -> Operand:
    """The slope of `log_defect_growth_core` with `continued` true.

    Parameters
    ----------
    log_cycles
        ln N.
    xp
        The array namespace: NumPy, or one for symbolic tensors.

    Returns
    -------
    slope
        d ln D / d ln N.
    """
    xp = in_double_precision(xp)
    return _growth_slope(xp.maximum(log_cycles, _LOG_SHORTEST_FITTED_LIFE))


def defect_growth(cycles: ArrayLike) -> Floats:
    """The factor D by which a defect's size has grown after so many cycles.

    Parameters
    ----------
    cycles
        The number of cycles N.

    Returns
    -------
    growth
        D = 1.236 − 0.4542·L + 0.08237·L² with L = log₁₀N, or 1 below 85,800 cycles.
    """
    return np.asarray(np.exp(log_defect_growth_core(np.log(check.positive("cycles", cycles)))))


def strength_amplitude_MPa(
    root_area_um: ArrayLike,
    hardness_HV: ArrayLike,
    cycles: ArrayLike | None = None,
    location: Location = "surface",
) -> Floats:
    """The fully reversed fatigue strength σ_w = C(HV + 120)/x^(1/6).

    Parameters
    ----------
    root_area_um
        The defect's size x, the root of its projected area.
    hardness_HV
        The Vickers hardness.
    cycles
        If given, the size x is multiplied by `defect_growth` at this number of cycles.
    location
        "surface" (C = 1.43), "touching" the surface from below (1.41), or "inside" (1.56).

    Returns
    -------
    strength
        The stress amplitude σ_w, in MPa.

    Examples
    --------
    For a surface defect of 8.1 µm, σ_w = 1.43 × (336 + 120)/8.1^(1/6).

    >>> round(float(strength_amplitude_MPa(root_area_um=8.1, hardness_HV=336)), 1)
    460.1
    """
    log_strength = log_strength_core(
        np.log(_grown_size_um(root_area_um, cycles)),
        check.positive("hardness_HV", hardness_HV),
        coefficient=_coefficients(location)[0],
    )
    return np.asarray(np.exp(log_strength))


def threshold_range(root_area_um: ArrayLike, hardness_HV: ArrayLike) -> Floats:
    """The threshold for crack growth, ΔK_th = 3.3e-3·(HV + 120)·x^(1/3).

    Parameters
    ----------
    root_area_um
        The defect's size x, the root of its projected area.
    hardness_HV
        The Vickers hardness.

    Returns
    -------
    threshold
        ΔK_th in MPa√m, as the full range of a reversed cycle. Never compare it with an amplitude.
    """
    hardness = check.positive("hardness_HV", hardness_HV)
    return 3.3e-3 * (hardness + 120) * np.cbrt(check.positive("root_area_um", root_area_um))


def stress_intensity(
    stress_MPa: ArrayLike,
    root_area_um: ArrayLike,
    cycles: ArrayLike | None = None,
    location: Location = "surface",
) -> Floats:
    """The stress intensity factor K = Y·σ·√(πx) of a defect.

    Parameters
    ----------
    stress_MPa
        The stress σ, zero or more.
    root_area_um
        The defect's size x, the root of its projected area.
    cycles
        If given, the size x is multiplied by `defect_growth` at this number of cycles.
    location
        "surface" or "touching" the surface from below (Y = 0.65), or "inside" (Y = 0.5).

    Returns
    -------
    intensity
        K in MPa√m: an amplitude for a stress amplitude, and a range for a range.
    """
    stress = check.non_negative("stress_MPa", stress_MPa)
    size_m = 1e-6 * _grown_size_um(root_area_um, cycles)
    return np.asarray(_coefficients(location)[1] * stress * np.sqrt(np.pi * size_m))


def _growth(log_cycles: Operand) -> Operand:
    decades = log_cycles / _LN_10
    return _C0 + decades * (_C1 + _C2 * decades)


def _growth_slope(log_cycles: Operand) -> Operand:
    return (_C1 + 2 * _C2 * log_cycles / _LN_10) / (_LN_10 * _growth(log_cycles))


def _grown_size_um(root_area_um: ArrayLike, cycles: ArrayLike | None) -> Floats:
    size = check.positive("root_area_um", root_area_um)
    return size if cycles is None else size * defect_growth(cycles)


def _coefficients(location: Location) -> tuple[float, float]:
    check.require(
        location in _COEFFICIENTS,
        f"location must be one of {', '.join(_COEFFICIENTS)}; got {location!r}",
    )
    return _COEFFICIENTS[location]
