"""Numbers as people type them, under either decimal mark."""

import math
import re
from typing import Literal

from nitinol.reliability.units import fold

DecimalMark = Literal[".", ","]
MARKS: tuple[DecimalMark, ...] = (".", ",")


def _pattern(mark: str, grouping: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{grouping} '’_]\d{{3}})+"
    return re.compile(rf"[-+]?(?:(?:{grouped}|\d+)(?:[{mark}]\d*)?|[{mark}]\d+)(?:e[-+]?\d+)?")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_SUPERSCRIPT_POWER = re.compile("(?<=10)(?=[⁻⁰¹²³⁴⁵⁶⁷⁸⁹])")


def parse_number(text: str, mark: DecimalMark) -> float | None:
    """The finite number that the text spells with this decimal mark, if it spells one."""
    if not _PATTERNS[mark].fullmatch(text):
        # Folding would turn 10⁹ into 109, so the power is marked first.
        text = fold(_SUPERSCRIPT_POWER.sub("^", text)).removeprefix("'")
        text = re.sub(r" ?[x×*·] ?10(?:\^|\*\*)", "e", text)
        text = re.sub(r"^10(?:\^|\*\*)", "1e", text)
        if not _PATTERNS[mark].fullmatch(text):
            return None
    grouping = "," if mark == "." else "."
    number = float(re.sub(f"[{grouping} '’_]", "", text).replace(",", "."))
    return number if math.isfinite(number) else None


def readings(text: str) -> dict[DecimalMark, float]:
    """The text's value under each decimal mark that can read it."""
    values = {mark: parse_number(text, mark) for mark in MARKS}
    return {mark: value for mark, value in values.items() if value is not None}
