"""The mean-strain curve g: a load acts as the equivalent amplitude load · exp(g(mean strain))."""

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.inference.operations import Array
from nitinol.reliability.inference.problem import Curve
from nitinol.reliability.inference.values import Values

COEFFICIENTS = "mean_strain_coefficients"
# Gaussian bumps make g a smooth random curve, free to rise or fall. With this width its values
# 2 % of mean strain apart have a correlation of 0.6.
_KNOTS = np.arange(-0.06, 0.1201, 0.015)
_WIDTH = 0.014
LARGEST_MEAN_STRAIN = 0.12
SMALLEST_MEAN_STRAIN = -0.06
COUNT = len(_KNOTS)
# Roughly how well one test fixes ln load. It only scales the sampler's coordinates.
_SPECIMEN_PRECISION = 0.1


def basis(mean_strain: NDArray[np.float64]) -> NDArray[np.float64]:
    """The bumps at these mean strains, less their values at zero so that g(0) = 0."""

    def bumps(at: NDArray[np.float64]) -> NDArray[np.float64]:
        heights: NDArray[np.float64] = np.exp(-0.5 * ((at[:, None] - _KNOTS) / _WIDTH) ** 2)
        heights /= np.linalg.norm(heights, axis=1, keepdims=True)
        return heights

    return bumps(np.clip(mean_strain, SMALLEST_MEAN_STRAIN, LARGEST_MEAN_STRAIN)) - bumps(
        np.zeros(1)
    )


def sampled_as(mean_strain: NDArray[np.float64]) -> Curve:
    """The directions among the coefficients on which tests at these mean strains bear."""
    rows = basis(mean_strain)
    squares, directions = np.linalg.eigh(rows.T @ rows)
    directions = directions.T[::-1]
    informed = directions[: int(np.sum(squares > 1e-12 * squares.max())) or 1]
    # What all the tests share is taken up by the law's own level.
    spread = (rows @ informed.T).var(axis=0)
    return Curve("mean_strain_effect", directions, len(rows) * spread / _SPECIMEN_PRECISION**2)


def log_equivalent_factor(values: Values, basis_rows: Array) -> Array:
    """g for each row of the basis."""
    shape = (values[COEFFICIENTS][..., None, :] * basis_rows).sum(axis=-1)
    return values["mean_strain_effect"] * shape
