"""Range checks that turn input into float arrays, or name the quantity at fault."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nitinol.mechanics.errors import UnphysicalInput

Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
# What an unchecked `*_core` formula works on: a number, an array or a symbolic tensor.
Operand: TypeAlias = Any


def require(holds: ArrayLike, rule: str, shown: ArrayLike | None = None) -> None:
    """Raise `rule` unless it holds everywhere, quoting `shown` at the first place it does not."""
    holds = np.asarray(holds)
    if holds.all():
        return
    if shown is not None:
        place = np.unravel_index(np.argmin(holds), holds.shape)
        rule += f"; got {np.broadcast_to(shown, holds.shape)[place]:.6g}"
        if holds.size > 1:
            rule += f" at index {', '.join(str(index) for index in place)}"
    raise UnphysicalInput(rule)


def finite(name: str, value: ArrayLike) -> Floats:
    if np.ma.is_masked(value):
        raise UnphysicalInput(f"{name} has masked entries")
    try:
        array = np.asarray(value, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise UnphysicalInput(f"{name} must be a number or an array of numbers") from error
    require(np.isfinite(array), f"{name} must be finite", array)
    return array


def positive(name: str, value: ArrayLike) -> Floats:
    array = finite(name, value)
    require(array > 0, f"{name} must be positive", array)
    return array


def negative(name: str, value: ArrayLike) -> Floats:
    array = finite(name, value)
    require(array < 0, f"{name} must be negative", array)
    return array


def non_negative(name: str, value: ArrayLike) -> Floats:
    array = finite(name, value)
    require(array >= 0, f"{name} must not be negative", array)
    return array


def below(name: str, value: ArrayLike, limit: float) -> Floats:
    array = finite(name, value)
    require(array < limit, f"{name} must be below {limit:g}", array)
    return array


def fraction(name: str, value: ArrayLike) -> Floats:
    array = finite(name, value)
    require((array >= 0) & (array <= 1), f"{name} must lie between 0 and 1", array)
    return array


def strain(name: str, value: ArrayLike) -> Floats:
    """No nitinol survives a strain of 0.5, so one that large is almost surely a percentage."""
    array = finite(name, value)
    require(np.abs(array) < 0.5, f"{name} must be a fraction below 0.5, not a percentage", array)
    return array


def positive_strain(name: str, value: ArrayLike) -> Floats:
    return positive(name, strain(name, value))


def poisson_ratio(value: ArrayLike) -> Floats:
    return below("poisson_ratio", non_negative("poisson_ratio", value), 0.5)


def common_shape(**shapes: tuple[int, ...]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*shapes.values())
    except ValueError as error:
        listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items() if shape)
        raise UnphysicalInput(f"these shapes do not broadcast together: {listed}") from error


def paired_records(least: int, **columns: Floats) -> None:
    """The columns of one record: one-dimensional, equally long, and at least `least` long."""
    names = " and ".join(columns)
    shapes = {column.shape for column in columns.values()}
    require(
        len(shapes) == 1 and all(len(shape) == 1 for shape in shapes),
        f"{names} must be one-dimensional and of equal length",
    )
    require(shapes.pop()[0] >= least, f"{names} need at least {least} readings")
