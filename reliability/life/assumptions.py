"""The engineer's own judgement, where the tests leave a gap."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.errors import InputError
from nitinol.reliability.units import format_load, parse_quantity, parse_strain

Range = tuple[float, float]


@dataclass(frozen=True)
class Assumption:
    """An engineering judgement that fills a gap in the tests, as a prior with a stated reason.

    It concerns either strains or the size effect. The verdict is also given without it.

    Parameters
    ----------
    reason
        The evidence for the assumption.
    mean_strain, pre_strain
        The range (lowest, highest) that it covers, as fractions or text such as ``"8%"``.
    costs_at_most
        The largest fraction by which those strains lower the strength, compared with the nearest
        tested ones.
    size_exponent
        The range of a device's size exponent, within 0.1 to 1. At 1 its points fracture
        independently, as in a weakest-link model.
    """

    reason: str
    mean_strain: Range | None = None
    pre_strain: Range | None = None
    costs_at_most: float = 0.0
    size_exponent: Range | None = None

    def __post_init__(self) -> None:
        if not self.reason.strip():
            raise InputError("An assumption needs a reason.", "State the evidence for it.")
        for name in ("mean_strain", "pre_strain", "size_exponent"):
            object.__setattr__(self, name, _range(getattr(self, name), name.replace("_", " ")))
        cost = parse_quantity(self.costs_at_most, {"%": 0.01}, "cost")
        object.__setattr__(self, "costs_at_most", cost)
        if not 0 <= cost < 1:
            raise InputError("The cost is a share of the strength.", "Write it like 20%.")
        if bool(self.size_exponent) == any(self.ranges) or (self.size_exponent and cost):
            remedy = "Give a range of mean_strain, of pre_strain or of both; or of size_exponent."
            raise InputError("An assumption is about either strains or size.", remedy)
        if self.size_exponent and not 0.1 <= self.size_exponent[0] <= self.size_exponent[1] <= 1:
            raise InputError("The size exponent must lie between 0.1 and 1.")

    @property
    def ranges(self) -> tuple[Range | None, Range | None]:
        return self.mean_strain, self.pre_strain

    @property
    def log_cost(self) -> float:
        return -math.log1p(-self.costs_at_most)

    def covers(self, conditions: NDArray[np.float64]) -> NDArray[np.bool_]:
        """Find the strains that lie within the assumption's ranges.

        Parameters
        ----------
        conditions
            Rows of (mean strain, pre-strain), as fractions.

        Returns
        -------
        covered
            True or false for each row.
        """
        low, high = np.array([ends or (-np.inf, np.inf) for ends in self.ranges]).T
        return np.asarray(((conditions >= low - 1e-9) & (conditions <= high + 1e-9)).all(axis=1))

    def __str__(self) -> str:
        if self.size_exponent:
            low, high = self.size_exponent
            return f"The size exponent lies between {low:g} and {high:g} ({self.reason})."
        named = " with ".join(
            f"a {words} from {' to '.join(format_load(end, 'strain') for end in ends)}"
            for words, ends in zip(("mean strain", "pre-strain"), self.ranges, strict=True)
            if ends
        )
        cost = f"at most {100 * self.costs_at_most:g} %" if self.costs_at_most else "none"
        return f"Against the nearest tests, {named} costs {cost} of the strength ({self.reason})."


def _range(given: Range | None, what: str) -> Range | None:
    if given is None:
        return None
    if not isinstance(given, list | tuple) or len(given) != 2:
        raise InputError(f"The assumed {what} needs two ends.", "Give the lowest and the highest.")
    low, high = sorted(
        parse_quantity(end, {}, what) if what == "size exponent" else parse_strain(end, what)
        for end in given
    )
    return low, high
