"""Refusing a tensile file that holds more than one test."""

import re

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.tables import Column, Table, choices
from nitinol.reliability.data.tables.selection import where_flag
from nitinol.reliability.errors import Choice

Floats = NDArray[np.float64]
_LEAST_RESTART_STRAIN = 0.05
_ONE_TEST = "Keep one test in the file."


def refuse_several_names(table: Table) -> None:
    """Tests one below the other would be read as the cycles of a single one."""
    for column in table.columns:
        if re.fullmatch(r"(?:specimen|sample)(?:id|no|number|name|label)?", column.header.key):
            names = np.array(column.texts())
            # Some machines number each reading as a "sample".
            same = (names == names[0]) | (names == "") | (len(set(names)) > len(names) / 2)
            title = table.title_of(column)
            remedy = (
                f"Keep one test in the file, or select it, as in {where_flag(title, names[0])}."
            )
            each = [*dict.fromkeys(names.tolist())][: choices.MOST_CHOICES]
            offered = [Choice(f"Only '{n}'", {"where": {title: n}}, title) for n in each if n]
            if "" in names:  # The name stands only on each test's first row.
                remedy, offered = _ONE_TEST, []
            table.require(same, "Another specimen starts here", remedy, column, offered)


def refuse_a_second_pull(table: Table, column: Column, strain: Floats, stress: Floats) -> None:
    """Strain that jumps back to the start within one reading, and then rises under load again."""
    rows = np.flatnonzero(np.isfinite(strain) & np.isfinite(stress))
    least = np.full(max(len(rows) - 1, 0), _LEAST_RESTART_STRAIN)
    # Below a repeated header, a smaller jump will do.
    firsts = np.searchsorted(np.asarray(table.row_numbers)[rows], table.restarts)
    least[firsts[(firsts > 0) & (firsts < len(rows))] - 1] /= 10
    for jump in np.flatnonzero(np.diff(strain[rows]) < -least)[:10]:
        later = rows[jump + 1 :]
        if stress[later[0]] < 0.1 * stress[rows].max() < stress[later].max() / 3:
            raise table.error(
                "A second test seems to start here.", _ONE_TEST, column, int(later[0])
            )
