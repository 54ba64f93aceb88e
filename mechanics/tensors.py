"""Symmetric tensors, stored on the last axis as 11, 22, 33, 12, 13, 23.

Shear strains are tensor components: half of the engineering shear that Abaqus writes.
"""

import numpy as np
from numpy.typing import ArrayLike

from nitinol.mechanics import quantities as check
from nitinol.mechanics.quantities import Floats

__all__ = ["COMPONENTS", "from_engineering_shear", "from_matrix", "to_matrix", "uniaxial"]

COMPONENTS = ("11", "22", "33", "12", "13", "23")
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
    return checked("tensor", tensor)[..., [[0, 3, 4], [3, 1, 5], [4, 5, 2]]]


def from_matrix(matrix: ArrayLike) -> Floats:
    array = check.finite("matrix", matrix)
    check.require(array.shape[-2:] == (3, 3), f"matrix must be 3 by 3; got shape {array.shape}")
    skew = np.abs(array - np.swapaxes(array, -1, -2)).max(axis=(-1, -2))
    check.require(skew <= 1e-6 * np.abs(array).max(axis=(-1, -2)), "matrix must be symmetric")
    return array[..., _ROWS, _COLUMNS]


def from_engineering_shear(strain: ArrayLike) -> Floats:
    """Halve the three shear components of a strain."""
    return np.asarray(checked("strain", strain) * [1, 1, 1, 0.5, 0.5, 0.5])


def uniaxial(value: ArrayLike) -> Floats:
    """The tensor whose only component is 11."""
    return np.where(np.arange(6) == 0, check.finite("value", value)[..., None], 0.0)
