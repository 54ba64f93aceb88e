"""Growth of a small crack, in proportion to the opening of its tip."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nitinol.mechanics import quantities as check
from nitinol.mechanics.multistage.constants import Constants, Material
from nitinol.mechanics.precision import in_double_precision
from nitinol.mechanics.quantities import Floats, Operand


def small_crack_cycles_core(
    constants: Constants,
    material: Material,
    stress_range_MPa: Operand,
    strain_ratio: Operand = 0.0,
    plastic_shear_amplitude: Operand = 0.0,
    xp: Any = np,
    arrested: Operand = math.inf,
) -> Operand:
    """The cycles of small-crack growth by da/dN = χ(A·a + B), without checks of the input.

    Parameters
    ----------
    constants, material
        The model's constants and the material condition.
    stress_range_MPa
        The full range Δσ.
    strain_ratio
        The ratio R of minimum to maximum strain, below 1.
    plastic_shear_amplitude
        The macroscopic plastic shear strain, as a fraction. Transformation strain does not count.
    xp
        The array namespace: NumPy, or one for symbolic tensors.
    arrested
        The value to return where the first crack does not grow.

    Returns
    -------
    cycles
        N_sc, which is zero if the first crack already reaches `final_crack_um`.
    """
    xp = in_double_precision(xp)
    grain = (material.grain_size_um / constants.reference_grain_um) ** constants.grain_exponent
    texture = (
        material.misorientation_deg / constants.reference_misorientation_deg
    ) ** constants.misorientation_exponent
    pores = 1 - constants.porosity_gain * xp.expm1(
        -material.porosity / (2 * constants.porosity_threshold)
    )
    load = stress_range_MPa / ((1 - strain_ratio) * material.ultimate_MPa)
    slope = pores * grain * texture * constants.stress_coefficient * load**constants.stress_exponent
    plastic = grain * texture * constants.plastic_coefficient_um * plastic_shear_amplitude**2

    initial = constants.initial_crack_per_pore * material.pore_size_um
    distance = xp.maximum(constants.final_crack_um - initial, 0.0)
    opening = slope * initial + plastic - constants.opening_threshold_um
    grows = opening > 0
    opening = xp.where(grows, opening, 1.0)
    # The floor gives log1p(u)/u its limit of 1 where the rate does not depend on length.
    speed_up = xp.maximum(slope * distance / opening, 1e-30)
    cycles = distance / (constants.growth_per_opening * opening) * xp.log1p(speed_up) / speed_up
    return xp.where(grows | (distance <= 0), cycles, arrested)


def equivalent_stress_range_MPa(
    mises_amplitude_MPa: ArrayLike, principal_range_MPa: ArrayLike, mises_weight: ArrayLike
) -> Floats:
    """2θ·σ̄_a + (1 − θ)·Δσ₁: the range that drives a small crack under multiaxial load.

    Parameters
    ----------
    mises_amplitude_MPa, principal_range_MPa
        The von Mises stress amplitude σ̄_a, and the range Δσ₁ of the largest principal stress.
    mises_weight
        θ, from 0 to 1.

    Returns
    -------
    stress_range
        In MPa.
    """
    weight = check.fraction("mises_weight", mises_weight)
    mises = check.non_negative("mises_amplitude_MPa", mises_amplitude_MPa)
    principal = check.non_negative("principal_range_MPa", principal_range_MPa)
    return 2 * weight * mises + (1 - weight) * principal
