"""What else a table of lives says: rows that are no single specimen, and things left unused."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.lives.lives import MAX_SPECIMENS
from nitinol.reliability.data.tables import Column, Header, Table
from nitinol.reliability.data.tables.table import is_blank
from nitinol.reliability.errors import Choice
from nitinol.reliability.units import fold

_COUNT = re.compile(
    r"n|count|qty|quantity|replicates|weights?|(?:n|no|num|number|count)?(?:of)?(?:specimens|samples|tested)"
    r"|(?:specimen|sample)(?:count|size)"
)
_SUMMARY = re.compile(
    r"(?:mean|average|avg|median|(?:sub|grand )?totals?|sum|st(?:andard|d)?\.? ?dev\w*)\b.{0,12}"
)
_DOUBT = re.compile(r"grip|invalid|exclu|\bvoid|discard|ignore|do not use|outlier")
_NAME = re.compile(r"(?:specimen|sample|coupon)(?:id|no|number|name)?|id")
_GROUP_WORDS = "lot batch melt heat lab laboratory supplier vendor condition treatment"
_MOST_ROWS_NAMED = 10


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
    table.require(plain, "The row looks like a summary, not a specimen", remedy, first)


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


def remarks_on(
    table: Table, unused: list[Column], load: NDArray[np.float64], has_mean: bool
) -> Iterator[str]:
    """Notes on unused columns that could change the answer."""
    for column in unused:
        header, texts = column.header, column.texts()
        title, values = header.text, {fold(text) for text in texts if not is_blank(text)}
        if header.has(_GROUP_WORDS) and 1 < len(set(texts)) < len(table):
            yield f"All values of '{title}' are pooled; --group '{title}' would let them differ."
        if not has_mean and _implies_a_mean(header, values):
            yield f"'{title}' is not used: with no mean strain, tests count as fully reversed."
        if _DOUBT.search(header.spelt) or header.has("valid include included"):
            yield f"'{title}' is not used: every row counts as its outcome says."
        elif doubted := {value for value in values if _DOUBT.search(value)}:
            rows = [index for index, text in enumerate(texts) if fold(text) in doubted]
            yield f"Despite the remark under '{title}', these rows count: {_rows(table, rows)}."
        if _NAME.fullmatch(header.key):
            tests = list(zip(texts, load.tolist(), strict=True))
            seen = Counter(tests)
            if rows := [index for index, test in enumerate(tests) if test[0] and seen[test] > 1]:
                yield (
                    f"Rows that share their '{title}' and load count as separate specimens: "
                    f"{_rows(table, rows)}."
                )


def _implies_a_mean(header: Header, values: set[str]) -> bool:
    if header.key in ("r", "rratio") or (header.has("ratio") and header.has("strain stress load")):
        return any(not re.fullmatch(r"-1(?:[.,]0*)?", value) for value in values)
    means = header.has("mean average avg offset static min minimum") and header.has("strain stress")
    return means and any(value.strip("0.,% ") for value in values)


def _rows(table: Table, indices: list[int]) -> str:
    listed = ", ".join(str(table.row_numbers[index]) for index in indices[:_MOST_ROWS_NAMED])
    return listed + " and more" * (len(indices) > _MOST_ROWS_NAMED)
