"""Tensors at several instants, from a column for each instant or from a row for each."""

from dataclasses import replace
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray

from nitinol.mechanics.tensors import COMPONENTS
from nitinol.reliability.data.fields import titles
from nitinol.reliability.data.fields.columns import Columns, identifiers
from nitinol.reliability.data.fields.titles import Shear
from nitinol.reliability.data.tables import Column, Header, Table, choices
from nitinol.reliability.units import LoadKind

MAX_INSTANTS = 200
# Shells and plane models export these three at least.
_IN_PLANE = {0, 1, 3}


def read_history(
    columns: Columns, kind: LoadKind, shear: Shear | None, needed: bool
) -> NDArray[np.float64] | None:
    """(points, instants, 6). Unless it is ``needed``, an incomplete history is passed over."""
    table = columns.table
    found = [(c, p) for c in table.columns if (p := titles.component(c.header)) and p.kind == kind]
    instants = list(dict.fromkeys(part.instant for _, part in found))
    if problem := _incomplete([part for _, part in found], instants, kind):
        if needed and found:
            remedy = "Export every component at two or more instants, or export the amplitude."
            if len(instants) == 1 and any(titles.is_section(c.header) for c in table.columns):
                problem += " Section points, such as top and bottom, are not instants."
            raise table.error(problem, remedy)
        return None
    history = np.zeros((len(table), len(instants), 6))
    values = columns.loads([column for column, _ in found], kind, kind)
    for (_, part), column in zip(found, values, strict=True):
        history[:, instants.index(part.instant), part.position] = column
    if absent := [c for i, c in enumerate(COMPONENTS) if i not in {p.position for _, p in found}]:
        table.notes.append(f"The {kind} has no component {', '.join(absent)}: read as zero.")
    if kind == "strain" and history[..., 3:].any():
        shears = [part for _, part in found if part.position >= 3]
        for part in _engineering(shears, shear, table):
            history[:, instants.index(part.instant), part.position] /= 2
    return history


def _engineering(
    parts: list[titles.Component], stated: Shear | None, table: Table
) -> list[titles.Component]:
    """The shears to halve. The user may overrule a solver's habit, but not a full tensor."""
    open_parts = [part for part in parts if part.shear != "tensor"]
    if stated == "engineering" and not open_parts:
        problem = "The file holds the tensor's own components, so it has no shears to halve."
        raise table.error(problem, "Leave out --shear.")
    if stated is None and not all(part.shear for part in parts):
        problem = "The shear strains could be engineering shears or tensor components."
        remedy = "State which, with --shear engineering or --shear tensor."
        offered = choices.of_values("shear", "The shears are {} shears", get_args(Shear), None)
        raise table.error(problem, remedy, choices=offered)
    if stated == "tensor" or not open_parts:
        return []
    table.notes.append("The shear strains are read as engineering shears, and halved.")
    return open_parts


def _incomplete(parts: list[titles.Component], instants: list[str], kind: LoadKind) -> str:
    if not 2 <= len(instants) <= MAX_INSTANTS:
        return f"The {kind} tensor needs from 2 to {MAX_INSTANTS} instants, not {len(instants)}."
    expected = sorted({part.position for part in parts} | _IN_PLANE)
    for instant in instants:
        if sorted(part.position for part in parts if part.instant == instant) != expected:
            names = ", ".join(COMPONENTS[position] for position in expected)
            return f"The {kind} at the instant '{instant}' needs each of {names} exactly once."
    return ""


def one_row_for_each_point(columns: Columns, timing: list[Column], region: Column | None) -> Table:
    """A table with a row for each point and instant, turned into one with columns by instant.

    The ``timing`` columns together name an instant, as a step and a frame do.
    """
    table = columns.table
    when = ranks([columns.categories(column)[0] for column in timing])
    if (count := int(when.max()) + 1) == 1:
        return table
    keys = point_numbers(table)
    if not keys or not any(titles.component(column.header) for column in table.columns):
        problem = "The rows are for several instants, so they need tensors and a point's number."
        raise table.error(problem, "Add those columns, or keep one instant's rows.", timing[0])
    sections = [column for column in table.columns if titles.is_section(column.header)]
    point = ranks([identifiers(column) for column in [*keys, *sections, *filter(None, [region])]])
    slot = point * count + when
    counts = np.bincount(slot, minlength=(point.max() + 1) * count)
    whole = (counts.reshape(-1, count) == 1).all(axis=1)[point]
    problem = "This point is not given exactly once at every instant"
    table.require(whole, problem, "Export the same points at each.", keys[0])
    rows = np.argsort(slot).reshape(-1, count)
    rows = rows[np.argsort(rows[:, 0])]
    turned = []
    for column in table.columns:
        varies = titles.component(column.header) or titles.is_martensite(column.header)
        for index in range(count if varies else int(all(column is not c for c in timing))):
            header = Header(
                column.header.text + (f" t{index}" if varies else ""), column.header.unit_row
            )
            turned.append(Column(header, _pick(column.cells, rows[:, index])))
    return replace(table, columns=turned, row_numbers=_pick(table.row_numbers, rows[:, 0]))


def point_numbers(table: Table) -> list[Column]:
    return [column for column in table.columns if titles.number_name(column.header)]


def ranks(columns: list[NDArray[Any]]) -> NDArray[np.intp]:
    """Each row's rank among the distinct rows."""
    rank = np.zeros(len(columns[0]), dtype=np.intp)
    for column in columns:
        codes = np.unique(column, return_inverse=True)[1]
        rank = np.unique(rank * (codes.max() + 1) + codes, return_inverse=True)[1]
    return rank


def _pick(cells: Any, rows: NDArray[np.intp]) -> Any:
    return cells[rows] if isinstance(cells, np.ndarray) else [cells[row] for row in rows.tolist()]
