"""Step tests, in which a specimen that survives is run again at another load."""

from collections import defaultdict

import numpy as np

from nitinol.reliability.data import mixtures
from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.data.tables import Column, Table
from nitinol.reliability.data.tables.selection import selecting

_CODE = "step-test"
_WHY = "A specimen that has been cycled before is no new one, and may be weaker or stronger."
_AGAIN = "retest retested retests reused rerun restarted precycled previous previously prior"


def warn_of_repeats(table: Table, names: Column, lives: Lives) -> None:
    """Add a finding, or a note, where rows share a specimen's name."""
    rows_of: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for index, key in enumerate(zip(names.texts(), *lives.groups.values(), strict=True)):
        # A name is often written only on a specimen's first row.
        rows_of[key if key[0] or not rows_of else next(reversed(rows_of))].append(index)
    shared = [rows for (name, *_), rows in rows_of.items() if name and len(rows) > 1]
    stepped = sorted(row for rows in shared if np.ptp(lives.load[rows]) > 0 for row in rows)
    title = names.header.text
    if stepped:
        # Nothing breaks twice, so then the numbering merely starts again at each load or lot.
        reused = any(lives.fractured[rows].sum() > 1 for rows in shared)
        table.warn(
            _CODE,
            "warning" if reused else "critical",
            f"By '{title}', one specimen ran at several loads, but each row counts as a new "
            f"specimen: {table.listed(stepped)}. {_WHY}",
        )
    if alike := sorted(row for rows in shared if np.ptp(lives.load[rows]) == 0 for row in rows):
        table.notes.append(
            f"Rows that share their '{title}' and load count as separate specimens: "
            f"{table.listed(alike)}."
        )


def warn_of_steps(table: Table, unused: list[Column], lives: Lives) -> list[Column]:
    """Add a finding for each column that tells of earlier steps. Gives back the others."""
    others = []
    for column in unused:
        texts, title = column.texts(), table.title_of(column)
        if column.header.has(_AGAIN) or column.header.key in ("retest", "steptest", "stepped"):
            rows = [index for index, text in enumerate(texts) if mixtures.is_yes(text)]
            fresh, grave = next((t for t in texts if not mixtures.is_yes(t)), None), True
        elif column.header.has("step steps stage block blocks") and not column.header.has("size"):
            steps = mixtures.measures(table, column)
            if steps is None:
                mixtures.warn_if_varied(table, column, "warning", code=_CODE)
                continue
            later = steps > np.nanmin(steps)
            # A staircase numbers its tests or levels too, but it also goes on after a fracture.
            follows = np.append(False, (np.diff(steps) > 0) & ~lives.fractured[:-1])
            grave = bool(np.all(follows[later]))
            counted = np.array_equal(steps, steps[0] + np.arange(len(steps)))
            rows = [] if counted and not grave else np.flatnonzero(later).tolist()
            fresh = texts[int(np.nanargmin(steps))]
        else:
            others.append(column)
            continue
        if rows:
            select = "Delete them" if fresh is None else "Select the others"
            table.warn(
                _CODE,
                "critical" if grave else "warning",
                f"By '{title}', these rows {'are' if grave else 'may be'} later steps of a test, "
                f"but each counts as a new specimen: {table.listed(rows)}. {_WHY}",
                f"{select}{'' if grave else ', if so'}.",
                None if fresh is None else selecting(title, fresh),
            )
    return others
