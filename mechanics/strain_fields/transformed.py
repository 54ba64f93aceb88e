"""How much of a part transforms under tension (Weaver et al. 2023)."""

import numpy as np
from numpy.typing import ArrayLike

from nitinol.mechanics import quantities as check
from nitinol.mechanics.quantities import Floats


def transformed_size(
    size: ArrayLike, martensite_fraction: ArrayLike, hydrostatic_stress_MPa: ArrayLike
) -> Floats:
    """Σ size × the largest fraction reached in hydrostatic tension, in the unit of `size`.

    `size` is each point's area or volume, of shape (..., points); the others have the shape
    (..., points, instants). Hydrostatic stress is positive in tension: minus Abaqus's pressure.
    """
    sizes = check.non_negative("size", size)
    fraction = check.fraction("martensite_fraction", martensite_fraction)
    stress = check.finite("hydrostatic_stress_MPa", hydrostatic_stress_MPa)
    check.require(fraction.ndim >= 2, "martensite_fraction needs the shape (..., points, instants)")
    check.common_shape(
        size=(*sizes.shape, 1), martensite_fraction=fraction.shape, hydrostatic=stress.shape
    )
    return np.asarray((sizes * np.where(stress > 0, fraction, 0).max(axis=-1)).sum(axis=-1))
