"""The .dat files in which CalculiX lists what *EL PRINT asks for."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from nitinol.reliability.data.fields.titles import TENSORIAL
from nitinol.reliability.data.tables import Column, Header, Table
from nitinol.reliability.errors import InputError

_BLOCK = re.compile(r"^ *([a-zA-Z][^(\n]*?) *(?:\(.*\))? *for set (\S+) and time +(\S+)", re.M)
_AXES = ("11", "22", "33", "12", "13", "23")
_TITLES = {
    "strains": [f"E{axes} {TENSORIAL}" for axes in _AXES],
    "stresses": [f"S{axes}" for axes in _AXES],
    "global coordinates": ["x", "y", "z"],
    "volume": ["volume"],
}
_REMEDY = "Ask for E and EVOL under *EL PRINT, in the steps of the stable cycle."
# A time, an element and an integration point.
Key = tuple[float, float, float]


def is_listing(head: str) -> bool:
    return bool(_BLOCK.search(head))


def read_listing(text: str, name: str) -> Table:
    """A row for each integration point and time. An element's points share its volume equally."""
    found: dict[str, dict[Key, list[float]]] = {quantity: {} for quantity in _TITLES}
    places: dict[Key, tuple[int, str]] = {}
    for quantity, region, key, values, number in _rows(text, name):
        # Sets may overlap.
        if found[quantity].setdefault(key, values) != values:
            problem = "The CalculiX listing gives a point two values at the same time."
            raise InputError(problem, _REMEDY, file=name, row=number)
        if quantity in ("strains", "stresses"):
            places.setdefault(key, (number, region))
    if not (keys := list(found["strains"] or found["stresses"])):
        problem = "The CalculiX listing holds no total strains and no stresses."
        raise InputError(problem, _REMEDY, file=name)
    named: dict[str, Any] = dict(zip(("time", "element", "ip"), np.array(keys).T, strict=True))
    if len({places[key][1] for key in keys}) > 1:
        named["set"] = [places[key][1] for key in keys]
    if volumes := {key[1]: values[0] for key, values in reversed(found.pop("volume").items())}:
        points = Counter(key[:2] for key in keys)
        named["volume"] = np.array([volumes.get(k[1], np.nan) / points[k[:2]] for k in keys])
    for quantity, rows in found.items():
        absent = [np.nan] * len(_TITLES[quantity])
        if rows:
            cells = np.array([rows.get(key, absent) for key in keys])
            named |= zip(_TITLES[quantity], cells.T, strict=True)
    columns = [Column(Header(title), cells) for title, cells in named.items()]
    return Table(name, columns, [places[key][0] for key in keys])


def _rows(text: str, name: str) -> Iterator[tuple[str, str, Key, list[float], int]]:
    block = None
    for number, line in enumerate(text.splitlines(), 1):
        if re.match(r"\s*[a-zA-Z]", line):
            block = _BLOCK.match(line)
        elif block and block[1] in _TITLES and line.strip():
            labels = 1 if block[1] == "volume" else 2
            count = labels + len(_TITLES[block[1]])
            # Fortran drops the E of a three-digit exponent. The name of a frame may end the row.
            cells = re.sub(r"(?<=\d)(?=[-+]\d{3}\b)", "E", line).split()[:count]
            try:
                values = [float(cells[index]) for index in range(count)]
                key = (float(block[3]), values[0], values[labels - 1])
            except (ValueError, IndexError) as error:
                problem = f"The row of the CalculiX listing does not hold {count} numbers."
                raise InputError(problem, "Run the job again.", file=name, row=number) from error
            yield block[1], block[2], key, values[labels:], number
