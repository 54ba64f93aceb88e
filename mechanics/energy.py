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
    """`total_energy` without checks of its input.

    Parameters
    ----------
    loop_energy
        The area of the hysteresis loop, in MJ/m³.
    max_stress_MPa, modulus_MPa
        The peak stress of the cycle, and Young's modulus of austenite.
    xp
        The array namespace: NumPy, or one for symbolic tensors.

    Returns
    -------
    energy
        In MJ/m³.
    """
    xp = in_double_precision(xp)
    return loop_energy + xp.maximum(max_stress_MPa, 0) ** 2 / (2 * modulus_MPa)


def log_reversals_core(
    energy: Operand, coefficient: Operand, exponent: Operand, xp: Any = np
) -> Operand:
    """Solve W = coefficient · (2N)^exponent for ln 2N, without checks of the input.

    Parameters
    ----------
    energy, coefficient
        W and the law's coefficient, in the same unit.
    exponent
        The law's exponent, which is negative.
    xp
        The array namespace: NumPy, or one for symbolic tensors.

    Returns
    -------
    log_reversals
        ln 2N.
    """
    xp = in_double_precision(xp)
    return (xp.log(energy) - xp.log(coefficient)) / exponent


def total_energy(
    loop_energy_MJ_per_m3: ArrayLike, max_stress_MPa: ArrayLike, austenite_modulus_MPa: ArrayLike
) -> Floats:
    """The loop's area plus the tensile elastic energy ⟨σ_max⟩²/(2E).

    Parameters
    ----------
    loop_energy_MJ_per_m3
        The area of the hysteresis loop.
    max_stress_MPa
        The peak stress σ_max. A compressive one adds nothing.
    austenite_modulus_MPa
        Young's modulus E.

    Returns
    -------
    energy
        In MJ/m³.

    Examples
    --------
    The elastic energy is 500²/(2 × 50,000) = 2.5 MJ/m³.

    >>> float(total_energy(1.0, max_stress_MPa=500, austenite_modulus_MPa=50_000))
    3.5
    """
    return np.asarray(
        total_energy_core(
            check.non_negative("loop_energy_MJ_per_m3", loop_energy_MJ_per_m3),
            check.finite("max_stress_MPa", max_stress_MPa),
            check.positive("austenite_modulus_MPa", austenite_modulus_MPa),
        )
    )


@dataclass(frozen=True)
class EnergyLife:
    """W = coefficient · (2N)^exponent. It holds only for the kind of energy it was fitted to.

    Parameters
    ----------
    coefficient_MJ_per_m3
        The energy W at one reversal.
    exponent
        The slope of ln W on ln 2N, which is negative.
    """

    coefficient_MJ_per_m3: ArrayLike
    exponent: ArrayLike

    def __post_init__(self) -> None:
        check.positive("coefficient_MJ_per_m3", self.coefficient_MJ_per_m3)
        check.negative("exponent", self.exponent)

    def reversals(self, energy_MJ_per_m3: ArrayLike) -> Floats:
        """The fatigue life at a given energy.

        Parameters
        ----------
        energy_MJ_per_m3
            The energy W of one cycle.

        Returns
        -------
        reversals
            2N.
        """
        energy = check.positive("energy_MJ_per_m3", energy_MJ_per_m3)
        log_life = log_reversals_core(energy, self.coefficient_MJ_per_m3, np.asarray(self.exponent))
        return np.asarray(np.exp(log_life))


def fit_energy_life(energy_MJ_per_m3: ArrayLike, reversals: ArrayLike) -> EnergyLife:
    """Regress log energy on log life, as the paper does. Pass fractures only, no runouts.

    Parameters
    ----------
    energy_MJ_per_m3, reversals
        Each specimen's energy per cycle and life 2N, of shape (specimens,). At least two lives must
        differ.

    Returns
    -------
    EnergyLife
        The least-squares law.
    """
    energy = check.positive("energy_MJ_per_m3", energy_MJ_per_m3)
    life = check.positive("reversals", reversals)
    check.paired_records(2, energy_MJ_per_m3=energy, reversals=life)
    check.require(np.ptp(life) > 0, "reversals must not all be equal")
    exponent, intercept = np.polyfit(np.log(life), np.log(energy), 1)
    return EnergyLife(float(np.exp(intercept)), float(exponent))
