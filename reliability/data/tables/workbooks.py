"""The sheets of a workbook, as rows of cells."""

import io
import warnings
import zipfile
from dataclasses import dataclass, field
from typing import Any

from nitinol.reliability.data.tables.numbers import DecimalMark, readings
from nitinol.reliability.data.tables.sheets import MAX_FILE_BYTES, Row, as_cell
from nitinol.reliability.data.tables.stacking import Spans
from nitinol.reliability.data.tables.visibility import hidden_rows, ods_spans
from nitinol.reliability.errors import InputError

# A sheet is held as the whole rectangle from A1 to its last cell.
MAX_CELLS = 100_000_000


@dataclass(frozen=True)
class Sheet:
    """``hidden`` has the numbers of the rows that are not shown; None if that cannot be told."""

    rows: list[Row]
    spans: Spans = field(default_factory=dict)
    hidden: list[range] | None = None


def workbook_sheets(content: bytes, name: str, mark: DecimalMark) -> dict[str, Sheet]:
    """Every sheet's rows. A percent-formatted cell of an .xlsx reads as it is shown: ``0.4%``."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    try:
        _check_unpacked_size(content, name)
        percentages = _percent_cells(content, name) if b"xl/workbook.xml" in content else {}
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        opened = {
            sheet.name: book.get_sheet_by_name(sheet.name)
            for sheet in book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
        }
        values = {title: sheet.to_python(skip_empty_area=False) for title, sheet in opened.items()}
        spans = ods_spans(content) if content.startswith(b"PK") else {}
        for title, sheet in opened.items():
            for (row, first), (_, last) in sheet.merged_cell_ranges or ():
                if last > first:
                    spans.setdefault(title, {})[row + 1, first] = last
        hidden = hidden_rows(content)
    except InputError:
        raise
    except Exception as error:  # A damaged workbook can fail anywhere in three parsers.
        remedy = "Remove any password and save it again as .xlsx or CSV."
        raise InputError(f"The workbook cannot be opened: {error}.", remedy, file=name) from error
    sheets = {
        title: [(number, [as_cell(value) for value in row]) for number, row in enumerate(rows, 1)]
        for title, rows in values.items()
    }
    for title, places in percentages.items():
        for row, column in places:
            cells = sheets[title][row][1]
            if isinstance(fraction := cells[column], float):
                cells[column] = _as_percent(fraction, mark)
    return {
        title: Sheet(rows, spans.get(title, {}), None if hidden is None else hidden.get(title, []))
        for title, rows in sheets.items()
    }


def _as_percent(fraction: float, mark: DecimalMark) -> str:
    text = f"{100 * fraction:.14g}".replace(".", mark)
    # A further zero keeps 1.250 from being taken for thousands.
    return text + ("0" if len(set(readings(text).values())) > 1 else "") + "%"


def _check_unpacked_size(content: bytes, name: str) -> None:
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(part.file_size for part in archive.infolist()) > MAX_FILE_BYTES:
                problem = f"The workbook unpacks to over the limit of {MAX_FILE_BYTES // 10**6} MB."
                raise InputError(problem, "Save the sheet that is needed as CSV.", file=name)


def _percent_cells(content: bytes, name: str) -> dict[str, list[tuple[int, int]]]:
    """Calamine drops number formats, so 0.004 under "Strain (%)" would be 100 times too small."""
    from openpyxl import load_workbook

    with warnings.catch_warnings(action="ignore"):
        book = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        return {sheet.title: _percent_places(sheet, name) for sheet in book.worksheets}


def _percent_places(sheet: Any, name: str) -> list[tuple[int, int]]:
    sheet.reset_dimensions()  # Some programs state a wrong extent.
    places, width = [], 0
    for cells in sheet.iter_rows():
        for cell in (cell for cell in cells if cell.value is not None):
            width = max(width, cell.column)
            if cell.row * width > MAX_CELLS:
                problem = f"Sheet '{sheet.title}' spans more than the limit of {MAX_CELLS} cells."
                raise InputError(problem, f"Is {cell.coordinate} a stray cell?", file=name)
            shown = (cell.number_format or "").replace("\\%", "").split('"')[::2]
            if cell.data_type == "n" and "%" in "".join(shown):
                places.append((cell.row - 1, cell.column - 1))
    return places
