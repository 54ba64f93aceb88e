"""What calamine does not tell of a workbook: hidden rows, and an .ods file's merged cells."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from xml.etree.ElementTree import Element, fromstring, iterparse

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


def hidden_rows(content: bytes) -> dict[str, list[range]] | None:
    """The numbers of each sheet's hidden and filtered rows; None where the format hides that."""
    if not content.startswith(b"PK"):
        return None
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "xl/workbook.xml" in archive.namelist():
            return {title: [*_hidden_in_xlsx(archive, part)] for title, part in _parts(archive)}
        if "content.xml" not in archive.namelist():
            return None
        return {
            title: [n for n, row in rows if row.get(f"{_TABLE}visibility", "visible") != "visible"]
            for title, rows in _ods_rows(archive)
        }


def ods_spans(content: bytes) -> dict[str, dict[tuple[int, int], int]]:
    """For each sheet, the last column of the merged cell at each row's number and column."""
    spans: dict[str, dict[tuple[int, int], int]] = {}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for title, rows in _ods_rows(archive) if "content.xml" in archive.namelist() else ():
            for numbers, row in rows:
                column = 0
                for cell in row:
                    if (width := int(cell.get(f"{_TABLE}number-columns-spanned", 1))) > 1:
                        spans.setdefault(title, {})[numbers[0], column] = column + width - 1
                    column += int(cell.get(f"{_TABLE}number-columns-repeated", 1))
    return spans


def _parts(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    for sheet in fromstring(archive.read("xl/workbook.xml")).findall(".//{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        part = posixpath.normpath(posixpath.join("/xl", targets.get(link, ""))).lstrip("/")
        if part in archive.namelist():
            yield sheet.get("name", ""), part


def _hidden_in_xlsx(archive: zipfile.ZipFile, part: str) -> Iterator[range]:
    text, number = archive.read(part), 0
    if not re.search(rb"hidden\s*=|ht\s*=\s*.0[^.]", text):
        return
    for _, element in iterparse(io.BytesIO(text)):
        if element.tag.endswith("}row"):
            number = int(element.get("r", number + 1))
            if element.get("hidden") in ("1", "true") or float(element.get("ht", 1)) == 0:
                yield range(number, number + 1)
            element.clear()


def _ods_rows(archive: zipfile.ZipFile) -> Iterator[tuple[str, list[tuple[range, Element]]]]:
    for sheet in fromstring(archive.read("content.xml")).iter(f"{_TABLE}table"):
        rows, number = [], 1
        for row in sheet.iter(f"{_TABLE}table-row"):
            repeats = int(row.get(f"{_TABLE}number-rows-repeated", 1))
            rows.append((range(number, number + repeats), row))
            number += repeats
        yield sheet.get(f"{_TABLE}name", ""), rows
