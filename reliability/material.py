"""Constitutive laws as saved files and study files hold them."""

from collections.abc import Mapping
from dataclasses import MISSING, fields
from typing import Any

from nitinol.mechanics.constitutive.laws import Law, SouzaAuricchio, Superelastic
from nitinol.reliability.errors import InputError, suggestion

LAWS: dict[str, type[Law]] = {"superelastic": Superelastic, "souza-auricchio": SouzaAuricchio}


def law_as_dict(law: Law) -> dict[str, Any]:
    """The name and the constants of a law with one value for each."""
    name = next(name for name, kind in LAWS.items() if isinstance(law, kind))
    return {"law": name} | {key: float(v) for key, v in vars(law).items() if v is not None}


def law_from_dict(written: Mapping[str, Any]) -> Law:
    """The law that ``law_as_dict`` describes."""
    constants = dict(written)
    name = constants.pop("law")
    known = {field.name: field.default is MISSING for field in fields(LAWS[name])}
    for key in constants:
        if key not in known:
            raise InputError(f"The {name} law has no constant '{key}'.", suggestion(key, known))
    if missing := [key for key, needed in known.items() if needed and key not in constants]:
        raise InputError(f"The {name} law also needs {', '.join(missing)}.")
    return LAWS[name](**constants)
