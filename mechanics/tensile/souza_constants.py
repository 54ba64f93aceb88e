"""The Souza-Auricchio constants that come closest to a law given by its four corners."""

from dataclasses import dataclass

from nitinol.mechanics import quantities as check
from nitinol.mechanics.constitutive import SouzaAuricchio, Superelastic


@dataclass(frozen=True)
class SouzaConstants:
    """What one temperature determines: τ, but not β and θ* apart.

    Attributes
    ----------
    austenite_modulus_MPa, martensite_modulus_MPa, transformation_strain
        E_A, E_M and ε_L, as in `SouzaAuricchio`.
    hardening_MPa, elastic_radius_MPa, thermal_stress_MPa
        h, R and τ.
    force_per_stress
        The factor that converts a plateau's shift with temperature into β.
    temperature_K
        The temperature at which τ holds.
    """

    austenite_modulus_MPa: float
    martensite_modulus_MPa: float
    transformation_strain: float
    hardening_MPa: float
    elastic_radius_MPa: float
    thermal_stress_MPa: float
    force_per_stress: float
    temperature_K: float

    def law(self, plateau_slope_MPa_per_K: float) -> SouzaAuricchio:
        """Complete the law. At the test's temperature, the slope makes no difference.

        Parameters
        ----------
        plateau_slope_MPa_per_K
            The rise of the plateau stress with temperature, above zero.

        Returns
        -------
        SouzaAuricchio
            The law, with the test's temperature as its temperature of use.
        """
        slope = float(check.positive("plateau_slope_MPa_per_K", plateau_slope_MPa_per_K))
        beta = slope * self.force_per_stress
        return SouzaAuricchio(
            austenite_modulus_MPa=self.austenite_modulus_MPa,
            martensite_modulus_MPa=self.martensite_modulus_MPa,
            transformation_strain=self.transformation_strain,
            hardening_MPa=self.hardening_MPa,
            elastic_radius_MPa=self.elastic_radius_MPa,
            slope_MPa_per_K=beta,
            transformation_temperature_K=self.temperature_K - self.thermal_stress_MPa / beta,
            temperature_K=self.temperature_K,
        )


def souza_constants(law: Superelastic) -> SouzaConstants:
    """Least squares on the driving force σ + κσ² = τ + h·e ± R at the four corners.

    Parameters
    ----------
    law
        The law whose corners to match. Each constant must be one number, and martensite no stiffer
        than austenite.

    Returns
    -------
    SouzaConstants
        The constants at the law's reference temperature.
    """
    table = law.table()
    check.require(table.ndim == 1, "the law must have one value for each constant")
    austenite, martensite, strain, *corners, _ = table.tolist()
    check.require(
        martensite <= austenite,
        "martensite_modulus_MPa must not exceed austenite_modulus_MPa in the Souza-Auricchio law",
        martensite,
    )
    coupling = (1 / martensite - 1 / austenite) / (2 * strain)
    start, end, back_start, back_end = (stress + coupling * stress**2 for stress in corners)
    return SouzaConstants(
        austenite_modulus_MPa=austenite,
        martensite_modulus_MPa=martensite,
        transformation_strain=strain,
        hardening_MPa=(end - start + back_start - back_end) / (2 * strain),
        elastic_radius_MPa=(start + end - back_start - back_end) / 4,
        thermal_stress_MPa=(start + back_end) / 2,
        force_per_stress=1 + coupling * sum(corners) / 2,
        temperature_K=check.finite("reference_temperature_K", law.reference_temperature_K).item(),
    )
