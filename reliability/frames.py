"""Answers as pandas tables. pandas is imported only when one is asked for."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pandas import DataFrame


def labelled_frame(rows: Any, simulated: bool, **layout: Any) -> "DataFrame":
    """A table whose ``attrs`` say whether its data were simulated."""
    import pandas as pd

    table = pd.DataFrame(rows, **layout)
    table.attrs["simulated"] = simulated
    return table
