"""The functions that generated code calls on lanes. The C library has none, so these are series.

They have no branches, and agree with the scalar ones to about 1e-14.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numba.extending import overload, register_jitable
from numpy.polynomial import Chebyshev, Polynomial
from scipy.special import erfcx

from nitinol.reliability.inference.compiler import runtime
from nitinol.reliability.inference.compiler.lanes import (
    LANES,
    binary_exponent,
    choose,
    in_every_lane,
    multiply_add,
    power_of_two,
)

# ln 2 in two parts, of which the first times any exponent is exact.
_LOG_TWO = round(math.log(2) * 2**32) / 2**32
_LOG_TWO_REST = -4.2009150726810846e-11
_EXPM1_SERIES = tuple(1 / math.factorial(n) for n in range(12, 0, -1))
_ATANH_SERIES = tuple(2 / n for n in range(19, 0, -2))
_BEND = 5.0


def _scaled_tail(t: Any) -> Any:
    """Φ(−z)·exp(z²/2)·(z + 5), which is nearly flat in t = (z − 5)/(z + 5)."""
    z = _BEND * (1 + t) / (1 - t)
    return erfcx(z / math.sqrt(2)) / 2 * (z + _BEND)


_TAIL_SERIES = tuple(Chebyshev.interpolate(_scaled_tail, 21).convert(kind=Polynomial).coef[::-1])


def _on_lanes(function: Any) -> Callable[[Any], Any]:
    """Use the decorated code for this function whenever an argument has lanes."""

    def register(code: Any) -> Any:
        def pick(*arguments: Any) -> Any:
            return code if LANES in arguments else None

        overload(function, strict=False, jit_options={"forceinline": True})(pick)
        return code

    return register


@register_jitable(forceinline=True)
def _polynomial(coefficients: tuple[float, ...], x: Any) -> Any:
    """Horner's rule on the odd and even terms apart, which the processor overlaps."""
    square = x * x
    odd, even = in_every_lane(0.0), in_every_lane(0.0)
    for index in range(0, len(coefficients), 2):
        odd = multiply_add(odd, square, coefficients[index])
        even = multiply_add(even, square, coefficients[index + 1])
    return multiply_add(odd, x, even)


@_on_lanes(runtime.select)
def _select(condition: Any, if_true: Any, if_false: Any) -> Any:
    return choose(condition, if_true, if_false)


@_on_lanes(math.exp)
def _exp(x: Any) -> Any:
    held = min(max(x, -708.0), 709.0)
    twos = math.floor(multiply_add(held, 1 / math.log(2), 0.5))
    rest = multiply_add(twos, -_LOG_TWO_REST, multiply_add(twos, -_LOG_TWO, held))
    value = multiply_add(_polynomial(_EXPM1_SERIES, rest), rest, 1.0) * power_of_two(twos)
    return choose(x < -708.0, 0.0, choose(x > 709.0, np.inf, value))


@_on_lanes(math.expm1)
def _expm1(x: Any) -> Any:
    return choose(abs(x) < 0.3, x * _polynomial(_EXPM1_SERIES, x), math.exp(x) - 1.0)


@_on_lanes(math.log)
def _log(x: Any) -> Any:
    twos = binary_exponent(x * math.sqrt(2))
    near_one = x * power_of_two(-twos)
    ratio = (near_one - 1.0) / (near_one + 1.0)
    value = multiply_add(twos, math.log(2), ratio * _polynomial(_ATANH_SERIES, ratio * ratio))
    return choose(x > 0.0, choose(x < 1e307, value, np.inf), choose(x == 0.0, -np.inf, np.nan))


@_on_lanes(math.log1p)
def _log1p(x: Any) -> Any:
    rounded = 1.0 + x
    return math.log(rounded) + choose(abs(x) < 0.5, (x - (rounded - 1.0)) * (1.0 - x), 0.0)


@_on_lanes(runtime.log_add)
def _log_add(a: Any, b: Any) -> Any:
    return (max(a, b) + math.log1p(math.exp(-abs(a - b))),)


@_on_lanes(runtime.log_normal_cdf)
def _log_normal_cdf(z: Any) -> Any:
    inverse, log_bell = 1.0 / (abs(z) + _BEND), -0.5 * z * z
    scaled = _polynomial(_TAIL_SERIES, 1.0 - 2 * _BEND * inverse) * inverse
    tail = scaled * math.exp(log_bell)
    rounded = 1.0 - tail
    rest = choose(z > 0.0, (1.0 - rounded - tail) * (1.0 + tail), log_bell)
    return (math.log(choose(z > 0.0, rounded, scaled)) + rest,)


@_on_lanes(runtime.reweigh)
def _reweigh(largest: Any, term: Any) -> Any:
    ratio, rises = math.exp(-abs(term - largest)), term > largest
    return max(largest, term), choose(rises, ratio, 1.0), choose(rises, 1.0, ratio)
