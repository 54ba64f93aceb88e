"""Findings on one answer of any model: how far it lies from the tests."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.findings import Finding, Severity
from nitinol.reliability.inference.summaries import Probability
from nitinol.reliability.units import format_number

_RANGE_TOLERANCE = 1.02


def beyond_tested_range(
    code: str,
    severity: Severity,
    subject: str,
    value: float,
    tested: ArrayLike,
    written: Callable[[float], str],
) -> Iterator[Finding]:
    """If a positive quantity lies outside the tested ones. ``written`` adds its unit."""
    low, high = float(np.min(tested)), float(np.max(tested))
    if not low / _RANGE_TOLERANCE <= value <= high * _RANGE_TOLERANCE:
        yield Finding(
            code,
            severity,
            f"{subject} is {written(value)}, but the tests ran from {written(low)} to "
            f"{written(high)}. Outside that, the answer rests on the shape of the model.",
            "Add tests there.",
        )


def beyond_tested_probability(criterion: Criterion, specimens: int) -> Iterator[Finding]:
    """If so many specimens could not show the criterion's probability by count alone."""
    smallest = 1 - (1 - criterion.credibility) ** (1 / specimens)
    if criterion.limit < smallest:
        yield Finding(
            "beyond-tested-probability",
            "warning",
            f"By count alone, {specimens} specimen{'s' * (specimens != 1)} can show no probability "
            f"below {format_number(smallest, 2)}. Smaller ones rest on the assumed shape of the "
            "scatter.",
        )


def close_call(risk: Probability, criterion: Criterion, subject: str) -> Iterator[Finding]:
    """If another seed could give another verdict."""
    if abs(risk.upper - criterion.limit) < 2 * risk.upper_mc_error:
        message = f"The bound for {subject} is within Monte Carlo error of the limit."
        yield Finding("close-call", "warning", message, "Ask for more draws.")


def no_fractures(fractured: NDArray[np.bool_]) -> Iterator[Finding]:
    """If every test was a runout."""
    if not fractured.any():
        message = "No specimen broke, so the tests bound the strength only from below."
        yield Finding("no-fractures", "critical", message, "Test at higher loads.")
