"""Lives as they are written: counts, bounds such as ``>1e9``, and inspection intervals."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.lives.titles import cycles_per_unit
from nitinol.reliability.data.tables import Column, Table, choices
from nitinol.reliability.data.tables.numbers import readings
from nitinol.reliability.units import LIFE, fold

Floats = NDArray[np.float64]
_LONGEST = 1e15
_RUNOUT = r"run.?out|r/?o|survived|dnf"
_BOUND = re.compile(
    rf"(?P<above>>=?|≥)?(?P<below><=?|≤)?\s*(?P<count>.*?)\s*(?P<after>\+|\(?(?:{_RUNOUT})\)?)?",
    re.IGNORECASE | re.DOTALL,
)
_INTERVAL = re.compile(r"(.*\d)\s*(?:\.\.|to|[-–—])\s*(\d.*)")
_SUFFIXES = LIFE | {"k": 1e3, "m": 1e6}
_SUFFIXED = re.compile(r"(.*\d) ?([a-z]+)(?: cycles)?", re.IGNORECASE)
_SCALE_IN_PROSE = re.compile(
    r"\bin (?:thousands|millions|reversals)|(?:thousands|millions) of cycles"
    r"|(?<!\d)(?<!\d )(?:kilo|mega|k)cycles|(?:cycles|li[fv]es?) \(?[x×] ?10"
)
_STATE_UNIT = "State the unit, as in --unit {}=cycles, kilocycles, millions or reversals."


@dataclass(frozen=True, eq=False)
class WrittenLives:
    """Each cell's count; where it starts, for an interval; and whether it is only a lower bound."""

    cycles: Floats
    start: Floats
    unfinished: NDArray[np.bool_]


def read_life_column(
    table: Table,
    column: Column,
    unit: str | None,
    blanks: bool = False,
    runout: float | None = None,
    role: str = "life",
) -> WrittenLives:
    """One column, in cycles. ``start`` is NaN where the cell is a plain count.

    ``runout`` is the count for a cell that says "runout" and no more. ``role`` is the one whose
    unit the user would state.
    """
    factor = _factor(table, column, unit, role)
    read = [_read_cell(table, column, index, factor, runout) for index in range(len(table))]
    # Rounding makes 34.2 kilocycles a whole number.
    cycles, start = (np.array([float(f"{row[i]:.15g}") for row in read]) for i in (0, 1))
    given = np.isfinite(cycles)
    if not blanks:
        table.require(given, "The life is missing", "Fill it in, or delete the row.", column)
    problem = "The life must lie between 0 and 1e15 cycles"
    table.require(~given | (cycles >= 0) & (cycles <= _LONGEST), problem, "Correct it.", column)
    _refuse_split_thousands(table, column)
    if factor <= 1:
        _refuse_doubtful_counts(table, column, cycles / factor, unit, role)
    return WrittenLives(cycles, start, np.array([row[2] for row in read]))


def _read_cell(
    table: Table, column: Column, index: int, factor: float, runout: float | None
) -> tuple[float, float, bool]:
    """The count, the start of its interval, and whether it is only a lower bound."""
    cell = column.cells[index]
    if not isinstance(cell, str) or readings(cell):
        return factor * table.number(cell, column, index), np.nan, False

    def count(text: str) -> float:
        suffixed = _SUFFIXED.fullmatch(text)
        if factor == 1 and suffixed and fold(suffixed[2]) in _SUFFIXES:
            return _SUFFIXES[fold(suffixed[2])] * table.number(suffixed[1], column, index)
        return factor * table.number(text, column, index)

    bound = _BOUND.fullmatch(cell)
    assert bound is not None, "every part of the pattern is optional"
    text, unfinished = bound["count"], bool(bound["above"] or bound["after"])
    if unfinished and not text:
        if runout is None:
            remedy = "Write the count, or give it for all such rows, as in --runout 1e9."
            raise table.error(f"'{cell}' gives no count of cycles.", remedy, column, index)
        return runout, np.nan, True
    if fold(text) in ("inf", "infinity", "∞"):
        return np.nan, np.nan, False
    if bound["below"]:
        return count(text), 0.0, unfinished
    if not readings(text) and (interval := _INTERVAL.fullmatch(text)):
        start, end = count(interval[1]), count(interval[2])
        # In "1-2e6" the power belongs to both ends, or does it?
        if readings(interval[1]) and 0 < start < 1000 * factor and not interval[2].isdigit():
            remedy = "Write both ends in full, as in 1e6-2e6."
            if end > 1000 * start:
                raise table.error(f"The start of '{cell}' is unclear.", remedy, column, index)
        return end, start, unfinished
    return count(text), np.nan, unfinished


def _factor(table: Table, column: Column, unit: str | None, role: str) -> float:
    if unit is not None:
        return table.factor(column, role, LIFE, unit) or 1.0
    factor, units = cycles_per_unit(column.header), choices.of_units(role, LIFE, column.header.text)
    if factor is None:
        problem = "The title does not make clear how many cycles each unit is."
        raise table.error(problem, _STATE_UNIT.format(role), column, None, units)
    if factor == 1 and (said := _SCALE_IN_PROSE.search(table.prose)):
        problem = f"A line of the file says '{said[0]}', but this title does not."
        raise table.error(problem, _STATE_UNIT.format(role), column, None, units)
    return factor


def _refuse_doubtful_counts(
    table: Table, column: Column, counts: Floats, unit: str | None, role: str
) -> None:
    if table.stated_mark is None:
        # 12.500 cycles is far likelier twelve and a half thousand.
        pattern = re.compile(r"[<>=≥≤ ]*[1-9]\d{0,2}(?:\.\d{3}|,\d{3,})\+?")
        grouped = [isinstance(c, str) and bool(pattern.fullmatch(c)) for c in column.cells]
        table.require(
            ~(np.array(grouped) & (counts < 1000)),
            "The mark may separate thousands or decimals",
            "State the decimal mark, with --decimal point or --decimal comma.",
            column,
            choices.of_decimal_marks(column.header.text),
        )
    if unit is None:
        fractional = (counts < 100) & (counts != np.round(counts))
        problem, units = (
            "This is no whole number of cycles",
            choices.of_units(role, LIFE, column.header.text),
        )
        table.require(~fractional, problem, _STATE_UNIT.format(role), column, units)


def _refuse_split_thousands(table: Table, column: Column) -> None:
    """An unquoted 12,500 leaves 12 here, and 500 among the notes."""
    after = [b for a, b in zip(table.columns, table.columns[1:], strict=False) if a is column]
    if table.delimiter != "," or not after:
        return
    if after[0].header.has("note notes comment comments remark remarks") or not after[0].header.key:
        pairs = map(",".join, zip(column.texts(), after[0].texts(), strict=True))
        whole = np.array([not re.fullmatch(r">?\d{1,3},\d{3}", pair) for pair in pairs])
        problem = "The life seems to run on into the next column"
        table.require(whole, problem, "Put quotes around it, or remove its commas.", column)
