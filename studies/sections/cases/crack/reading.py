"""The crack-growth table that a section names, and how it was read."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from nitinol.reliability.data.cracks import CrackTests, read_cracks
from nitinol.reliability.findings import SIMULATED, Finding
from nitinol.studies.layout.blocks import Block, Paragraph, Table
from nitinol.studies.sections.cases.crack.settings import CrackFile
from nitinol.studies.study.file import validated

# Each role's JSON key, and its column's title.
_NAMES = {
    "cycles": ("cycles", "Cycles"),
    "length": ("length_mm", "Crack length, mm"),
    "max_load": ("max_load_N", "Maximum load, N"),
    "stress_range": ("stress_range_MPa", "Stress range, MPa"),
    "intensity_range": ("intensity_range_MPa_sqrt_m", "ΔK, MPa√m"),
    "rate": ("rate_mm_per_cycle", "Rate, mm per cycle"),
}


def read(settings: CrackFile, path: Path) -> CrackTests:
    """The tests, under the file's bare name so that no result holds a path."""
    keys = settings.model_dump(include={"groups", "columns", "units", "simulated"})
    return replace(read_cracks(path, options=settings.options, **keys), source=path.name)


def reading_findings(tests: CrackTests) -> list[Finding]:
    """Whatever the reader assumed or passed over."""
    notes = (Finding("reading", "note", f"{tests.source}: {note}") for note in tests.notes)
    return [*tests.findings, *notes]


def counts(tests: CrackTests) -> dict[str, Any]:
    """What the table holds, and how much of it."""
    form = "rates" if tests.are_rates else "lengths"
    return {"form": form, "specimens": len(tests.rows_by_specimen()), "readings": len(tests)}


def specimens_table(tests: CrackTests) -> Table:
    """The range of each column in each specimen."""
    rows = [
        (
            name,
            str(len(own)),
            *(
                " to ".join(dict.fromkeys(f"{x:,.7g}" for x in np.sort(column[own])[[0, -1]]))
                for column in tests.measured.values()
            ),
        )
        for name, own in tests.rows_by_specimen().items()
    ]
    titles = ("Specimen", "Readings", *(_NAMES[role][1] for role in tests.measured))
    return Table(f"The specimens of {tests.source}", titles, rows)


def readings_table(tests: CrackTests) -> Table:
    """Every reading."""
    numbers = ([f"{x:,.10g}" for x in column] for column in tests.measured.values())
    titles = (*tests.groups, *(_NAMES[role][1] for role in tests.measured))
    rows = list(zip(*tests.groups.values(), *numbers, strict=True))
    return Table(f"The readings of {tests.source}", titles, rows)


def describe(
    path: Path, keys: Mapping[str, Any]
) -> tuple[dict[str, Any], list[Block], list[Finding]]:
    """For ``nitinol check``: the results, the blocks and the findings."""
    tests = read(validated(CrackFile, {"file": str(path), **keys}), path)
    columns = {_NAMES[role][0]: column.tolist() for role, column in tests.measured.items()}
    columns = {"specimen": list(tests.groups["specimen"])} | columns
    records = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    total = counts(tests)
    results = {"kind": "crack", "simulated": tests.simulated, **total, "records": records}
    summary = Paragraph(", ".join(f"{what}: {count}" for what, count in total.items()))
    findings = [*([SIMULATED] if tests.simulated else []), *reading_findings(tests)]
    return results, [specimens_table(tests), summary], findings
