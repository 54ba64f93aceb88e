"""Life from the total strain energy of a cycle (Mahtabi and Shamsaei 2016).

Energies are densities in MJ/m³, which equal MPa. Lives are reversals, two to a cycle.
Each `*_core` function is unchecked, and evaluates with the array namespace `xp`.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nitinol.mechanics import quantities as check
from nitinol.mechanics.precision import in_double_precision
from nitinol.mechanics.quantities import Floats, Operand

__all__ = [
    "EnergyLife",
    "fit_energy_life",
    "log_reversals_core",
    "total_energy",
    "total_energy_core",
]


def total_energy_core(
    loop_energy: Operand, max_stress_MPa: Operand, modulus_MPa: Operand, xp: Any = np
) -> Operand:
    xp = in_double_precision(xp)
    return loop_energy + xp.maximum(max_stress_MPa, 0) ** 2 / (2 * modulus_MPa)


def log_reversals_core(
    energy: Operand, coefficient: Operand, exponent: Operand, xp: Any = np
) -> Operand:
    xp = in_double_precision(xp)
    return (xp.log(energy) - xp.log(coefficient)) / exponent


def total_energy(
    loop_energy_MJ_per_m3: ArrayLike, max_stress_MPa: ArrayLike, austenite_modulus_MPa: ArrayLike
) -> Floats:
    """The loop's area plus the tensile elastic energy ⟨σ_max⟩²/(2E)."""
    return np.asarray(
        total_energy_core(
            check.non_negative("loop_energy_MJ_per_m3", loop_energy_MJ_per_m3),
            check.finite("max_stress_MPa", max_stress_MPa),
            check.positive("austenite_modulus_MPa", austenite_modulus_MPa),
        )
    )


@dataclass(frozen=True)
class EnergyLife:
    """W = coefficient · (2N)^exponent. It holds only for the kind of energy it was fitted to."""

    coefficient_MJ_per_m3: ArrayLike
    exponent: ArrayLike

    def __post_init__(self) -> None:
        check.positive("coefficient_MJ_per_m3", self.coefficient_MJ_per_m3)
        check.negative("exponent", self.exponent)

    def reversals(self, energy_MJ_per_m3: ArrayLike) -> Floats:
        energy = check.positive("energy_MJ_per_m3", energy_MJ_per_m3)
        log_life = log_reversals_core(energy, self.coefficient_MJ_per_m3, np.asarray(self.exponent))
        return np.asarray(np.exp(log_life))


def fit_energy_life(energy_MJ_per_m3: ArrayLike, reversals: ArrayLike) -> EnergyLife:
    """Regress log energy on log life, as the paper does. Pass fractures only, no runouts."""
    energy = check.positive("energy_MJ_per_m3", energy_MJ_per_m3)
    life = check.positive("reversals", reversals)
    check.paired_records(2, energy_MJ_per_m3=energy, reversals=life)
    check.require(np.ptp(life) > 0, "reversals must not all be equal")
    exponent, intercept = np.polyfit(np.log(life), np.log(energy), 1)
    return EnergyLife(float(np.exp(intercept)), float(exponent))
