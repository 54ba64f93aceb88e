"""Reading a field from a table, a solver's listing or a mesh."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from nitinol.reliability.data.fields import meshes, sections, titles
from nitinol.reliability.data.fields.columns import Columns, identifiers, is_numeric
from nitinol.reliability.data.fields.field import MAX_REGIONS, Field, Floats, Measure
from nitinol.reliability.data.fields.histories import (
    one_row_for_each_point,
    point_numbers,
    ranks,
    read_history,
)
from nitinol.reliability.data.fields.sources import Sought, open_source
from nitinol.reliability.data.fields.titles import Shear
from nitinol.reliability.data.tables import Column, FileOptions, Header, Source, Table
from nitinol.reliability.errors import Choice, InputError, suggestion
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
    tensor_order: str | None = None,
) -> Field:
    """Read amplitudes of this ``kind``, or compute them from tensors at two or more instants.

    Parameters
    ----------
    source
        The path of a table, a solver's listing or a mesh, or a DataFrame.
    kind
        "strain" or "stress".
    measure
        "area" or "volume", to choose between them where the file has both.
    columns
        A column's title for any role that the headers leave open: ``amplitude``, ``mean_strain``,
        ``pre_strain``, ``volume``, ``area``, ``region``, ``instant`` or ``martensite``.
    units
        The unit of ``amplitude``, ``mean_strain``, ``pre_strain``, ``volume`` or ``area``, of the
        ``strain`` or ``stress`` tensors, or of a mesh's ``length``.
    shear
        Whether the file holds "engineering" or "tensor" shear strains.
    options
        The sheet, decimal mark, encoding and rows to read.
    simulated
        Marks the data as simulated, even if the file does not say so.
    tensor_order
        Such as "11,22,33,12,13,23", for a mesh that does not name its arrays' components.

    Returns
    -------
    Field
        The points, with strains as fractions, stresses in MPa and sizes in mm³ or mm².

    Examples
    --------
    A range is halved to give the amplitude, and percentages become fractions.

    >>> import pandas as pd
    >>> points = pd.DataFrame({"strain range (%)": [0.4, 0.8], "volume (mm3)": [0.02, 0.01]})
    >>> read_field(points).amplitude.tolist()
    [0.002, 0.004]
    """
    named, stated = _by_role(columns, COLUMN_ROLES), _by_role(units, UNIT_ROLES)
    sought = Sought(kind, named)
    opened, mesh = open_source(source, sought, options or FileOptions(), tensor_order)
    opened.given = named
    if named.get("martensite"):
        _title_martensite(opened, sought)
    table = sections.stacked(opened, [name for role, name in named.items() if role != "martensite"])
    by_row = table is not opened
    steps = [column for column in table.columns if titles.is_step(column.header)]
    if timing := [*steps, *filter(None, [_find(table, "instant", named)])]:
        table = one_row_for_each_point(Columns(table, {}), timing, _find(table, "region", named))
    reader = Columns(table, stated)
    found = _loads(reader, kind, named, shear) | _sizes(reader, measure, named, mesh)
    if not found["amplitude"].any():
        raise table.error("Every amplitude is zero.", "Check that the instants differ.")
    region = _find(table, "region", named)
    if region is None and mesh is not None and "region" not in named:
        region = _only_text(table)
    if region:
        found["region"], found["region_names"] = reader.categories(region, "unlabelled")
    if fractions := [c for c in table.columns if titles.is_martensite(c.header)]:
        found["martensite"] = np.stack([reader.plain(column) for column in fractions], axis=1)
    rows = np.asarray(table.row_numbers)
    found["coordinates"] = reader.coordinates() if mesh is None else mesh.coordinates()[rows]
    field = Field(
        **found,
        kind=kind,
        numbers=_numbers(table, mesh),
        mesh=mesh,
        simulated=simulated or table.simulated,
        source=table.name,
        notes=tuple(table.notes),
        warnings=tuple(table.findings),
    )
    section = next((c for c in reversed(table.columns) if titles.is_section(c.header)), None)
    if section is None or (mesh is not None and not by_row):
        return field
    keys = [] if by_row else point_numbers(table)
    places = ranks([identifiers(c) for c in [*keys, *filter(None, [region])]] if keys else [rows])
    # Abaqus's IVOL is a section point's own volume. Any other size is the element's.
    size = _find(table, field.measure, named)
    return sections.worst_of(field, places, section, size is not None and size.header.has("ivol"))


def _by_role(given: Mapping[str, str] | None, roles: tuple[str, ...]) -> dict[str, str]:
    tidy = {"_".join(fold(k).replace("-", " ").split()): v for k, v in (given or {}).items()}
    for role in tidy.keys() - set(roles):
        raise InputError(f"A field has no role '{role}'.", suggestion(role, roles))
    return tidy


def _title_martensite(table: Table, sought: Sought) -> None:
    """A solver's own name for the fraction, such as SDV21, says nothing of what it holds."""
    if not any(sought.is_named_martensite(column.header) for column in table.columns):
        table.named(sought.named["martensite"])
    table.columns = [
        Column(Header(f"martensite {c.header.text}"), c.cells)
        if sought.is_named_martensite(c.header)
        else c
        for c in table.columns
    ]


def _only_text(table: Table) -> Column | None:
    """A mesh's one array of a few different strings names its regions, whatever it is called."""
    texts = [c for c in table.columns if not is_numeric(c) and not titles.recognises(c.header)]
    if len(texts) != 1 or len(set(texts[0].cells)) > MAX_REGIONS:
        return None
    table.notes.append(f"The regions are read from '{texts[0].header.text}'.")
    return texts[0]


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
            raise table.error(problem, remedy, choices=table.candidates("amplitude"))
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
        remedy = "State their unit, with --unit length=m or --unit length=mm."
        offered = [Choice(unit, {"units": {"length": unit}}) for unit in ("m", "mm")]
        raise table.error(problem, remedy, choices=offered)
    table.notes.append(f"Each {mesh.measure} is computed from the mesh, in {unit}.")
    power = 3 if mesh.measure == "volume" else 2
    if mesh.cells.may_be_curved():
        table.notes.append("The cells' edges are taken as straight.")
    sizes = mesh.sizes()[np.asarray(table.row_numbers)]
    return {"size": sizes * LENGTH[unit] ** power, "measure": mesh.measure}


def _numbers(table: Table, mesh: meshes.Mesh | None) -> dict[str, Any]:
    """What identifies each point: the file's own numbers, or else its place in the file."""
    found = {n: identifiers(c) for c in table.columns if (n := titles.number_name(c.header))}
    place = "row" if mesh is None else "node" if mesh.on_nodes else "cell"
    return found or {place: np.asarray(table.row_numbers)}
