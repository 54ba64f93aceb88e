"""Finding the table in a file: its sheet, its delimiter, its header and its rows."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Literal, TypeAlias

from nitinol.reliability.data.tables import sheets
from nitinol.reliability.data.tables.headers import Header
from nitinol.reliability.data.tables.numbers import readings
from nitinol.reliability.data.tables.sheets import Row
from nitinol.reliability.data.tables.table import Cell, Column, Table
from nitinol.reliability.errors import InputError, suggestion
from nitinol.reliability.units import LENGTH, LIFE, STRAIN, STRESS, fold

if TYPE_CHECKING:
    from pandas import DataFrame

Source: TypeAlias = "str | PathLike[str] | DataFrame"
Recogniser = Callable[[Header], bool]

MAX_ROWS = 5_000_000
_HEADER_SEARCH_ROWS = 200
_UNITS = {*STRAIN, *STRESS, *LENGTH, *LIFE} - {"-"}


@dataclass(frozen=True)
class FileOptions:
    """What settles a file that could be read in more than one way."""

    sheet: str | None = None
    decimal: Literal["point", "comma"] | None = None
    encoding: str | None = None


def read_table(
    source: Source,
    recognises: Recogniser,
    options: FileOptions | None = None,
    max_rows: int = MAX_ROWS,
) -> Table:
    """Read delimited text, a workbook or a DataFrame.

    The header is the first of the rows in which ``recognises`` accepts the most cells.
    """
    options = options or FileOptions()
    if not isinstance(source, str | PathLike):
        table = _from_frame(source)
    elif sheets.is_workbook(content := sheets.read_bytes(Path(source))):
        table = _from_workbook(content, str(source), recognises, options.sheet)
    else:
        table = _from_text(content, str(source), recognises, options.encoding, max_rows)
    _check_length(len(table), max_rows, table.name)
    if options.decimal:
        table.stated_mark = "." if options.decimal == "point" else ","
    if not len(table):
        raise table.error("The table has no rows of data.", "Add them below the header.")
    return table


def _check_length(rows: int, limit: int, name: str) -> None:
    if rows > limit:
        problem = f"The table has more than {limit} rows, the limit for its kind."
        raise InputError(problem, "Check that it is the right file.", file=name)


def _from_frame(frame: "DataFrame") -> Table:
    if not hasattr(frame, "columns"):
        raise InputError(f"A {type(frame).__name__} is no table.", "Give a path or a DataFrame.")
    columns = [
        Column(Header(str(title)), [sheets.as_cell(value) for value in values.tolist()])
        for title, values in frame.items()
    ]
    return Table("DataFrame", columns, range(1, len(frame) + 1))


def _from_workbook(content: bytes, name: str, recognises: Recogniser, sheet: str | None) -> Table:
    book = sheets.workbook_sheets(content, name)
    if sheet is None:
        scores = {title: _locate_header(rows, recognises)[0][0] for title, rows in book.items()}
        # Two recognised columns make a sheet a rival, even if another sheet has more.
        enough = min(2, max(scores.values()))
        titles = [title for title, score in scores.items() if score >= enough]
    else:
        titles = [title for title in book if fold(title) == fold(sheet)]
        if not titles:
            raise InputError(f"There is no sheet '{sheet}'.", suggestion(sheet, book), file=name)
    if len(titles) > 1:
        problem = "The data could be on any of the sheets " + ", ".join(f"'{t}'" for t in titles)
        raise InputError(f"{problem}.", "Choose one with --sheet NAME.", file=name)
    return _from_rows(book[titles[0]], f"{name}, sheet '{titles[0]}'", recognises)


def _from_text(
    content: bytes, name: str, recognises: Recogniser, encoding: str | None, max_rows: int
) -> Table:
    text, note = sheets.decode(content, name, encoding)
    # Counting lines refuses a huge file at once. Some editors leave a blank line after every row.
    _check_length(
        max(text.count("\n"), text.count("\r")) // 2 - _HEADER_SEARCH_ROWS, max_rows, name
    )
    text = text.rstrip("\x1a")
    delimiter = max(
        sheets.DELIMITERS,
        key=lambda d: _locate_header(sheets.split_rows(text[:100_000], d, name), recognises)[0],
    )
    table = _from_rows(list(sheets.split_rows(text, delimiter, name)), name, recognises)
    table.delimiter = delimiter
    table.notes += [note] if note else []
    return table


def _locate_header(rows: Iterable[Row], recognises: Recogniser) -> tuple[tuple[int, int], int]:
    """The best header's score (cells recognised, then cells of text) and its position."""
    best, position = (0, 0), 0
    for index, (_, cells) in enumerate(islice(rows, _HEADER_SEARCH_ROWS)):
        titles = [cell for cell in cells if isinstance(cell, str) and cell and not readings(cell)]
        if len(titles) > _count_numbers(cells):
            score = (sum(recognises(Header(title)) for title in titles), len(titles))
            if score > best:
                best, position = score, index
    return best, position


def _from_rows(rows: list[Row], name: str, recognises: Recogniser) -> Table:
    rows = [(number, cells) for number, cells in rows if any(cell != "" for cell in cells)]
    if not rows:
        raise InputError("The file is empty.", "Give a header row and rows of data.", file=name)
    position = _locate_header(rows, recognises)[1]
    (header_row, titles), body = rows[position], rows[position + 1 :]
    units: list[Cell] = body.pop(0)[1] if body and _is_unit_row(body[0][1]) else []
    table = Table(name, [], [])
    for number, cells in rows[:position]:
        table.preamble.append(" ".join(str(cell) for cell in cells if cell != ""))
        if _count_numbers(cells) > 1:
            table.notes.append(
                f"Row {number} is above the header, row {header_row}, and is not read."
            )
    data = []
    for number, cells in body:
        if _is_remark(cells) or cells == titles:
            table.notes.append(f"Row {number} is a comment or a repeated header and is not read.")
            continue
        _check_width(cells, len(titles), name, number)
        data.append((number, cells + [""] * (len(titles) - len(cells))))
    units += [""] * len(titles)
    table.row_numbers = [number for number, _ in data]
    table.columns = [
        Column(Header(str(title).removeprefix("#").strip(), str(units[i])), [c[i] for _, c in data])
        for i, title in enumerate(titles)
    ]
    return table


def _count_numbers(cells: list[Cell]) -> int:
    return sum(not isinstance(cell, str) or bool(readings(cell)) for cell in cells)


def _is_unit_row(cells: list[Cell]) -> bool:
    texts = [str(cell) for cell in cells]
    return not _count_numbers(cells) and any(
        fold(text) in _UNITS or re.fullmatch(r"[(\[].*[)\]]", text) for text in texts
    )


def _is_remark(cells: list[Cell]) -> bool:
    # "#12" can be a specimen's name, so a row that also holds a number is data.
    return str(cells[0]).startswith(("#", "//")) and not _count_numbers(cells[1:])


def _check_width(cells: list[Cell], width: int, name: str, number: int) -> None:
    if any(cell != "" for cell in cells[width:]):
        raise InputError(
            f"The row has {len(cells)} cells but the header has {width}.",
            "Give every column a header, and put quotes around values that hold the delimiter.",
            file=name,
            row=number,
        )
    if any(
        isinstance(cell, str) and cell.count("\n") > 0 and re.search(r"\n.*\d[,;\t].*[,;\t]", cell)
        for cell in cells
    ):
        problem = "A quoted cell runs on over what look like rows of data."
        raise InputError(problem, "Close its quotation mark.", file=name, row=number)
