"""The scalar functions that generated code calls. Each is compiled when first used."""

import math
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic, overload, register_jitable
from numpy.typing import NDArray

from nitinol.reliability.inference.operations import LOG_ROOT_TWO_PI, SERIES_FROM


@intrinsic
def at_address(context: Any, address: Any) -> Any:
    """An integer as the pointer that ``carray`` takes."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.inttoptr(arguments[0], context.get_value_type(types.voidptr))

    return types.voidptr(address), generate


def _on_scalars(function: Any) -> Any:
    """Compile the function for plain numbers, and leave room for a version on lanes."""

    def pick(*arguments: Any) -> Any:
        plain = all(isinstance(argument, types.Number | types.Boolean) for argument in arguments)
        return function if plain else None

    overload(function, strict=False)(pick)
    return function


@register_jitable
def all_finite(value: float, gradient: NDArray[np.float64]) -> bool:
    for index in range(gradient.size):
        value += 0.0 * gradient[index]
    return math.isfinite(value)


@_on_scalars
def select(condition: bool, if_true: float, if_false: float) -> float:
    return if_true if condition else if_false


@_on_scalars
def log_add(a: float, b: float) -> tuple[float, float, float]:
    """ln(eᵃ + eᵇ) and its two derivatives."""
    gap = abs(a - b)
    ratio = 0.0 if gap > 700 else math.exp(-gap)
    value = max(a, b) + (ratio if gap > 37 else math.log1p(ratio))
    larger = 1 / (1 + ratio)
    return (value, larger, ratio * larger) if a > b else (value, ratio * larger, larger)


@_on_scalars
def log_normal_cdf(z: float) -> tuple[float, float]:
    """ln Φ(z) and its derivative."""
    log_density = -0.5 * z * z - LOG_ROOT_TWO_PI
    if z < -SERIES_FROM:
        r = 1 / (z * z)
        mills_ratio = -(1 - r * (1 - 3 * r * (1 - 5 * r * (1 - 7 * r)))) / z
        return log_density + math.log(mills_ratio), 1 / mills_ratio
    if z > 38:
        return 0.0, 0.0
    tail = 0.5 * math.erfc(abs(z) * 0.7071067811865476)
    if z > 0:
        return math.log1p(-tail), math.exp(log_density) / (1 - tail)
    return math.log(tail), math.exp(log_density) / tail


@_on_scalars
def reweigh(largest: float, term: float) -> tuple[float, float, float]:
    """The new largest term, the factor on what is summed so far, and the term's weight."""
    if term > largest:
        return term, math.exp(largest - term), 1.0
    return largest, 1.0, math.exp(term - largest)


@register_jitable
def rescale(array: NDArray[np.float64], factor: float) -> None:
    for index in range(array.size):
        array[index] = array[index] * factor if factor else 0.0


@register_jitable
def add_scaled(total: NDArray[np.float64], array: NDArray[np.float64], factor: float) -> None:
    for index in range(array.size):
        total[index] += factor * array[index]
