"""Straight-line scalar code in nested loops, and its gradient by reverse accumulation.

Each value is computed in the outermost loop that it can be, and only once. A loop differentiates
its own body as it runs and hands on the partial derivatives of its total, so nothing is stored or
computed twice for the gradient.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Any, Literal

from numpy.typing import NDArray

Reduction = Literal["sum", "log_sum", "max", "min"]


@dataclass(eq=False)
class Scope:
    """The body of a loop, or of the function."""

    depth: int
    steps: list["Step"] = field(default_factory=list)


@dataclass(eq=False)
class Step:
    """A named scalar, the lines that compute it, and its derivatives by earlier steps."""

    name: str
    scope: Scope
    lines: list[str] = field(default_factory=list)
    partials: list[tuple["Step", str]] = field(default_factory=list)
    # How to add this step's derivative by the point itself to {gradient}, times {weight}.
    scatter: str = ""

    @property
    def varies(self) -> bool:
        """Whether the step depends on the point."""
        return bool(self.partials or self.scatter)


class Program:
    """The source of ``log_density(point, ...)``, built one step at a time.

    Without ``gradient`` nothing is taken to vary, and the point has lanes: it is several at once.
    """

    def __init__(self, gradient: bool = True) -> None:
        self._gradient = gradient
        self._start = "{} = {}" if gradient else "{} = in_every_lane({})"
        self.root = Scope(0)
        self._numbers = count()
        self._known: dict[tuple[object, ...], Step] = {}
        self._buffers: list[str] = []

    def literal(self, text: str) -> Step:
        """A number, or any expression of the arguments that needs no line of its own."""
        return Step(text, self.root)

    def compute(
        self, formula: str, operands: Sequence[Step], derivatives: Sequence[str] = ()
    ) -> Step:
        """A formula of ``{0}``, ``{1}``, …; its derivatives may also use the result, ``{y}``."""
        names = [operand.name for operand in operands]
        text = formula.format(*names)
        # A held operand has the same name as the one that varies, but not the same derivative.
        key = (text, *(operand.varies for operand in operands))
        if key not in self._known:
            name = f"v{next(self._numbers)}"
            partials = [
                (operand, derivative.format(*names, y=name))
                for operand, derivative in zip(operands, derivatives, strict=False)
                if derivative and operand.varies
            ]
            step = Step(name, self._innermost(operands), [f"{name} = {text}"], partials)
            step.scope.steps.append(step)
            self._known[key] = step
        return self._known[key]

    def coordinate(self, index: Step) -> Step:
        """One coordinate of the point."""
        if not self._gradient:
            return self.compute("load(point_at, {0})", [index])
        step = self.compute("point[{0}]", [index])
        step.scatter = f"{{gradient}}[{index.name}] += {{weight}}"
        return step

    def held(self, step: Step) -> Step:
        """The step's value, with no derivative."""
        return Step(step.name, step.scope)

    def reduce(
        self, how: Reduction, length: str, body: Callable[[Step], Step], within: Sequence[Step]
    ) -> Step:
        """A loop over ``body(index)``, placed where the indices ``within`` are known."""
        outer, name = self._innermost(within), f"v{next(self._numbers)}"
        inner = Scope(outer.depth + 1)
        term = body(Step(f"i{name}", inner))
        result = Step(name, outer)
        lines = [line for step in inner.steps for line in step.lines]
        if how in ("max", "min"):
            before, after = (
                [self._start.format(name, ("-" if how == "max" else "") + "inf")],
                list[str](),
            )
            lines.append(f"{name} = {how}({name}, {term.name})")
        else:
            before, after = self._accumulate(how, term, inner, result, lines)
        result.lines = [
            *before,
            f"for i{name} in range({length}):",
            *(f"    {x}" for x in lines),
            *after,
        ]
        outer.steps.append(result)
        return result

    def source(self, total: Step, inputs: Mapping[str, NDArray[Any]]) -> str:
        """A function with nutpie's C signature, which stores ``total`` and its gradient.

        Its last argument holds each input's address and then its lengths.
        """
        lines, place = [], 0
        for name, array in inputs.items():
            shape = "".join(f"layout[{place + 1 + axis}], " for axis in range(array.ndim)) or "1,"
            lines.append(
                f"{name} = carray(at_address(layout[{place}]), ({shape}), np.{array.dtype})"
            )
            place += 1 + array.ndim
        forward = [line for step in self.root.steps for line in step.lines]
        if self._gradient:
            lines += ["point, gradient = carray(point_at, size), carray(gradient_at, size)"]
            lines += [f"{buffer} = np.empty(point.size)" for buffer in self._buffers]
            lines += ["rescale(gradient, 0.0)", *forward]
            lines += [
                *_reverse(self.root, total, "1.0", "gradient")[0],
                f"value_at[0] = {total.name}",
            ]
            # nutpie takes a positive code as a divergence, and goes on.
            lines += ["return 0 if all_finite(value_at[0], gradient) else 3"]
        else:
            lines += [*forward, f"store(value_at, {total.name})", "return 0"]
        header = "def log_density(size, point_at, gradient_at, value_at, layout):"
        return "\n    ".join([header, *lines]) + "\n"

    def _accumulate(
        self, how: Reduction, term: Step, inner: Scope, result: Step, lines: list[str]
    ) -> tuple[list[str], list[str]]:
        """Add the total and its derivatives to a loop's lines; return what precedes and follows."""
        name, buffer = result.name, f"g{result.name}"
        weight = "1.0" if how == "sum" else f"w{name}"
        backward, outside = _reverse(inner, term, weight, buffer)
        sums = {step: f"p{name}_{step.name}" for step in outside}
        backward += [f"{sums[step]} += {' + '.join(terms)}" for step, terms in outside.items()]
        totals = [name, *sums.values()]
        before = [self._start.format(total, 0.0) for total in totals]
        divisor = "" if how == "sum" else f" / s{name}"
        result.partials = [(step, total + divisor) for step, total in sums.items()]
        if any(step.scatter for step in inner.steps):
            self._buffers.append(buffer)
            before.append(f"rescale({buffer}, 0.0)")
            result.scatter = f"add_scaled({{gradient}}, {buffer}, {{weight}}{divisor})"
        if how == "sum":
            lines += [f"{name} += {term.name}", *backward]
            return before, []
        # Terms are weighed against the largest so far, so that their sum cannot underflow.
        lines += [f"m{name}, r{name}, {weight} = reweigh(m{name}, {term.name})"]
        lines += [f"{total} *= r{name}" for total in totals]
        lines += [f"rescale({buffer}, r{name})"] if result.scatter else []
        lines += [f"{name} += {weight}", *backward]
        return [*before, self._start.format(f"m{name}", -1e300)], [
            f"s{name} = {name}",
            f"{name} = m{name} + log({name})",
        ]

    def _innermost(self, steps: Sequence[Step]) -> Scope:
        return max((step.scope for step in steps), key=lambda s: s.depth, default=self.root)


def _reverse(
    scope: Scope, result: Step, weight: str, gradient: str
) -> tuple[list[str], dict[Step, list[str]]]:
    """Lines that carry a weight on ``result`` back through a scope, and what leaves it."""
    pending: dict[Step, list[str]] = {result: [weight]} if result.varies else {}
    lines = []
    for step in reversed(scope.steps):
        if terms := pending.pop(step, None):
            adjoint = terms[0]
            if len(terms) > 1 or not adjoint.isidentifier():
                adjoint = f"d{step.name}"
                lines.append(f"{adjoint} = {' + '.join(terms)}")
            for operand, partial in step.partials:
                term = {"1": adjoint, "-1": f"-{adjoint}"}.get(partial, f"{adjoint} * ({partial})")
                pending.setdefault(operand, []).append(term)
            if step.scatter:
                lines.append(step.scatter.format(gradient=gradient, weight=adjoint))
    return lines, pending
