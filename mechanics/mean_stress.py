"""The classical mean-stress corrections, as compared by Mahtabi and Shamsaei 2016.

They predict superelastic nitinol poorly, and are here for comparison. Lives are reversals.
"""

from dataclasses import dataclass
from typing import Any, Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import ArrayLike

from nitinol.mechanics import quantities as check
from nitinol.mechanics.errors import UnphysicalInput
from nitinol.mechanics.precision import in_double_precision
from nitinol.mechanics.quantities import Floats, Operand
from nitinol.mechanics.roots import bracketed_root

__all__ = [
    "StrainLife",
    "equivalent_amplitude_MPa",
    "equivalent_amplitude_core",
    "morrow_reversals",
    "strain_life_reversals",
    "stress_life_reversals",
    "swt_parameter_reversals",
]

Correction: TypeAlias = Literal["goodman", "swt", "walker", "kwofie"]


@dataclass(frozen=True, kw_only=True)
class StrainLife:
    """ε_a = (σ_f′/E)(2N)^b + ε_f′(2N)^c in fully reversed tests, and the corrections' constants.

    Parameters
    ----------
    modulus_MPa, ultimate_MPa
        Young's modulus E and the ultimate tensile strength σ_u.
    strength_coefficient_MPa, strength_exponent
        σ_f′, and b, which is negative.
    ductility_coefficient, ductility_exponent
        ε_f′ as a fraction, and c, which is negative.
    walker_exponent
        γ in Walker's correction, from 0 to 1.
    kwofie_sensitivity
        α in Kwofie's correction, zero or more.
    """

    modulus_MPa: ArrayLike
    ultimate_MPa: ArrayLike
    strength_coefficient_MPa: ArrayLike
    strength_exponent: ArrayLike
    ductility_coefficient: ArrayLike
    ductility_exponent: ArrayLike
    walker_exponent: ArrayLike
    kwofie_sensitivity: ArrayLike

    def __post_init__(self) -> None:
        check.positive("modulus_MPa", self.modulus_MPa)
        check.positive("ultimate_MPa", self.ultimate_MPa)
        check.positive("strength_coefficient_MPa", self.strength_coefficient_MPa)
        check.negative("strength_exponent", self.strength_exponent)
        check.positive("ductility_coefficient", self.ductility_coefficient)
        check.negative("ductility_exponent", self.ductility_exponent)
        check.fraction("walker_exponent", self.walker_exponent)
        check.non_negative("kwofie_sensitivity", self.kwofie_sensitivity)


def equivalent_amplitude_core(
    correction: Correction,
    amplitude_MPa: Operand,
    mean_MPa: Operand,
    *,
    ultimate_MPa: Operand = None,
    walker_exponent: Operand = None,
    kwofie_sensitivity: Operand = None,
    xp: Any = np,
) -> Operand:
    """`equivalent_amplitude_MPa` without checks of its numbers.

    Parameters
    ----------
    correction
        "goodman", "swt", "walker" or "kwofie".
    amplitude_MPa, mean_MPa
        The stress amplitude and the mean stress.
    ultimate_MPa, walker_exponent, kwofie_sensitivity
        As in `StrainLife`. Give the constants that the correction uses.
    xp
        The array namespace: NumPy, or one for symbolic tensors.

    Returns
    -------
    amplitude
        The equivalent fully reversed stress amplitude, in MPa.
    """
    xp = in_double_precision(xp)
    match correction:
        case "goodman":
            return amplitude_MPa / (1 - mean_MPa / ultimate_MPa)
        case "swt":
            return xp.sqrt(amplitude_MPa * (amplitude_MPa + mean_MPa))
        case "walker":
            return amplitude_MPa * (1 + mean_MPa / amplitude_MPa) ** (1 - walker_exponent)
        case "kwofie":
            return amplitude_MPa * xp.exp(kwofie_sensitivity * mean_MPa / ultimate_MPa)
    raise UnphysicalInput(
        f"correction must be one of {', '.join(get_args(Correction))}; got {correction!r}"
    )


def equivalent_amplitude_MPa(
    material: StrainLife,
    correction: Correction,
    stress_amplitude_MPa: ArrayLike,
    mean_stress_MPa: ArrayLike,
) -> Floats:
    """The fully reversed stress amplitude that does the same damage.

    Parameters
    ----------
    material
        The strain-life curve and the corrections' constants.
    correction
        "goodman" for σ_a/(1 − σ_m/σ_u), "swt" for √(σ_a·σ_max), "walker" for σ_a^γ·σ_max^(1−γ), or
        "kwofie" for σ_a·exp(α·σ_m/σ_u). "swt" and "walker" need σ_max > 0.
    stress_amplitude_MPa, mean_stress_MPa
        σ_a and σ_m. The mean must be below the ultimate strength.

    Returns
    -------
    amplitude
        In MPa.
    """
    amplitude = check.positive("stress_amplitude_MPa", stress_amplitude_MPa)
    mean = check.finite("mean_stress_MPa", mean_stress_MPa)
    ultimate = np.asarray(material.ultimate_MPa, dtype=np.float64)
    check.require(mean < ultimate, "mean_stress_MPa must be below ultimate_MPa", mean)
    if correction in ("swt", "walker"):
        check.positive(f"the maximum stress in the {correction} correction", amplitude + mean)
    return np.asarray(
        equivalent_amplitude_core(
            correction,
            amplitude,
            mean,
            ultimate_MPa=ultimate,
            walker_exponent=np.asarray(material.walker_exponent),
            kwofie_sensitivity=np.asarray(material.kwofie_sensitivity),
        )
    )


