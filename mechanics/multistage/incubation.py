"""Cycles until a crack forms at a pore: Coffin-Manson on the local plastic shear."""

import math
from typing import Any

import numpy as np

from nitinol.mechanics.multistage.constants import Constants, Material
from nitinol.mechanics.precision import in_double_precision
from nitinol.mechanics.quantities import Operand


def driving_strain(constants: Constants, amplitude: Operand, strain_ratio: Operand) -> Operand:
    return 2 * amplitude / (1 - strain_ratio) if constants.driving_strain == "peak" else amplitude


def strain_limits(
    constants: Constants, material: Material, strain_ratio: Operand
) -> tuple[Operand, Operand]:
    """The driving strains at which the pore starts to yield, and at which yield percolates."""
    stiffness = material.modulus_MPa * (1 - strain_ratio)
    threshold = constants.threshold_factor * material.ultimate_MPa / stiffness
    return threshold, 0.8 * material.yield_MPa / stiffness


def notch_root(
    constants: Constants,
    material: Material,
    strain_amplitude: Operand,
    strain_ratio: Operand,
    xp: Any = np,
) -> tuple[Operand, Operand, Operand]:
    """Whether the pore yields; ln β where it does; and the ductility coefficient C_inc."""
    xp = in_double_precision(xp)
    strain = driving_strain(constants, strain_amplitude, strain_ratio)
    threshold, percolation = strain_limits(constants, material, strain_ratio)
    yields = strain > threshold
    spread = 1 - xp.minimum(percolation / strain, 1.0) ** constants.percolation_exponent
    crowding = material.pore_size_um**2 / (material.pore_spacing_um * material.grain_size_um)
    log_shear = (
        xp.log(constants.notch_coefficient + (1 + strain_ratio) * constants.notch_ratio_coefficient)
        + constants.notch_exponent * xp.log(xp.where(yields, strain - threshold, 1.0))
        + xp.log1p(constants.percolation_gain * spread)
        + constants.pore_exponent * xp.log(crowding)
    )
    ductility = constants.constrained_ductility + spread * (
        constants.percolated_ductility - constants.constrained_ductility
    )
    return yields, log_shear, ductility


def log_incubation_cycles_core(
    constants: Constants,
    material: Material,
    strain_amplitude: Operand,
    strain_ratio: Operand = 0.0,
    xp: Any = np,
    below_threshold: Operand = math.inf,
) -> Operand:
    """The logarithm of the cycles until a crack forms at a pore, without checks of the input.

    Parameters
    ----------
    constants, material
        The model's constants and the material condition.
    strain_amplitude
        Half the strain range, as a fraction.
    strain_ratio
        The ratio R of minimum to maximum strain, below 1.
    xp
        The array namespace: NumPy, or one for symbolic tensors.
    below_threshold
        The value to return where the pore does not yield.

    Returns
    -------
    log_cycles
        ln N_inc.
    """
    xp = in_double_precision(xp)
    yields, log_shear, ductility = notch_root(
        constants, material, strain_amplitude, strain_ratio, xp
    )
    log_cycles = (log_shear - xp.log(ductility)) / constants.ductility_exponent
    return xp.where(yields, log_cycles, below_threshold)
