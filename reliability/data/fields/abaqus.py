"""Abaqus field output reports (.rpt), of one or more parts, frames and section points."""

import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from nitinol.reliability.data.fields.titles import SECTION, is_size
from nitinol.reliability.data.tables import Column, Header, Table
from nitinol.reliability.errors import InputError

_TITLE = "Field Output Report"
_PART = re.compile(r"Field Output reported .* for (?:part|region): *(.+)")
_LABELS = re.compile(r"(?:Element|Node)(?: Label)?\b")
_LOCATION = re.compile(r"Loc (\d+) *:.*?(?:from source \d+ *: *(.+))?")
_SUMMARY = ("Minimum", "Maximum", "Total", "At ")
_REMEDY = "Report every variable at the same position, in a single table."


def is_listing(head: str) -> bool:
    return _TITLE in head[:2000]


@dataclass
class _Scan:
    """What has been read so far. Each row carries its part, frame and section point."""

    name: str
    titles: list[str] = field(default_factory=list)
    rows: list[list[float]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    parts: list[str] = field(default_factory=list)
    frames: list[str] = field(default_factory=list)
    sections: list[str] = field(default_factory=list)
    legend: dict[str, str] = field(default_factory=dict)
    # Of the present table: its titles as written, and the section point of each, or "".
    written: list[str] = field(default_factory=list)
    located: list[str] = field(default_factory=list)
    places: dict[str, list[int]] = field(default_factory=dict)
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
        elif found := _LOCATION.fullmatch(line):
            self.legend[found[1]] = found[2] or ""
        elif _LABELS.match(line):
            self._take_titles(line)
        elif self.at_top and (numbers := re.findall(r"@Loc (\d+)", line)):
            labels = [self.legend.get(location, "") for location in numbers]
            self.located = (self.located + labels)[-len(self.written) :]
        elif self.in_table and line[:1].isdigit():
            self._take_row(line.split(), number)

    def _take_titles(self, line: str) -> None:
        # A long name, which holds a dot, can leave one space only before it.
        self.written = re.split(r"\s{2,}|\s(?=[^\s.]+\.[^\s.])", line)
        self.located, self.in_table, self.at_top = [""] * len(self.written), True, True

    def _take_row(self, cells: list[str], number: int) -> None:
        if len(cells) != len(self.written):
            problem = f"The row has {len(cells)} values under {len(self.written)} titles."
            raise InputError(problem, _REMEDY, file=self.name, row=number)
        if self.at_top:
            self._begin_table(cells, number)
        try:
            values = [*map(float, cells), 0.0]
        except ValueError as error:
            problem, remedy = "A value is not a number.", "Report only where every variable exists."
            raise InputError(problem, remedy, file=self.name, row=number) from error
        for section, places in self.places.items():
            self.rows.append([values[place] for place in places])
            self.lines.append(number)
            self.parts.append(self.part)
            self.frames.append(self.frame)
            self.sections.append(section)

    def _begin_table(self, cells: list[str], number: int) -> None:
        self.places = {}
        for section in dict.fromkeys(filter(None, self.located)) or [""]:
            places = [i for i, located in enumerate(self.located) if located in ("", section)]
            titles = [self.written[place] for place in places]
            if self.titles not in ([], titles):
                problem = "The report holds tables or section points with different columns."
                raise InputError(problem, _REMEDY, file=self.name, row=number)
            # A size that the section points share is counted once: a row's last value is zero.
            shared = [i for i in places if not self.located[i] and is_size(Header(self.written[i]))]
            once = [-1 if self.places and place in shared else place for place in places]
            self.titles, self.places[section] = titles, once
        # A report that was written twice to one file would count every point twice.
        firsts = {(self.frame, self.part, section, cells[0]) for section in self.places}
        if firsts & self.first_rows:
            problem = "The report holds the same points twice, in the same frame."
            remedy = "Write it to a new file, and append only other frames."
            raise InputError(problem, remedy, file=self.name, row=number)
        self.first_rows |= firsts
        self.at_top = False


def read_listing(text: str, name: str) -> Table:
    """Several parts become a column of regions, and several frames a column of instants."""
    scan = _Scan(name)
    for number, line in enumerate(text.splitlines(), 1):
        scan.take(line.strip(), number)
    if not scan.rows:
        raise InputError("The report holds no table of values.", _REMEDY, file=scan.name)
    named: list[tuple[str, Any]] = list(zip(scan.titles, np.array(scan.rows).T, strict=True))
    for title, labels in (("part", scan.parts), ("frame", scan.frames)):
        if len(set(labels)) > 1:
            named.append((title, labels))
    named += [(SECTION.text, scan.sections)] if any(scan.sections) else []
    return Table(scan.name, [Column(Header(title), cells) for title, cells in named], scan.lines)
