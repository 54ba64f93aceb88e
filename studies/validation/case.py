"""One reference case."""

from dataclasses import dataclass

from nitinol.reliability.units import format_number
from nitinol.studies.layout.blocks import Table


@dataclass(frozen=True)
class Case:
    """``tolerance`` is the largest absolute difference that passes."""

    name: str
    source: str
    expected: float
    obtained: float | None
    tolerance: float

    @property
    def passed(self) -> bool:
        return self.obtained is not None and abs(self.obtained - self.expected) <= self.tolerance


def within(name: str, source: str, expected: float, obtained: float, share: float) -> Case:
    """A case whose tolerance is a share of the expected value."""
    return Case(name, source, expected, float(obtained), float(f"{share * abs(expected):.2g}"))


def cases_table(caption: str, cases: list[Case]) -> Table:
    rows = [
        (
            case.name,
            case.source,
            format_number(case.expected, 7),
            "none" if case.obtained is None else format_number(case.obtained, 7),
            format_number(case.tolerance, 2),
            "pass" if case.passed else "FAIL",
        )
        for case in cases
    ]
    return Table(caption, ("Case", "Source", "Expected", "Obtained", "Tolerance", "Result"), rows)
