"""Roots of increasing functions, for a whole batch of draws at once."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def crossing(
    excess: Callable[[Floats], Floats], low: float, high: float, tolerance: float = 1e-6
) -> Floats:
    """Where ``excess`` rises through zero, or the nearer end if it does not, by bisection."""
    step = (high - low) / 2
    point = np.array([low + step])
    while step > tolerance:
        step /= 2
        point = point + np.where(excess(point) > 0, -step, step)
    return point
