"""The life laws, by name."""

from dataclasses import fields
from importlib import import_module
from importlib.metadata import entry_points
from pkgutil import iter_modules
from typing import Any

from nitinol.reliability.errors import InputError, suggestion
from nitinol.reliability.life.laws.basquin import Basquin
from nitinol.reliability.life.laws.coffin_manson import CoffinManson
from nitinol.reliability.life.laws.fatigue_limit import FatigueLimit
from nitinol.reliability.life.laws.law import DEFINED, LifeModel
from nitinol.reliability.life.laws.two_mode import TwoMode

__all__ = ["LAWS", "Basquin", "CoffinManson", "FatigueLimit", "LifeModel", "TwoMode", "life_model"]
ENTRY_POINTS = "nitinol.laws"

for _module in iter_modules(__path__):
    import_module(f"{__name__}.{_module.name}")
LAWS: dict[str, type[LifeModel]] = {
    name: DEFINED[name]
    for name in (TwoMode.name, CoffinManson.name, *sorted(DEFINED))
    if DEFINED[name].__module__.startswith(__name__)
}
"""The laws in this folder, by name."""


def law_named(name: str) -> type[LifeModel]:
    """One of ours, one that this process has defined, or one that an installed package offers."""
    if name in LAWS:
        return LAWS[name]
    if name not in DEFINED:
        for offered in entry_points(group=ENTRY_POINTS, name=name):
            offered.load()
    if name not in DEFINED or DEFINED[name].__module__.startswith("nitinol."):
        remedy = (
            f"{suggestion(name, LAWS)} A law of your own must be imported, or installed, first."
        )
        raise InputError(f"There is no model '{name}'.", remedy)
    return DEFINED[name]


def life_model(name: str, **options: Any) -> LifeModel:
    """Make a life model from its name.

    Parameters
    ----------
    name
        A key of ``LAWS``, or the name of a law of your own that is imported or installed.
    **options
        The arguments of its class. Those that are None keep their defaults.

    Returns
    -------
    LifeModel
        The model with those options.
    """
    law = law_named(name)
    chosen = {option: value for option, value in options.items() if value is not None}
    for option in chosen.keys() - {field.name for field in fields(law)}:
        raise InputError(f"The {name} model has no option '{option}'.", "Leave it out.")
    return law(**chosen)
