"""The stages, checked and added up."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from nitinol.mechanics import quantities as check
from nitinol.mechanics.crack.paris import ParisLaw, surface_defect_life
from nitinol.mechanics.crack.surface_defect import ROOT_AREA_PER_DEPTH
from nitinol.mechanics.multistage.constants import Constants, Material
from nitinol.mechanics.multistage.incubation import (
    driving_strain,
    log_incubation_cycles_core,
    notch_root,
    strain_limits,
)
from nitinol.mechanics.multistage.small_crack import small_crack_cycles_core
from nitinol.mechanics.quantities import Flags, Floats

# The relative plastic zone size η at percolation. It has no effect on life.
_PERCOLATION_ZONE = 0.3


@dataclass(frozen=True)
class LongCrack:
    """A last stage, in which a semicircular surface crack grows by Paris' law.

    Parameters
    ----------
    law
        The growth law. Its ΔK is that of the full stress range.
    final_depth_um
        The depth at which life ends, no less than the constants' `final_crack_um`.
    """

    law: ParisLaw
    final_depth_um: ArrayLike


@dataclass(frozen=True)
class Life:
    """Cycles in each stage, and the state at the pore.

    A stage is infinite below its threshold. That marks the end of the model, not a safe load:
    specimens have fractured there.

    Attributes
    ----------
    incubation_cycles, small_crack_cycles, long_crack_cycles
        The stages, whose sum is `cycles`. The last is zero without a `LongCrack`.
    plastic_zone
        l/D, the size of the plastic zone relative to the pore.
    notch_shear, ductility
        β, the plastic shear at the pore, and C_inc in β = C_inc·N_inc^α.
    """

    incubation_cycles: Floats
    small_crack_cycles: Floats
    long_crack_cycles: Floats
    plastic_zone: Floats
    notch_shear: Floats
    ductility: Floats

    @property
    def cycles(self) -> Floats:
        return self.incubation_cycles + self.small_crack_cycles + self.long_crack_cycles

    @property
    def below_threshold(self) -> Flags:
        return np.isinf(self.cycles)


def life(
    constants: Constants,
    material: Material,
    strain_amplitude: ArrayLike,
    stress_range_MPa: ArrayLike,
    strain_ratio: ArrayLike = 0.0,
    *,
    plastic_shear_amplitude: ArrayLike = 0.0,
    long_crack: LongCrack | None = None,
) -> Life:
    """Life by stage. Every field of `constants` and `material` broadcasts with the loads.

    Parameters
    ----------
    constants, material
        The model's constants and the material condition.
    strain_amplitude
        Half the strain range, as a fraction.
    stress_range_MPa
        The full range Δσ; see `equivalent_stress_range_MPa` for a multiaxial load.
    strain_ratio
        The ratio R of minimum to maximum strain, below 1.
    plastic_shear_amplitude
        The macroscopic plastic shear strain, as a fraction. Transformation strain does not count.
    long_crack
        A last stage of growth by Paris' law. By default there is none.

    Returns
    -------
    Life
        The cycles in each stage, and the state at the pore.
    """
    constants, material = constants.checked(), material.checked()
    amplitude = check.positive_strain("strain_amplitude", strain_amplitude)
    stress = check.positive("stress_range_MPa", stress_range_MPa)
    ratio = check.below("strain_ratio", strain_ratio, 1)
    plastic = check.non_negative("plastic_shear_amplitude", plastic_shear_amplitude)
    threshold, percolation = strain_limits(constants, material, ratio)
    check.require(
        threshold < percolation, "threshold_factor × ultimate_MPa must be below 0.8 × yield_MPa"
    )
    check.positive(
        "notch_coefficient + (1 + strain_ratio) × notch_ratio_coefficient",
        constants.notch_coefficient + (1 + ratio) * constants.notch_ratio_coefficient,
    )

    yields, log_shear, ductility = notch_root(constants, material, amplitude, ratio)
    strain = driving_strain(constants, amplitude, ratio)
    zone = np.where(
        strain <= percolation,
        _PERCOLATION_ZONE * np.maximum(strain - threshold, 0) / (percolation - threshold),
        1 - (1 - _PERCOLATION_ZONE) * (percolation / strain) ** constants.percolation_exponent,
    )
    with np.errstate(over="ignore"):  # Just above the threshold, life rightly overflows to inf.
        incubation = np.exp(log_incubation_cycles_core(constants, material, amplitude, ratio))
    return Life(
        *np.broadcast_arrays(
            incubation,
            small_crack_cycles_core(constants, material, stress, ratio, plastic),
            _long_crack_cycles(constants, material, stress, long_crack),
            zone,
            np.where(yields, np.exp(log_shear), 0),
            ductility,
        )
    )


def _long_crack_cycles(
    constants: Constants, material: Material, stress_range: Floats, stage: LongCrack | None
) -> Floats:
    if stage is None:
        return np.zeros(())
    end = check.finite("final_depth_um", stage.final_depth_um)
    check.require(
        end >= constants.final_crack_um, "final_depth_um must not be below final_crack_um", end
    )
    initial = constants.initial_crack_per_pore * material.pore_size_um
    start = np.clip(initial, constants.final_crack_um, end)
    return surface_defect_life(
        stage.law, stress_range, 0.0, ROOT_AREA_PER_DEPTH * start, ROOT_AREA_PER_DEPTH * end
    )
