"""Lives as they are written: counts, bounds such as ``>1e9``, and inspection intervals."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.tables import Column, Header, Table
from nitinol.reliability.data.tables.numbers import readings
from nitinol.reliability.units import LIFE, fold

Floats = NDArray[np.float64]
_LONGEST = 1e15
_BOUND = re.compile(r"(?P<above>>=?|≥)?(?P<below><=?|≤)?\s*(?P<count>.*?)\s*(?P<plus>\+)?")
_INTERVAL = re.compile(r"(.*\d)\s*(?:\.\.|to|[-–—])\s*(\d.*)")
_SCALE = re.compile(r"(?:^|[x×*/ ])\s*(?:10\^|1e\+?)(\d+)|(?:[x×*/]\s*|^)1((?:,?000)+)\b")
_START_WORDS = "lower start from last intact min minimum previous"


def is_life_title(header: Header) -> bool:
    """Whether a column with this title counts cycles."""
    counts = header.words & LIFE.keys() - {"thousand", "thousands", "million", "millions"}
    named = counts or header.has("life lives lifetime nf") or header.key in ("n", "nf", "2nf")
    forces = header.key == "load" or (header.has("force load") and "n" in header.bracketed)
    other = header.has("rate per hz frequency limit target planned log log10 ln mode stress strain")
    return bool(named) and not (other or forces or header.key.startswith("runout"))


def is_start_title(header: Header) -> bool:
    """Whether the title is that of the last inspection that found the specimen whole."""
    return (is_life_title(header) and header.has(_START_WORDS)) or header.key in (
        "lastintact",
        "intactat",
    )


@dataclass(frozen=True, eq=False)
class WrittenLives:
    """Each cell's count; where it starts, for an interval; and whether it is only a lower bound."""

    cycles: Floats
    start: Floats
    unfinished: NDArray[np.bool_]


def read_life_column(
    table: Table, column: Column, unit: str | None, blanks: bool = False
) -> WrittenLives:
    """One column, in cycles. ``start`` is NaN where the cell is a plain count."""
    factor = _factor(table, column, unit)
    cycles, start = np.empty(len(table)), np.full(len(table), np.nan)
    unfinished = np.zeros(len(table), dtype=bool)
    for index, cell in enumerate(column.cells):
        if isinstance(cell, str) and not readings(cell):
            bound = _BOUND.fullmatch(cell.replace("\n", " "))
            assert bound is not None, "every part of the pattern is optional"
            cell, unfinished[index] = bound["count"], bool(bound["above"] or bound["plus"])
            cell = re.sub(r"\s*cycles?$", "", cell, flags=re.IGNORECASE) if factor == 1 else cell
            if bound["below"]:
                start[index] = 0.0
            elif not readings(cell) and (interval := _INTERVAL.fullmatch(cell)):
                start[index], cell = table.number(interval[1], column, index), interval[2]
        cycles[index] = table.number(cell, column, index)
    given = np.isfinite(cycles)
    if not blanks:
        table.require(given, "The life is missing", "Fill it in, or delete the row.", column)
    if factor == 1 and table.stated_mark is None:
        # 12.500 cycles is far likelier twelve and a half thousand.
        grouped = [bool(re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text)) for text in column.texts()]
        remedy = "State the decimal mark, with --decimal point or --decimal comma."
        problem = "The mark may separate thousands or decimals"
        table.require(
            ~(
                np.array(grouped)
                & (cycles < 1000)
                & np.array([isinstance(c, str) for c in column.cells])
            ),
            problem,
            remedy,
            column,
        )
    # Rounding makes 34.2 kilocycles a whole number.
    cycles, start = (np.array([float(f"{v:.15g}") for v in c * factor]) for c in (cycles, start))
    problem = "The life must lie between 0 and 1e15 cycles"
    table.require(~given | (cycles >= 0) & (cycles <= _LONGEST), problem, "Correct it.", column)
    return WrittenLives(cycles, start, unfinished)


def _factor(table: Table, column: Column, unit: str | None) -> float:
    if unit is not None:
        return table.factor(column, "life", LIFE, unit) or 1.0
    header = column.header
    factors = {LIFE[word] for word in header.words if word in LIFE} - {1.0}
    title = fold(re.sub("(?<=10)(?=[³⁴⁵⁶⁷⁸⁹])", "^", f"{header.text} {header.unit_row}"))
    if scale := _SCALE.search(re.sub(r"[(\[]", " ", title)):
        factors.add(10.0 ** (int(scale[1]) if scale[1] else scale[2].count("0")))
    elif "k" in header.words or "m" in header.words:
        factors.add(1e3 if "k" in header.words else 1e6)
    elif re.search(r"10\d|\d{3}|\de\d", title):
        remedy = "State it, as in --unit life=cycles or --unit life=kilocycles."
        raise table.error(
            "The title seems to scale the lives, but it is not clear how.", remedy, column
        )
    return float(np.prod(list(factors)))
