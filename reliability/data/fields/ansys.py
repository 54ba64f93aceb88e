"""Listings that Ansys Mechanical APDL prints, such as with PRETAB and PRNSOL."""

import re
from typing import Any

import numpy as np

from nitinol.reliability.data.tables import Column, Header, Table
from nitinol.reliability.errors import InputError

_TITLE = re.compile(r"\*+ +POST\d+ .*LISTING|\bSTAT +(?:CURRENT|PREVIOUS|MIXED)\b")
_STEP = re.compile(r"LOAD STEP *= *(\d+) +SUBSTEP *= *(\d+)")
_NUMBER = re.compile(r"[-+]?\d*\.?\d+\.?(?:E[-+]?\d+)?")
# A message may interrupt a table, which then goes on without its titles.
_ROW = re.compile(r" *\d+ +[-+\d.E ]+")
_REMEDY = "List one element table with PRETAB, or write the results to a CSV file."


def is_listing(head: str) -> bool:
    return bool(_TITLE.search(head))


def read_listing(text: str, name: str) -> Table:
    """Every page repeats the titles. Load steps, where the listing names them, are instants."""
    names: list[str] = []
    rows: dict[tuple[str, float], list[float]] = {}
    lines, step, in_table = [], "", False
    for number, line in enumerate(text.replace("\f", "").splitlines(), 1):
        words = line.split()
        if found := _STEP.search(line):
            step = f"{found[1]} {found[2]}"
        elif words == ["1"] or re.match(r"\s*\*+ +[A-Z]|.* VALUES\b", line):
            # A page begins with "1" or a title, and the extremes follow the last.
            in_table = False
        elif re.match(r"\s*(ELEM|NODE) +[A-Za-z]", line):
            if names not in ([], words):
                problem = "The Ansys listing holds tables with different columns."
                raise InputError(problem, _REMEDY, file=name, row=number)
            names, in_table = words, True
        elif re.match(r"\s*[\d*]", line) and (in_table or (names and _ROW.fullmatch(line))):
            # A minus sign takes the place of the space before a value.
            cells = re.sub(r"(?<=[\d.])-(?=\d*\.)", " -", line).split()
            if len(cells) != len(names) or not all(map(_NUMBER.fullmatch, cells)):
                problem = f"The row of the Ansys listing does not hold {len(names)} numbers."
                raise InputError(problem, _REMEDY, file=name, row=number)
            if (step, float(cells[0])) in rows:
                problem = f"The Ansys listing gives {names[0]} {cells[0]} twice in one load step."
                raise InputError(problem, _REMEDY, file=name, row=number)
            rows[step, float(cells[0])] = [float(cell) for cell in cells]
            lines.append(number)
    if not rows:
        raise InputError("The Ansys listing holds no table of values.", _REMEDY, file=name)
    named: list[tuple[str, Any]] = list(zip(names, np.array([*rows.values()]).T, strict=True))
    if len({step for step, _ in rows}) > 1:
        named.append(("step", [step for step, _ in rows]))
    return Table(name, [Column(Header(title), cells) for title, cells in named], lines)
