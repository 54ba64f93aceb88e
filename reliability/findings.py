"""Findings: the one way that any check speaks."""

import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

Severity = Literal["critical", "warning", "note"]
_GRAVEST_FIRST: tuple[Severity, ...] = ("critical", "warning", "note")


@dataclass(frozen=True)
class Remedy:
    """A setting that answers a finding. The terminal shows it as a flag.

    Parameters
    ----------
    key
        The study key, as in ``sampling.draws``. With no section, it belongs to the one that reads
        or fits the data in question.
    label
        A few words for a button.
    value
        As a study file would hold it, or None if the user must choose it.
    """

    key: str
    label: str
    value: Any = field(default=None, hash=False)


@dataclass(frozen=True)
class FindingCode:
    """A row of ``finding_codes.toml``, which explains the fields."""

    area: str
    severities: tuple[Severity, ...]
    meaning: str
    grading: str = ""
    action: str = ""
    remedy: Remedy | None = None


def _read_codes() -> dict[str, FindingCode]:
    areas = tomllib.loads(Path(__file__).with_name("finding_codes.toml").read_text("utf-8"))
    codes = {}
    for area, rows in areas.items():
        for code, row in rows.items():
            row["severities"] = tuple(row["severities"])
            if "remedy" in row:
                row["remedy"] = Remedy(**row["remedy"])
            codes[code] = FindingCode(area, **row)
    return codes


CODES: Mapping[str, FindingCode] = _read_codes()


@dataclass(frozen=True, repr=False)
class Finding:
    """Something to know before relying on an answer. A critical one bars the verdict "met".

    Parameters
    ----------
    code
        One of those that the manual lists, or any other for a check of your own.
    severity
        "critical", "warning" or "note".
    message
        What was found.
    action
        What to do about it. If empty, a listed code gets its usual action and remedy.
    remedy
        The setting that the action refers to, if any: its study ``key``, a ``label`` and a
        ``value``.
    """

    code: str
    severity: Severity
    message: str
    action: str = ""
    remedy: Remedy | None = None

    def __post_init__(self) -> None:
        if not self.action and (usual := CODES.get(self.code)):
            object.__setattr__(self, "action", usual.action)
            object.__setattr__(self, "remedy", self.remedy or usual.remedy)

    def __repr__(self) -> str:
        return f"{self.severity.capitalize()} ({self.code}): {self.message} {self.action}".strip()


def saved_finding(saved: Mapping[str, Any]) -> Finding:
    """A finding from its JSON form, which in earlier releases has no remedy."""
    remedy = saved.get("remedy")
    return Finding(**{**saved, "remedy": Remedy(**remedy) if remedy else None})


def usual_remedy(code: str, value: Any) -> Remedy | None:
    """The table's remedy for a code, with the value that one case calls for."""
    remedy = CODES[code].remedy
    return replace(remedy, value=value) if remedy else None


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
)
