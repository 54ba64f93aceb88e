"""The acceptance criterion, and the verdict on it."""

from collections.abc import Iterable
from dataclasses import dataclass

from nitinol.reliability.decision import Verdict, decide
from nitinol.reliability.findings import Finding
from nitinol.reliability.probability import Probability
from nitinol.reliability.rounding import cycles_text
from nitinol.reliability.units import parse_cycles, parse_probability

TEN_YEARS = 4e8


@dataclass(frozen=True)
class Criterion:
    """The acceptance criterion: a reliability R at a life, shown with a credibility C.

    Parameters
    ----------
    cycles
        The required life: a number, or text such as ``"10 years at 72 bpm"``.
    reliability
        R, the least fraction of parts that must survive that life, such as 0.99 or ``"99%"``.
    credibility
        C, the probability with which R must be shown. It takes the place of a confidence level.

    Examples
    --------
    >>> from nitinol.reliability import Criterion
    >>> criterion = Criterion(4e8, reliability="95%", credibility="90%")
    >>> print(criterion)
    R95/C90 at 4e8 cycles
    >>> criterion.limit
    0.05
    """

    cycles: float = TEN_YEARS
    reliability: float = 0.99
    credibility: float = 0.95

    def __post_init__(self) -> None:
        object.__setattr__(self, "cycles", parse_cycles(self.cycles))
        for name in ("reliability", "credibility"):
            object.__setattr__(self, name, parse_probability(getattr(self, name), name))

    @property
    def limit(self) -> float:
        """The largest acceptable fracture probability."""
        return float(f"{1 - self.reliability:.10g}")

    @property
    def label(self) -> str:
        return f"R{100 * self.reliability:.10g}/C{100 * self.credibility:.10g}"

    def __str__(self) -> str:
        return f"{self.label} at {cycles_text(self.cycles, 6)} cycles"

    def verdict(self, risk: Probability, findings: Iterable[Finding]) -> Verdict:
        """Compare a probability of fracture with the limit.

        Parameters
        ----------
        risk
            The probability of fracture, with bounds at this criterion's credibility.
        findings
            Every finding on that probability. A critical one bars a pass.

        Returns
        -------
        Verdict
            "met", "not met" or "inconclusive".
        """
        return decide(risk, self.limit, findings)
