"""Comparing two sets of results, value by value."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

# Machines and library versions differ in the last digits, and root searches stop at 1e-5.
ROUNDING = 1e-4
# Text holds rounded numbers, whose last digit may differ between machines.
_PROSE = ("answer", "message", "action", "meaning", "reason", "source", "text", "abaqus_card")


def leaves(value: Any, place: str = "") -> Iterator[tuple[str, Any]]:
    """Each value with its place, as in ``life.risk[0].upper``.

    Findings are counted by their severity and code, so that their order does not matter.
    """
    if isinstance(value, Mapping):
        for key, item in value.items():
            if not (key in _PROSE and isinstance(item, str)):
                yield from leaves(item, f"{place}.{key}".lstrip("."))
    elif isinstance(value, list) and place.rpartition(".")[2] == "findings":
        for name, count in Counter(map(finding_name, value)).items():
            yield f"{place}[{name}]", count
    elif isinstance(value, list):
        for index, item in enumerate(value):
            yield from leaves(item, f"{place}[{index}]")
    else:
        yield place, value


def finding_name(finding: Any) -> str:
    """A section's cases list their findings by code alone."""
    if isinstance(finding, Mapping):
        return f"{finding.get('code')} ({finding.get('severity')})"
    return str(finding)


def differing(recorded: Mapping[str, Any], computed: Mapping[str, Any]) -> list[str]:
    """The recorded places that now have another value, or none."""
    return [
        place
        for place, value in recorded.items()
        if not (place in computed and _same(value, computed[place]))
    ]


def _same(first: Any, second: Any) -> bool:
    if type(first) is float and type(second) in (int, float):
        slack = 0.0 if first and second else 1e-12
        return math.isclose(first, second, rel_tol=ROUNDING, abs_tol=slack)
    return bool(first == second)
