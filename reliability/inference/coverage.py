"""How many observations fall inside the 90 % intervals that were predicted for them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.findings import Finding

Floats = NDArray[np.float64]
LEVELS = (0.05, 0.5, 0.95)
_FALSE_ALARM = 0.01


@dataclass(frozen=True)
class Coverage:
    """A runout agrees with its interval unless it outlasted the upper end."""

    observed: int
    covered: int
    runouts: int
    runouts_agreeing: int

    @staticmethod
    def of(start: Floats, end: Floats, observed: NDArray[np.bool_]) -> "Coverage":
        """From the predicted distribution function at both ends of each observation's range."""
        inside = (end >= LEVELS[0]) & (start <= LEVELS[-1])
        counts = (observed, inside & observed, ~observed, inside & ~observed)
        return Coverage(*(int(count.sum()) for count in counts))

    def findings(self, what: str) -> Iterator[Finding]:
        """If more are missed than chance explains. ``what`` names the observations."""
        from scipy.special import bdtrc

        total = self.observed + self.runouts
        missed = total - self.covered - self.runouts_agreeing
        if missed and bdtrc(missed - 1, total, 0.1) < _FALSE_ALARM:
            message = f"The 90 % intervals miss {missed} of {total} {what}, too many for chance."
            yield Finding("misfit", "warning", message, "Do not rely on the width of the bounds.")

    def __str__(self) -> str:
        agreeing = (
            f"; {self.runouts_agreeing} of {self.runouts} runouts agree" if self.runouts else ""
        )
        return f"{self.covered} of {self.observed} inside the 90 % interval{agreeing}"
