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
    """With this credibility, at least this share of parts survives so many cycles."""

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
        """The verdict on a risk, given every finding on it."""
        return decide(risk, self.limit, findings)
