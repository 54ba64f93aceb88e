"""What else a table of lives says: rows that are no single specimen, and things left unused."""

import re
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data import mixtures
from nitinol.reliability.data.limits import MAX_SPECIMENS
from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.data.lives.means import warn_of_means
from nitinol.reliability.data.lives.outcomes import is_outcome
from nitinol.reliability.data.lives.steps import warn_of_repeats, warn_of_steps
from nitinol.reliability.data.tables import Column, Header, Table
from nitinol.reliability.data.tables.numbers import is_measured
from nitinol.reliability.data.tables.vocabulary import COUNTS, LOADS
from nitinol.reliability.errors import Choice
from nitinol.reliability.units import fold

_COUNT = re.compile(
    r"n|count|qty|quantity|replicates|weights?|(?:n|no|num|number|count)?(?:of)?(?:specimens|samples|tested)"
    r"|(?:specimen|sample)(?:count|size)"
)
_SUMMARY = re.compile(
    r"(?:mean|average|avg|median|(?:sub|grand )?totals?|sum|st(?:andard|d)?\.? ?dev\w*)\b.{0,12}"
)
_NAME = re.compile(r"(?:specimen|sample|coupon)(?:id|no|number|name)?|id")
_ANY_NAME = re.compile(
    r"(?:test)?(?:specimen|sample|coupon|spec)(?:id|no|nr|number|name|label)?|(?:wire|device|stent|test)?id|serial(?:no|number)?"
)
_GROUP_WORDS = "lot batch melt heat lab laboratory supplier vendor condition treatment"
_NO_CONDITIONS = (
    f"{mixtures.REMARKS} {LOADS} {COUNTS} amplitude range level outcome result status date mode"
)
_MOST_LEVELS = 10


def is_count_title(header: Header) -> bool:
    """Whether a column with this title may say how many specimens each row stands for."""
    return bool(_COUNT.fullmatch(header.key))


def numbers_the_rows(column: Column) -> bool:
    """Whether the column runs 1, 2, 3 and so on."""
    return len(column.cells) > 2 and column.texts() == [
        str(row + 1) for row in range(len(column.cells))
    ]


def refuse_summaries(table: Table) -> None:
    """A row of averages has a load and a life, like any specimen."""
    first = next(column for column in table.columns if any(c != "" for c in column.cells))
    plain = np.array([not _SUMMARY.fullmatch(fold(text)) for text in first.texts()])
    remedy = "Delete it, or change that label."
    table.require(plain, "The row looks like a summary, not a test", remedy, first)


def read_counts(table: Table, named: str | None, unused: list[Column]) -> NDArray[np.int64] | None:
    """How many specimens each row stands for, if the user named a column that says so."""
    if named == "":
        return None
    if named is not None:
        column = table.named(named)
        counts = table.numbers(column)
        whole = (counts >= 1) & (counts == np.round(counts))
        table.require(whole, "This is not a count of specimens", "Correct it.", column)
        if counts.sum() > MAX_SPECIMENS:
            problem = f"There are {counts.sum():.0f} specimens; the limit is {MAX_SPECIMENS}."
            raise table.error(problem, "Check that it is the right column.", column)
        return counts.astype(np.int64)
    for column in unused:
        texts = set(column.texts()) - {""}
        counted = all(text.isdigit() for text in texts) and texts - {"1"}
        if is_count_title(column.header) and counted and not numbers_the_rows(column):
            title = column.header.text
            remedy = f'If so, add --column "count={title}"; if not, --column count= with no name.'
            single = Choice("Each row is one specimen", {"columns": {"count": ""}}, title)
            choices = [*table.candidates("count", [column]), single]
            problem = "Each row may stand for this many specimens."
            raise table.error(problem, remedy, column, None, choices)
    return None


def read_names(table: Table) -> tuple[str, ...]:
    """Each row's name, if a column gives every row a different one."""
    columns = (column.texts() for column in table.columns if _NAME.fullmatch(column.header.key))
    return tuple(next((names for names in columns if len(set(names) - {""}) == len(table)), ()))


def examine(table: Table, used: Iterable[Column], lives: Lives) -> None:
    """Add findings and notes on the columns that no model uses, but could change the answer.

    ``lives`` has one specimen for each row.
    """
    taken = list(used)
    free = [column for column in table.columns if not any(column is c for c in taken)]
    unused = [c for c in mixtures.warn_of_marks(table, free) if c.header.text not in lives.groups]
    for names in (column for column in free if _ANY_NAME.fullmatch(column.header.key)):
        warn_of_repeats(table, names, lives)
    mixtures.warn_of_captions(table)
    unused = warn_of_steps(table, unused, lives)
    for column in mixtures.warn_of_conditions(table, warn_of_means(table, unused, lives)):
        header, levels = column.header, len(set(column.texts()))
        title = table.title_of(column)
        plain = header.key and not (header.has(_NO_CONDITIONS) or _ANY_NAME.fullmatch(header.key))
        # Whatever its title, a column that parts the rows into a few sets may name a condition.
        parts = plain and levels <= min(_MOST_LEVELS, len(table) / 3) and "" not in column.texts()
        if 1 < levels < len(table) and (header.has(_GROUP_WORDS) or parts):
            advice = f'--group "{title}" would let them differ'
            table.notes.append(f"All values of '{title}' are pooled; {advice}.")


def warn_of_selection(table: Table, life: Column | None, outcome: Column | None) -> None:
    """Rows that are chosen by how their tests ended are no sample of anything."""
    for column in filter(None, (life, outcome)):
        if any(map(is_measured, gone := table.unselected.get(column.header, ()))) or any(
            map(is_outcome, gone)
        ):
            table.warn(
                "selected-by-result",
                "critical",
                f"Rows are selected by '{column.header.text}', so those that are read are no "
                "fair sample.",
            )
