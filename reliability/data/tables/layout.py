"""Which rows are titles, the header, units, remarks and data."""

import re
from collections.abc import Callable, Iterable
from itertools import islice

from nitinol.reliability.data.tables.headers import Header
from nitinol.reliability.data.tables.numbers import is_measured
from nitinol.reliability.data.tables.sheets import Row
from nitinol.reliability.data.tables.table import Cell, Column, Table
from nitinol.reliability.errors import InputError
from nitinol.reliability.units import ALL_UNITS, fold

Recogniser = Callable[[Header], bool]
HEADER_SEARCH_ROWS = 200
MAX_COLUMNS = 20_000
_SPREADSHEET_ERROR = re.compile(r"#(?:N/A|[A-Z/0]+[!?])")
_QUALIFIERS = {"max", "maximum", "min", "minimum", "peak", "mean", "range", "amplitude"}


def locate_header(rows: Iterable[Row], recognises: Recogniser) -> tuple[tuple[int, int], int]:
    """The best header's score (cells recognised, then cells of text) and its position."""
    best, position = (0, 0), 0
    for index, (_, cells) in enumerate(islice(rows, HEADER_SEARCH_ROWS)):
        if (score := _score(cells[:MAX_COLUMNS], recognises)) > best:
            best, position = score, index
    return best, position


def lay_out(all_rows: Iterable[Row], name: str, recognises: Recogniser) -> Table:
    """The table among these rows. A row below its header is data, or else is noted."""
    rows = [row for row in all_rows if any(cell != "" for cell in row[1])]
    if not rows:
        raise InputError("The file is empty.", "Give a header row and rows of data.", file=name)
    position = locate_header(rows, recognises)[1]
    above, (header_row, titles), body = rows[:position], rows[position], rows[position + 1 :]
    if len(titles) > MAX_COLUMNS:
        problem = f"The table has more than {MAX_COLUMNS} columns, which is the limit."
        raise InputError(problem, "Export only the columns that are needed.", file=name)
    _refuse_an_earlier_table(above, rows[position], name, recognises)
    table = Table(name, [], [], preamble=[_joined(cells) for _, cells in above])
    table.notes += [
        f"Row {number} is above the header, row {header_row}, and is not read."
        for number, cells in above
        if _count_numbers(cells) > 1
    ]
    unit_rows = [above[-1][1]] if above and _qualifies_titles(above[-1][1]) else []
    unit_rows += [body.pop(0)[1]] if body and _is_unit_row(body[0][1]) else []
    data = _without_remarks(body, titles, table)
    _check_long_rows(data, len(titles), table)
    table.row_numbers = [number for number, _ in data]
    table.columns = [
        Column(
            Header(
                str(title).removeprefix("#").strip(),
                _joined([cells[index] for cells in unit_rows if index < len(cells)]),
            ),
            [cells[index] if index < len(cells) else "" for _, cells in data],
        )
        for index, title in enumerate(titles)
    ]
    return table


def _score(cells: list[Cell], recognises: Recogniser) -> tuple[int, int]:
    # A semicolon or tab inside a title is a sign that the row was split at the wrong mark.
    titles = [str(cell) for cell in cells if cell != "" and not is_measured(cell)]
    if len(titles) <= _count_numbers(cells):
        return 0, 0
    whole = [title for title in titles if not re.search(r"[;\t](?![^(\[]*[)\]])", title)]
    return sum(recognises(Header(title)) for title in whole), len(whole)


def _refuse_an_earlier_table(
    above: list[Row], header: Row, name: str, recognises: Recogniser
) -> None:
    """A machine's summary above its readings has other titles, and a row or two."""
    keys = {Header(str(title)).key for title in header[1]}
    for index, (number, cells) in enumerate(above):
        if _score(cells, recognises)[0] < 2:
            continue
        known = [i for i, cell in enumerate(cells) if recognises(Header(str(cell)))]
        shared = sum(Header(str(cells[i])).key in keys for i in known)
        filled = sum(
            _count_numbers([row[i] for i in known if i < len(row)]) > 1
            for _, row in above[index + 1 :]
        )
        if filled >= (1 if shared > 1 else 3):
            raise InputError(
                f"There are two tables, with headers in rows {number} and {header[0]}.",
                "Join them under one header, or keep one.",
                file=name,
                row=number,
            )


