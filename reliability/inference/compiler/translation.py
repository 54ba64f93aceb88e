"""From a PyMC model's graph to scalar loops.

It covers element-wise arithmetic with broadcasting, sums, maxima and minima (without gradient)
over axes, and indexing along the first axis. Anything else is refused by name.
"""

from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

import numpy as np

from nitinol.reliability.inference.compiler.formulas import FORMULAS, LANES_PREAMBLE, PREAMBLE
from nitinol.reliability.inference.compiler.program import Program, Reduction, Step
from nitinol.reliability.inference.problem import Problem
from nitinol.reliability.inference.stock_pymc import quiet_pymc

Index = tuple[Step, ...]
# These pass their first input on. The checks they make hold by construction of our priors.
_TRANSPARENT = {
    *("CheckParameterValue", "Assert", "CheckAndRaise", "SpecifyShape", "ViewOp"),
    *("TensorFromScalar", "ScalarFromTensor", "TransformedValue"),
}
_REDUCTIONS: dict[str, Reduction] = {"Sum": "sum", "Max": "max", "Min": "min"}
_GATHERS = ("Subtensor", "AdvancedSubtensor1", "AdvancedSubtensor")


def translate(problem: Problem, gradient: bool = True) -> str:
    """The source of a module whose ``log_density`` takes a point and the problem's inputs."""
    with quiet_pymc():
        model = problem.pymc_model()
        terms = model.logp(sum=False)
    translator = _Translator(problem, model, gradient)
    totals = [translator.reduced("sum", term, range(term.ndim), ()) for term in terms]
    total = reduce(lambda a, b: translator.apply("Add", [a, b]), totals)
    function = translator.program.source(total, problem.inputs)
    return (
        PREAMBLE
        + ("" if gradient else LANES_PREAMBLE)
        + "".join(translator.tables)
        + "\n\n"
        + function
    )


