"""Reading fatigue test results."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.lives import other_columns
from nitinol.reliability.data.lives.cycles import WrittenLives, read_life_column
from nitinol.reliability.data.lives.lives import UNLABELLED, Lives
from nitinol.reliability.data.lives.loads import (
    LOAD_TITLES,
    read_condition,
    read_load,
    read_mean_load,
)
from nitinol.reliability.data.lives.outcomes import (
    censoring,
    find_outcome,
    is_outcome_title,
    read_outcome,
)
from nitinol.reliability.data.lives.own_loads import role_of
from nitinol.reliability.data.lives.strain_table import StrainTable, read_strain_table
from nitinol.reliability.data.lives.titles import is_life_title, is_start_title
from nitinol.reliability.data.roles import Roles
from nitinol.reliability.data.tables import Column, FileOptions, Header, Source, Table, choices
from nitinol.reliability.units import fold, format_number, parse_cycles

Floats = NDArray[np.float64]
_MOST_OUTCOMES = 6

ROLE_TITLES: dict[str, Callable[[Header], bool]] = {
    **LOAD_TITLES,
    "life": lambda h: is_life_title(h) and not is_start_title(h),
    "last_intact": is_start_title,
    "outcome": is_outcome_title,
    "mode": lambda h: h.has("mode mechanism") and not h.has("control loading test"),
    "count": other_columns.is_count_title,
}
_MODES = dict.fromkeys(("1", "i", "lcf", "low", "lowcycle", "early", "transformation"), 0)
_MODES |= dict.fromkeys(
    ("2", "ii", "uhcf", "vhcf", "hcf", "high", "highcycle", "ultrahighcycle", "late"), 1
)
_MODES |= dict.fromkeys(("", "na", "nan", "none", "unknown", "runout"), UNLABELLED)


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
    strain_table: "Source | StrainTable | None" = None,
) -> Lives:
    """Read fatigue test data from a table with one row for each specimen.

    Parameters
    ----------
    source
        The path of a CSV or TSV file or of a workbook, or a DataFrame.
    groups
        The titles of the columns that group the specimens, such as by lot.
    columns, units
        A column's title, and its unit, for any role (``strain``, ``stress``, ``life``, ``outcome``,
        …) that the headers leave open.
    runout
        Without an outcome column, lives of this many cycles or more are runouts.
    fracture_flag
        The outcome cell that marks a fracture, where that is unclear.
    simulated
        Marks the data as simulated, even if the file does not say so.
    options
        The sheet, decimal mark, encoding and rows to read.
    measurements
        Further columns to read into ``measured``, by role, such as those of ``joint_columns``.
    strain_table
        A table that turns the machine's displacements, or other loads, into strains: its source, or
        the result of ``read_strain_table``.

    Returns
    -------
    Lives
        The specimens, with strains as fractions, stresses in MPa and lives in cycles.

    Raises
    ------
    InputError
        If the table is faulty, or could be read in more than one way.

    Examples
    --------
    >>> import pandas as pd
    >>> tests = pd.DataFrame({"strain amplitude (%)": [0.8, 0.4], "cycles": [21_000, 1e7]})
    >>> lives = read_lives(tests, runout=1e7)
    >>> lives.load.tolist(), lives.broken_at.tolist()
    ([0.008, 0.004], [21000.0, inf])
    """
    extra = measurements or {}
    titles = ROLE_TITLES | {role: measurement.title for role, measurement in extra.items()}
    roles = Roles.read(source, "lives", titles, columns, units, groups, options)
    table, named, stated = roles.table, roles.named, roles.units
    if len(table.columns) == 1:
        remedy = "Give it a row of titles, and part the columns with commas, semicolons or tabs."
        raise table.error("The table has no header, or only one column.", remedy)
    other_columns.refuse_summaries(table)
    load, kind, origin = read_load(table, named, stated, own_first=strain_table is not None)
    load_roles = (role_of(kind),) if len(origin) == 1 else ("wire_diameter", "mandrel_radius")
    used: dict[str, Column] = dict(zip(load_roles, origin, strict=True))
    stop = None if runout is None else parse_cycles(runout, "runout")
    intact_at, broken_at = _read_ends(roles, used, stop, fracture_flag)
    further = ["mean_strain", "pre_strain", "mode", *extra]
    if (mean_load := read_mean_load(table, kind, named, stated)) is not None:
        further.append(f"mean_{role_of(kind)}")
    used |= {role: c for role in further if (c := roles.find(role))}
    # A column that is named as the load may still be the measured stress.
    unnamed = [role for role in extra if role not in used and role not in named]
    used |= {role: c for role in unnamed for c in origin if extra[role].title(c.header)}
    mean_strain = read_condition("mean_strain", table, named, stated)
    if (modes := _read_modes(roles, intact_at == broken_at)) is None:
        used.pop("mode", None)
    measured = {
        role: table.quantities(used[role], role, wanted.units, stated.get(role), blanks=True)
        for role, wanted in extra.items()
        if role in used
    } | ({} if mean_load is None else {"mean_load": mean_load})
    labels = roles.groups()
    taken = [*used.values(), *map(table.named, roles.grouping)]
    unused = [column for column in table.columns if not any(column is c for c in taken)]
    counts = other_columns.read_counts(table, named.get("count"), unused)
    if counts is not None:
        used["count"] = table.named(named["count"])
    lives = Lives(
        load,
        intact_at,
        broken_at,
        kind,
        mean_strain,
        modes,
        labels,
        measured,
        source=table.name,
        names=other_columns.read_names(table) if counts is None else (),
        pre_strain=read_condition("pre_strain", table, named, stated),
        rows=tuple(table.row_numbers),
        columns={role: table.title_of(column) for role, column in used.items()},
    )
    # The mean of a machine's load is read, but only a strain table can make use of it.
    modelled = [
        column
        for role, column in used.items()
        if role != f"mean_{role_of(kind)}" or kind == "strain"
    ]
    other_columns.examine(table, modelled, lives)
    other_columns.warn_of_selection(table, used["life"], used.get("outcome"))
    lives = replace(
        lives if counts is None else lives.select(np.repeat(np.arange(len(table)), counts)),
        simulated=simulated or table.simulated,
        notes=roles.notes(),
        findings=tuple(table.findings),
    )
    if strain_table is None:
        return lives
    if not isinstance(strain_table, StrainTable):
        shared = options and FileOptions(decimal=options.decimal, encoding=options.encoding)
        strain_table = read_strain_table(strain_table, shared)
    return strain_table.convert(lives)


def _read_ends(
    roles: Roles, used: dict[str, Column], runout: float | None, fracture_flag: str | None
) -> tuple[Floats, Floats]:
    """When each specimen was last known whole, and when broken. Adds its columns to ``used``."""
    table, unit = roles.table, roles.units.get("life")
    column = used["life"] = _life_column(roles)
    earlier = roles.find("last_intact")
    earlier = None if earlier is column else earlier
    lives = read_life_column(table, column, unit, earlier is not None, runout)
    if earlier is not None:
        used["last_intact"] = earlier
        lives = _with_inspections(table, lives, earlier, unit, column)
    table.require(lives.cycles > 0, "The life must be above zero", "Correct it.", column)
    table.require(
        ~(lives.start > lives.cycles), "The interval ends before it starts", "Correct it.", column
    )

    outcome = find_outcome(table, roles.named.get("outcome"), [*used.values()], lives.cycles)
    if outcome is None:
        broke = _broke_by_count(table, column, lives, runout)
    else:
        used["outcome"] = outcome
        broke = read_outcome(table, outcome, lives.cycles, fracture_flag)
        lives = _as_censored(table, outcome, lives, earlier is not None)
        problem = "The outcome is a fracture, but the life is only a lower bound"
        table.require(~(broke & lives.unfinished), problem, "Correct one of them.", outcome)
        if runout is not None:
            title = outcome.header.text
            table.notes.append(f"'{title}' gives the outcomes, not the stated runout.")
    problem = "A runout needs the count that it reached, not an interval"
    table.require(
        broke | np.isnan(lives.start) | (lives.start == lives.cycles) | (earlier is not None),
        problem,
        "Correct it.",
        column,
    )
    intact_at = np.where(broke & np.isfinite(lives.start), lives.start, lives.cycles)
    return intact_at, np.where(broke, lives.cycles, np.inf)


def _as_censored(table: Table, outcome: Column, lives: WrittenLives, two: bool) -> WrittenLives:
    """The counts as "Left", "Right" and "Interval" mean them. ``two`` columns hold them, or one."""
    left, right, interval = censoring(outcome)
    spanned = lives.start < lives.cycles
    remedy = "Write the life as 1e6-2e6, or name the earlier count with --column last_intact=NAME."
    offered = table.candidates("last_intact")
    table.require(~interval | spanned, "The interval has only one end", remedy, outcome, offered)
    problem = "The specimen is left-censored, but has a count at which it was still whole"
    table.require(~(left & spanned & (lives.start > 0)), problem, "Correct one of them.", outcome)
    return WrittenLives(
        np.where(right & spanned & two & (lives.start > 0), lives.start, lives.cycles),
        np.where(left, 0.0, lives.start),
        lives.unfinished & ~(left & two),
    )


def _life_column(roles: Roles) -> Column:
    """A column "N" may as well number the rows, or count the specimens of each."""
    table, named = roles.table, roles.named
    passed_over = [c.header for c in table.columns if other_columns.numbers_the_rows(c)]
    rivals = [
        c.header
        for c in table.free
        if ROLE_TITLES["life"](c.header) and c.header not in passed_over
    ]
    early = [header for header in rivals if header.has("initiation initiate nucleation ni")]
    if "life" not in named and 0 < len(early) < len(rivals):
        passed_over += early
        table.notes.append(f"The life runs to fracture, so '{early[0].text}' is not used.")
    column = table.find(
        "life", lambda h: ROLE_TITLES["life"](h) and h not in passed_over, named.get("life")
    )
    if column is None:
        remedy = "Name it with --column life=NAME."
        raise table.error("No column holds the lives.", remedy, choices=table.candidates("life"))
    return column


def _broke_by_count(
    table: Table, column: Column, lives: WrittenLives, runout: float | None
) -> NDArray[np.bool_]:
    """The outcomes of a table that has no column for them."""
    longest = format_number(lives.cycles.max(), 6)
    remedy = "give the count at which tests were stopped, as in --runout 1e9."
    if runout is not None:
        # A fracture found at the last inspection ends at the runout count too.
        stopped = (lives.cycles >= runout) & ~(lives.start < lives.cycles)
        if not stopped.any():
            table.notes.append(f"No test ran to the stated runout. The longest life is {longest}.")
        return np.asarray(~(lives.unfinished | stopped))
    stop = choices.of_values(
        "runout", "Tests were stopped at {:,.12g} cycles", _stops(lives), column.header.text
    )
    plain = ~lives.unfinished & ~(lives.start < lives.cycles)
    if plain.any() and not lives.unfinished.any():
        others = [c for c in table.free if not any(fits(c.header) for fits in ROLE_TITLES.values())]
        few = [c for c in others if len(set(c.texts())) <= _MOST_OUTCOMES]
        raise table.error(
            "No column says which specimens broke.",
            f"Name it with --column outcome=NAME, or {remedy} The longest life is {longest}.",
            choices=[*stop, *table.candidates("outcome", few)],
        )
    stops = np.isin(lives.cycles, lives.cycles[lives.unfinished])
    last = lives.cycles == lives.cycles.max()
    problem = "The life is not marked as a runout, but other tests ended at this very count"
    unmarked = plain & (stops | (last & (last.sum() > 1)))
    table.require(~unmarked, problem, f"Add an outcome column, or {remedy}", column, stop)
    return ~lives.unfinished


def _stops(lives: WrittenLives) -> list[float]:
    """Counts at which tests may have been stopped: the longest, and those that are marked."""
    return sorted({float(lives.cycles.max()), *lives.cycles[lives.unfinished].tolist()})


def _with_inspections(
    table: Table, lives: WrittenLives, earlier: Column, unit: str | None, column: Column
) -> WrittenLives:
    """With two columns, a row that has only the earlier count never broke."""
    start = read_life_column(table, earlier, unit, blanks=True).cycles
    open_ended = np.isnan(lives.cycles)
    table.require(~(open_ended & np.isnan(start)), "The life is missing", "Fill it in.", column)
    table.notes.append(
        f"Each fracture is read as lying between '{earlier.header.text}' and "
        f"'{column.header.text}', both counted from the start of its test."
    )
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


def _read_modes(roles: Roles, exact: NDArray[np.bool_]) -> NDArray[np.int64] | None:
    table, named = roles.table, roles.named.get("mode")
    if (column := roles.find("mode")) is None:
        return None
    keys = [re.sub(r"^mode|[\W_]+", "", fold(text)) for text in column.texts()]
    known = np.array([key in _MODES for key in keys])
    if named is None and not any(_MODES.get(key, UNLABELLED) != UNLABELLED for key in keys):
        table.notes.append(f"'{column.header.text}' holds no known mode labels and is not used.")
        return None
    if named is None and {"1", "i", "2", "ii"}.intersection(keys):
        # Mode I is also how a crack opens.
        table.notes.append(
            f"In '{column.header.text}', 1 is read as a low-cycle fracture and 2 as a high-cycle "
            "one. If it means something else, add --column mode= with no name."
        )
    remedy = "Write low-cycle or high-cycle, or leave the cell empty."
    table.require(known, "The mode is not understood", remedy, column)
    modes = np.array([_MODES[key] for key in keys])
    if np.any((modes != UNLABELLED) & ~exact):
        table.notes.append("Mode labels count only for fractures at a known cycle.")
    return np.where(exact, modes, UNLABELLED)
