"""From bytes on disk to rows of cells: encodings and delimiters."""

import codecs
import csv
import io
import math
import re
from collections.abc import Iterator
from numbers import Real
from pathlib import Path

from nitinol.reliability.data.tables import choices
from nitinol.reliability.data.tables.numbers import is_measured
from nitinol.reliability.data.tables.table import Cell
from nitinol.reliability.errors import InputError

Row = tuple[int, list[Cell]]
DELIMITERS = ("\t", ";", "|", ",")
MAX_FILE_BYTES = 500_000_000

_MARKED_ENCODINGS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("utf-8", "cp1250", "cp1251", "cp1252", "cp932", "gbk", "cp949", "cp950", "mac-roman")
_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_bytes(path: Path) -> bytes:
    """A file's content, or an error that says why it cannot be had."""
    try:
        if path.stat().st_size > MAX_FILE_BYTES:
            limit = f"The file is larger than the limit of {MAX_FILE_BYTES // 10**6} MB."
            raise InputError(limit, "Export only the columns that are needed.", file=str(path))
        return path.read_bytes()
    except OSError as error:
        problem = f"The file cannot be read: {error.strerror}."
        raise InputError(problem, "Check the path.", file=str(path)) from error


def decode(content: bytes, name: str, encoding: str | None = None) -> tuple[str, str | None]:
    """The text, and a note if its encoding had to be assumed."""
    encoding = encoding or next(
        (e for mark, e in _MARKED_ENCODINGS if content.startswith(mark)), None
    )
    even, odd = content[:200:2].count(0), content[1:200:2].count(0)
    if encoding is None and max(even, odd) > len(content[:200]) / 8:
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    try:
        if encoding:
            return content.decode(encoding), None
        # Byte by byte, since rows pasted from two programs leave both encodings in one file.
        text, foreign = re.subn(
            "[\udc80-\udcff]",
            lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252"),
            content.decode("utf-8", "surrogateescape"),
        )
        note = "Text that is not UTF-8 is read as Windows-1252; --encoding overrides that."
        return text, note if foreign else None
    except (UnicodeError, LookupError) as error:
        remedy = "Save it as UTF-8, or state its encoding, as in --encoding cp1250."
        able = [page for page in _CODE_PAGES if "\ufffd" not in content.decode(page, "replace")]
        problem = "The file is not text in a known encoding."
        offered = choices.of_values("encoding", "{}", able, None)
        raise InputError(problem, remedy, file=name, choices=offered) from error


def split_rows(text: str, delimiter: str, name: str) -> Iterator[Row]:
    """Rows of stripped cells, each with the number of the line on which it starts."""
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if any("\n" in cell and _holds_rows(cell, delimiter) for cell in cells):
                problem = "A quoted cell runs on over what look like rows of data."
                remedy = "Close its quotation mark, or remove it if it means 'ditto'."
                raise InputError(problem, remedy, file=name, row=line)
            yield line, [cell.strip() for cell in cells]
            line = reader.line_num + 1
    except csv.Error as error:
        remedy = "Look for a quotation mark that is not closed."
        raise InputError(
            f"The row cannot be split: {error}.", remedy, file=name, row=line
        ) from error


def _holds_rows(cell: str, delimiter: str) -> bool:
    for line in cell.split("\n"):
        numbers = [part for part in line.split(delimiter) if is_measured(part.strip())]
        # A note may well say 1,000,000,000.
        if len(numbers) > 1 and any(not re.fullmatch(r"\d{3}\.?", part) for part in numbers):
            return True
    return False


def is_workbook(content: bytes) -> bool:
    """Whether the content is a workbook, whatever its file is called."""
    return content.startswith(_WORKBOOK_SIGNATURES)


def as_cell(value: object) -> Cell:
    """A workbook's or DataFrame's value as a finite number or as text."""
    if isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value):
        return float(value)
    return "" if value is None or str(value) in ("nan", "<NA>", "NaT") else str(value).strip()