class _Translator:
    """Gives the step that holds any element of any variable in the graph."""

    def __init__(self, problem: Problem, model: Any, gradient: bool) -> None:
        self.program = Program(gradient)
        self.tables: list[str] = []
        self._zero = self.program.literal("0")
        self._elements: dict[tuple[Any, ...], Step] = {}
        self._arrays = {model[name]: name for name in problem.inputs}
        self._starts, self._lengths = {}, {}
        for position, variable in enumerate(problem.value_variables(model)):
            block = position - len(problem.scalars)
            earlier = "".join(f" + lengths[{index}]" for index in range(block))
            self._starts[variable] = f"{min(position, len(problem.scalars))}{earlier}"
            self._lengths[variable] = f"lengths[{block}]"

    def element(self, variable: Any, index: Index) -> Step:
        """The element of a variable; a broadcast axis ignores its index."""
        fixed = getattr(variable.type, "broadcastable", ())
        index = tuple(self._zero if one else i for i, one in zip(index, fixed, strict=True))
        key = (variable, *(i.name for i in index))
        if key not in self._elements:
            self._elements[key] = self._element(variable, index)
        return self._elements[key]

    def apply(self, operation: str, operands: Sequence[Step]) -> Step:
        """A scalar operation; addition and multiplication take any number of operands."""
        if operation not in FORMULAS:
            raise NotImplementedError(f"The model compiler does not know {operation}.")
        if operation in ("Add", "Mul"):
            neutral = "0.0" if operation == "Add" else "1.0"
            operands = [step for step in operands if step.name != neutral] or operands[:1]
            if len(operands) != 2:
                return reduce(lambda a, b: self.apply(operation, [a, b]), operands)
        if operation == "Pow" and operands[1].name == "2.0":
            return self.apply("Sqr", operands[:1])
        formula, *derivatives = FORMULAS[operation]
        return self.program.compute(formula, operands, derivatives)

    def reduced(self, how: Reduction, variable: Any, axes: Sequence[int], index: Index) -> Step:
        """A reduction over some axes, at an index into the others."""
        if not axes:
            return self.element(variable, index)
        axis, *later = axes

        def body(position: Step) -> Step:
            term = self.reduced(how, variable, later, (*index[:axis], position, *index[axis:]))
            if how in ("max", "min") and term.varies:
                raise NotImplementedError("A maximum over an axis has no gradient here; hold it.")
            return term

        return self.program.reduce(how, self.length(variable, axis), body, index)

    def length(self, variable: Any, axis: int) -> str:
        """An expression for the length of an axis."""
        if variable.type.shape[axis] is not None:
            return str(variable.type.shape[axis])
        if variable in self._arrays:
            return f"{self._arrays[variable]}.shape[{axis}]"
        if variable in self._lengths:
            return self._lengths[variable]
        op, inputs = variable.owner.op, variable.owner.inputs
        kind = type(op).__name__
        if kind == "DimShuffle":
            return self.length(inputs[0], op.new_order[axis])
        if kind in _REDUCTIONS:
            return self.length(
                inputs[0], [a for a in range(inputs[0].ndim) if a not in _axes(variable)][axis]
            )
        if kind in _GATHERS:
            picked = getattr(inputs[1], "ndim", 0)
            return (
                self.length(inputs[1], axis)
                if axis < picked
                else self.length(inputs[0], axis - picked + 1)
            )
        if kind == "Alloc":
            return f"int({self.element(inputs[1 + axis], ()).name})"
        return self.length(next(i for i in inputs if not i.type.broadcastable[axis]), axis)

    def _element(self, variable: Any, index: Index) -> Step:
        program = self.program
        if variable in self._starts:
            start = program.literal(self._starts[variable])
            return program.coordinate(self.apply("Add", [start, *index]))
        if variable.owner is None:
            return self._stored(variable, index)
        op, inputs = variable.owner.op, variable.owner.inputs
        kind = type(op).__name__
        if kind == "Elemwise":
            return self._elementwise(op.scalar_op, inputs, lambda i: self.element(i, index))
        if kind == "OpFromGraph":
            return self._primitive(op.name, inputs, index)
        if kind == "DimShuffle":
            places = dict(zip(op.new_order, index, strict=True))
            return self.element(
                inputs[0], tuple(places.get(a, self._zero) for a in range(inputs[0].ndim))
            )
        if kind in _REDUCTIONS:
            return self.reduced(_REDUCTIONS[kind], inputs[0], _axes(variable), index)
        if kind in _GATHERS and _indexes_first_axis(op, inputs):
            picked = getattr(inputs[1], "ndim", 0)
            return self.element(
                inputs[0], (self._integer(inputs[1], index[:picked]), *index[picked:])
            )
        if kind == "Shape":
            return program.literal(self.length(inputs[0], int(index[0].name)))
        if kind == "MakeVector":
            return self.element(inputs[int(index[0].name)], ())
        if kind == "Shape_i":
            return program.literal(self.length(inputs[0], op.i))
        if kind == "Alloc":
            return self.element(inputs[0], index[len(index) - inputs[0].ndim :])
        if kind == "DisconnectedGrad":
            return program.held(self.element(inputs[0], index))
        if kind in _TRANSPARENT:
            return self.element(inputs[0], index)
        raise NotImplementedError(f"The model compiler does not know {op}.")

    def _integer(self, variable: Any, index: Index) -> Step:
        if variable.owner is None and np.ndim(getattr(variable, "data", ())) == 0:
            return self.program.literal(str(int(variable.data)))
        return self.element(variable, index)

    def _stored(self, variable: Any, index: Index) -> Step:
        if variable not in self._arrays:
            table = np.asarray(variable.data)
            if table.size == 1:
                number = float(table.item())
                return self.program.literal(f"({number})" if number < 0 else str(abs(number)))
            self._arrays[variable] = f"table{len(self.tables)}"
            numbers = table.astype(np.int64 if table.dtype.kind in "iu" else float).tolist()
            self.tables.append(f"{self._arrays[variable]} = np.array({numbers})\n")
        subscript = ", ".join(f"{{{axis}}}" for axis in range(len(index))) or "0"
        return self.program.compute(f"{self._arrays[variable]}[{subscript}]", index)

    def _elementwise(
        self, scalar_op: Any, inputs: Sequence[Any], element: Callable[[Any], Step]
    ) -> Step:
        name = type(scalar_op).__name__.removeprefix("Scalar")
        if name == "Second":
            return element(inputs[1])
        if name == "Identity" or (name == "Cast" and _keeps_value(scalar_op, inputs[0])):
            return element(inputs[0])
        return self.apply(name, [element(variable) for variable in inputs])

    def _primitive(self, name: str, inputs: Sequence[Any], index: Index) -> Step:
        if name == "log_sum":
            return self.reduced("log_sum", inputs[0], [inputs[0].ndim - 1], index)
        operands = [self.element(variable, index) for variable in inputs]
        arguments = ", ".join(f"{{{position}}}" for position in range(len(operands)))
        both = self.program.compute(f"{name}({arguments})", operands)
        derivatives = ["", *(f"{{0}}[{position + 1}]" for position in range(len(operands)))]
        return self.program.compute("{0}[0]", [both, *operands], derivatives)


def _axes(reduction: Any) -> list[int]:
    axes = reduction.owner.op.axis
    return sorted(range(reduction.owner.inputs[0].ndim) if axes is None else axes)


def _indexes_first_axis(op: Any, inputs: Sequence[Any]) -> bool:
    entries = getattr(op, "idx_list", None) or [0]
    return len(inputs) == 2 and not isinstance(entries[0], slice)


def _keeps_value(cast: Any, variable: Any) -> bool:
    return bool(np.can_cast(variable.dtype, cast.o_type.dtype, "same_kind"))
