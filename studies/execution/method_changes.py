"""Where today's method answers otherwise than the release that wrote a folder, in a few lines."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from nitinol.studies.execution.comparison import differing, finding_name, leaves
from nitinol.studies.study.file import ANALYSES

_MOST_NAMED = 8
# The numbers that a reader relies on most, of which one is quoted.
_HEADLINE = re.compile(r"\.(risk(\[\d+\])?\.upper|allowable\.load|safety_factor)$")


def method_changes(recorded: Mapping[str, Any], replayed: Mapping[str, Any]) -> Iterator[str]:
    """At most two lines for each section that was replayed, and two for the findings."""
    sections = [name for name in ANALYSES if name in recorded]
    for name in sections:
        if name in replayed:
            yield from _of_section(name, recorded[name], replayed[name])
    # A section that was not replayed would seem to have lost its findings.
    if all(name in replayed for name in sections):
        then, now = (
            set(map(finding_name, results["findings"])) for results in (recorded, replayed)
        )
        if added := sorted(now - then):
            yield f"Today's method adds these findings: {listed(added)}."
        if dropped := sorted(then - now):
            yield f"Today's method no longer raises these findings: {listed(dropped)}."


def _of_section(name: str, then: Mapping[str, Any], now: Mapping[str, Any]) -> Iterator[str]:
    if then.get("verdict") != now["verdict"]:
        old, new = (results.get("verdict") or "none" for results in (then, now))
        yield f"The verdict of [{name}] was '{old}'. Today's method gives '{new}'."
    before, after = dict(leaves(then, name)), dict(leaves(now, name))
    places = differing(before, after)
    changed = {re.split(r"[.\[]", place)[1] for place in places}
    keys = [k for k in then if k != "verdict" and (k in changed or _grew(then[k], now.get(k)))]
    if not keys:
        return
    notice = f"In [{name}], today's method gives other values under {listed(keys)}."
    for place in filter(_HEADLINE.search, places):
        if isinstance(before[place], float) and isinstance(after.get(place), float):
            notice += f" For example, {place} was {before[place]:.4g} and is {after[place]:.4g}."
            break
    yield notice


def _grew(then: Any, now: Any) -> bool:
    """Whether a list gained entries. A new key changes no recorded answer."""
    if isinstance(then, Mapping) and isinstance(now, Mapping):
        return any(_grew(item, now.get(key)) for key, item in then.items())
    if isinstance(then, list) and isinstance(now, list):
        return len(now) > len(then) or any(map(_grew, then, now))
    return False


def listed(names: list[str]) -> str:
    """The first few names, and a count of the rest."""
    shown = ", ".join(names[:_MOST_NAMED])
    return f"{shown} and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else shown
