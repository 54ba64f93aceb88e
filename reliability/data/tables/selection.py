"""Keeping only the rows that have some value in some column."""

from collections.abc import Mapping, Sequence

from nitinol.reliability.data.tables.choices import MOST_CHOICES
from nitinol.reliability.data.tables.table import Column, Table
from nitinol.reliability.errors import Choice, suggestion
from nitinol.reliability.findings import Remedy
from nitinol.reliability.units import fold

Where = Mapping[str, str | float | Sequence[str | float]]


def select_rows(table: Table, where: Where) -> None:
    """Keep the rows that have one of the values given for each of the columns.

    A value is text, a number, an empty cell, or a span of numbers such as ``36..38``.
    """
    total, kept, said = len(table), set(range(len(table))), []
    for name, given in where.items():
        column = table.named(name)
        values = [str(v) for v in ([given] if isinstance(given, str | int | float) else given)]
        texts = column.texts()
        matched = {text for value in values for text in _matches(table, column, value)}
        table.unselected[column.header] = set(texts) - matched
        kept &= {index for index, text in enumerate(texts) if text in matched}
        said.append(f"'{column.header.text}' is " + " or ".join(f"'{v}'" for v in values))
    if not kept:
        raise table.error(f"In no row {' and '.join(said)}.", "Select by fewer columns.")
    table.keep(sorted(kept))
    table.notes.append(f"Only {len(kept)} of {total} rows are read: {' and '.join(said)}.")


def where_flag(title: str, value: str) -> str:
    """The option that selects this value, quoted for any shell."""
    return f'--where "{title}={value}"'


def selecting(title: str, *values: str) -> Remedy:
    """The remedy that keeps the rows with one of these values in a column."""
    return Remedy("where", "Select these rows", {title: list(values)})


def _matches(table: Table, column: Column, value: str) -> list[str]:
    texts = list(dict.fromkeys(column.texts()))
    # Typed text has a decimal point, unless only a comma can read it.
    ends = [Table("", [], []).measure(end) for end in value.split("..")]
    low, high = (ends[0], ends[-1]) if len(ends) < 3 else (None, None)
    found = [text for text in texts if fold(text) == fold(value)]
    # Lots "1.1" and "1.10" differ, but a ratio of 0.1 is one of 0.10.
    if low is not None and high is not None and not (found and _are_labels(column)):
        sizes = {text: table.measure(text) for text in texts}
        found += [text for text, size in sizes.items() if size is not None and low <= size <= high]
    if not found:
        title, some = table.title_of(column), texts[:MOST_CHOICES]
        choices = [Choice(f"Only '{text}'", {"where": {title: text}}, title) for text in some]
        raise table.error(f"No row has '{value}'.", suggestion(value, some), column, None, choices)
    return found


def _are_labels(column: Column) -> bool:
    return column.header.has("lot batch melt heat specimen sample id series curve group")
