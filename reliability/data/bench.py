"""A table of bench tests, with one row for each group of devices."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from nitinol.reliability.data.lives.other_columns import refuse_summaries
from nitinol.reliability.data.roles import Roles, Titles
from nitinol.reliability.data.tables import FileOptions, Header, Source

_WORDS = {
    "devices": ("devices", "tested"),
    "fractures": ("fractures", "fractured"),
    "cycles": ("cycles",),
    "scale": ("scale", "overload"),
    "file": ("file", "field"),
    "name": ("name", "group"),
    "remarks": ("remarks", "notes", "comment", "comments"),
}


def _is_titled(words: tuple[str, ...], header: Header) -> bool:
    return header.key in words and not header.bracketed


_TITLES: Titles = {role: partial(_is_titled, words) for role, words in _WORDS.items()}


@dataclass(frozen=True)
class BenchRow:
    """``file`` names the field that the group applied, if that was not the main one."""

    devices: int
    fractures: int
    cycles: float
    scale: float
    file: str | None


def read_bench_table(
    source: Source, options: FileOptions | None = None
) -> tuple[list[BenchRow], bool]:
    """The groups, and whether the file says that they are simulated.

    A column that is not understood is refused, since it may hold a load or a life.
    """
    roles = Roles.read(source, "bench tests", _TITLES, None, None, (), options)
    table, found = roles.table, {role: roles.find(role) for role in _TITLES}
    remedy = (
        "Title the columns devices, fractures, cycles and, if needed, scale, file, name and "
        "remarks, with no units."
    )
    refuse_summaries(table)
    for column in table.columns:
        if all(column is not known for known in found.values()) and any(column.texts()):
            raise table.error(f"The column '{column.header.text}' is not understood.", remedy)
    numbers = {"scale": np.ones(len(table))}
    for role in ("devices", "fractures", "cycles", "scale"):
        if (own := found[role]) is not None:
            numbers[role] = table.numbers(own)
        elif role not in numbers:
            raise table.error(f"No column holds the {role}.", remedy)
    devices, fractures, cycles, scale = (
        numbers[role] for role in ("devices", "fractures", "cycles", "scale")
    )
    whole = (devices % 1 == 0) & (fractures % 1 == 0) & (fractures >= 0) & (fractures <= devices)
    if len(bad := np.flatnonzero(~whole | (devices < 1) | (cycles < 1) | (scale <= 0))):
        raise table.error(
            f"The counts, the cycles or the scale cannot be right in {table.listed(bad.tolist())}.",
            "Give whole numbers, no more fractures than devices, and a life and scale above zero.",
        )
    if len(table) > 2 and all(own[-1] == own[:-1].sum() for own in (devices, fractures, cycles)):
        raise table.error("The last row is the sum of the others, and no group.", "Delete it.")
    files = [text.strip() for text in found["file"].texts()] if found["file"] else [""] * len(table)
    rows = [
        BenchRow(int(count), int(broken), float(life), float(load), file or None)
        for count, broken, life, load, file in zip(
            devices, fractures, cycles, scale, files, strict=True
        )
    ]
    return rows, table.simulated
