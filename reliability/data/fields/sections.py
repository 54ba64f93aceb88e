"""The section points through a shell's thickness, of which the worst counts."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.fields import titles
from nitinol.reliability.data.fields.columns import identifiers, is_numeric
from nitinol.reliability.data.fields.field import Field
from nitinol.reliability.data.tables import Column, Header, Table


def stacked(table: Table, chosen: list[str]) -> Table:
    """A table with columns for each section point, turned into one with rows for each.

    Those columns would otherwise pass for instants. A column ``chosen`` by name keeps its face.
    """
    faces = {id(c): face for c in table.columns if (face := titles.section(c.header))}
    named = [id(c) for c in table.columns if any(map(c.header.is_named, chosen))]
    stems = {stem for _, stem in faces.values()} - {faces[key][1] for key in named if key in faces}
    middles = {id(c): face for c in table.columns if (face := titles.section(c.header, True))}
    found = {key: face for key, face in (middles | faces).items() if face[1] in stems}
    if len(labels := list(dict.fromkeys(label for label, _ in found.values()))) < 2:
        return table
    groups: dict[Header, list[tuple[str, Column]]] = {}
    columns = []
    for column in table.columns:
        if id(column) in found:
            label, stem = found[id(column)]
            groups.setdefault(stem, []).append((label, column))
        else:
            # A size that the section points share is counted once.
            again = np.zeros(len(table)) if titles.is_size(column.header) else column.cells
            others = [Column(column.header, again)] * (len(labels) - 1)  # type: ignore[arg-type]
            columns.append(_joined(column.header, [column, *others]))
    for stem, members in groups.items():
        if sorted(label for label, _ in members) != sorted(labels):
            problem = f"'{stem.text}' is not given once at each of {', '.join(labels)}."
            raise table.error(problem, "Export it at every section point.", members[0][1])
        columns.append(_joined(stem, [dict(members)[label] for label in labels]))
    cells: Any = np.repeat(labels, len(table))
    rows: Any = np.tile(table.row_numbers, len(labels))
    return replace(table, columns=[*columns, Column(titles.SECTION, cells)], row_numbers=rows)


def _joined(header: Header, parts: list[Column]) -> Column:
    if all(map(is_numeric, parts)):
        return Column(header, np.concatenate([part.cells for part in parts]))  # type: ignore[arg-type]
    return Column(header, [cell for part in parts for cell in part.cells])


def worst_of(field: Field, places: NDArray[np.intp], section: Column, own_sizes: bool) -> Field:
    """One point for each of the ``places``: its section point with the largest amplitude.

    A size that every section point repeats is the place's, unless they have their ``own_sizes``.
    """
    labels, faces = np.unique(identifiers(section), return_inverse=True)
    listed = "; ".join(filter(None, Column(section.header, labels.tolist()).texts()))
    if len(np.unique(places * len(labels) + faces)) < len(field) or places.max() + 1 == len(field):
        note = f"Each row is a point of its own, at the section point {listed}."
        return replace(field, notes=(*field.notes, *([note] if listed else [])))
    order = np.lexsort((-field.amplitude, places))
    starts = np.flatnonzero(np.diff(places[order], prepend=-1))
    worst, merged = order[starts], dict[str, Any]()
    # Bending loads both faces alike, so the one in tension may be only just the second worst.
    for name in ("mean_strain", "pre_strain"):
        if (strains := getattr(field, name)) is not None:
            highest = np.maximum.reduceat(strains[order], starts)
            merged[name] = np.where(highest > 0, highest, strains[worst])
    if field.size is not None:
        sizes = field.size[order]
        repeated = np.maximum.reduceat(sizes, starts) == np.minimum.reduceat(sizes, starts)
        total = np.add.reduceat(sizes, starts)
        merged["size"] = np.where(repeated & (not own_sizes), sizes[starts], total)
    in_file = np.argsort(np.minimum.reduceat(order, starts))
    note = f"Each point counts the worst of its section points: {listed}."
    if own_sizes:
        note += " Its volume is the sum of theirs, and lacks any that were not exported."
    return replace(
        field.select(worst[in_file]),
        **{name: values[in_file] for name, values in merged.items()},
        mesh=field.mesh,
        notes=(*field.notes, note),
    )
