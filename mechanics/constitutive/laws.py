"""The constants of the two laws. Any of them may be an array, such as posterior draws."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from nitinol.mechanics import quantities as check
from nitinol.mechanics.quantities import Floats

BODY_TEMPERATURE_K = 310.15


def checked_temperature(name: str, value: ArrayLike) -> Floats:
    temperature = check.finite(name, value)
    # Catches degrees Celsius, which would otherwise pass as a very cold specimen.
    check.require(temperature >= 150, f"{name} must be in kelvin, and at least 150", temperature)
    return temperature


def _as_table(**constants: Floats) -> Floats:
    check.common_shape(**{name: value.shape for name, value in constants.items()})
    return np.stack(np.broadcast_arrays(*constants.values()), axis=-1)


@dataclass(frozen=True, kw_only=True)
class SouzaAuricchio:
    """The law of Auricchio et al. 2016, by its uniaxial constants, also when used in 3D.

    The symbols are the paper's. Any constant may be an array, such as posterior draws.

    Parameters
    ----------
    austenite_modulus_MPa, martensite_modulus_MPa
        Young's moduli E_A and E_M, with E_M ≤ E_A.
    transformation_strain
        ε_L, the transformation strain of full martensite, as a fraction.
    hardening_MPa
        h, the rise of the driving force per unit of transformation strain.
    elastic_radius_MPa
        R, half the height of the hysteresis loop in terms of the driving force.
    slope_MPa_per_K, transformation_temperature_K
        β and θ* in the thermal stress τ = β⟨θ − θ*⟩.
    poisson_ratio
        That of austenite. It matters only in 3D.
    temperature_K
        The temperature of use, unless a call gives another. The default is 37 °C.
    """

    austenite_modulus_MPa: ArrayLike
    martensite_modulus_MPa: ArrayLike
    transformation_strain: ArrayLike
    hardening_MPa: ArrayLike
    elastic_radius_MPa: ArrayLike
    slope_MPa_per_K: ArrayLike
    transformation_temperature_K: ArrayLike
    poisson_ratio: ArrayLike = 0.33
    temperature_K: ArrayLike = BODY_TEMPERATURE_K

    def __post_init__(self) -> None:
        self.table()
        self.thermal_stress_MPa()

    def table(self) -> Floats:
        """The checked constants on a last axis, in the order in which the kernels read them."""
        table = _as_table(
            austenite=check.positive("austenite_modulus_MPa", self.austenite_modulus_MPa),
            martensite=check.positive("martensite_modulus_MPa", self.martensite_modulus_MPa),
            strain=check.positive_strain("transformation_strain", self.transformation_strain),
            hardening=check.non_negative("hardening_MPa", self.hardening_MPa),
            radius=check.positive("elastic_radius_MPa", self.elastic_radius_MPa),
            poisson_ratio=check.poisson_ratio(self.poisson_ratio),
        )
        austenite, martensite, strain, _, radius, _ = np.moveaxis(table, -1, 0)
        check.require(
            martensite <= austenite,
            "martensite_modulus_MPa must not exceed austenite_modulus_MPa",
            martensite,
        )
        check.require(
            2 * radius * (1 / martensite - 1 / austenite) < strain,
            "elastic_radius_MPa is too large for these moduli: "
            "2R(1/E_M − 1/E_A) must stay below transformation_strain",
            radius,
        )
        return table

    def thermal_stress_MPa(self, temperature_K: ArrayLike | None = None) -> Floats:
        """τ = β⟨θ − θ*⟩, the centre of the hysteresis loop.

        Parameters
        ----------
        temperature_K
            θ; by default, the law's own.

        Returns
        -------
        stress
            τ, in MPa.
        """
        temperature = self.temperature_K if temperature_K is None else temperature_K
        excess = checked_temperature("temperature_K", temperature) - checked_temperature(
            "transformation_temperature_K", self.transformation_temperature_K
        )
        return check.non_negative("slope_MPa_per_K", self.slope_MPa_per_K) * np.maximum(excess, 0)

    def onset_stress_MPa(self, temperature_K: ArrayLike | None = None) -> Floats:
        """The uniaxial stress at which austenite starts to transform.

        Parameters
        ----------
        temperature_K
            The temperature; by default, the law's own.

        Returns
        -------
        stress
            In MPa.
        """
        austenite, martensite, strain, _, radius, _ = np.moveaxis(self.table(), -1, 0)
        force = self.thermal_stress_MPa(temperature_K) + radius
        coupling = (1 / martensite - 1 / austenite) / (2 * strain)
        return np.asarray(2 * force / (1 + np.sqrt(1 + 4 * coupling * force)))


@dataclass(frozen=True, kw_only=True)
class Superelastic:
    """The uniaxial Auricchio-Taylor law, by the constants that Abaqus takes.

    Stresses are true stresses at `reference_temperature_K`; strains are logarithmic. Any constant
    may be an array, such as posterior draws.

    Parameters
    ----------
    austenite_modulus_MPa, martensite_modulus_MPa
        Young's moduli of the two phases.
    transformation_strain
        That of full martensite in tension, as a fraction.
    loading_start_MPa, loading_end_MPa
        The stresses at which the upper plateau starts and ends.
    unloading_start_MPa, unloading_end_MPa
        The same for the lower plateau, which starts at the higher of the two.
    compression_start_MPa
        The magnitude of the stress at which transformation starts in compression. Without it,
        compression mirrors tension.
    reference_temperature_K
        The temperature at which these stresses hold. The default is 37 °C.
    loading_slope_MPa_per_K, unloading_slope_MPa_per_K
        The rise of each plateau with temperature. Give both or neither. Without them the law holds
        at its reference temperature only, and refuses any other.
    """

    austenite_modulus_MPa: ArrayLike
    martensite_modulus_MPa: ArrayLike
    transformation_strain: ArrayLike
    loading_start_MPa: ArrayLike
    loading_end_MPa: ArrayLike
    unloading_start_MPa: ArrayLike
    unloading_end_MPa: ArrayLike
    compression_start_MPa: ArrayLike | None = None
    reference_temperature_K: ArrayLike = BODY_TEMPERATURE_K
    loading_slope_MPa_per_K: ArrayLike | None = None
    unloading_slope_MPa_per_K: ArrayLike | None = None

    def __post_init__(self) -> None:
        check.require(
            (self.loading_slope_MPa_per_K is None) == (self.unloading_slope_MPa_per_K is None),
            "give both loading_slope_MPa_per_K and unloading_slope_MPa_per_K, or neither",
        )
        self.plateau_shifts_MPa(self.reference_temperature_K)

    def table(self) -> Floats:
        """The checked constants on a last axis, in the order in which the kernels read them."""
        start = check.positive("loading_start_MPa", self.loading_start_MPa)
        compression = start if self.compression_start_MPa is None else self.compression_start_MPa
        table = _as_table(
            austenite=check.positive("austenite_modulus_MPa", self.austenite_modulus_MPa),
            martensite=check.positive("martensite_modulus_MPa", self.martensite_modulus_MPa),
            strain=check.positive_strain("transformation_strain", self.transformation_strain),
            loading_start=start,
            loading_end=check.finite("loading_end_MPa", self.loading_end_MPa),
            unloading_start=check.finite("unloading_start_MPa", self.unloading_start_MPa),
            unloading_end=check.non_negative("unloading_end_MPa", self.unloading_end_MPa),
            compression_start=check.positive("compression_start_MPa", compression),
        )
        start, end, back_start, back_end = np.moveaxis(table[..., 3:7], -1, 0)
        check.require(end >= start, "loading_end_MPa must not be below loading_start_MPa", end)
        check.require(
            back_start < start, "unloading_start_MPa must be below loading_start_MPa", back_start
        )
        check.require(
            back_end <= back_start,
            "unloading_end_MPa must not exceed unloading_start_MPa",
            back_end,
        )
        return table

    def plateau_shifts_MPa(self, temperature_K: ArrayLike | None = None) -> tuple[Floats, Floats]:
        """How far the loading and the unloading plateau lie above their reference values.

        Parameters
        ----------
        temperature_K
            The temperature; by default, the reference temperature.

        Returns
        -------
        loading, unloading
            The two shifts, in MPa.
        """
        reference = checked_temperature("reference_temperature_K", self.reference_temperature_K)
        temperature = checked_temperature(
            "temperature_K", reference if temperature_K is None else temperature_K
        )
        warming = temperature - reference
        if self.loading_slope_MPa_per_K is None or self.unloading_slope_MPa_per_K is None:
            check.require(
                np.abs(warming) < 1e-6,
                "temperature_K differs from reference_temperature_K, which needs "
                "loading_slope_MPa_per_K and unloading_slope_MPa_per_K",
                temperature,
            )
            upper = lower = np.zeros_like(warming)
        else:
            upper, lower = (
                warming * check.non_negative(f"{branch}_slope_MPa_per_K", slope)
                for branch, slope in [
                    ("loading", self.loading_slope_MPa_per_K),
                    ("unloading", self.unloading_slope_MPa_per_K),
                ]
            )
        austenite, martensite, strain, start, end, back_start, back_end, compression = np.moveaxis(
            self.table(), -1, 0
        )
        check.require(
            back_end + lower >= 0,
            "temperature_K is too low for superelasticity: the unloading plateau is negative",
            temperature,
        )
        check.require(
            back_start + lower < start + upper,
            "temperature_K puts the unloading plateau above the loading plateau",
            temperature,
        )
        # Otherwise stiffening outruns the transformation, and strain no longer fixes stress.
        worst_stress = (end + upper) * np.maximum(compression / start, 1) ** 2
        check.require(
            worst_stress * (martensite - austenite) < strain * austenite**2,
            "martensite_modulus_MPa is too far above austenite_modulus_MPa",
            martensite,
        )
        return upper, lower

    def onset_stress_MPa(self, temperature_K: ArrayLike | None = None) -> Floats:
        """The tensile stress at which austenite starts to transform.

        Parameters
        ----------
        temperature_K
            The temperature; by default, the reference temperature.

        Returns
        -------
        stress
            In MPa.
        """
        return self.table()[..., 3] + self.plateau_shifts_MPa(temperature_K)[0]


Law: TypeAlias = SouzaAuricchio | Superelastic
"""Either constitutive law."""
