"""One tensile test, its constants, and how well the fitted laws follow it."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from nitinol.mechanics import NoSolution, UnphysicalInput, tensile
from nitinol.mechanics.constitutive import SouzaAuricchio, Superelastic, uniaxial_response
from nitinol.mechanics.constitutive.laws import BODY_TEMPERATURE_K
from nitinol.reliability.data.tensile import TensileTest
from nitinol.reliability.errors import InputError
from nitinol.reliability.findings import Finding

# At the test's own temperature the Souza-Auricchio law is the same for every slope.
_ANY_SLOPE_MPA_PER_K = 100.0


@dataclass(frozen=True)
class TensileFit:
    """A tensile test with its ASTM F2516 values and the two constitutive laws fitted to it.

    A law is None if the test does not define it, and ``refusals`` then says why.
    """

    test: TensileTest
    curve: tensile.TensileCurve
    standard: tensile.StandardValues
    calibration: tensile.Calibration
    temperature_K: float | None
    slope_MPa_per_K: float | None
    superelastic: Superelastic | None
    souza_auricchio: SouzaAuricchio | None
    refusals: tuple[Finding, ...]

    @property
    def misfit_MPa(self) -> float | None:
        """The root-mean-square error of the superelastic law over the first cycle."""
        if self.superelastic is None:
            return None
        rows = np.union1d(self.curve.loading, self.curve.unloading)
        strain = self.curve.true_strain[rows] - self.calibration.strain_offset
        predicted = uniaxial_response(self.superelastic, strain).stress_MPa
        return float(np.sqrt(np.mean((predicted - self.curve.true_stress_MPa[rows]) ** 2)))

    def constants(self) -> dict[str, dict[str, Any] | None]:
        """Both laws' constants by field name, with None for what the test leaves unknown."""
        fit = self.calibration
        elastic = {
            "austenite_modulus_MPa": fit.austenite_modulus_MPa,
            "martensite_modulus_MPa": fit.martensite_modulus_MPa,
            "transformation_strain": fit.transformation_strain,
        }
        unloading = fit.unloading_MPa or (None, None)
        superelastic = {
            **elastic,
            "loading_start_MPa": fit.loading_MPa[0],
            "loading_end_MPa": fit.loading_MPa[1],
            "unloading_start_MPa": unloading[0],
            "unloading_end_MPa": unloading[1],
            "reference_temperature_K": self.temperature_K,
            "loading_slope_MPa_per_K": self.slope_MPa_per_K,
            "unloading_slope_MPa_per_K": self.slope_MPa_per_K,
        }
        souza = None
        if (law := self.souza_auricchio) is not None:
            known = self.slope_MPa_per_K is not None
            souza = {
                **elastic,
                "hardening_MPa": law.hardening_MPa,
                "elastic_radius_MPa": law.elastic_radius_MPa,
                "thermal_stress_MPa": float(law.thermal_stress_MPa()),
                "slope_MPa_per_K": law.slope_MPa_per_K if known else None,
                "transformation_temperature_K": law.transformation_temperature_K if known else None,
            }
        return {"superelastic": superelastic, "souza_auricchio": souza}

    def as_dict(self) -> dict[str, Any]:
        return {
            **asdict(self.standard),
            "temperature_K": self.temperature_K,
            "constants": self.constants(),
            "misfit_MPa": self.misfit_MPa,
        }


def fit_tensile(
    test: TensileTest, temperature_K: float | None = None, slope_MPa_per_K: float | None = None
) -> TensileFit:
    """Calibrate the superelastic and Souza-Auricchio laws on one tensile test.

    Parameters
    ----------
    test
        Engineering strain, as a fraction, and engineering stress in MPa.
    temperature_K
        The test temperature. By default it is the one that the test's file states, if any.
    slope_MPa_per_K
        The rise of the plateau stresses with temperature, if it is known.

    Returns
    -------
    TensileFit
        The constants, in true stress and logarithmic strain.
    """
    temperature = test.temperature_K if temperature_K is None else temperature_K
    if slope_MPa_per_K is not None and not 0 < slope_MPa_per_K < np.inf:
        raise InputError(f"The slope must be above zero, not {slope_MPa_per_K:g}.")
    if slope_MPa_per_K is not None and temperature is None:
        raise InputError("A slope needs the test's temperature.", "Add --temperature 37degC.")
    try:
        curve = tensile.TensileCurve(test.strain, test.stress_MPa)
        calibration = tensile.calibrate(curve)
    except (NoSolution, UnphysicalInput) as error:
        raise InputError(
            f"The curve cannot be calibrated: {error}.",
            "Give one test that loads to 6 %, unloads and pulls on, and check its units.",
            file=test.source or None,
        ) from error

    superelastic, souza, refusals = None, None, []
    try:
        superelastic = calibration.superelastic(temperature or BODY_TEMPERATURE_K, slope_MPa_per_K)
        souza = tensile.souza_constants(superelastic).law(slope_MPa_per_K or _ANY_SLOPE_MPA_PER_K)
    except NoSolution:
        refusals.append(
            Finding(
                "no-lower-plateau",
                "warning",
                "The curve has no lower plateau, so neither law is complete and there is no card.",
            )
        )
    except UnphysicalInput as error:
        law = "superelastic" if superelastic is None else "Souza-Auricchio"
        refusals.append(
            Finding("no-law", "warning", f"The fitted lines make no {law} law: {error}.")
        )
    standard = tensile.standard_values(curve)
    return TensileFit(
        test,
        curve,
        standard,
        calibration,
        temperature,
        slope_MPa_per_K,
        superelastic,
        souza,
        tuple(refusals),
    )
