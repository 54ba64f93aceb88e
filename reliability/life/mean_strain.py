"""The mean-strain curve g: a load acts as the equivalent amplitude load · exp(g(mean strain))."""

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.inference.operations import Array
from nitinol.reliability.inference.values import Values

COEFFICIENTS = "mean_strain_coefficients"
# Gaussian bumps make g a smooth random curve, free to rise or fall. With this width its values
# 2 % of mean strain apart have a correlation of 0.6.
_KNOTS = np.arange(-0.06, 0.1201, 0.015)
_WIDTH = 0.014
LARGEST_MEAN_STRAIN = 0.12
SMALLEST_MEAN_STRAIN = -0.06
COUNT = len(_KNOTS)


def basis(mean_strain: NDArray[np.float64]) -> NDArray[np.float64]:
    """The bumps at these mean strains, less their values at zero so that g(0) = 0."""

    def bumps(at: NDArray[np.float64]) -> NDArray[np.float64]:
        heights: NDArray[np.float64] = np.exp(-0.5 * ((at[:, None] - _KNOTS) / _WIDTH) ** 2)
        heights /= np.linalg.norm(heights, axis=1, keepdims=True)
        return heights

    return bumps(np.clip(mean_strain, SMALLEST_MEAN_STRAIN, LARGEST_MEAN_STRAIN)) - bumps(
        np.zeros(1)
    )


def log_equivalent_factor(values: Values, basis_rows: Array) -> Array:
    """g for each row of the basis."""
    shape = (values[COEFFICIENTS][..., None, :] * basis_rows).sum(axis=-1)
    return values["mean_strain_effect"] * shape
