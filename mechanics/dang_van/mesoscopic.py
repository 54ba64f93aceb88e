"""From the stress cycle of a point to the stresses in its most loaded grains."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from nitinol.mechanics import tensors
from nitinol.mechanics.errors import NoSolution
from nitinol.mechanics.quantities import Floats


@dataclass(frozen=True)
class MesoscopicPath:
    """Shear and hydrostatic stress at each instant, and the ball around the deviatoric path.

    The centre is a tensor, and the radius a Frobenius norm.
    """

    shear_MPa: Floats
    hydrostatic_MPa: Floats
    centre_MPa: Floats
    radius_MPa: Floats


def mesoscopic_path(stress_MPa: ArrayLike) -> MesoscopicPath:
    """For cycles of shape (..., instants, 6). Order and spacing of the instants do not matter."""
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
