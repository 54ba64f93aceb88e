"""Which rows make up a header that runs over several, as against titles above it and data below."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from nitinol.reliability.data.tables import vocabulary as known
from nitinol.reliability.data.tables.headers import Header
from nitinol.reliability.data.tables.numbers import is_measured
from nitinol.reliability.data.tables.sheets import Row
from nitinol.reliability.data.tables.table import Cell, is_blank

_MOST_TIERS = 4
_SAMPLED_ROWS = 30
_LONGEST_TIER = 4
_VALUE = re.compile(r"[<>=≥≤± ]*\d[\d .,e+^–-]*(?:%|\(?r[a-z /-]+\)?)?", re.IGNORECASE)
_SPREADSHEET_ERROR = re.compile(r"#(?:N/A|[A-Z/0]+[!?])")


def is_value(cell: Cell) -> bool:
    """Whether the cell is a reading of any form, and not the ``10^3`` of a unit."""
    text = str(cell)
    return bool(is_measured(cell) or _VALUE.fullmatch(text)) and not known.is_multiplier(text)


def is_marked(cells: list[Cell]) -> bool:
    """Whether the row starts as a comment does."""
    first = str(cells[0])
    return first.startswith(("#", "//", "```")) and not _SPREADSHEET_ERROR.fullmatch(first)


def is_sentence(cells: list[Cell]) -> bool:
    """One cell of prose. A specimen's name alone, such as "Wire 12", is a row without its life."""
    if len(cells) - cells.count("") != 1:
        return False
    text = str(next(cell for cell in cells if cell != ""))
    if "\t" in text or is_measured(re.split(r"[\s;]", text)[0]):
        return False  # A row of data, pasted into one cell.
    words = re.findall(r"[^\W\d_]{2,}:?", text)
    return len(words) > 2 or any(word.endswith(":") for word in words)


def shape(cell: Cell) -> str:
    """A cell with each run of letters as "a", and of digits as "9"."""
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "a", str(cell)))


