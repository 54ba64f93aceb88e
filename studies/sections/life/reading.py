"""The lives that a section names, and how they were read."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.data.lives.reader import Measurement, read_lives
from nitinol.reliability.errors import InputError
from nitinol.reliability.findings import Finding
from nitinol.reliability.life.conditions import CONDITIONS
from nitinol.reliability.rounding import cycles_text
from nitinol.reliability.units import format_load, load_name, load_unit
from nitinol.studies.layout.blocks import Table
from nitinol.studies.sections.life.settings import LivesFile
from nitinol.studies.study.context import Context

_OF_MACHINE = {"machine_load": "{} amplitude", "mean_load": "mean {}"}


def read(
    settings: LivesFile,
    context: Context | None = None,
    measurements: Mapping[str, Measurement] | None = None,
) -> Lives:
    """The lives, under the file's bare name so that no result holds a path."""
    locate = context.input if context else Path
    lives = read_lives(
        path := locate(settings.file),
        groups=settings.groups,
        columns=settings.columns,
        units=settings.units,
        runout=settings.runout,
        fracture_flag=settings.fracture_flag,
        simulated=settings.simulated,
        options=settings.options,
        measurements=measurements,
        strain_table=locate(settings.strain_table) if settings.strain_table else None,
    )
    return replace(lives, source=path.name)


def require_same(read: Lives, fitted: Lives, context: Context) -> None:
    """In a replay, the saved posterior must belong to the saved file.

    Another release may have read that file differently, and its posterior holds what it read.
    """
    if records(read) == records(fitted):
        return
    if not context.other_release:
        raise InputError("The saved posterior was fitted to other lives.", file=read.source)
    context.notices.append(
        f"As it is read today, {read.source} does not hold the test data that the saved posterior "
        "was fitted to. Compare the two with 'nitinol check' and the report's table of specimens."
    )


def reading_findings(lives: Lives) -> list[Finding]:
    """Whatever the reader assumed or passed over."""
    notes = (Finding("reading", "note", f"{lives.source}: {note}") for note in lives.notes)
    return [*lives.findings, *notes]


def load_keys(lives: Lives) -> dict[str, str]:
    """What the loads are, for the JSON."""
    unit = "fraction" if lives.kind == "strain" else load_unit(lives.kind)
    return {"load_kind": load_name(lives.kind), "load_unit": unit}


def counts(lives: Lives) -> dict[str, int]:
    """How many specimens there are, and how they ended."""
    broken = int(lives.fractured.sum())
    return {"specimens": len(lives), "fractures": broken, "runouts": len(lives) - broken}


def records(lives: Lives) -> list[dict[str, Any]]:
    """Each specimen in file order, with the keys beyond the first three only where they apply."""
    columns = {"load": lives.load, "cycles": lives.cycles, "fractured": lives.fractured}
    if np.any(lives.fractured & ~lives.exact):
        columns["last_intact"] = lives.intact_at
    columns |= {c.name: c.of(lives) for c in CONDITIONS if getattr(lives, c.name) is not None}
    columns |= {name: lives.measured[name] for name in _OF_MACHINE if name in lives.measured}
    lists: dict[str, list[Any]] = {name: column.tolist() for name, column in columns.items()}
    if lives.mode is not None:
        lists["mode"] = [("low_cycle", "high_cycle", None)[mode] for mode in lives.mode]
    if lives.groups:
        rows = zip(*lives.groups.values(), strict=True)
        lists["groups"] = [dict(zip(lives.groups, row, strict=True)) for row in rows]
    return [dict(zip(lists, row, strict=True)) for row in zip(*lists.values(), strict=True)]


def levels_table(lives: Lives) -> Table:
    """The counts at each nominal load."""
    rows = []
    for level in lives.load_levels():
        some = lives.select(level)
        loads = dict.fromkeys(
            format_load(x, lives.kind) for x in (some.load.min(), some.load.max())
        )
        ends = [cycles_text(x) for x in (some.cycles.min(), some.cycles.max())]
        rows.append((" to ".join(loads), *map(str, counts(some).values()), *ends))
    columns = (
        f"{load_name(lives.kind).capitalize()} amplitude",
        "Specimens",
        "Fractures",
        "Runouts",
    )
    return Table("Specimens at each load level", (*columns, "Fewest cycles", "Most cycles"), rows)


def specimens_table(lives: Lives, further: Mapping[str, list[str]] | None = None) -> Table:
    """Every specimen as it was read."""
    outcomes = [
        "runout" if end == np.inf else "fracture" + (f" after {start:,.12g}" if start < end else "")
        for start, end in zip(lives.intact_at, lives.broken_at, strict=True)
    ]
    columns = [
        ("No.", [lives.name(row) for row in range(len(lives))]),
        ("Amplitude", [format_load(load, lives.kind, 5) for load in lives.load]),
        ("Cycles", [f"{cycles:,.12g}" for cycles in lives.cycles]),
        ("Outcome", outcomes),
        *((name, list(labels)) for name, labels in lives.groups.items()),
    ]
    for condition in CONDITIONS:
        if (strains := getattr(lives, condition.name)) is not None:
            columns.append(
                (condition.words.capitalize(), [format_load(x, "strain", 4) for x in strains])
            )
    own = lives.machine_kind or lives.kind
    for name, title in _OF_MACHINE.items():
        if name in lives.measured:
            loads = [format_load(x, own, 5) for x in lives.measured[name]]
            columns.append((title.format(load_name(own)).capitalize(), loads))
    titles, cells = zip(*columns, *(further or {}).items(), strict=True)
    return Table(f"The specimens of {lives.source}", titles, list(zip(*cells, strict=True)))
