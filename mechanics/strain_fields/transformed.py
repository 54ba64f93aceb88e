"""How much of a part transforms under tension (Weaver et al. 2023)."""

import numpy as np
from numpy.typing import ArrayLike

from nitinol.mechanics import quantities as check
from nitinol.mechanics.quantities import Floats


def transformed_size(
    size: ArrayLike, martensite_fraction: ArrayLike, hydrostatic_stress_MPa: ArrayLike
) -> Floats:
    """Σ size × the largest martensite fraction reached in hydrostatic tension.

    Parameters
    ----------
    size
        Each point's area or volume, of shape (..., points).
    martensite_fraction
        From 0 to 1, of shape (..., points, instants).
    hydrostatic_stress_MPa
        Of shape (..., points, instants), and positive in tension: minus Abaqus's pressure.

    Returns
    -------
    transformed
        The sum over the points, in the unit of `size`.
    """
    sizes = check.non_negative("size", size)
    fraction = check.fraction("martensite_fraction", martensite_fraction)
    stress = check.finite("hydrostatic_stress_MPa", hydrostatic_stress_MPa)
    check.require(fraction.ndim >= 2, "martensite_fraction needs the shape (..., points, instants)")
    check.common_shape(
        size=(*sizes.shape, 1), martensite_fraction=fraction.shape, hydrostatic=stress.shape
    )
    return np.asarray((sizes * np.where(stress > 0, fraction, 0).max(axis=-1)).sum(axis=-1))
