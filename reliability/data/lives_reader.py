"""Reading fatigue test results."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.life_columns import (
    WrittenLives,
    is_life_title,
    is_start_title,
    read_life_column,
)
from nitinol.reliability.data.lives import MAX_SPECIMENS, UNLABELLED, Lives
from nitinol.reliability.data.load_columns import LOAD_TITLES, read_load, read_mean_strain
from nitinol.reliability.data.outcomes import find_outcome, is_outcome_title, read_outcome
from nitinol.reliability.data.tables import Column, FileOptions, Header, Source, Table, read_table
from nitinol.reliability.errors import InputError, suggestion
from nitinol.reliability.units import fold, format_number, parse_cycles

Floats = NDArray[np.float64]

_TITLES: dict[str, Callable[[Header], bool]] = {
    **LOAD_TITLES,
    "life": lambda h: is_life_title(h) and not is_start_title(h),
    "last_intact": is_start_title,
    "outcome": is_outcome_title,
    "mode": lambda h: h.has("mode mechanism") and not h.has("control loading test"),
}
_MODES = dict.fromkeys(("1", "i", "lcf", "low", "lowcycle", "early", "transformation"), 0)
_MODES |= dict.fromkeys(
    ("2", "ii", "uhcf", "vhcf", "hcf", "high", "highcycle", "ultrahighcycle", "late"), 1
)
_MODES |= dict.fromkeys(("", "na", "nan", "none", "unknown", "runout"), UNLABELLED)
_GROUP_WORDS = "lot batch melt heat lab laboratory supplier vendor condition treatment"


@dataclass(frozen=True)
class Measurement:
    """A further column that a model uses: how to know it, and its units' factors."""

    title: Callable[[Header], bool]
    units: dict[str, float]


def read_lives(
    source: Source,
    *,
    groups: Iterable[str] = (),
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    runout: float | str | None = None,
    fracture_flag: str | None = None,
    simulated: bool = False,
    options: FileOptions | None = None,
    measurements: Mapping[str, Measurement] | None = None,
) -> Lives:
    """Read a CSV or TSV file, a workbook or a DataFrame with one row for each specimen.

    ``columns`` and ``units`` settle a role (``strain``, ``stress``, ``life``, ``outcome``, …) that
    the headers leave open. Without an outcome column, lives of ``runout`` cycles or more are
    runouts. ``fracture_flag`` is the outcome cell that marks a fracture, where that is unclear.
    """
    named, stated, extra = dict(columns or {}), dict(units or {}), measurements or {}
    groups = [groups] if isinstance(groups, str) else list(groups)
    titles = _TITLES | {role: measurement.title for role, measurement in extra.items()}
    for role in sorted({*named, *stated} - set(titles)):
        raise InputError(f"A table of lives has no '{role}'.", suggestion(role, titles))

    def recognises(header: Header) -> bool:
        wanted = any(map(header.is_named, [*named.values(), *groups]))
        return wanted or any(fits(header) for fits in titles.values())

    table = read_table(source, recognises, options, MAX_SPECIMENS)
    load, kind, used = read_load(table, named, stated)
    intact_at, broken_at = _read_ends(table, named, stated, used, runout, fracture_flag)
    grouping = [table.named(name) for name in groups]
    labels = {column.header.text: tuple(table.labels(column)) for column in grouping}
    if not labels:
        _note_unused_groups(table)
    return Lives(
        load,
        intact_at,
        broken_at,
        kind,
        read_mean_strain(table, named, stated),
        _read_modes(table, named.get("mode"), intact_at == broken_at),
        labels,
        {
            role: table.quantities(column, role, wanted.units, stated.get(role), blanks=True)
            for role, wanted in extra.items()
            if (column := table.find(role, wanted.title, named.get(role)))
        },
        simulated or table.simulated,
        table.name,
        tuple(dict.fromkeys(table.notes)),
    )


