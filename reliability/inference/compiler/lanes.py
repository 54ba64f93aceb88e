"""A Numba type for several floats at once, so that one kernel evaluates several points.

Generated code is the same for it as for a float. A comparison gives 1 or 0 in each lane.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typeconv import Conversion
from numba.core.typing.templates import AbstractTemplate, infer_global, signature
from numba.extending import intrinsic, lower_builtin, lower_cast, models, register_model

WIDTH = 16
_FLOATS, _WORDS = (ir.VectorType(kind, WIDTH) for kind in (ir.DoubleType(), ir.IntType(64)))
_SCALARS = (types.Number, types.Boolean)
_MANTISSA_BITS, _EXPONENT_BIAS = 52, 1023


class Lanes(types.Type):  # type: ignore[misc]
    def can_convert_from(self, context: Any, other: Any) -> Any:
        return Conversion.safe if isinstance(other, _SCALARS) else None

    def unify(self, context: Any, other: Any) -> Any:
        return self if isinstance(other, _SCALARS) else None


LANES = Lanes("lanes")
register_model(Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, _FLOATS))


@lower_cast(types.Number, Lanes)
@lower_cast(types.Boolean, Lanes)
def _from_scalar(context: Any, builder: Any, source: Any, target: Any, value: Any) -> Any:
    number = context.cast(builder, value, source, types.float64)
    first = builder.insert_element(_FLOATS(None), number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)(None))


def _define(function: Any, arity: int, build: Callable[..., Any]) -> None:
    """Give a function a meaning wherever one of its arguments has lanes."""

    class Typing(AbstractTemplate):  # type: ignore[misc]
        def generic(self, arguments: Any, keywords: Any) -> Any:
            fits = len(arguments) == arity and LANES in arguments
            return signature(*[LANES] * (arity + 1)) if fits else None

    infer_global(function, types.Function(type("Typing", (Typing,), {"key": function})))
    lower_builtin(function, *[Lanes] * arity)(lambda _, builder, __, parts: build(builder, *parts))


def _llvm(name: str) -> Callable[..., Any]:
    def build(builder: Any, *parts: Any) -> Any:
        kind = ir.FunctionType(_FLOATS, [_FLOATS] * len(parts))
        called = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f64")
        return builder.call(called, parts)

    return build


def _comparison(sign: str) -> Callable[..., Any]:
    return lambda b, x, y: b.select(b.fcmp_ordered(sign, x, y), _FLOATS(1.0), _FLOATS(0.0))


def _extreme(sign: str) -> Callable[..., Any]:
    return lambda b, x, y: b.select(b.fcmp_ordered(sign, y, x), y, x)


def choose(condition: Any, if_true: Any, if_false: Any) -> Any:
    """Lane by lane."""


def multiply_add(a: Any, b: Any, c: Any) -> Any:
    """a·b + c, in one instruction where the processor has it."""


def power_of_two(exponent: Any) -> Any:
    """For whole exponents from −1022 to 1023."""


def binary_exponent(x: Any) -> Any:
    """⌊log₂ x⌋ of a positive number."""


def _power_of_two(b: Any, exponent: Any) -> Any:
    # Adding 2^52 leaves a whole number in the lowest bits.
    placed = b.fadd(exponent, _FLOATS(2.0**_MANTISSA_BITS + _EXPONENT_BIAS))
    return b.bitcast(b.shl(b.bitcast(placed, _WORDS), _WORDS(_MANTISSA_BITS)), _FLOATS)


def _binary_exponent(b: Any, x: Any) -> Any:
    bits = b.lshr(b.bitcast(x, _WORDS), _WORDS(_MANTISSA_BITS))
    placed = b.or_(bits, b.bitcast(_FLOATS(2.0**_MANTISSA_BITS), _WORDS))
    return b.fsub(b.bitcast(placed, _FLOATS), _FLOATS(2.0**_MANTISSA_BITS + _EXPONENT_BIAS))


_OPERATIONS: dict[int, dict[Any, Callable[..., Any]]] = {
    1: {
        operator.neg: lambda b, x: b.fneg(x),
        operator.not_: lambda b, x: _comparison("==")(b, x, _FLOATS(0.0)),
        abs: _llvm("fabs"),
        math.sqrt: _llvm("sqrt"),
        math.floor: _llvm("floor"),
        power_of_two: _power_of_two,
        binary_exponent: _binary_exponent,
    },
    2: {
        **dict.fromkeys((operator.add, operator.iadd), ir.IRBuilder.fadd),
        **dict.fromkeys((operator.mul, operator.imul, operator.and_), ir.IRBuilder.fmul),
        **dict.fromkeys((max, operator.or_), _extreme(">")),
        min: _extreme("<"),
        operator.sub: ir.IRBuilder.fsub,
        operator.truediv: ir.IRBuilder.fdiv,
        operator.pow: _llvm("pow"),
        operator.lt: _comparison("<"),
        operator.le: _comparison("<="),
        operator.gt: _comparison(">"),
        operator.ge: _comparison(">="),
        operator.eq: _comparison("=="),
        operator.ne: _comparison("!="),
    },
    3: {
        choose: lambda b, c, x, y: b.select(b.fcmp_ordered("!=", c, _FLOATS(0.0)), x, y),
        multiply_add: _llvm("fmuladd"),
    },
}
for _arity, _builders in _OPERATIONS.items():
    for _function, _build in _builders.items():
        _define(_function, _arity, _build)


@intrinsic
def in_every_lane(context: Any, number: Any) -> Any:
    """A number as lanes."""
    return LANES(LANES), lambda context, builder, signature, arguments: arguments[0]


@intrinsic
def load(context: Any, start: Any, row: Any) -> Any:
    """One row of a C array of floats that has a column for each lane."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        rows = builder.bitcast(arguments[0], _FLOATS.as_pointer())
        return builder.load(builder.gep(rows, [arguments[1]]), align=8)

    return LANES(start, types.int64), generate


@intrinsic
def store(context: Any, start: Any, value: Any) -> Any:
    """Write the lanes to a C array of floats."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[1], builder.bitcast(arguments[0], _FLOATS.as_pointer()), align=8)
        return context.get_dummy_value()

    return types.none(start, LANES), generate
