"""The peaks of a compiled log density."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.inference.problem import LogDensity

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Peak:
    """A local maximum."""

    height: float
    point: Floats


def climb(density: LogDensity, start: Floats, low: Floats, high: Floats, exact: bool) -> Peak:
    """The peak above a point, within bounds. A coordinate whose bounds meet is held fixed."""
    from scipy.optimize import minimize

    def cost(point: Floats) -> tuple[float, Floats]:
        value, gradient = density(point)
        if not (np.isfinite(value) and np.isfinite(gradient).all()):
            return 1e100, np.zeros_like(point)
        return -value, -gradient

    found = minimize(
        cost,
        np.clip(start, low, high),
        jac=True,
        method="L-BFGS-B",
        bounds=list(zip(low, high, strict=True)),
        options={"maxiter": 1000, "ftol": 1e-12} if exact else {"maxiter": 100, "ftol": 1e-6},
    )
    return Peak(-float(found.fun), found.x)
