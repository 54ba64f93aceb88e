"""The stresses and the total energy of stable cycles, measured or computed."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nitinol.mechanics.constitutive import Law, stable_loop
from nitinol.mechanics.energy import total_energy
from nitinol.reliability.data.lives.cycle_measurements import complete, stress_range
from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.errors import InputError

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class StableCycles:
    """Loop area plus tensile elastic energy, and the stresses where they are known."""

    energy_MJ_per_m3: Floats
    max_stress_MPa: Floats | None
    stress_amplitude_MPa: Floats | None

    def __post_init__(self) -> None:
        if not np.all(self.energy_MJ_per_m3 > 0):
            problem = "A cycle with neither tension nor a loop has no energy, and so no life."
            raise InputError(problem, "Use another model for it.")

    @staticmethod
    def computed(
        law: Law, amplitude: ArrayLike, mean_strain: ArrayLike, prestrain: ArrayLike
    ) -> "StableCycles":
        """By following the constitutive law until its loop repeats."""
        loop = stable_loop(law, amplitude, mean_strain, prestrain)
        energy = total_energy(
            loop.loop_energy_MJ_per_m3, loop.max_stress_MPa, law.austenite_modulus_MPa
        )
        return StableCycles(energy, loop.max_stress_MPa, loop.stress_amplitude_MPa)

    @staticmethod
    def measured(tests: Lives, modulus_MPa: float | None) -> "StableCycles":
        """From the table's total energy, or else from its loop energy and maximum stress."""
        peak, whole = complete(tests, "max_stress"), stress_range(tests)
        energy = complete(tests, "total_energy")
        if energy is None:
            loop = complete(tests, "loop_energy", positive=False)
            if loop is None or peak is None:
                raise InputError(
                    "The table has neither a total energy, nor a loop energy and a maximum stress.",
                    "Add those columns, or give a material to compute them from.",
                    file=tests.source or None,
                )
            if modulus_MPa is None:
                raise InputError("The elastic energy needs austenite's modulus.", "Give 'modulus'.")
            energy = total_energy(loop, peak, modulus_MPa)
        return StableCycles(energy, peak, None if whole is None else whole / 2)