def _without_remarks(body: list[Row], titles: list[Cell], table: Table) -> list[Row]:
    data = []
    # "#12" is a name where all the names are marked, or where "12" would look like none of them.
    names_are_marked = all(_is_marked(cells) for _, cells in body if _count_numbers(cells[1:]))
    shapes: set[str] = set()
    for number, cells in body:
        numbered = _is_marked(cells) and _count_numbers(cells[1:])
        if cells == titles:
            table.notes.append(f"Row {number} repeats the header and is not read.")
        elif numbered and not names_are_marked and len(cells) >= len(titles):
            shapes = shapes or {_shape(row[0]) for _, row in body if not _is_marked(row)}
            own = _shape(str(cells[0]).lstrip("#/"))
            if own in shapes or not own.startswith("9") or shapes <= {"9", "9.9", "9,9"}:
                raise InputError(
                    "The row could be data, or could be commented out.",
                    "Delete the row, or its first mark.",
                    file=table.name,
                    row=number,
                )
            table.notes.append(f"Row {number} is read as data, not as a comment: {cells[0]!s:.80}")
            data.append((number, cells))
        elif (_is_marked(cells) and not (numbered and names_are_marked)) or _is_sentence(cells):
            table.remarks.append(_joined(cells))
            table.notes.append(f"Row {number} is a comment and is not read: {_joined(cells):.80}")
        else:
            data.append((number, cells))
    return data


def _check_long_rows(data: list[Row], width: int, table: Table) -> None:
    """Text beyond the last title is a note, unless a stray delimiter has pushed the cells along."""
    long = [row for row in data if len(row[1]) > width]
    if not long:
        return
    regular = list(islice((cells for _, cells in data if len(cells) <= width), 1000))
    numeric = {i for cells in regular for i, cell in enumerate(cells) if is_measured(cell)}
    for number, cells in long:
        spare = _joined(cells[width:])
        if regular:
            shifted = any(i not in numeric and is_measured(c) for i, c in enumerate(cells))
        else:
            shifted = bool(spare)
        if shifted:
            raise InputError(
                f"The row has {len(cells)} cells but the header has {width}.",
                "Give every column a header, and put quotes around values that hold the delimiter.",
                file=table.name,
                row=number,
            )
        if spare:
            table.notes.append(f"Row {number} has text under no header: {spare:.80}")


def _joined(cells: list[Cell]) -> str:
    return " ".join(str(cell) for cell in cells if cell != "")


def _count_numbers(cells: list[Cell]) -> int:
    return sum(map(is_measured, cells))


def _is_unit_row(cells: list[Cell]) -> bool:
    texts = [str(cell) for cell in cells]
    if set(texts) == {"-"}:
        return True
    numbers = [cell for cell in cells if not re.fullmatch(r"10\^\d", fold(str(cell)))]
    return not _count_numbers(numbers) and any(
        fold(text) in ALL_UNITS - {"-"} or re.fullmatch(r"[(\[].*[)\]]", text) for text in texts
    )


def _qualifies_titles(cells: list[Cell]) -> bool:
    """Whether the row above the header holds nothing but units and words such as "max"."""
    return {fold(str(cell)).strip("()[].") for cell in cells} <= {"", *ALL_UNITS, *_QUALIFIERS}


def _shape(cell: Cell) -> str:
    """A cell with each run of letters as "a", and of digits as "9"."""
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "a", str(cell)))


def _is_marked(cells: list[Cell]) -> bool:
    first = str(cells[0])
    return first.startswith(("#", "//")) and not _SPREADSHEET_ERROR.fullmatch(first)


def _is_sentence(cells: list[Cell]) -> bool:
    """One cell of prose. A specimen's name alone, such as "Wire 12", is a row without its life."""
    if len(cells) - cells.count("") != 1:
        return False
    text = _joined(cells)
    if "\t" in text or is_measured(re.split(r"[\s;]", text)[0]):
        return False  # A row of data, pasted into one cell.
    words = re.findall(r"[^\W\d_]{2,}:?", text)
    return len(words) > 2 or any(word.endswith(":") for word in words)
