"""Line up a law's constants with the points that they apply to."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from nitinol.mechanics.constitutive.laws import Law
from nitinol.mechanics.quantities import Floats

SameLaw = TypeVar("SameLaw", bound=Law)


def per_point(array: Floats, points: tuple[int, ...], *trailing: int) -> Floats:
    """Broadcast over the axes of `points`, and flatten those into one."""
    shape = (*points, *trailing)
    # A broadcast view is read-only, and would have to be copied for a kernel.
    whole = array if np.shape(array) == shape else np.broadcast_to(array, shape)
    return np.reshape(whole, (math.prod(points), *trailing))


def constants_shape(law: Law) -> tuple[int, ...]:
    return np.broadcast_shapes(*(np.shape(value) for value in vars(law).values()))


def rearranged(law: SameLaw, rearrange: Callable[[Floats], Floats]) -> SameLaw:
    """The same law with every constant reshaped or indexed alike."""
    changes: dict[str, Any] = {
        name: rearrange(np.asarray(value, dtype=np.float64))
        for name, value in vars(law).items()
        if value is not None
    }
    return replace(law, **changes)


def with_step_axis(law: SameLaw) -> SameLaw:
    return rearranged(law, lambda constant: constant[..., None])
