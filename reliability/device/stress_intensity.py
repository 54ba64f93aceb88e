"""The largest range of stress intensity at any inclusion in a device."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nitinol.reliability.errors import InputError
from nitinol.reliability.inference.roots import crossing

Floats = NDArray[np.float64]
_RANGE_MPA_ROOT_M = (1e-4, 1e3)


def largest_stress_intensity(
    stress_range_MPa: ArrayLike,
    size: ArrayLike,
    count_above: Callable[[Floats], Floats],
    probabilities: ArrayLike = (0.05, 0.5, 0.95),
    shape_factor: float = 0.65,
) -> Floats:
    """Quantiles of the largest ΔK = Y · Δσ · √(π · root-area) at any inclusion in a device.

    The inclusions form a Poisson process, so P(largest ≤ k) = exp(−Σ size · count_above(x(k))),
    where x(k) is the root-area at which a point's ΔK is k.

    Parameters
    ----------
    stress_range_MPa
        Δσ at each point.
    size
        Each point's area or volume.
    count_above
        A function from root-areas, in µm, to the expected number of larger inclusions in one unit
        of ``size``.
    probabilities
        The levels of the quantiles, between 0 and 1.
    shape_factor
        Y; by default, that of a surface defect.

    Returns
    -------
    intensity_range
        ΔK at each of the probabilities, in MPa√m.
    """
    stress, sizes = np.broadcast_arrays(np.abs(stress_range_MPa), np.asarray(size, dtype=float))
    levels = np.atleast_1d(np.asarray(probabilities, dtype=float))
    if not (np.isfinite(stress).all() and (sizes >= 0).all() and (stress * sizes).any()):
        raise InputError("The points need finite stress ranges and sizes, and not all zero.")
    if not ((levels > 0) & (levels < 1)).all():
        raise InputError("Every probability must lie between 0 and 1.")
    stress, sizes = stress[stress > 0], sizes[stress > 0]

    def excess(log_k: Floats) -> Floats:
        root_area_um = 1e6 / np.pi * (np.exp(log_k)[:, None] / (shape_factor * stress)) ** 2
        return np.asarray(-np.log(levels) - count_above(root_area_um) @ sizes)

    return np.exp(crossing(excess, *np.log(_RANGE_MPA_ROOT_M)))
