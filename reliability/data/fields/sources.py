"""Opening a field's source as a table, whatever its format."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from nitinol.reliability.data.fields import abaqus, ansys, bulk, calculix, meshes, titles
from nitinol.reliability.data.fields.field import MAX_POINTS
from nitinol.reliability.data.tables import (
    Column,
    FileOptions,
    Header,
    Source,
    Table,
    read_table,
    sheets,
)
from nitinol.reliability.data.tables.selection import select_rows
from nitinol.reliability.errors import InputError
from nitinol.reliability.units import LoadKind, fold

_EXPORT = "Export a field report, a table or a VTU file from it."
_UNREAD = {
    **dict.fromkeys((".odb", ".rst"), ("A solver's own results file", _EXPORT)),
    ".frd": ("A solver's own results file", "Convert it with ccx2paraview, and give the .pvd."),
    **dict.fromkeys(
        (".vtm", ".vtp", ".vts", ".vtr", ".vti", ".pvtp", ".vtkhdf"),
        ("This kind of VTK file", "Save it as a .vtu file, after ParaView's Merge Blocks."),
    ),
}


@dataclass(frozen=True)
class Sought:
    """The columns that a field of this ``kind`` could use, given those ``named`` by role."""

    kind: LoadKind
    named: Mapping[str, str]

    def is_wanted(self, header: Header) -> bool:
        chosen = any(map(header.is_named, self.named.values()))
        return titles.recognises(header) or chosen or self.is_named_martensite(header)

    def is_load(self, header: Header) -> bool:
        if self.named.get("amplitude"):
            return header.is_named(self.named["amplitude"])
        part = titles.component(header)
        return titles.AMPLITUDES[self.kind](header) or (part is not None and part.kind == self.kind)

    def is_condition(self, header: Header) -> bool:
        return any(
            header.is_named(self.named[role]) if role in self.named else titles.TITLES[role](header)
            for role in ("mean_strain", "pre_strain")
        )

    def varies(self, header: Header) -> bool:
        known = titles.component(header) is not None or titles.is_martensite(header)
        return known or self.is_named_martensite(header)

    def is_named_martensite(self, header: Header) -> bool:
        """Whether the title is the user's name for the fraction, alone or before an instant."""
        name = self.named.get("martensite")
        return bool(name and re.match(rf"{re.escape(fold(name))}(?![^\W_])", fold(header.text)))


def is_from_a_solver(path: Path) -> bool:
    """Whether the file can be nothing but a field."""
    by_name = meshes.is_mesh(path) or path.suffix.lower() in (".rpt", *_UNREAD)
    return by_name or (path.is_file() and _listing_reader(bulk.read_head(path)) is not None)


def open_source(
    source: Source, sought: Sought, options: FileOptions, order: str | None
) -> tuple[Table, meshes.Mesh | None]:
    if not isinstance(source, str | PathLike):
        table = read_table(source.head(1) if hasattr(source, "head") else source, sought.is_wanted)
        table.columns = [_frame_column(title, values) for title, values in source.items()]
        table.row_numbers = range(1, min(len(source), MAX_POINTS + 1) + 1)
        return _selected(table, options), None
    path = Path(source)
    head = bulk.read_head(path)
    if meshes.is_mesh(path):
        if options.where:
            remedy = "Leave out --where, or save only the cells that you want."
            raise InputError("A mesh has no rows to select.", remedy, file=str(path))
        return meshes.read_mesh(path, sought.is_load, sought.is_condition, sought.varies, order)
    if path.suffix.lower() in _UNREAD:
        what, remedy = _UNREAD[path.suffix.lower()]
        raise InputError(f"{what} cannot be read.", remedy, file=str(path))
    if read := _listing_reader(head):
        text = sheets.decode(sheets.read_bytes(path), str(path), options.encoding)[0]
        return _selected(read(text, str(path)), options), None
    return bulk.read_points(path, sought.is_wanted, options), None


def _selected(table: Table, options: FileOptions) -> Table:
    if options.where:
        select_rows(table, options.where)
    return table


def _listing_reader(head: bytes) -> Callable[[str, str], Table] | None:
    # Without its zero bytes, UTF-16 looks like any other text.
    text = head.replace(b"\0", b"").decode("ascii", "ignore")
    solvers = (abaqus, ansys, calculix)
    return next((solver.read_listing for solver in solvers if solver.is_listing(text)), None)


def _frame_column(title: object, values: Any) -> Column:
    cells = values.to_numpy()
    return Column(
        Header(str(title)), cells if cells.dtype.kind in "fiu" else [*map(sheets.as_cell, cells)]
    )
