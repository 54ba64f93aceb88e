"""The answers that a reader offers to its own questions, as keys of a study file."""

from collections.abc import Iterable, Mapping

from nitinol.reliability.errors import Choice

MOST_CHOICES = 30


def of_columns(role: str, titles: Iterable[str]) -> list[Choice]:
    """Each of these columns for the role."""
    return [
        Choice(f"'{title}' is the {role.replace('_', ' ')}", {"columns": {role: title}}, title)
        for title in titles
    ][:MOST_CHOICES]


def of_units(role: str, units: Mapping[str, object], title: str) -> list[Choice]:
    """Each distinct unit, in its first spelling."""
    first = {size: unit for unit, size in reversed(list(units.items()))}
    names = [_SYMBOLS.get(unit, unit) for unit, size in units.items() if first[size] == unit]
    return [Choice(name, {"units": {role: name}}, title) for name in names]


def of_decimal_marks(title: str) -> list[Choice]:
    """The point and the comma."""
    return [Choice(f"Decimal {mark}", {"decimal": mark}, title) for mark in ("point", "comma")]


def of_values(key: str, label: str, values: Iterable[object], title: str | None) -> list[Choice]:
    """Each distinct value for one key. ``label`` has a place for the value."""
    distinct = [value for value in dict.fromkeys(values) if value != ""][:MOST_CHOICES]
    return [Choice(label.format(value), {key: value}, title) for value in distinct]


_SYMBOLS = {unit.lower(): unit for unit in ("MPa", "GPa", "kPa", "Pa", "N", "kN", "mN")}
