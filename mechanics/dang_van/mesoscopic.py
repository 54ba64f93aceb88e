"""From the stress cycle of a point to the stresses in its most loaded grains."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from nitinol.mechanics import tensors
from nitinol.mechanics.errors import NoSolution
from nitinol.mechanics.quantities import Floats


@dataclass(frozen=True)
class MesoscopicPath:
    """The stresses at each instant, and the smallest ball around the deviatoric path.

    Attributes
    ----------
    shear_MPa
        The largest shear stress of the deviator less the centre, of shape (..., instants).
    hydrostatic_MPa
        Positive in tension, of shape (..., instants).
    centre_MPa
        The ball's centre, a tensor of shape (..., 6).
    radius_MPa
        The ball's radius, a Frobenius norm, with one value for each point.
    """

    shear_MPa: Floats
    hydrostatic_MPa: Floats
    centre_MPa: Floats
    radius_MPa: Floats


def mesoscopic_path(stress_MPa: ArrayLike) -> MesoscopicPath:
    """The stresses in the most loaded grains of each point, over its stable cycle.

    Parameters
    ----------
    stress_MPa
        Cycles of shape (..., instants, 6), with at least two instants. Order and spacing of the
        instants do not matter.

    Returns
    -------
    MesoscopicPath
        The input for `assess`.
    """
    from nitinol.mechanics.compilation import over_points
    from nitinol.mechanics.dang_van.ball_kernel import mesoscopic_stresses

    stress = tensors.checked_path("stress_MPa", stress_MPa, 2)
    *points, instants, _ = stress.shape
    stress = stress.reshape(-1, instants, 6)
    count = len(stress)
    centre, radius, proved = np.empty((count, 6)), np.empty(count), np.empty(count, dtype=bool)
    shear, hydrostatic = np.empty((count, instants)), np.empty((count, instants))
    over_points(
        mesoscopic_stresses, count, instants, stress, centre, radius, shear, hydrostatic, proved
    )
    if not proved.all():
        raise NoSolution(f"the smallest ball was not found for path {np.argmin(proved)}")
    return MesoscopicPath(
        shear.reshape(*points, instants),
        hydrostatic.reshape(*points, instants),
        centre.reshape(*points, 6),
        radius.reshape(points),
    )
