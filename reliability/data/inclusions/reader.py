"""Reading tables of each field's largest inclusion, and lists of particles from ImageJ or CT."""

import re
from collections import Counter
from collections.abc import Callable, Mapping
from typing import get_args

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.inclusions.inclusions import (
    EXTENTS,
    Inclusions,
    Measure,
    Rows,
    parse_extent,
    parse_size,
)
from nitinol.reliability.data.inclusions.sizes import (
    LARGEST,
    SIZE_TITLES,
    Scan,
    find_size_column,
    is_field_size_title,
    read_sizes,
)
from nitinol.reliability.data.mixtures import warn_of_marks
from nitinol.reliability.data.tables import (
    Column,
    FileOptions,
    Header,
    Source,
    Table,
    choices,
    read_table,
)
from nitinol.reliability.errors import InputError, suggestion
from nitinol.reliability.units import fold

Floats = NDArray[np.float64]
_MOST_ROWS = 1_000_000
_STATISTICS = {"mean", "average", "sd", "stdev", "std", "min", "max", "median", "total", "sum"}


def _identifies(words: str) -> Callable[[Header], bool]:
    known = {*words.split(), "id", "no", "nr", "number", "name"}
    return lambda header: header.has(words) and header.words <= known


_is_melt = _identifies("melt lot heat alloy batch ingot material")
_is_particle = _identifies("particle label")
_TITLES = SIZE_TITLES | {
    "field": _identifies("field location image frame slice scan micrograph plane"),
    "specimen": _identifies("specimen sample mount"),
    "field_size": is_field_size_title,
}


def read_inclusions(
    source: Source,
    *,
    group: str | None = None,
    melt: str | None = None,
    field_size: float | str | None = None,
    rows: Rows | None = None,
    detection_limit: float | str | None = None,
    scan: Scan | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    simulated: bool = False,
    options: FileOptions | None = None,
) -> Inclusions:
    """Read a table with one row for each inclusion.

    Parameters
    ----------
    source
        The path of a CSV or TSV file or of a workbook, or a DataFrame.
    group, melt
        The title of the column of melts, or else the name of the one melt of the whole file.
    field_size
        The area or volume searched in each field, with its unit, such as ``"0.05 mm2"`` or ``"0.25
        mm3"``. It is needed unless a column holds it. A list of particles without a column of
        fields is one field.
    rows
        Settles whether the rows are each field's "maxima" or all its "particles".
    detection_limit
        The root-area below which an inclusion counts as unseen, in µm unless it states a unit.
    scan
        The noise threshold and the bounding boxes of a CT list of volumes.
    columns, units
        A column's title, and its unit, for any role that the headers leave open: ``size`` (the
        root-area), ``area``, ``volume``, ``field``, ``specimen`` or ``field_size``.
    simulated
        Marks the data as simulated, even if the file does not say so.
    options
        The sheet, decimal mark, encoding and rows to read.

    Returns
    -------
    Inclusions
        Root-areas in µm, with the fields that hold them and the fields' sizes in mm² or mm³.
    """
    named, stated = dict(columns or {}), dict(units or {})
    for role in sorted({*named, *stated} - set(_TITLES)):
        raise InputError(f"A table of inclusions has no '{role}'.", suggestion(role, _TITLES))
    if group is not None and melt is not None:
        raise InputError("Both a column of melts and one melt are named.", "Give only one.")

    def recognises(header: Header) -> bool:
        wanted = any(map(header.is_named, filter(None, [*named.values(), group])))
        return wanted or any(fits(header) for fits in (*_TITLES.values(), _is_melt, _is_particle))

    table = read_table(source, recognises, options, _MOST_ROWS)
    table.given = named
    _drop_statistics(table)
    warn_of_marks(table, [column for column in table.free if not column.header.has("area")])
    searched, measure = _field_sizes(table, field_size, named, stated)
    role, column = find_size_column(table, named, measure)
    sizes, limit = read_sizes(table, role, column, stated.get(role), scan or Scan())
    grouping = _melt_column(table, group, melt)
    melts = table.labels(grouping) if grouping else [""] * len(table)
    places = _places(table, named)
    keys = list(zip(melts, *map(table.labels, places), strict=True))
    rows = rows or _kind_of_rows(table, column, keys if places else [])
    index: dict[object, int] = {}
    fields = keys if rows == "particles" else range(len(table))
    field_of = np.array([index.setdefault(field, len(index)) for field in fields])
    first = np.unique(field_of, return_index=True)[1]
    if (differs := searched != searched[first][field_of]).any():
        remedy = "Name the column that tells fields apart, with --column field=NAME."
        raise table.error("One field has two sizes.", remedy, index=int(differs.argmax()))
    if detection_limit is not None:
        limit = max(limit or 0.0, parse_size(detection_limit, "detection limit"))
    seen = sizes >= (limit or 0.0)
    if limit and (faint := int(np.sum(sizes < limit))):
        table.notes.append(f"{faint} sizes are below the detection limit, and count as unseen.")
    if empty := len(first) - len(set(field_of[seen])):
        if limit is None and rows == "particles" and seen.any():
            limit = float(sizes[seen].min())
        remedy = "If the field was empty, give --detection-limit; if unmeasured, delete the row."
        table.require(seen | (limit is not None), "There is no size", remedy, column)
        table.notes.append(f"{empty} fields are read as holding nothing above {limit:g} µm.")
    return Inclusions(
        sizes[seen],
        field_of[seen],
        searched[first],
        measure,
        rows,
        tuple(melt or melts[row] for row in first) if melt or grouping else (),
        grouping.header.text if grouping and not melt else "melt",
        limit,
        simulated or table.simulated,
        table.name,
        tuple(dict.fromkeys(table.notes)),
        tuple(table.findings),
    )


