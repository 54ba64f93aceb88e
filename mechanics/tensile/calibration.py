"""Constants from four lines through the true stress-strain curve, and their corners."""

from dataclasses import dataclass

import numpy as np

from nitinol.mechanics.constitutive.laws import BODY_TEMPERATURE_K, Superelastic
from nitinol.mechanics.errors import NoSolution
from nitinol.mechanics.tensile.curve import Rows, TensileCurve
from nitinol.mechanics.tensile.lines import Line, robust_line
from nitinol.mechanics.tensile.standard import (
    LOWER_PLATEAU_STRAIN,
    UPPER_PLATEAU_STRAIN,
    standard_values,
)

# A plateau is at most this steep, relative to the elastic line on either side of it.
_STEEPEST_PLATEAU = 0.3
# Abaqus needs each plateau to end at another stress than it starts.
_LEAST_RISE_MPA = 1.0


@dataclass(frozen=True)
class Calibration:
    """The fitted constants, in true stress and logarithmic strain.

    Attributes
    ----------
    austenite_modulus_MPa, martensite_modulus_MPa
        The slopes of the two elastic lines.
    transformation_strain
        The distance between those lines at zero stress, as a fraction.
    loading_MPa, unloading_MPa
        The start and end stress of each plateau. `unloading_MPa` is None if the test shows no lower
        plateau.
    strain_offset
        Where the austenite line meets zero stress; the law's strain counts from there.
    fully_transformed
        False if the test turned back on the plateau, so that the martensite line is that of the
        unloading and `transformation_strain` only a lower bound.
    levelled
        The plateaus, "upper" or "lower", that were measured flat or falling. Each is given a rise
        of 1 MPa.
    """

    austenite_modulus_MPa: float
    martensite_modulus_MPa: float
    transformation_strain: float
    loading_MPa: tuple[float, float]
    unloading_MPa: tuple[float, float] | None
    strain_offset: float
    fully_transformed: bool
    levelled: tuple[str, ...]

    def superelastic(
        self, temperature_K: float = BODY_TEMPERATURE_K, slope_MPa_per_K: float | None = None
    ) -> Superelastic:
        """The law, at the temperature of the test.

        Parameters
        ----------
        temperature_K
            The temperature of the test. The default is 37 °C.
        slope_MPa_per_K
            The rise of both plateaus with temperature, which one test cannot give. Without it, the
            law holds at `temperature_K` only.

        Returns
        -------
        Superelastic
            The law with these constants.

        Raises
        ------
        NoSolution
            If the test has no lower plateau.
        """
        if self.unloading_MPa is None:
            raise NoSolution("the test has no lower plateau, so it defines no superelastic law")
        return Superelastic(
            austenite_modulus_MPa=self.austenite_modulus_MPa,
            martensite_modulus_MPa=self.martensite_modulus_MPa,
            transformation_strain=self.transformation_strain,
            loading_start_MPa=self.loading_MPa[0],
            loading_end_MPa=self.loading_MPa[1],
            unloading_start_MPa=self.unloading_MPa[0],
            unloading_end_MPa=self.unloading_MPa[1],
            reference_temperature_K=temperature_K,
            loading_slope_MPa_per_K=slope_MPa_per_K,
            unloading_slope_MPa_per_K=slope_MPa_per_K,
        )


