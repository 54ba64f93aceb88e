"""How far a bound moves under another prior, form of model or set of specimens."""

from collections.abc import Sequence
from dataclasses import dataclass

from nitinol.reliability.findings import Finding
from nitinol.reliability.rounding import in_words

_MOST_NAMED = 3


@dataclass(frozen=True)
class Shift:
    """One alternative, and whether its bound lies on the other side of the limit."""

    kind: str
    subject: str
    change: str
    reasonable: bool
    reverses: bool

    @property
    def label(self) -> str:
        return f"prior of {in_words(self.subject)}" if self.kind == "prior" else self.subject


@dataclass(frozen=True)
class DeviceShift(Shift):
    upper: float


@dataclass(frozen=True)
class SpecimenShift(Shift):
    """Without a design load there is no bound, and only the ``allowable`` load moves."""

    allowable: float | None
    upper: float | None


def reversal_findings(moved: Sequence[Shift], subject: str) -> list[Finding]:
    names = [f"{each.label} {each.change}" for each in moved if each.reverses and each.reasonable]
    if not names:
        return []
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED:] = [f"and {len(names) - _MOST_NAMED} more"]
    message = (
        f"A reasonable alternative puts {subject}'s bound on the other side of the limit: "
        f"{'; '.join(names)}."
    )
    return [Finding("verdict-sensitive", "warning", message)]
