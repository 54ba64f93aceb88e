"""Growth rates from one specimen's record of crack length against cycles."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from nitinol.mechanics import quantities as check
from nitinol.mechanics.quantities import Floats


@dataclass(frozen=True)
class GrowthRates:
    """Crack growth rates along one specimen's record, each array of shape (rates,).

    Attributes
    ----------
    cycles, crack_mm
        The cycle count of each rate, and the length at which to compute its ΔK.
    rate_mm_per_cycle
        da/dN. Noise can make a rate negative.
    """

    cycles: Floats
    crack_mm: Floats
    rate_mm_per_cycle: Floats


def secant_rates(cycles: ArrayLike, crack_mm: ArrayLike) -> GrowthRates:
    """The slope between neighbouring readings, at their mean length.

    Parameters
    ----------
    cycles, crack_mm
        One specimen's readings, of shape (readings,), with the cycles rising.

    Returns
    -------
    GrowthRates
        One rate fewer than there are readings.
    """
    count, length = _record(cycles, crack_mm, 2)
    return GrowthRates(
        (count[1:] + count[:-1]) / 2,
        (length[1:] + length[:-1]) / 2,
        np.diff(length) / np.diff(count),
    )


def polynomial_rates(cycles: ArrayLike, crack_mm: ArrayLike, window: int = 7) -> GrowthRates:
    """The incremental polynomial method: a parabola through each `window` successive readings.

    Parameters
    ----------
    cycles, crack_mm
        One specimen's readings, of shape (readings,), with the cycles rising.
    window
        An odd number of readings, at least 3.

    Returns
    -------
    GrowthRates
        The slope and the fitted length at the middle reading of each window.
    """
    check.require(window >= 3 and window % 2 == 1, "window must be odd and at least 3", window)
    count, length = _record(cycles, crack_mm, window)
    counts, lengths = sliding_window_view(count, window), sliding_window_view(length, window)
    middle, span = counts[:, window // 2], counts[:, -1] - counts[:, 0]
    design = ((counts - middle[:, None]) / span[:, None])[..., None] ** np.arange(3)
    coefficients = (np.linalg.pinv(design) @ lengths[..., None])[..., 0]
    return GrowthRates(middle.copy(), coefficients[:, 0], coefficients[:, 1] / span)


def _record(cycles: ArrayLike, crack_mm: ArrayLike, least: int) -> tuple[Floats, Floats]:
    count, length = check.non_negative("cycles", cycles), check.positive("crack_mm", crack_mm)
    check.paired_records(least, cycles=count, crack_mm=length)
    check.require(np.diff(count, prepend=-1) > 0, "cycles must rise from reading to reading", count)
    return count, length
