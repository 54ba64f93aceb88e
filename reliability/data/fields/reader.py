"""Reading a field from a table, an Abaqus report or a mesh."""

import re
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from nitinol.reliability.data.fields import abaqus, bulk, meshes, titles
from nitinol.reliability.data.fields.columns import Columns, identifiers
from nitinol.reliability.data.fields.field import MAX_POINTS, Field, Floats, Measure
from nitinol.reliability.data.fields.histories import Shear, one_row_for_each_point, read_history
from nitinol.reliability.data.tables import Column, FileOptions, Header, Source, Table, read_table
from nitinol.reliability.errors import InputError, suggestion
from nitinol.reliability.units import LENGTH, STRAIN, LoadKind, fold

COLUMN_ROLES = ("amplitude", *titles.TITLES, "martensite")
UNIT_ROLES = (
    *("amplitude", "mean_strain", "pre_strain", "strain", "stress"),
    *("volume", "area", "length"),
)
# Implants are larger than this many mm, and smaller than this many metres.
_SMALLEST_EXTENT = 0.2
_POINTS_AT_ONCE = 200_000


def read_field(
    source: Source,
    *,
    kind: LoadKind = "strain",
    measure: Measure | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    shear: Shear | None = None,
    options: FileOptions | None = None,
    simulated: bool = False,
) -> Field:
    """Read amplitudes of this ``kind``, or compute them from tensors at two or more instants.

    ``measure`` chooses between areas and volumes where the file has both. ``columns`` and
    ``units`` map roles to titles and to units.
    """
    named, stated = _by_role(columns, COLUMN_ROLES), _by_role(units, UNIT_ROLES)
    table, mesh = _open(source, kind, named, options or FileOptions())
    if "martensite" in named:
        _title_martensite(table, named["martensite"])
    steps = [column for column in table.columns if titles.is_step(column.header)]
    if timing := [*steps, *filter(None, [_find(table, "instant", named)])]:
        table = one_row_for_each_point(Columns(table, {}), timing, _find(table, "region", named))
    reader = Columns(table, stated)
    found = _loads(reader, kind, named, shear) | _sizes(reader, measure, named, mesh)
    if not found["amplitude"].any():
        raise table.error("Every amplitude is zero.", "Check that the instants differ.")
    if region := _find(table, "region", named):
        found["region"], found["region_names"] = reader.categories(region, "unlabelled")
    if fractions := [c for c in table.columns if titles.is_martensite(c.header)]:
        found["martensite"] = np.stack([reader.plain(column) for column in fractions], axis=1)
    found["coordinates"] = reader.coordinates() if mesh is None else None
    return Field(
        **found,
        kind=kind,
        numbers=_numbers(table, mesh),
        mesh=mesh,
        simulated=simulated or table.simulated,
        source=table.name,
        notes=tuple(table.notes),
    )


def _by_role(given: Mapping[str, str] | None, roles: tuple[str, ...]) -> dict[str, str]:
    tidy = {"_".join(fold(k).replace("-", " ").split()): v for k, v in (given or {}).items()}
    for role in tidy.keys() - set(roles):
        raise InputError(f"A field has no role '{role}'.", suggestion(role, roles))
    return tidy


def _open(
    source: Source, kind: LoadKind, named: Mapping[str, str], options: FileOptions
) -> tuple[Table, meshes.Mesh | None]:
    def wanted(header: Header) -> bool:
        chosen = any(map(header.is_named, named.values()))
        return titles.recognises(header) or chosen or _begins(header, named.get("martensite"))

    def is_load(header: Header) -> bool:
        if "amplitude" in named:
            return header.is_named(named["amplitude"])
        part = titles.component(header)
        return titles.AMPLITUDES[kind](header) or (part is not None and part.kind == kind)

    if not isinstance(source, str | PathLike):
        table = read_table(source.head(1) if hasattr(source, "head") else source, wanted)
        table.columns = [_frame_column(title, values) for title, values in source.items()]
        table.row_numbers = range(1, min(len(source), MAX_POINTS + 1) + 1)
        return table, None
    path = Path(source)
    head = bulk.read_head(path)
    if meshes.is_mesh(path):
        return meshes.read_mesh(path, is_load)
    if path.suffix.lower() in (".odb", ".rst"):
        remedy = "Export a field report, a table or a VTU file from it."
        raise InputError("A solver's own results file cannot be read.", remedy, file=str(path))
    if abaqus.is_report(head):
        return abaqus.read_report(path, options.encoding), None
    return bulk.read_points(path, wanted, options), None


def _begins(header: Header, name: str | None) -> bool:
    """Whether the title is this name, alone or followed by an instant."""
    return name is not None and bool(
        re.match(rf"{re.escape(fold(name))}(?![^\W_])", fold(header.text))
    )