@dataclass(frozen=True)
class Tiers:
    """The rows of a table that are not blank, and the position of the most header-like."""

    rows: list[Row]
    anchor: int

    @cached_property
    def start(self) -> int:
        """The position of the header's first row."""
        start = self.anchor
        while start > max(0, self.anchor - _MOST_TIERS) and self._belongs_above(start - 1):
            start -= 1
        return start

    @cached_property
    def end(self) -> int:
        """The position of the first row below the header."""
        end = self.anchor + 1
        while end < min(len(self.rows), self.anchor + _MOST_TIERS) and self._belongs_below(end):
            end += 1
        return end

    @cached_property
    def numeric(self) -> set[int]:
        """The columns that hold readings."""
        return {i for cells in self._data for i, cell in enumerate(cells) if is_value(cell)}

    def stray_words(self) -> Iterator[tuple[int, str]]:
        """Cells of the title just above the header that would change a column's meaning."""
        if self.start and not self._is_remark(self.start - 1):
            yield from (
                (index, text)
                for index, text in self._labels(self.start - 1).items()
                if index in self.numeric and known.changing_words(text)
            )

    @cached_property
    def _data(self) -> list[list[Cell]]:
        below = self.rows[self.anchor + 1 : self.anchor + _SAMPLED_ROWS]
        return [cells for _, cells in below if any(map(is_value, cells))]

    @cached_property
    def _used(self) -> set[int]:
        return {i for cells in self._data for i, cell in enumerate(cells) if cell != ""}

    @cached_property
    def _first_column(self) -> int:
        rows = [self.rows[self.anchor][1], *self._data]
        return min(next(i for i, cell in enumerate(cells) if cell != "") for cells in rows)

    def _filled(self, position: int) -> dict[int, str]:
        return {i: str(cell) for i, cell in enumerate(self.rows[position][1]) if cell != ""}

    def _labels(self, position: int) -> dict[int, str]:
        """The row's text, except what names the number beside it, as in "Maximum load, 500"."""
        filled = self._filled(position)
        return {
            i: text
            for i, text in filled.items()
            if not (is_value(text) or is_value(filled.get(i + 1, "")))
        }

    def _is_remark(self, position: int) -> bool:
        """A comment, or a setting such as "Operator, JS"."""
        cells, texts = self.rows[position][1], list(self._filled(position).values())
        if is_marked(cells) and not is_marked(self.rows[self.anchor][1]):
            return True
        key = self._filled(position).get(self._first_column, "")
        keyed = len(texts) > 1 and Header(key).has(known.SETTINGS)
        # "Test type" may as well head the first column, above "Thousands of" in another.
        titles = [text for text in texts[1:] if known.is_familiar(text)]
        later = len(titles) > 1 or any(map(known.changing_words, titles))
        return (keyed or any(text.endswith(":") for text in texts)) and not later

    def _touches_next(self, position: int) -> bool:
        """Some programs put a blank line after every row, and a quoted cell may hold line ends."""
        near = self.rows[self.anchor : self.anchor + _SAMPLED_ROWS]
        step = min((b[0] - a[0] for a, b in pairwise(near)), default=1)
        number, cells = self.rows[position]
        lines = sum(str(cell).count("\n") for cell in cells)
        return self.rows[position + 1][0] - number <= min(step, 2) + lines

    def _belongs_above(self, position: int) -> bool:
        filled, labels, first = self._filled(position), self._labels(position), self._first_column
        if len(labels) == len(filled) and self._is_only_title(position):
            return True
        if self._is_remark(position):
            return False
        if len(labels) < len(filled):
            values = {index: text for index, text in filled.items() if is_value(text)}
            scale = all(
                i > first and i - 1 not in filled and known.is_power(v) for i, v in values.items()
            )
            return scale or any(
                index in self.numeric and known.only_qualifies(text)
                for index, text in labels.items()
            )
        if all(known.is_unit(text) or known.only_qualifies(text) for text in filled.values()):
            return True
        if any(self._completes(position, index, text) for index, text in filled.items()):
            return True
        # A title or a setting starts in the first column, and ends in the second.
        wide = min(filled) > first or max(filled) > first + 1
        brief = all(_is_brief(text) for text in filled.values())
        return wide and brief and self._touches_next(position)

    def _is_only_title(self, position: int) -> bool:
        """Whether the row names a column that the rows below it leave without a name."""
        below = range(position + 1, self.end)
        named = {i for p in below for i, text in self._filled(p).items() if not known.is_unit(text)}
        named |= self._filled(self.anchor).keys()
        if is_marked(self.rows[position][1]) or not self._touches_next(position):
            return False
        alone = {i: text for i, text in self._filled(position).items() if i in self._used - named}
        # Programs leave the column of row numbers untitled, and the table's title may stand there.
        first = alone.pop(self._first_column, "")
        titled = len(first.split()) == 1 or known.is_familiar(first) or first.endswith((")", "]"))
        return (titled and _is_brief(first)) or any(map(_is_brief, alone.values()))

    def _completes(self, position: int, index: int, text: str) -> bool:
        """Whether the cell's words say what the column below it holds."""
        words = Header(text)
        below = Header(
            " ".join(self._filled(p).get(index, "") for p in range(position + 1, self.end))
        )
        if index not in self.numeric or below.has(known.LABELS):
            return False
        familiar = known.is_familiar(text)
        if not known.changing_words(text):
            return familiar and not below.has(known.QUANTITIES) and self._touches_next(position)
        titled = index == self._first_column and words.has(known.OF_TITLES)
        return familiar or (self._touches_next(position) and _is_brief(text) and not titled)

    def _belongs_below(self, position: int) -> bool:
        cells, filled = self.rows[position][1], self._filled(position)
        if any(map(is_value, cells)) or cells == self.rows[self.anchor][1]:
            return False
        if is_marked(cells) and not is_marked(self.rows[self.anchor][1]):
            return is_unit_row(cells)
        if position == self.anchor + 1 and is_unit_row(cells):
            return True
        if any(self._looks_like_data(index, text) for index, text in filled.items()):
            return False
        named = {index for p in range(self.anchor, position) for index in self._filled(p)}
        if all(known.is_familiar(text) or i not in named for i, text in filled.items()):
            return bool(self._data) and all(map(_is_brief, filled.values()))
        if self._first_column not in filled and all(map(known.changing_words, filled.values())):
            return not self.numeric.isdisjoint(filled)
        remark = is_sentence(cells) and (self._first_column in filled or len(cells) == 1)
        over_numbers = any(i in self.numeric and not is_blank(t) for i, t in filled.items())
        return over_numbers and not remark and all(map(_is_brief, filled.values()))

    def _looks_like_data(self, index: int, text: str) -> bool:
        """A specimen that was never run still has a name or an outcome like the others'."""
        others = [cells[index] for cells in self._data if index < len(cells)]
        return text in others or ("9" in shape(text) and shape(text) in map(shape, others))


def is_unit_row(cells: list[Cell]) -> bool:
    """Whether the row gives units, and no words that belong to the titles."""
    texts = [str(cell) for cell in cells if cell != ""]
    if set(texts) == {"-"}:
        return True
    rest = [text for text in texts if not known.is_unit(text)]
    titled = any(Header(text).has(known.TITLE_WORDS) for text in rest)
    return any(known.is_unit(text) and text != "-" for text in texts) and not titled


def _is_brief(text: str) -> bool:
    """Prose and dates are no part of a column's title."""
    words = re.sub(r"[(\[].*?[)\]]", "", text)
    return known.is_familiar(text) or (
        len(words.split()) <= _LONGEST_TIER and not re.search(r"\d{3}|\d[e^/]\d", words)
    )
