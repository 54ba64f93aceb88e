"""No crack starts while shear + a · hydrostatic stress stays at or below b."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nitinol.mechanics import quantities as check
from nitinol.mechanics.dang_van.mesoscopic import MesoscopicPath
from nitinol.mechanics.quantities import Flags, Floats


@dataclass(frozen=True)
class LimitLine:
    """The fatigue limit: shear stress + a · hydrostatic stress = b.

    Parameters
    ----------
    a
        The sensitivity to hydrostatic stress, zero or more.
    b_MPa
        b for full martensite.
    b_austenite_MPa
        b for austenite. With it, b is linear in the martensite fraction. Without it, b is constant,
        and an assessment marks every partly transformed point as extrapolated.
    """

    a: ArrayLike
    b_MPa: ArrayLike
    b_austenite_MPa: ArrayLike | None = None

    def __post_init__(self) -> None:
        check.non_negative("a", self.a)
        self.limit_MPa(1.0)

    def limit_MPa(self, martensite_fraction: ArrayLike) -> Floats:
        """The limit b at a given martensite fraction.

        Parameters
        ----------
        martensite_fraction
            From 0 to 1.

        Returns
        -------
        limit
            In MPa.
        """
        fraction = check.fraction("martensite_fraction", martensite_fraction)
        martensite = austenite = check.positive("b_MPa", self.b_MPa)
        if self.b_austenite_MPa is not None:
            austenite = check.positive("b_austenite_MPa", self.b_austenite_MPa)
        return austenite + fraction * (martensite - austenite)


@dataclass(frozen=True)
class Assessment:
    """Each point at its worst instant.

    Where a point does not shake down, `judged` and `safe` are false, and margin and safety factor
    are masked. Under the mask lie +inf and 0, so code that drops it errs on the safe side.

    Attributes
    ----------
    shear_MPa, hydrostatic_MPa
        The mesoscopic shear stress τ and the hydrostatic stress p at that instant.
    margin_MPa
        τ + a·p − b. A positive margin means failure.
    safety_factor
        b/(τ + a·p). It scales stress, not strain, and is infinite if no scaling reaches the line.
    safe, judged
        Whether the point lies on or below the line, and whether the criterion applies to it.
    extrapolated
        Whether a point that is not fully martensite was assessed with the b of full martensite.
    """

    shear_MPa: Floats
    hydrostatic_MPa: Floats
    margin_MPa: np.ma.MaskedArray[Any, np.dtype[np.float64]]
    safety_factor: np.ma.MaskedArray[Any, np.dtype[np.float64]]
    safe: Flags
    judged: Flags
    extrapolated: Flags


def assess(
    path: MesoscopicPath,
    line: LimitLine,
    *,
    martensite_fraction: ArrayLike,
    shakes_down: ArrayLike,
) -> Assessment:
    """Assess stable cycles against the fatigue limit.

    Parameters
    ----------
    path
        The cycles, from `mesoscopic_path`.
    line
        The limit. Its constants broadcast against the points.
    martensite_fraction, shakes_down
        One value for each point, from `stable_loop` or `stable_cycle`.

    Returns
    -------
    Assessment
        The margin and the safety factor of each point.
    """
    elastic = np.asarray(shakes_down)
    check.require(elastic.dtype == bool, "shakes_down must be true or false")
    slope, limit = check.finite("a", line.a), line.limit_MPa(martensite_fraction)
    shape = check.common_shape(
        path=path.radius_MPa.shape, a=slope.shape, b=limit.shape, shakes_down=elastic.shape
    )
    combined = path.shear_MPa + slope[..., None] * path.hydrostatic_MPa
    worst = combined.argmax(axis=-1)[..., None]
    shear, hydrostatic, demand = (
        np.broadcast_to(
            np.take_along_axis(np.broadcast_to(values, combined.shape), worst, -1)[..., 0], shape
        )
        for values in (path.shear_MPa, path.hydrostatic_MPa, combined)
    )
    judged = np.broadcast_to(elastic, shape)
    factor = np.divide(limit, demand, out=np.full(shape, np.inf), where=demand > 0)
    partly_transformed = np.asarray(martensite_fraction, dtype=np.float64) < 1 - 1e-9
    return Assessment(
        shear_MPa=shear,
        hydrostatic_MPa=hydrostatic,
        margin_MPa=np.ma.MaskedArray(
            np.where(judged, demand - limit, np.inf), ~judged, fill_value=np.inf
        ),
        safety_factor=np.ma.MaskedArray(np.where(judged, factor, 0.0), ~judged, fill_value=0.0),
        safe=judged & (demand <= limit),
        judged=judged,
        extrapolated=judged & partly_transformed & (line.b_austenite_MPa is None),
    )


def calibrate_line(shear_MPa: ArrayLike, hydrostatic_MPa: ArrayLike) -> LimitLine:
    """The line through the peaks of two cycles at the fatigue limit; least squares for more.

    Parameters
    ----------
    shear_MPa, hydrostatic_MPa
        The mesoscopic shear stress and the hydrostatic stress at each peak, of shape (cycles,).

    Returns
    -------
    LimitLine
        With a constant b.

    Examples
    --------
    Both peaks lie on the line τ + 0.5·p = 150 MPa.

    >>> line = calibrate_line(shear_MPa=[100, 50], hydrostatic_MPa=[100, 200])
    >>> round(line.a, 6), round(line.b_MPa, 6)
    (0.5, 150.0)
    """
    shear = check.non_negative("shear_MPa", shear_MPa)
    hydrostatic = check.finite("hydrostatic_MPa", hydrostatic_MPa)
    check.paired_records(2, shear_MPa=shear, hydrostatic_MPa=hydrostatic)
    check.require(np.ptp(hydrostatic) > 0, "hydrostatic_MPa must differ between the limit cycles")
    slope, intercept = np.polyfit(hydrostatic, shear, 1)
    if abs(slope) < 1e-12:
        slope = 0.0
    check.require(slope <= 0, "shear_MPa must fall as hydrostatic_MPa rises along the limit")
    return LimitLine(float(abs(slope)), float(intercept))
