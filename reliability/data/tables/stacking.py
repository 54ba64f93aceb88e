"""Joining the rows of a header into one title for each column, through merged cells."""

import re
from collections import Counter
from collections.abc import Container, Mapping, Sequence

from nitinol.reliability.data.tables import vocabulary as known
from nitinol.reliability.data.tables.headers import Header
from nitinol.reliability.data.tables.sheets import Row
from nitinol.reliability.data.tables.tiers import is_unit_row
from nitinol.reliability.errors import InputError
from nitinol.reliability.units import ALL_UNITS, LIFE, fold

Spans = Mapping[tuple[int, int], int]
"""For the row's number and the first column of each merged cell, its last column."""
_FAMILIES = ((known.LOADS, known.PARTS_OF_LOADS), (known.COUNTS, known.PARTS_OF_COUNTS))


def stacked_headers(
    rows: Sequence[Row], anchor: int, spans: Spans, numeric: Container[int], name: str
) -> list[Header]:
    """Each column's header. ``rows[anchor]`` is known to hold titles, and not only units."""
    of_units = [i != anchor and is_unit_row(cells) for i, (_, cells) in enumerate(rows)]
    if any(_runs_on(str(cell)) for cell in rows[anchor][1]):
        of_units[anchor + 1 :] = [False] * (len(rows) - anchor - 1)
    width = max(len(cells) for (_, cells), unit in zip(rows, of_units, strict=True) if not unit)
    grid = [[*map(_text, cells), *[""] * width][:width] for _, cells in rows]
    for (number, _), tier in zip(rows, grid, strict=True):
        for first in (index for index in range(width) if (number, index) in spans):
            last = min(spans[number, first], width - 1)
            tier[first : last + 1] = [tier[first]] * (last + 1 - first)
    titles = [(row[0], tier) for row, tier, u in zip(rows, grid, of_units, strict=True) if not u]
    merged = {number for number, _ in spans}
    written = [list(tier) for _, tier in titles]
    for level in reversed(range(len(titles) - 1)):
        if titles[level][0] not in merged:
            below = [" ".join(filter(None, c)) for c in zip(*written[level + 1 :], strict=True)]
            starts = {i for tier in written[:level] for i, text in enumerate(tier) if text}
            _spread(titles[level], below, starts, numeric, name)
    units = [tier for tier, unit in zip(grid, of_units, strict=True) if unit]
    return [
        joined([tier[i] for _, tier in titles], " ".join(tier[i] for tier in units if tier[i]))
        for i in range(width)
    ]


def joined(tiers: Sequence[str], unit_row: str = "") -> Header:
    """One header from a column's cells, top first."""
    filled = [text for text in tiers if text]
    if not filled and unit_row and not known.is_unit(unit_row):
        return Header(unit_row)  # A title of one word, set low among the units.
    parts = [
        f"({text})" if len(filled) > 1 and fold(text) in ALL_UNITS - LIFE.keys() else text
        for text in filled
    ]
    # "Test conditions" above "R" leaves it the column R.
    own = [p for p in parts[:-1] if len(p) < 3 or known.says_something(p)] + parts[-1:]
    return Header(" ".join(parts), unit_row, " ".join(own) if own != parts else "")


def _text(cell: str | float) -> str:
    return cell.removeprefix("#").strip() if isinstance(cell, str) else f"{cell:.15g}"


def _runs_on(title: str) -> bool:
    return bool(re.search(r"\b(?:of|to)$", fold(title)))


def _spread(
    row: tuple[int, list[str]],
    below: list[str],
    starts: set[int],
    numeric: Container[int],
    name: str,
) -> None:
    """Text keeps a merged cell's words in its first column only, so the titles below must tell."""
    number, tier = row
    repeats = Counter(map(fold, below))
    covered: set[str] = set()
    for index, title in enumerate(below):
        above = tier[index - 1] if index and below[index - 1] else ""
        if tier[index] or not (above and title) or index in starts or fold(title) in covered:
            covered = {fold(title)}
            continue
        covered.add(fold(title))
        upper, lower, left = Header(above), Header(title), Header(below[index - 1])
        if repeats[fold(title)] > 1 or (index in numeric and _is_part(lower, upper)):
            tier[index] = above
        elif index in numeric and _may_span(upper, left, lower):
            raise InputError(
                f"'{above}' could stand over this column too, or only over '{left.text}'.",
                "Repeat it above this column, or give this one a word of its own there.",
                file=name,
                row=number,
                column=title,
            )


def _is_part(lower: Header, upper: Header) -> bool:
    """As "Mean" is of "Strain", and "Failure" of "Cycles to"."""
    return not Header(re.sub(r"[(\[].*", "", lower.text)).has(known.QUANTITIES) and any(
        upper.has(whole) and lower.has(parts) for whole, parts in _FAMILIES
    )


def _may_span(upper: Header, left: Header, lower: Header) -> bool:
    """As "Peak-to-peak" may over "Stress" and "Strain"."""
    loads = left.has(known.LOADS) and lower.has(known.LOADS) and not lower.has(known.PARTS_OF_LOADS)
    counts = left.has(known.COUNTS) and lower.has(known.COUNTS) and not lower.has(known.LOADS)
    changes = bool(known.changing_words(upper.text)) or upper.is_multiplied
    return changes and not upper.has(known.LOADS) and (loads or counts)