def calibrate(curve: TensileCurve) -> Calibration:
    """Fit the austenite line, both plateaus and the martensite line.

    Parameters
    ----------
    curve
        A test whose first loading passes 3 % strain.

    Returns
    -------
    Calibration
        The lines' slopes and the stresses at their corners.

    Raises
    ------
    NoSolution
        If the curve shows no upper plateau or no martensite line.
    """
    standard = standard_values(curve)
    level = standard.upper_plateau_MPa
    if level is None or level <= 0:
        raise NoSolution("the first loading does not reach 3 % strain, so it has no upper plateau")
    early = curve.loading[curve.strain[curve.loading] < UPPER_PLATEAU_STRAIN]
    austenite = _between_stresses("austenite line", curve, early, 0.1 * level, 0.7 * level)
    seed = _around("upper plateau", curve, curve.loading, UPPER_PLATEAU_STRAIN)
    _require_plateau("upper plateau", seed, austenite)
    martensite, fully_transformed = _martensite_line(curve, seed)

    upper = _plateau("upper plateau", curve, curve.loading, seed, austenite, martensite)
    corners = {"upper": _corners(upper, austenite, martensite)}
    # A specimen that has shed its load by 2.5 % is keeping its strain, not reverting.
    if standard.lower_plateau_MPa is not None and standard.lower_plateau_MPa > 0.02 * level:
        seed = _around("lower plateau", curve, curve.unloading, LOWER_PLATEAU_STRAIN)
        if abs(seed.slope_MPa) < _STEEPEST_PLATEAU * martensite.slope_MPa:
            lower = _plateau("lower plateau", curve, curve.unloading, seed, austenite, martensite)
            corners["lower"] = _corners(lower, austenite, martensite)

    levelled = tuple(name for name, (low, high) in corners.items() if high - low < _LEAST_RISE_MPA)
    for name in levelled:
        middle = sum(corners[name]) / 2
        corners[name] = (middle - _LEAST_RISE_MPA / 2, middle + _LEAST_RISE_MPA / 2)
    offset = austenite.strain_at(0)
    if martensite.strain_at(0) <= offset:
        raise NoSolution("the martensite line leaves no transformation strain")
    return Calibration(
        austenite_modulus_MPa=austenite.slope_MPa,
        martensite_modulus_MPa=martensite.slope_MPa,
        transformation_strain=martensite.strain_at(0) - offset,
        loading_MPa=corners["upper"],
        unloading_MPa=corners["lower"][::-1] if "lower" in corners else None,
        strain_offset=offset,
        fully_transformed=fully_transformed,
        levelled=levelled,
    )


def _martensite_line(curve: TensileCurve, plateau: Line) -> tuple[Line, bool]:
    """From the rise beyond the plateau, short of yield; failing that, from the unloading."""
    strain, stress = curve.true_strain, curve.true_stress_MPa
    last = curve.envelope[-1]
    foot, top = plateau.stress_at(strain[last]), stress[last]
    if top > 1.25 * foot:
        rows = curve.envelope[strain[curve.envelope] > UPPER_PLATEAU_STRAIN]
        low, high = foot + 0.1 * (top - foot), foot + 0.55 * (top - foot)
        return _between_stresses("martensite line", curve, rows, low, high), True
    if not curve.unloading.size:
        raise NoSolution("the test ends on the upper plateau, so it shows no martensite line")
    rows = curve.unloading
    foot, top = stress[rows[len(rows) // 2]], stress[rows[0]]
    low, high = foot + 0.3 * (top - foot), foot + 0.9 * (top - foot)
    return _between_stresses("martensite line", curve, rows, low, high), False


def _plateau(
    part: str, curve: TensileCurve, rows: Rows, line: Line, austenite: Line, martensite: Line
) -> Line:
    """Refit on the middle 70 % between the corners, which move a little with each fit."""
    for _ in range(3):
        _require_plateau(part, line, austenite, martensite)
        start = line.meets(austenite)
        end = min(line.meets(martensite), curve.true_strain[rows].max())
        line = _around(part, curve, rows, (start + end) / 2, 0.35 * (end - start))
    _require_plateau(part, line, austenite, martensite)
    return line


def _corners(plateau: Line, austenite: Line, martensite: Line) -> tuple[float, float]:
    return plateau.stress_at(plateau.meets(austenite)), plateau.stress_at(plateau.meets(martensite))


def _require_plateau(part: str, line: Line, *elastic: Line) -> None:
    if abs(line.slope_MPa) >= _STEEPEST_PLATEAU * min(side.slope_MPa for side in elastic):
        raise NoSolution(f"the curve has no {part}: it is about as steep there as elsewhere")


def _around(
    part: str, curve: TensileCurve, rows: Rows, centre: float, reach: float = 0.007
) -> Line:
    rows = rows[np.abs(curve.true_strain[rows] - centre) <= reach]
    return robust_line(part, curve.true_strain[rows], curve.true_stress_MPa[rows])


def _between_stresses(part: str, curve: TensileCurve, rows: Rows, low: float, high: float) -> Line:
    stress = curve.true_stress_MPa[rows]
    rows = rows[(stress >= low) & (stress <= high)]
    return robust_line(part, curve.true_strain[rows], curve.true_stress_MPa[rows])
