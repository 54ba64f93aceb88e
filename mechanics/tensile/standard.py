"""The figures of an ASTM F2516 test, all in engineering stress and strain."""

from dataclasses import dataclass

import numpy as np

from nitinol.mechanics.quantities import Floats
from nitinol.mechanics.tensile.curve import TensileCurve

UPPER_PLATEAU_STRAIN = 0.03
LOWER_PLATEAU_STRAIN = 0.025
TURNING_STRAIN = 0.06
_RESIDUAL_STRESS_MPA = 7.0
# A pull that stops below this multiple of the plateau stress cannot have been a fracture test.
_LEAST_ULTIMATE_PER_PLATEAU = 1.5


@dataclass(frozen=True)
class StandardValues:
    """The values of an ASTM F2516 test. Each is None where the curve does not have it.

    Attributes
    ----------
    upper_plateau_MPa, lower_plateau_MPa
        The engineering stress at 3 % strain on loading, and at 2.5 % on unloading.
    residual_strain
        The strain at 7 MPa on unloading less that on loading, as a fraction.
    ultimate_MPa, uniform_strain
        The highest engineering stress of a pull to fracture, and the strain there.
    """

    upper_plateau_MPa: float | None
    lower_plateau_MPa: float | None
    residual_strain: float | None
    ultimate_MPa: float | None
    uniform_strain: float | None


def standard_values(curve: TensileCurve) -> StandardValues:
    """Stress at 3 % on loading and at 2.5 % on unloading; set at 7 MPa; the highest stress.

    Parameters
    ----------
    curve
        The record of the test.

    Returns
    -------
    StandardValues
        The ASTM F2516 values, in engineering stress and strain.
    """
    strain, stress = curve.strain, curve.stress_MPa
    up, down = curve.loading, curve.unloading
    upper = _at_first_crossing(strain[up], UPPER_PLATEAU_STRAIN, stress[up])
    lower = _at_first_crossing(-strain[down], -LOWER_PLATEAU_STRAIN, stress[down])
    before = _at_first_crossing(stress[up], _RESIDUAL_STRESS_MPA, strain[up])
    after = _at_first_crossing(-stress[down], -_RESIDUAL_STRESS_MPA, strain[down])
    highest = float(stress[curve.strongest])
    pulled = curve.ends_in_a_pull and highest > _LEAST_ULTIMATE_PER_PLATEAU * (upper or np.inf)
    return StandardValues(
        upper_plateau_MPa=upper,
        lower_plateau_MPa=lower,
        residual_strain=None if before is None or after is None else after - before,
        ultimate_MPa=highest if pulled else None,
        uniform_strain=float(strain[curve.strongest]) if pulled else None,
    )


def _at_first_crossing(rising: Floats, level: float, values: Floats) -> float | None:
    crossings = np.flatnonzero((rising[:-1] <= level) & (rising[1:] > level))
    if not crossings.size:
        return None
    pair = slice(crossings[0], crossings[0] + 2)
    return float(np.interp(level, rising[pair], values[pair]))
