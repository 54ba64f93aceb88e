"""Abaqus field output reports (.rpt), of one or more parts and frames."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from nitinol.reliability.data.tables import Column, Header, Table, sheets
from nitinol.reliability.errors import InputError

_TITLE = "Field Output Report"
_PART = re.compile(r"Field Output reported .* for (?:part|region): *(.+)")
_LABELS = re.compile(r"(?:Element|Node)(?: Label)?\b")
_SUMMARY = ("Minimum", "Maximum", "Total", "At ")
_REMEDY = "Report every variable at the same position, in a single table."


def is_report(head: bytes) -> bool:
    return _TITLE.encode() in head[:2000].replace(b"\0", b"")


@dataclass
class _Scan:
    """What has been read so far. Each row carries the part and the frame that it stands under."""

    name: str
    titles: list[str] = field(default_factory=list)
    rows: list[list[float]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    parts: list[str] = field(default_factory=list)
    frames: list[str] = field(default_factory=list)
    first_rows: set[tuple[str, ...]] = field(default_factory=set)
    part: str = ""
    step: str = ""
    frame: str = ""
    in_table: bool = False
    at_top: bool = False

    def take(self, line: str, number: int) -> None:
        if line.startswith((_TITLE + ",", *_SUMMARY)):
            self.in_table = False
        elif line.startswith("Step:"):
            self.step = line
        elif line.startswith("Frame:"):
            self.frame = f"{self.step} {line}"
        elif found := _PART.match(line):
            self.part, self.in_table = found[1], False
        elif _LABELS.match(line):
            self._take_titles(line, number)
        elif self.in_table and line[:1].isdigit():
            self._take_row(line.split(), number)

    def _take_titles(self, line: str, number: int) -> None:
        # A long name, which holds a dot, can leave one space only before it.
        titles = re.split(r"\s{2,}|\s(?=[^\s.]+\.[^\s.])", line)
        if self.titles and titles != self.titles:
            problem = "The report holds tables with different columns."
            raise InputError(problem, _REMEDY, file=self.name, row=number)
        self.titles, self.in_table, self.at_top = titles, True, True

    def _take_row(self, cells: list[str], number: int) -> None:
        if len(cells) != len(self.titles):
            problem = f"The row has {len(cells)} values under {len(self.titles)} titles."
            raise InputError(problem, _REMEDY, file=self.name, row=number)
        if self.at_top:
            self._refuse_repeat(cells, number)
        try:
            self.rows.append([float(cell) for cell in cells])
        except ValueError as error:
            problem, remedy = "A value is not a number.", "Report only where every variable exists."
            raise InputError(problem, remedy, file=self.name, row=number) from error
        self.lines.append(number)
        self.parts.append(self.part)
        self.frames.append(self.frame)

    def _refuse_repeat(self, cells: list[str], number: int) -> None:
        """A report that was written twice to one file would count every point twice."""
        if (first := (self.frame, self.part, cells[0])) in self.first_rows:
            problem = "The report holds the same points twice, in the same frame."
            remedy = "Write it to a new file, and append only other frames."
            raise InputError(problem, remedy, file=self.name, row=number)
        self.first_rows.add(first)
        self.at_top = False


def read_report(path: Path, encoding: str | None) -> Table:
    """Several parts become a column of regions, and several frames a column of instants."""
    scan = _Scan(str(path))
    text = sheets.decode(sheets.read_bytes(path), scan.name, encoding)[0]
    for number, line in enumerate(text.splitlines(), 1):
        scan.take(line.strip(), number)
    if not scan.rows:
        raise InputError("The report holds no table of values.", _REMEDY, file=scan.name)
    named: list[tuple[str, Any]] = list(zip(scan.titles, np.array(scan.rows).T, strict=True))
    for title, labels in (("part", scan.parts), ("frame", scan.frames)):
        if len(set(labels)) > 1:
            named.append((title, labels))
    return Table(scan.name, [Column(Header(title), cells) for title, cells in named], scan.lines)
