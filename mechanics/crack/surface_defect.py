"""A semicircular surface crack, small against the part, sized by the root of its area."""

import math

import numpy as np
from numpy.typing import ArrayLike

from nitinol.mechanics import murakami
from nitinol.mechanics.crack.transformation_zone import TransformingTip
from nitinol.mechanics.errors import NoSolution
from nitinol.mechanics.quantities import Floats

ROOT_AREA_PER_DEPTH = math.sqrt(math.pi / 2)


def surface_defect_intensity(
    stress_MPa: ArrayLike, root_area_um: ArrayLike, tip: TransformingTip | None = None
) -> Floats:
    """Murakami's K; with a `tip`, that of a crack deeper by λK_e², which has a closed form.

    Parameters
    ----------
    stress_MPa
        The stress σ, zero or more. With a `tip`, it must be below the start of transformation.
    root_area_um
        The root x of the semicircular crack's area.
    tip
        The transforming material, which gives λ.

    Returns
    -------
    intensity
        K = 0.65·σ·√(πx), or the effective K_e, in MPa√m.
    """
    elastic = murakami.stress_intensity(stress_MPa, root_area_um)
    if tip is None:
        return elastic
    depth_mm = 1e-3 * np.asarray(root_area_um, dtype=np.float64) / ROOT_AREA_PER_DEPTH
    feedback = tip.lengthening_mm() * elastic**2 / depth_mm
    if np.any(feedback >= 1) or np.any(np.greater_equal(stress_MPa, tip.start_stress_MPa)):
        raise NoSolution(
            "no effective stress intensity exists: the stress must stay below start_stress_MPa, "
            "or the transformation is no longer confined to the crack tip"
        )
    return np.asarray(elastic / np.sqrt(1 - feedback))
