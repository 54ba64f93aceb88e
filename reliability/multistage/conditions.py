"""Tests joined with the material and the loading that the model needs for each."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from nitinol.mechanics.multistage import Material
from nitinol.reliability.data.lives.cycle_measurements import complete, stress_range
from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.errors import InputError, suggestion
from nitinol.reliability.multistage.model import PROPERTIES
from nitinol.reliability.units import fold, require_strain_or_stress

Floats = NDArray[np.float64]


def condition_named(name: str, known: Iterable[str]) -> str:
    """The condition that the user means, whatever its case and spacing."""
    spellings = {fold(other): other for other in known}
    if fold(name) not in spellings:
        problem = f"No material is given for the condition '{name}'."
        raise InputError(problem, suggestion(name, spellings.values()))
    return spellings[fold(name)]


def with_conditions(
    lives: Lives, materials: Mapping[str, Material], strain_ratio: float | None
) -> Lives:
    """The lives, grouped by "condition", with their properties and loading in ``measured``."""
    require_strain_or_stress(lives.kind, "MultiStage Fatigue")
    if lives.kind != "strain" or not len(lives):
        raise InputError("MultiStage Fatigue needs strain amplitudes.", file=lives.source or None)
    if len(lives.groups) > 1 or (not lives.groups and len(materials) != 1):
        raise InputError("One column must say which condition each specimen is in.", "Name it.")
    if len({fold(name) for name in materials}) < len(materials):
        raise InputError("Two conditions have the same name.", "Rename one.")
    written = next(iter(lives.groups.values()), tuple(materials) * len(lives))
    labels = tuple(condition_named(label, materials) for label in written)
    checked = {name: material.checked() for name, material in materials.items()}
    ratio = _strain_ratios(lives, strain_ratio)
    stress, notes = _stress_ranges(lives, ratio)
    measured = {p: np.array([float(getattr(checked[c], p)) for c in labels]) for p in PROPERTIES}
    return replace(
        lives,
        groups={"condition": labels},
        measured=measured | {"strain_ratio": ratio, "stress_range": stress},
        mode=None,
        notes=(*lives.notes, *notes),
    )


def _strain_ratios(lives: Lives, stated: float | None) -> Floats:
    if (stated is None) == (lives.mean_strain is None):
        raise InputError(
            "The tests need a strain ratio or a column of mean strains, and not both.",
            "Give one, as in strain_ratio = 0.",
        )
    if stated is not None:
        if not -np.inf < stated < 1:
            raise InputError(f"The strain ratio must be below 1, not {stated}.")
        return np.full(len(lives), float(stated))
    if not np.all((peak := lives.mean_strains + lives.load) > 0):
        raise InputError("Every cycle must reach into tension.", file=lives.source or None)
    return (lives.mean_strains - lives.load) / peak


def _stress_ranges(lives: Lives, ratio: Floats) -> tuple[Floats, list[str]]:
    if (measured := stress_range(lives)) is not None:
        return measured, []
    peak = complete(lives, "max_stress")
    if peak is None or np.abs(ratio).max() > 0.01:
        raise InputError(
            "No column holds the stress range or amplitude.",
            "Add one. The maximum stress serves only at a strain ratio of 0.",
            file=lives.source or None,
        )
    return peak, ["The maximum stress is taken as the stress range."]