def stress_life_reversals(
    material: StrainLife,
    correction: Correction,
    stress_amplitude_MPa: ArrayLike,
    mean_stress_MPa: ArrayLike,
) -> Floats:
    """Basquin's law σ_a = σ_f′(2N)^b at the equivalent amplitude.

    Parameters
    ----------
    material
        The strain-life curve and the corrections' constants.
    correction
        "goodman", "swt", "walker" or "kwofie"; see `equivalent_amplitude_MPa`.
    stress_amplitude_MPa, mean_stress_MPa
        σ_a and σ_m. The mean must be below the ultimate strength.

    Returns
    -------
    reversals
        The life 2N.
    """
    stress = equivalent_amplitude_MPa(material, correction, stress_amplitude_MPa, mean_stress_MPa)
    _, strength, b, _, _ = _curve(material)
    return (stress / strength) ** (1 / b)


def strain_life_reversals(
    material: StrainLife,
    correction: Correction,
    strain_amplitude: ArrayLike,
    stress_amplitude_MPa: ArrayLike,
    mean_stress_MPa: ArrayLike,
) -> Floats:
    """The fully reversed life at this strain, scaled as the correction scales Basquin's life.

    Parameters
    ----------
    material
        The strain-life curve and the corrections' constants.
    correction
        "goodman", "swt", "walker" or "kwofie"; see `equivalent_amplitude_MPa`.
    strain_amplitude
        ε_a, as a fraction.
    stress_amplitude_MPa, mean_stress_MPa
        σ_a and σ_m. The mean must be below the ultimate strength.

    Returns
    -------
    reversals
        The life 2N.
    """
    stress = equivalent_amplitude_MPa(material, correction, stress_amplitude_MPa, mean_stress_MPa)
    _, _, b, _, _ = _curve(material)
    scale = (stress / np.asarray(stress_amplitude_MPa, dtype=np.float64)) ** (1 / b)
    return morrow_reversals(material, strain_amplitude, 0.0) * scale


def morrow_reversals(
    material: StrainLife, strain_amplitude: ArrayLike, mean_stress_MPa: ArrayLike
) -> Floats:
    """Solve ε_a = ((σ_f′ − σ_m)/E)(2N)^b + ε_f′(2N)^c.

    Parameters
    ----------
    material
        The strain-life curve.
    strain_amplitude
        ε_a, as a fraction.
    mean_stress_MPa
        σ_m, which must be below σ_f′.

    Returns
    -------
    reversals
        The life 2N.
    """
    modulus, strength, b, ductility, c = _curve(material)
    mean = check.finite("mean_stress_MPa", mean_stress_MPa)
    check.require(mean < strength, "mean_stress_MPa must be below strength_coefficient_MPa", mean)
    strain = check.positive_strain("strain_amplitude", strain_amplitude)
    return _invert_two_powers(strain, (strength - mean) / modulus, b, ductility, c)


def swt_parameter_reversals(
    material: StrainLife, strain_amplitude: ArrayLike, max_stress_MPa: ArrayLike
) -> Floats:
    """Solve ε_a·σ_max = (σ_f′²/E)(2N)^2b + σ_f′ε_f′(2N)^(b+c).

    Parameters
    ----------
    material
        The strain-life curve.
    strain_amplitude
        ε_a, as a fraction.
    max_stress_MPa
        σ_max, which must be tensile.

    Returns
    -------
    reversals
        The life 2N.
    """
    modulus, strength, b, ductility, c = _curve(material)
    strain = check.positive_strain("strain_amplitude", strain_amplitude)
    damage = strain * check.positive("max_stress_MPa", max_stress_MPa)
    return _invert_two_powers(damage, strength**2 / modulus, 2 * b, strength * ductility, b + c)


def _curve(material: StrainLife) -> list[Floats]:
    constants = (
        material.modulus_MPa,
        material.strength_coefficient_MPa,
        material.strength_exponent,
        material.ductility_coefficient,
        material.ductility_exponent,
    )
    return [np.asarray(constant, dtype=np.float64) for constant in constants]


def _invert_two_powers(
    total: Floats, first: Floats, p: Floats, second: Floats, q: Floats
) -> Floats:
    """The x at which first·x^p + second·x^q equals `total`, for negative exponents."""
    u, v = np.log(first / total), np.log(second / total)
    # At the root neither term exceeds the total, and one of them is at least half of it.
    low = np.maximum(-u / p, -v / q) - 1
    high = np.maximum(-(u + 1) / p, -(v + 1) / q)
    log_life = bracketed_root(
        "life", lambda x, u, p, v, q: np.logaddexp(u + p * x, v + q * x), low, high, u, p, v, q
    )
    return np.exp(log_life)
