"""Symmetric tensors, stored on the last axis as 11, 22, 33, 12, 13, 23.

Shear strains are tensor components: half of the engineering shear that Abaqus writes.
"""

import numpy as np
from numpy.typing import ArrayLike

from nitinol.mechanics import quantities as check
from nitinol.mechanics.quantities import Floats

__all__ = ["COMPONENTS", "from_engineering_shear", "from_matrix", "to_matrix", "uniaxial"]

COMPONENTS = ("11", "22", "33", "12", "13", "23")
"""The order of the components on the last axis."""
_ROWS, _COLUMNS = [0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]


def checked(name: str, tensor: ArrayLike) -> Floats:
    array = check.finite(name, tensor)
    check.require(
        array.shape[-1:] == (6,),
        f"{name} needs the components {', '.join(COMPONENTS)} on its last axis; "
        f"got shape {array.shape}",
    )
    return array


def checked_path(name: str, path: ArrayLike, least_instants: int) -> Floats:
    array = checked(name, path)
    check.require(
        array.ndim >= 2 and array.shape[-2] >= least_instants,
        f"{name} needs the shape (..., instants, 6) with {least_instants} or more instants; "
        f"got shape {array.shape}",
    )
    return array


def to_matrix(tensor: ArrayLike) -> Floats:
    """Write symmetric tensors as matrices.

    Parameters
    ----------
    tensor
        The components 11, 22, 33, 12, 13, 23, of shape (..., 6).

    Returns
    -------
    matrix
        Of shape (..., 3, 3), in the same unit.
    """
    return checked("tensor", tensor)[..., [[0, 3, 4], [3, 1, 5], [4, 5, 2]]]


def from_matrix(matrix: ArrayLike) -> Floats:
    """Write symmetric matrices as six components.

    Parameters
    ----------
    matrix
        Of shape (..., 3, 3), and symmetric within 1e-6 of its largest entry.

    Returns
    -------
    tensor
        The components 11, 22, 33, 12, 13, 23, of shape (..., 6), in the same unit.
    """
    array = check.finite("matrix", matrix)
    check.require(array.shape[-2:] == (3, 3), f"matrix must be 3 by 3; got shape {array.shape}")
    skew = np.abs(array - np.swapaxes(array, -1, -2)).max(axis=(-1, -2))
    check.require(skew <= 1e-6 * np.abs(array).max(axis=(-1, -2)), "matrix must be symmetric")
    return array[..., _ROWS, _COLUMNS]


def from_engineering_shear(strain: ArrayLike) -> Floats:
    """Halve the three shear components of a strain.

    Parameters
    ----------
    strain
        Strains with engineering shears, of shape (..., 6).

    Returns
    -------
    tensor
        The same strains with tensor shears.
    """
    return np.asarray(checked("strain", strain) * [1, 1, 1, 0.5, 0.5, 0.5])


def uniaxial(value: ArrayLike) -> Floats:
    """The tensor whose only component is 11.

    Parameters
    ----------
    value
        That component, a strain or a stress, of any shape.

    Returns
    -------
    tensor
        Of shape (..., 6), with a new last axis.
    """
    return np.where(np.arange(6) == 0, check.finite("value", value)[..., None], 0.0)
