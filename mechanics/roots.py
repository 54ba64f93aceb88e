"""Bracketed roots of whole arrays of equations."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from nitinol.mechanics.errors import NoSolution
from nitinol.mechanics.quantities import Floats


def bracketed_root(
    name: str,
    residual: Callable[..., Floats],
    low: ArrayLike,
    high: ArrayLike,
    *parameters: ArrayLike,
    tolerance: float = 1e-14,
) -> Floats:
    """Solve `residual(x, *parameters) = 0` elementwise, to an absolute tolerance on x."""
    from scipy.optimize.elementwise import find_root

    bracket = np.asarray(low, dtype=np.float64), np.asarray(high, dtype=np.float64)
    found = find_root(residual, bracket, args=parameters, tolerances={"xatol": tolerance})
    if not np.all(found.success):
        raise NoSolution(f"no {name} satisfies the model for this input")
    return np.asarray(found.x)
