"""Richardson extrapolation and the grid convergence index, from three meshes."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from nitinol.mechanics import quantities as check
from nitinol.mechanics.errors import NoSolution
from nitinol.mechanics.quantities import Floats

_THREE_MESH_SAFETY_FACTOR = 1.25


@dataclass(frozen=True)
class MeshConvergence:
    """What three meshes show of the discretisation error.

    Attributes
    ----------
    order
        The observed order of convergence.
    extrapolated
        The result at zero element length, in the unit of the results.
    convergence_index
        The uncertainty of the finest result, as a fraction of it, with a safety factor of 1.25.
    """

    order: Floats
    extrapolated: Floats
    convergence_index: Floats


def mesh_convergence(
    fine: ArrayLike, medium: ArrayLike, coarse: ArrayLike, refinement_ratio: ArrayLike
) -> MeshConvergence:
    """Richardson extrapolation and the grid convergence index, from three meshes.

    Parameters
    ----------
    fine, medium, coarse
        The same result on each mesh, in any one unit.
    refinement_ratio
        The ratio of element lengths, above 1 and the same for both refinements.

    Returns
    -------
    MeshConvergence
        The order, the extrapolated result and the uncertainty.

    Raises
    ------
    NoSolution
        If the results do not converge monotonically.

    Examples
    --------
    The results are 1 + h² for element lengths h of 0.1, 0.2 and 0.4.

    >>> meshes = mesh_convergence(1.01, 1.04, 1.16, refinement_ratio=2)
    >>> print(f"order {meshes.order:.3f}, limit {meshes.extrapolated:.3f}")
    order 2.000, limit 1.000
    """
    f1, f2 = check.finite("fine", fine), check.finite("medium", medium)
    ratio = check.finite("refinement_ratio", refinement_ratio)
    check.require(ratio > 1, "refinement_ratio must exceed 1", ratio)
    check.require(f1 != 0, "fine must not be zero, as the convergence index is relative to it")
    last, earlier = f2 - f1, check.finite("coarse", coarse) - f2
    if np.any(np.sign(last) * np.sign(earlier) <= 0):
        raise NoSolution("the results do not change in one direction, so they have no order")
    gain = earlier / last
    if np.any(gain <= 1):
        raise NoSolution("the results diverge: refining changes them no less than it did before")
    return MeshConvergence(
        order=np.log(gain) / np.log(ratio),
        extrapolated=f1 - last / (gain - 1),
        convergence_index=_THREE_MESH_SAFETY_FACTOR * np.abs(last / f1) / (gain - 1),
    )
