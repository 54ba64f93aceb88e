"""Which rows are titles, the header, units, remarks and data."""

import re
from collections import deque
from collections.abc import Callable, Iterable
from itertools import islice, takewhile, zip_longest

from nitinol.reliability.data.tables.headers import Header
from nitinol.reliability.data.tables.numbers import is_measured
from nitinol.reliability.data.tables.sheets import Row
from nitinol.reliability.data.tables.stacking import Spans, stacked_headers
from nitinol.reliability.data.tables.table import Cell, Column, Table
from nitinol.reliability.data.tables.tiers import Tiers, is_marked, is_sentence, is_unit_row, shape
from nitinol.reliability.data.tables.vocabulary import QUANTITIES, changing_words
from nitinol.reliability.errors import InputError

Recogniser = Callable[[Header], bool]
HEADER_SEARCH_ROWS = 200
MAX_COLUMNS = 20_000
_CAPTION_ROWS = 30


def locate_header(rows: Iterable[Row], recognises: Recogniser) -> tuple[tuple[int, int], int]:
    """The best header's score (cells recognised, then cells of text) and its position."""
    best, stacked, position = (0, 0), (0, 0), 0
    run: deque[list[Cell]] = deque(maxlen=3)
    for index, (_, cells) in enumerate(islice(rows, HEADER_SEARCH_ROWS)):
        score = _score(cells[:MAX_COLUMNS], recognises)
        if not _count_numbers(cells[:MAX_COLUMNS]):
            run.append(cells[:MAX_COLUMNS])
        elif run:
            # Each row of a split header may say less than a row of data with a wordy note.
            whole: list[Cell] = [_joined(list(c)) for c in zip_longest(*run, fillvalue="")]
            stacked = max(stacked, _score(whole, recognises)) if len(run) > 1 else stacked
            run.clear()
        if score > best and (run or score > stacked):
            best, position = score, index
    return max(best, stacked), position


def lay_out(
    all_rows: Iterable[Row], name: str, recognises: Recogniser, spans: Spans | None = None
) -> Table:
    """The table among these rows. A row below its header is data, or else is noted."""
    rows = [row for row in all_rows if any(cell != "" for cell in row[1])]
    if not rows:
        raise InputError("The file is empty.", "Give a header row and rows of data.", file=name)
    position = locate_header(rows, recognises)[1]
    if len(rows[position][1]) > MAX_COLUMNS:
        problem = f"The table has more than {MAX_COLUMNS} columns, which is the limit."
        raise InputError(problem, "Export only the columns that are needed.", file=name)
    tiers = Tiers(rows, position)
    above, heading = rows[: tiers.start], rows[tiers.start : tiers.end]
    _refuse_an_earlier_table(above, rows[position], name, recognises)
    headers = stacked_headers(heading, position - tiers.start, spans or {}, tiers.numeric, name)
    table = Table(name, [], [], preamble=[_joined(cells) for _, cells in rows[:position]])
    table.notes += [
        f"Row {number} is above the header, row {heading[0][0]}, and is not read."
        for number, cells in above
        if _count_numbers(cells) > 1
    ]
    if sum(not is_unit_row(cells) for _, cells in heading) > 1:
        table.notes.append(f"Rows {heading[0][0]} to {heading[-1][0]} are read as one header.")
    _warn_of_stray_words(tiers, headers, table)
    data = _without_remarks(rows[tiers.end :], above, heading, rows[position][1], table)
    _check_long_rows(data, len(headers), table)
    table.row_numbers = [number for number, _ in data]
    table.columns = [
        Column(header, [cells[index] if index < len(cells) else "" for _, cells in data])
        for index, header in enumerate(headers)
    ]
    return table


def _warn_of_stray_words(tiers: Tiers, headers: list[Header], table: Table) -> None:
    for index, text in tiers.stray_words():
        header = headers[index] if index < len(headers) else Header("")
        if header.has(QUANTITIES) and changing_words(text) - header.words:
            table.warn(
                "words-above-header",
                "warning",
                f"'{text:.80}' stands above '{header.text}', but is read as a title of the table.",
            )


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


def _without_remarks(
    body: list[Row], above: list[Row], heading: list[Row], titles: list[Cell], table: Table
) -> list[Row]:
    data = []
    # "#12" is a name where all the names are marked, or where "12" would look like none of them.
    names_are_marked = all(is_marked(cells) for _, cells in body if _count_numbers(cells[1:]))
    shapes: set[str] = set()
    repeated = [cells for _, cells in heading]
    for place, (number, cells) in enumerate(body):
        numbered = is_marked(cells) and _count_numbers(cells[1:])
        if cells == titles:
            table.restarts.append(number)
            _refuse_a_caption(
                body[max(0, place - _CAPTION_ROWS) : place], repeated, above, table.name
            )
        if cells in repeated:
            table.notes.append(f"Row {number} repeats the header and is not read.")
        elif numbered and not names_are_marked and len(cells) >= len(titles):
            shapes = shapes or {shape(row[0]) for _, row in body if not is_marked(row)}
            own = shape(str(cells[0]).lstrip("#/"))
            if own in shapes or not own.startswith("9") or shapes <= {"9", "9.9", "9,9"}:
                raise InputError(
                    "The row could be data, or could be commented out.",
                    "Delete the row, or its first mark.",
                    file=table.name,
                    row=number,
                )
            table.notes.append(f"Row {number} is read as data, not as a comment: {cells[0]!s:.80}")
            data.append((number, cells))
        elif (is_marked(cells) and not (numbered and names_are_marked)) or is_sentence(cells):
            table.remarks.append(_joined(cells))
            table.notes.append(f"Row {number} is a comment and is not read: {_joined(cells):.80}")
        else:
            data.append((number, cells))
    return data


def _refuse_a_caption(
    before: list[Row], heading: list[list[Cell]], above: list[Row], name: str
) -> None:
    """A header that repeats under a caption of its own starts another test, not another page."""
    keys = {cells[0] for _, cells in above} - {""}
    texts = takewhile(lambda row: row[1][0] in keys or not _count_numbers(row[1]), reversed(before))
    caption = [row for row in texts if row[1] not in heading]
    # A title that stands above every page, or a comment, says nothing new.
    known = [cells for _, cells in above]
    for number, cells in reversed(caption):
        if not (cells in known or is_marked(cells) or is_sentence(cells)):
            problem = f"A second test or series starts here: {_joined(cells):.80}."
            remedy = "Keep one in the file, or join them with a column that tells them apart."
            raise InputError(problem, remedy, file=name, row=number)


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
