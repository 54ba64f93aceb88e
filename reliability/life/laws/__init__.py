"""The life laws, by name."""

from dataclasses import fields
from typing import Any

from nitinol.reliability.errors import InputError, suggestion
from nitinol.reliability.life.laws.basquin import Basquin
from nitinol.reliability.life.laws.coffin_manson import CoffinManson
from nitinol.reliability.life.laws.fatigue_limit import FatigueLimit
from nitinol.reliability.life.laws.law import LifeModel
from nitinol.reliability.life.laws.two_mode import TwoMode

__all__ = ["LAWS", "Basquin", "CoffinManson", "FatigueLimit", "LifeModel", "TwoMode", "life_model"]

LAWS: dict[str, type[LifeModel]] = {
    law.name: law for law in (TwoMode, CoffinManson, Basquin, FatigueLimit)
}


def life_model(name: str, **options: Any) -> LifeModel:
    """The model of this name. Options that are None are left at their defaults."""
    if name not in LAWS:
        raise InputError(f"There is no model '{name}'.", suggestion(name, LAWS))
    chosen = {option: value for option, value in options.items() if value is not None}
    for option in chosen.keys() - {field.name for field in fields(LAWS[name])}:
        raise InputError(f"The {name} model has no option '{option}'.", "Leave it out.")
    return LAWS[name](**chosen)
