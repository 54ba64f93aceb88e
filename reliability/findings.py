"""Findings: the one way that any check speaks."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

Severity = Literal["critical", "warning", "note"]
_GRAVEST_FIRST: tuple[Severity, ...] = ("critical", "warning", "note")


@dataclass(frozen=True, repr=False)
class Finding:
    """Something to know before relying on an answer. A critical one bars the verdict "met"."""

    code: str
    severity: Severity
    message: str
    action: str = ""

    def __repr__(self) -> str:
        return f"{self.severity.capitalize()} ({self.code}): {self.message} {self.action}".strip()


class Findings(tuple[Finding, ...]):
    """A tuple that prints one finding to a line."""

    def __repr__(self) -> str:
        return "\n".join(map(repr, self)) or "No findings."


def gravest_first(findings: Iterable[Finding]) -> Findings:
    """The findings without repeats, in the order in which they should be read."""
    distinct: dict[tuple[str, ...], Finding] = {}
    for finding in findings:
        distinct.setdefault((finding.code, finding.severity, finding.message), finding)
    return Findings(sorted(distinct.values(), key=lambda f: _GRAVEST_FIRST.index(f.severity)))


SIMULATED = Finding(
    "simulated-data",
    "warning",
    "The data are simulated. They show how the method works and describe no real material.",
)
UNEXAMINED = Finding(
    "sensitivity-not-run",
    "warning",
    "No sensitivity analysis was run, so another reasonable model or prior may reverse this pass.",
    "For lives and devices, run a study with its [life] or [joint] section, or use 'fit --report'.",
)