def _drop_statistics(table: Table) -> None:
    """ImageJ and spreadsheets put rows such as Mean and Max below the measurements."""
    leading = [column.texts() for column in table.columns[:2]]
    end = len(table)
    while end > 1 and any(fold(texts[end - 1]).rstrip(":") in _STATISTICS for texts in leading):
        end -= 1
    if end < len(table):
        table.notes.append(f"From row {table.row_numbers[end]} on are statistics, not read.")
        table.keep(range(end))


def _field_sizes(
    table: Table, given: float | str | None, named: Mapping[str, str], units: dict[str, str]
) -> tuple[Floats, Measure]:
    """The size searched, for each row. Its unit may also settle that of the particles' areas."""
    if given is not None:
        size, measure = parse_extent(given, "field size")
        return np.full(len(table), size), measure
    column = table.find("field_size", is_field_size_title, named.get("field_size"))
    if column is None:
        remedy = "Give it, as in --field-size '0.05 mm2', or for a scan '0.25 mm3'."
        raise table.error("The area or volume that was searched is not known.", remedy)
    unit, header = units.get("field_size"), column.header
    measures = [
        m for m in get_args(Measure) if fold(unit or "") in EXTENTS[m] or header.factors(EXTENTS[m])
    ]
    if not (measures or unit) and header.has("area") and header.has("um μm"):
        # No area is in µm, so this is µm², as the same image calibration gives for particles.
        table.notes.append(f"'{header.text}' is read as µm², and so are areas without a unit.")
        measures, unit = ["area"], "um2"
        areas = [c.header for c in table.columns if c is not column and c.header.has("area")]
        if not any(h.factors(EXTENTS["area"]) or h.bracketed for h in areas if "%" not in h.words):
            units.setdefault("area", unit)
    if len(measures) != 1:
        remedy = "State it, as in --unit field_size=mm2 or --unit field_size=mm3."
        raise table.error(
            "The field size has no unit of area or volume.",
            remedy,
            column,
            None,
            choices.of_units(
                "field_size", {u: u for u in ("mm2", "um2", "mm3", "um3")}, header.text
            ),
        )
    sizes = table.quantities(column, "field_size", EXTENTS[measures[0]], unit)
    table.require(sizes > 0, "The field size must be above zero", "Correct it.", column)
    return sizes, measures[0]


def _melt_column(table: Table, group: str | None, melt: str | None) -> Column | None:
    """Found even if the user pools the melts, since each may number its fields from 1."""
    if group is not None:
        return table.named(group)
    found = [column for column in table.free if _is_melt(column.header)]
    found = [column for column in found if len(set(column.texts())) > 1] or found[:1]
    if len(found) > 1:
        titles = " and ".join(f"'{column.header.text}'" for column in found)
        raise table.error(
            f"Columns {titles} could each hold the melts.",
            "Name one with --group.",
            choices=choices.of_values(
                "group", "'{}' holds the melts", map(table.title_of, found), None
            ),
        )
    if found and melt is None:
        table.notes.append(f"The melts are those of '{found[0].header.text}'.")
    return found[0] if found else None


def _places(table: Table, named: Mapping[str, str]) -> list[Column]:
    """The columns that together tell one field from another."""
    found = [table.find(role, _TITLES[role], named.get(role)) for role in ("specimen", "field")]
    if found[1] is None:
        # ImageJ labels each particle with its image's name.
        labels = [column for column in table.columns if column.header.key == "label"]
        found += [c for c in labels if all(re.search(r"\.[a-zA-Z]{3}", t) for t in c.texts())]
    return [column for column in found if column]


def _kind_of_rows(table: Table, sizes: Column, fields: list[tuple[str, ...]]) -> Rows:
    """Maxima read as all particles, or the reverse, would give a confident wrong answer."""
    counts = set(Counter(fields).values())
    listed = not table.columns[0].header.text or any(_is_particle(c.header) for c in table.columns)
    if sizes.header.has(LARGEST) or counts == {1}:
        return "maxima"
    if (len(counts) > 1 and max(counts) > 8) or (listed and sizes.header.has("area volume")):
        return "particles"
    problem = "The rows could be each field's largest inclusion, or all the particles."
    raise table.error(
        problem,
        "Say which, with --rows maxima or --rows particles.",
        choices=choices.of_values("rows", "The rows are {}", get_args(Rows), None),
    )