def _read_ends(
    table: Table,
    named: Mapping[str, str],
    units: Mapping[str, str],
    used: list[Column],
    runout: float | str | None,
    fracture_flag: str | None,
) -> tuple[Floats, Floats]:
    """When each specimen was last known whole, and when it was known broken."""
    column = table.find("life", _TITLES["life"], named.get("life"))
    if column is None:
        raise table.error("No column holds the lives.", "Name it with --column life=NAME.")
    earlier = table.find("last_intact", _TITLES["last_intact"], named.get("last_intact"))
    lives = read_life_column(table, column, units.get("life"), blanks=earlier is not None)
    if earlier is not None:
        lives = _with_inspections(table, lives, earlier, units.get("life"), column)
    table.require(lives.cycles > 0, "The life must be above zero", "Correct it.", column)
    table.require(
        ~(lives.start > lives.cycles), "The interval ends before it starts", "Correct it.", column
    )

    outcome = find_outcome(table, named.get("outcome"), [*used, column])
    stopped = None if runout is None else lives.cycles >= parse_cycles(runout, "runout")
    if outcome is not None:
        broke = read_outcome(table, outcome, lives.cycles, fracture_flag)
        problem = "The outcome is a fracture, but the life is only a lower bound"
        table.require(~(broke & lives.unfinished), problem, "Correct one of them.", outcome)
        if stopped is not None:
            table.notes.append(
                f"'{outcome.header.text}' gives the outcomes, not the stated runout."
            )
    elif stopped is not None or lives.unfinished.any():
        broke = ~lives.unfinished if stopped is None else ~(lives.unfinished | stopped)
    else:
        raise table.error(
            "No column says which specimens broke.",
            "Name it with --column outcome=NAME, or give the count at which tests were stopped, "
            f"as in --runout 1e9. The longest life is {format_number(lives.cycles.max(), 6)}.",
        )
    problem = "A runout needs the count that it reached, not an interval"
    table.require(
        broke | np.isnan(lives.start) | (lives.start == lives.cycles) | (earlier is not None),
        problem,
        "Correct it.",
        column,
    )
    intact_at = np.where(broke & np.isfinite(lives.start), lives.start, lives.cycles)
    return intact_at, np.where(broke, lives.cycles, np.inf)


def _with_inspections(
    table: Table, lives: WrittenLives, earlier: Column, unit: str | None, column: Column
) -> WrittenLives:
    """With two columns, a row that has only the earlier count never broke."""
    start = read_life_column(table, earlier, unit, blanks=True).cycles
    open_ended = np.isnan(lives.cycles)
    table.require(~(open_ended & np.isnan(start)), "The life is missing", "Fill it in.", column)
    if open_ended.any():
        table.notes.append(f"Rows with an empty '{column.header.text}' are read as runouts.")
    if np.isnan(start).any():
        table.notes.append(
            f"Rows with an empty '{earlier.header.text}' are read as ending at exactly their life; "
            "write 0 there for a fracture at an unknown earlier time."
        )
    return WrittenLives(
        np.where(open_ended, start, lives.cycles),
        np.where(np.isnan(start), lives.start, start),
        lives.unfinished | open_ended,
    )


def _read_modes(
    table: Table, named: str | None, exact: NDArray[np.bool_]
) -> NDArray[np.int64] | None:
    column = table.find("mode", _TITLES["mode"], named)
    if column is None:
        return None
    keys = [re.sub(r"^mode|[\W_]+", "", fold(text)) for text in column.texts()]
    known = np.array([key in _MODES for key in keys])
    if named is None and not any(_MODES.get(key, UNLABELLED) != UNLABELLED for key in keys):
        table.notes.append(f"'{column.header.text}' holds no known mode labels and is not used.")
        return None
    remedy = "Write low-cycle or high-cycle, or leave the cell empty."
    table.require(known, "The mode is not understood", remedy, column)
    modes = np.array([_MODES[key] for key in keys])
    if np.any((modes != UNLABELLED) & ~exact):
        table.notes.append("Mode labels count only for fractures at a known cycle.")
    return np.where(exact, modes, UNLABELLED)


def _note_unused_groups(table: Table) -> None:
    for column in table.columns:
        if column.header.has(_GROUP_WORDS) and 1 < len(set(column.texts())) < len(table):
            title = column.header.text
            table.notes.append(
                f"All values of '{title}' are pooled; --group '{title}' would let them differ."
            )
