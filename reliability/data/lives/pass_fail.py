"""Tests that tell only whether each specimen survived one number of cycles."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.limits import MAX_SPECIMENS
from nitinol.reliability.data.lives.cycles import read_life_column
from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.data.lives.loads import LOAD_TITLES, read_condition, read_load
from nitinol.reliability.data.lives.other_columns import (
    examine,
    refuse_summaries,
    warn_of_selection,
)
from nitinol.reliability.data.lives.outcomes import censoring, is_outcome_title, read_outcome
from nitinol.reliability.data.lives.titles import is_life_title
from nitinol.reliability.data.roles import Roles
from nitinol.reliability.data.tables import Column, FileOptions, Header, Source, Table
from nitinol.reliability.errors import InputError, without_options
from nitinol.reliability.units import STRAIN, fold, format_number, parse_cycles, parse_strain

Counts = NDArray[np.int64]
_LARGEST_PRESTRAIN = 0.2
_BOTH = ("mixed", "both", "run-out/failure", "runout/failure", "runout/fracture")


def _is_outcome(header: Header) -> bool:
    return header.has("outcome result status fractures failures") or is_outcome_title(header)


_TITLES: dict[str, Callable[[Header], bool]] = {
    "strain": LOAD_TITLES["strain"],
    "mean_strain": LOAD_TITLES["mean_strain"],
    "prestrain": lambda h: "prestrain" in h.key,
    "outcome": _is_outcome,
    "tested": lambda h: h.has("tested specimens") and not (_is_outcome(h) or is_life_title(h)),
    "life": lambda h: is_life_title(h) and not h.has("outcome result status"),
}


def read_pass_fail(
    source: Source,
    cycles: float | str,
    *,
    prestrain: float | str | None = None,
    groups: Iterable[str] = (),
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    fracture_flag: str | None = None,
    simulated: bool = False,
    options: FileOptions | None = None,
) -> Lives:
    """Read strain-controlled tests, as runouts at ``cycles`` or fractures at some time before.

    A row is one specimen, unless a column counts those tested; the outcome then counts the
    fractures.

    Parameters
    ----------
    source
        The path of a CSV or TSV file or of a workbook, or a DataFrame.
    cycles
        The number of cycles that each specimen did or did not survive, such as ``1e7``.
    prestrain
        The pre-strain of every specimen, such as ``"9%"``, if no column holds it.
    groups
        The titles of the columns that group the specimens, such as by lot.
    columns, units
        A column's title, and its unit, for any role that the headers leave open: ``strain``,
        ``mean_strain``, ``prestrain``, ``outcome``, ``tested`` or ``life``.
    fracture_flag
        The outcome cell that marks a fracture, where that is unclear.
    simulated
        Marks the data as simulated, even if the file does not say so.
    options
        The sheet, decimal mark, encoding and rows to read.

    Returns
    -------
    Lives
        One entry for each specimen. Its pre-strain is ``measured["prestrain"]``, as a fraction.
    """
    life = parse_cycles(cycles)
    roles = Roles.read(source, "pass/fail tests", _TITLES, columns, units, groups, options)
    refuse_summaries(table := roles.table)
    load, kind, origin = read_load(table, roles.named, roles.units)
    if kind != "strain":
        raise table.error("No column holds a strain amplitude, which this model needs.", "Add one.")
    mean = read_condition("mean_strain", table, roles.named, roles.units)
    if mean is None:
        table.notes.append("No column holds a mean strain, so every test is fully reversed.")
    tested, fractured = _read_counts(roles, life, fracture_flag)
    if not 0 < tested.sum() <= MAX_SPECIMENS:
        problem = f"The table has {tested.sum()} usable specimens."
        raise table.error(problem, f"It needs between 1 and {MAX_SPECIMENS}.")
    by_row = Lives(
        load,
        np.full(len(load), life),
        np.full(len(load), np.inf),
        mean_strain=mean,
        groups=roles.groups(),
        measured={"prestrain": _read_prestrain(roles, prestrain)},
        simulated=simulated or table.simulated,
        source=table.name,
        rows=tuple(table.row_numbers),
        columns={"strain": table.title_of(origin[0])},
    )
    used = [*origin, *filter(None, map(roles.find, _TITLES.keys() - {"strain"}))]
    # A row may stand for several specimens; it counts here as broken if any of them is.
    examine(table, used, replace(by_row, broken_at=np.where(fractured > 0, life, np.inf)))
    warn_of_selection(table, roles.find("life"), roles.find("outcome"))
    rows = np.repeat(np.arange(len(load)), tested)
    broke = np.arange(len(rows)) - (np.cumsum(tested) - tested)[rows] < fractured[rows]
    return replace(
        by_row.select(rows),
        notes=roles.notes(),
        findings=tuple(table.findings),
        intact_at=np.where(broke, 0.0, life),
        broken_at=np.where(broke, life, np.inf),
    )


def _read_prestrain(roles: Roles, stated: float | str | None) -> NDArray[np.float64]:
    table, column = roles.table, roles.find("prestrain")
    if column is None:
        if stated is None:
            table.notes.append("No pre-strain is given, so cycling starts from austenite.")
        return np.full(len(table), parse_strain(stated or 0.0, "pre-strain"))
    if stated is not None:
        raise InputError(f"The pre-strain is stated, and also in '{column.header.text}'.")
    strain = table.quantities(column, "prestrain", STRAIN, roles.units.get("prestrain"))
    within = np.abs(strain) <= _LARGEST_PRESTRAIN
    table.require(within, "The pre-strain is beyond 20 %", "Check its unit.", column)
    return strain


def _read_counts(roles: Roles, life: float, fracture_flag: str | None) -> tuple[Counts, Counts]:
    """For each row, the specimens that count, and those of them that broke within the life."""
    table, outcome = roles.table, roles.require("outcome")
    if (counted := roles.find("tested")) is not None:
        tested, fractured = (_whole_numbers(table, column) for column in (counted, outcome))
        table.require(fractured <= tested, "More broke than were tested", "Correct it.", outcome)
        return tested, fractured
    both = np.array([fold(text) in _BOTH for text in outcome.texts()])
    if both.any():
        table.notes.append("A row with both outcomes is read as one fracture and one runout.")
        cells = ["fracture" if b else cell for b, cell in zip(both, outcome.cells, strict=True)]
        outcome = Column(outcome.header, cells)
    if (column := roles.find("life")) is None:
        broke = read_outcome(table, outcome, np.zeros(len(table)), fracture_flag)
        return 1 + both.astype(np.int64), broke.astype(np.int64)
    with without_options("Write the count.", but=("--unit", "--decimal")):
        written = read_life_column(table, column, roles.units.get("life"))
    ended = written.cycles
    table.require(~both, "A row with a life has one outcome", "Split the row.", outcome)
    broke = read_outcome(table, outcome, ended, fracture_flag)
    left, _, interval = censoring(outcome)
    unsure = left | (interval & np.isnan(written.start)) | (written.start < life)
    problem = f"The fracture may have come before or after {format_number(life)} cycles"
    table.require(~(broke & unsure & (ended > life)), problem, "Delete the row.", column)
    if (late := broke & (ended > life)).any():
        table.notes.append(f"Fractures after {format_number(life)} cycles count as survivals.")
    if (early := ~broke & (ended < life)).any():
        rows = ", ".join(map(str, np.array(table.row_numbers)[early]))
        table.notes.append(f"Stopped before {format_number(life)} cycles, so unused: rows {rows}.")
    return (~early).astype(np.int64), (broke & ~late).astype(np.int64)


def _whole_numbers(table: Table, column: Column) -> Counts:
    counts = table.numbers(column)
    whole = (counts >= 0) & (counts <= MAX_SPECIMENS) & (counts == np.round(counts))
    table.require(whole, "This is not a count of specimens", "Correct it.", column)
    return counts.astype(np.int64)
