"""Numbers as people type them, under either decimal mark."""

import math
import re
from collections.abc import Container
from typing import Literal

from nitinol.reliability.units import ALL_UNITS, fold, with_exponent

DecimalMark = Literal[".", ","]
MARKS: tuple[DecimalMark, ...] = (".", ",")


def _pattern(mark: str, grouping: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{grouping} '’_]\d{{3}})+"
    # Nobody groups digits before an exponent, so 3.305e-05 is never 3305e-05.
    plain = rf"(?:\d+(?:[{mark}]\d*)?|[{mark}]\d+)(?:e[-+]?\d+)?"
    return re.compile(rf"[-+]?(?:{plain}|{grouped}(?:[{mark}]\d*)?)")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_TRAILING_UNIT = re.compile(r"(.{0,60}[\d.⁰¹²³⁴⁵⁶⁷⁸⁹])\s*([^\d\s.,]\D*[23]?)")


def parse_number(text: str, mark: DecimalMark) -> float | None:
    """The finite number that the text spells with this decimal mark, if it spells one."""
    if not _PATTERNS[mark].fullmatch(text):
        text = with_exponent(text).removeprefix("'")
        if not _PATTERNS[mark].fullmatch(text):
            return None
    grouping = "," if mark == "." else "."
    number = float(re.sub(f"[{grouping} '’_]", "", text).replace(",", "."))
    return number if math.isfinite(number) else None


def readings(text: str) -> dict[DecimalMark, float]:
    """The text's value under each decimal mark that can read it."""
    values = {mark: parse_number(text, mark) for mark in MARKS}
    return {mark: value for mark, value in values.items() if value is not None}


def split_unit(text: str, units: Container[str]) -> tuple[str, str | None]:
    """The number of ``0.4 %`` and its unit; or the whole text, if it ends in none of these."""
    match = _TRAILING_UNIT.fullmatch(text)
    # A dash is a unit in a title, but after a number it may be a minus sign.
    unit = fold(match[2]) if match else "-"
    return (match[1], unit) if match and unit != "-" and unit in units else (text, None)


def bare(text: str) -> str:
    """The number of ``>1e9`` or ``0.4 %``, without its bound and its unit."""
    return split_unit(text.strip("<>=≥≤+ "), ALL_UNITS)[0]


def is_measured(cell: str | float) -> bool:
    """Whether the cell is a number, perhaps with a bound or a unit."""
    if not isinstance(cell, str) or _PATTERNS["."].fullmatch(cell):
        return True
    return fold(cell) not in ALL_UNITS and bool(readings(bare(cell)))
