"""Priors stated in engineers' words: "90 % sure that ε50 lies between 0.5 % and 0.7 %"."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace

from nitinol.priors import Prior
from nitinol.reliability import units
from nitinol.reliability.errors import InputError, suggestion

_SENTENCE = re.compile(
    r"(?:I am |we are )?(?P<sure>[\d.]+ ?%) sure(?: that)? (?P<name>.+?)(?: at (?P<load>.+?))?"
    r" (?:lies|is) between (?P<low>.+?) and (?P<high>.+?)(?:,? because (?P<reason>.+)|\.)?",
    re.IGNORECASE,
)
_SYMBOLS = {
    **dict.fromkeys(("ε50", "eps50", "epsilon50", "e50"), "transition_load"),
    "q": "transition_width",
    "m1": "low_cycle_slope",
    "s1": "low_cycle_scatter",
    "m2": "high_cycle_slope",
    "s2": "high_cycle_scatter",
}
_MICROMETRES = {unit: 1000 * mm for unit, mm in units.LENGTH.items()}


def with_beliefs(
    priors: Mapping[str, Prior], beliefs: Iterable[str], kind: units.LoadKind = "strain"
) -> dict[str, Prior]:
    """The priors, with each one that a sentence speaks of replaced."""
    revised = dict(priors)
    for belief in beliefs:
        said = _SENTENCE.fullmatch(" ".join(belief.split()))
        if said is None:
            raise InputError(
                f"The prior '{belief}' is not understood.",
                'Write it like "90 % sure that eps50 lies between 0.5 % and 0.7 %".',
            )
        name = re.sub("[ -]", "_", units.fold(said["name"]).removeprefix("the "))
        name = _SYMBOLS.get(name, name)
        if name not in priors:
            problem = f"This model has no parameter '{said['name']}'."
            raise InputError(problem, suggestion(name, priors))
        prior = revised[name]
        if said["load"]:
            if prior.at_load is None:
                raise InputError(f"'{name}' is not stated at a load.", "Leave out 'at …'.")
            prior = replace(prior, at_load=units.parse_load(said["load"], kind))
        low, high = sorted(_value(said[end], prior, name, kind) for end in ("low", "high"))
        sure = units.parse_probability(said["sure"], "certainty of a prior")
        try:
            revised[name] = prior.between(low, high, sure, said["reason"] or "")
        except ValueError as error:
            raise InputError(f"The prior '{belief}' cannot be used.", str(error)) from error
    return revised


def _value(text: str, prior: Prior, name: str, kind: units.LoadKind) -> float:
    if prior.quantity == "load":
        return units.parse_load(text, kind, name)
    known = {"cycles": units.LIFE, "length": _MICROMETRES, "number": {}}[prior.quantity]
    return units.parse_quantity(text, known, name)
