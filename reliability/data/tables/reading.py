"""Finding the table in a file: its sheet, its delimiter, its header and its rows."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Literal, TypeAlias

from nitinol.reliability.data.tables import choices, sheets
from nitinol.reliability.data.tables.headers import Header
from nitinol.reliability.data.tables.layout import (
    HEADER_SEARCH_ROWS,
    Recogniser,
    lay_out,
    locate_header,
)
from nitinol.reliability.data.tables.selection import Where, select_rows
from nitinol.reliability.data.tables.stacking import joined
from nitinol.reliability.data.tables.table import Column, Table
from nitinol.reliability.data.tables.workbooks import workbook_sheets
from nitinol.reliability.errors import Choice, InputError, suggestion
from nitinol.reliability.units import fold

if TYPE_CHECKING:
    from pandas import DataFrame

Source: TypeAlias = "str | PathLike[str] | DataFrame"
"""A file's path, or a DataFrame."""

MAX_ROWS = 5_000_000


@dataclass(frozen=True)
class FileOptions:
    """What settles a file that could be read in more than one way.

    Parameters
    ----------
    sheet
        The name of a workbook's sheet.
    decimal
        The decimal mark, "point" or "comma".
    encoding
        The encoding of a text file, such as "cp1252".
    where
        Keeps only the rows that have, in each column that it names, the value or one of the values
        that it gives. A value may be a span of numbers, such as ``"36..38"``.
    """

    sheet: str | None = None
    decimal: Literal["point", "comma"] | None = None
    encoding: str | None = None
    where: Where = field(default_factory=dict, hash=False)


def read_table(
    source: Source,
    recognises: Recogniser,
    options: FileOptions | None = None,
    max_rows: int = MAX_ROWS,
) -> Table:
    """Read delimited text, a workbook or a DataFrame.

    Parameters
    ----------
    source
        A file's path, or a DataFrame.
    recognises
        A test of whether a ``Header`` is one that the caller expects. The header is the first of
        the rows in which it accepts the most cells.
    options
        The sheet, decimal mark, encoding and rows to read.
    max_rows
        A table with more rows of data is refused.

    Returns
    -------
    Table
        The cells, not yet converted to numbers or units.
    """
    options = options or FileOptions()
    hidden: list[range] | None = []
    if not isinstance(source, str | PathLike):
        table = _from_frame(source)
    elif sheets.is_workbook(content := sheets.read_bytes(Path(source))):
        table, hidden = _from_workbook(content, str(source), recognises, options)
    else:
        table = _from_text(content, str(source), recognises, options.encoding, max_rows)
    _check_length(len(table), max_rows, table.name)
    if options.decimal:
        table.stated_mark = "." if options.decimal == "point" else ","
    if not len(table):
        raise table.error("The table has no rows of data.", "Add them below the header.")
    if options.where:
        select_rows(table, options.where)
    _warn_of_hidden(table, hidden)
    return table


def _check_length(rows: int, limit: int, name: str) -> None:
    if rows > limit:
        problem = f"The table has more than {limit} rows, the limit for its kind."
        raise InputError(problem, "Check that it is the right file.", file=name)


def _from_frame(frame: "DataFrame") -> Table:
    if not hasattr(frame, "columns") or not hasattr(frame, "items"):
        raise InputError(
            f"A {type(frame).__name__} is no table.", "Give a path or a pandas DataFrame."
        )
    columns = [
        Column(_frame_header(title), [sheets.as_cell(value) for value in values.tolist()])
        for title, values in frame.items()
    ]
    return Table("DataFrame", columns, range(1, len(frame) + 1))


def _frame_header(title: object) -> Header:
    """pandas keeps a header of several rows as a tuple, with a name of its own for each gap."""
    tiers = map(str, title if isinstance(title, tuple) else [title])
    return joined([re.sub(r"^Unnamed: \d+_level_\d+$", "", tier) for tier in tiers])


def _from_workbook(
    content: bytes, name: str, recognises: Recogniser, options: FileOptions
) -> tuple[Table, list[range] | None]:
    book = workbook_sheets(content, name, "," if options.decimal == "comma" else ".")
    if options.sheet is None:
        book = {title: sheet for title, sheet in book.items() if sheet.rows}
        scores = {title: locate_header(s.rows, recognises)[0][0] for title, s in book.items()}
        # Two recognised columns make a sheet a rival, even if another sheet has more.
        enough = min(2, max(scores.values(), default=0))
        titles = [title for title, score in scores.items() if score >= enough]
    else:
        titles = [title for title in book if fold(title) == fold(options.sheet)]
        if not titles:
            problem = f"There is no sheet '{options.sheet}'."
            remedy, offered = suggestion(options.sheet, book), _sheet_choices(book)
            raise InputError(problem, remedy, file=name, choices=offered)
    if not titles:
        raise InputError("The workbook is empty.", "Give a header row and rows of data.", file=name)
    if len(titles) > 1:
        problem = "The data could be on any of the sheets " + ", ".join(f"'{t}'" for t in titles)
        remedy = "Choose one with --sheet NAME."
        raise InputError(f"{problem}.", remedy, file=name, choices=_sheet_choices(titles))
    sheet = book[titles[0]]
    table = lay_out(sheet.rows, f"{name}, sheet '{titles[0]}'", recognises, sheet.spans)
    if options.sheet is None and len(book) > 1:
        table.notes.append(f"Only the sheet '{titles[0]}' is read; --sheet would choose another.")
    return table, sheet.hidden


def _warn_of_hidden(table: Table, hidden: list[range] | None) -> None:
    if hidden is None:
        table.notes.append("Rows that are hidden or filtered in this format are read like others.")
        return
    last = table.row_numbers[-1]
    unseen = {number for numbers in hidden for number in numbers[:last]}
    if rows := [index for index, number in enumerate(table.row_numbers) if number in unseen]:
        table.warn(
            "hidden-rows",
            "warning",
            f"{len(rows)} of the {len(table)} rows that are read are hidden or filtered out in the "
            f"workbook: {table.listed(rows)}.",
        )


def _sheet_choices(titles: Iterable[str]) -> list[Choice]:
    return choices.of_values("sheet", "Sheet '{}'", titles, None)


def _from_text(
    content: bytes, name: str, recognises: Recogniser, encoding: str | None, max_rows: int
) -> Table:
    text, note = sheets.decode(content, name, encoding)
    # Counting lines refuses a huge file at once. Spreadsheets save long runs of empty rows.
    enough = max_rows + HEADER_SEARCH_ROWS + 1
    if max(text.count("\n"), text.count("\r")) >= enough:
        lines = sum(1 for _ in islice(re.finditer(r"\d[^\r\n]*", text), enough))
        _check_length(lines - HEADER_SEARCH_ROWS, max_rows, name)
    text = text.rstrip("\x1a")
    delimiter = max(
        sheets.DELIMITERS,
        key=lambda d: locate_header(sheets.split_rows(text[:100_000], d, name), recognises)[0],
    )
    table = lay_out(sheets.split_rows(text, delimiter, name), name, recognises)
    table.delimiter = delimiter
    table.notes += [note] if note else []
    return table