def _title_martensite(table: Table, name: str) -> None:
    """A solver's own name for the fraction, such as SDV21, says nothing of what it holds."""
    if not any(_begins(column.header, name) for column in table.columns):
        table.named(name)
    table.columns = [
        Column(Header(f"martensite {c.header.text}"), c.cells) if _begins(c.header, name) else c
        for c in table.columns
    ]


def _frame_column(title: object, values: Any) -> Column:
    from nitinol.reliability.data.tables.sheets import as_cell

    cells = values.to_numpy()
    return Column(
        Header(str(title)), cells if cells.dtype.kind in "fiu" else [*map(as_cell, cells)]
    )


def _find(table: Table, role: str, named: Mapping[str, str]) -> Column | None:
    return table.find(role, titles.TITLES[role], named.get(role))


def _loads(
    reader: Columns, kind: LoadKind, named: Mapping[str, str], shear: Shear | None
) -> dict[str, Any]:
    table, found = reader.table, dict[str, Any]()
    column = table.find("amplitude", titles.AMPLITUDES[kind], named.get("amplitude"))
    if column is not None:
        (amplitude,) = reader.loads([column], "amplitude", kind)
        if halved := titles.is_range(column.header):
            table.notes.append(f"'{column.header.text}' is a range, and is halved.")
        if amplitude.min() < 0:
            table.notes.append(f"'{column.header.text}' is signed; its magnitude is used.")
        stated = reader.units.get("amplitude")
        if kind == "strain" and table.factor(column, "amplitude", STRAIN, stated) == 1:
            reader.bare_strain_unit = "fraction"
        found["amplitude"] = amplitude / (1 + halved)
    quantities: tuple[LoadKind, ...] = ("strain", "stress")
    for quantity in quantities:
        needed = column is None and quantity == kind
        found[f"{quantity}_history"] = read_history(reader, quantity, shear, needed)
    if column is None:
        if (history := found[f"{kind}_history"]) is None:
            listed = ", ".join(f"'{c.header.text}'" for c in table.columns) or "none"
            remedy = f"Name it with --column amplitude=NAME. The columns are: {listed}."
            problem = f"No column holds a {kind} amplitude, or the tensor of the total {kind}."
            raise table.error(problem, remedy)
        found["amplitude"], mean = _amplitude_and_mean(history)
        found["mean_strain"] = mean if kind == "strain" else None
        table.notes.append(f"The amplitude is computed from {history.shape[1]} instants.")
    for role in ("mean_strain", "pre_strain"):
        if strain := _find(table, role, named):
            (found[role],) = reader.loads([strain], role, "strain")
    return found


def _amplitude_and_mean(history: Floats) -> tuple[Floats, Floats]:
    from nitinol.mechanics.strain_fields import alternating_and_mean

    parts = np.array_split(history, 1 + len(history) // _POINTS_AT_ONCE)
    cycles = [(cycle.amplitude, cycle.mean) for cycle in map(alternating_and_mean, parts)]
    amplitude, mean = np.concatenate(cycles, axis=1)
    return amplitude, mean


def _sizes(
    reader: Columns, wanted: Measure | None, named: Mapping[str, str], mesh: meshes.Mesh | None
) -> dict[str, Any]:
    table = reader.table
    measures: list[Measure] = ["volume", "area"]
    measures.sort(key=lambda measure: (measure not in named, measure != wanted))
    for measure in measures:
        if column := _find(table, measure, named):
            return {"size": reader.sizes(column, measure), "measure": measure}
    if mesh is None:
        return {}
    unit = fold(reader.units.get("length", "mm"))
    if unit not in LENGTH:
        raise table.error(f"'{unit}' is no unit of length.", suggestion(unit, LENGTH))
    if "length" not in reader.units and np.ptp(mesh.points, axis=0).max() < _SMALLEST_EXTENT:
        problem = "The mesh is so small that its coordinates may be in metres."
        raise table.error(problem, "State their unit, with --unit length=m or --unit length=mm.")
    table.notes.append(f"Each {mesh.measure} is computed from the mesh, in {unit}.")
    power = 3 if mesh.measure == "volume" else 2
    return {"size": mesh.sizes() * LENGTH[unit] ** power, "measure": mesh.measure}


def _numbers(table: Table, mesh: meshes.Mesh | None) -> dict[str, Any]:
    """What identifies each point: the file's own numbers, or else its place in the file."""
    found = {n: identifiers(c) for c in table.columns if (n := titles.number_name(c.header))}
    place = "row" if mesh is None else "node" if mesh.on_nodes else "cell"
    return found or {place: np.asarray(table.row_numbers)}
