"""Loads that are neither strain nor stress: what a machine applied, in the file's own unit."""

import re
from collections.abc import Callable
from functools import partial

from nitinol.reliability.data.tables import Column, Header, Table, choices
from nitinol.reliability.data.tables.numbers import split_unit
from nitinol.reliability.errors import suggestion
from nitinol.reliability.units import OWN_LOADS, STRESS, LoadKind, fold

_WORDS = {
    "displacement": "displacement disp displ deflection stroke travel",
    "force": "force load",
    "torque": "torque moment",
    "pressure": "pressure",
    "angle": "angle twist rotation",
    "diameter_change": "pulsatility distension distention dilation",
}
_OF_DIAMETER = re.compile(
    r"(?:change|δ|delta).{0,4}(?:diam|\bo?d\b)|diam\w*.(?:change|amp|range)|δo?d\b"
)
_BARE = re.compile(r"amplitude|range|mean|δ[fp]|[fp](?:a|amp)|[mt]a")
_MEAN = "mean average avg offset static"


def names_load(role: str, header: Header) -> bool:
    """Whether the title speaks of this load, be it the amplitude or the mean."""
    if header.has("strain stress ratio rate frequency case step cell"):
        return False
    if header.has("level") and not _stated(header, role):
        return False  # A staircase numbers its levels.
    # These units belong to no other load, so a symbol or the bare word will do.
    if role in ("force", "torque") and _BARE.fullmatch(header.key) and _stated(header, role):
        return True
    if role == "diameter_change" and _OF_DIAMETER.search(header.spelt):
        return True
    # "Load" alone may as well be a stress or a strain.
    unclear = role == "force" and not header.has("force") and not _stated(header, role)
    return (
        header.has(_WORDS[role])
        and not unclear
        and not (role == "force" and header.factors(STRESS))
    )


def is_mean(header: Header) -> bool:
    return header.has(_MEAN)


def _is_mean_load(role: str, header: Header) -> bool:
    return names_load(role, header) and is_mean(header)


OWN_ROLES = tuple(_WORDS)
MEAN_TITLES: dict[str, Callable[[Header], bool]] = {
    f"mean_{role}": partial(_is_mean_load, role) for role in OWN_ROLES
}


def role_of(kind: LoadKind) -> str:
    """The role of the column that holds this kind of load."""
    return kind.partition(" (")[0].replace(" ", "_")


def kind_in(table: Table, column: Column, role: str, unit: str | None) -> LoadKind:
    """The load with the unit that the user, the title or the first cell states."""
    name = role.replace("_", " ")
    known = OWN_LOADS[name]
    offered = choices.of_units(role, {s: s for s in known.values()}, column.header.text)
    if unit is not None and fold(unit) not in known:
        problem = f"'{unit}' is no unit of {name}."
        raise table.error(problem, suggestion(unit, known), column, None, offered)
    in_cells = (split_unit(text, known)[1] for text in column.texts())
    symbols = {known[fold(unit)]} if unit else _stated(column.header, role)
    symbols = symbols or {known[first] for first in [next(filter(None, in_cells), "")] if first}
    if len(symbols) != 1 or "MN" in (unit or column.header.text + column.header.unit_row):
        remedy = (
            f"Put it in the header, or state it, as in --unit {role}={next(iter(known.values()))}."
        )
        problem = f"The {name} has no unit, or one that is not known."
        if unit is None and (foreign := column.header.foreign_unit(known)):
            problem = f"The title gives '{foreign}', which is no unit of {name}."
        raise table.error(problem, remedy, column, None, offered)
    return f"{name} ({symbols.pop()})"


def _stated(header: Header, role: str) -> set[str]:
    known = OWN_LOADS[role.replace("_", " ")]
    symbols = list(dict.fromkeys(known.values()))
    places = header.factors({word: symbols.index(symbol) for word, symbol in known.items()})
    return {symbols[int(place)] for place in places}
