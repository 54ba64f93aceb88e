"""The joint life law: the two-mode model with Murakami's strength as its second mode."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from nitinol.priors import Prior, PriorSet
from nitinol.priors.inclusions import inclusion_priors
from nitinol.priors.joint import murakami_priors
from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.errors import InputError
from nitinol.reliability.inclusions.law import VARYING, SizeLaw, Tail, parameter_names
from nitinol.reliability.inference.draws import Draws
from nitinol.reliability.inference.operations import Array
from nitinol.reliability.inference.values import Values
from nitinol.reliability.joint.murakami_mode import (
    LOG_PIVOT_GROWTH,
    MURAKAMI_EXPONENT,
    MurakamiMode,
)
from nitinol.reliability.life.laws.basquin import intercept
from nitinol.reliability.life.laws.law import Learnable, LifeModel
from nitinol.reliability.life.laws.two_mode import LEARNABLE_TRANSITION, Transition, TwoMode
from nitinol.reliability.life.modes import FirstOf, Gated
from nitinol.reliability.life.scatter import Scatter

_LOW_CYCLE = tuple(name for name in TwoMode.parameters if not name.startswith("high_cycle"))
DISCREPANCY = ("strength_factor", "growth_power", "inclusion_strength_scatter", "size_exponent")
_NO_PLATEAU = 1e30
_RANGES = {
    "size_at_risk": (1e-12, 1e12),
    "control_size": (1e-12, 1e12),
    "hardness_HV": (20, 2000),
    "modulus_MPa": (1, 1e6),
    "smallest_size_um": (0, 1e4),
}


@dataclass(frozen=True)
class Joint(LifeModel):
    """S = (1 − ρF₁)·exp(−H), where H is the expected number of inclusions that have broken.

    Sizes at risk and the metallography's control size are in mm² or mm³. The stress is
    ``modulus_MPa`` × min(load, ``plateau``), so the modulus is 1 for loads that are stresses.
    ``scatter`` and ``transition`` are those of the low-cycle mode.
    """

    size_at_risk: float
    control_size: float
    hardness_HV: float
    modulus_MPa: float
    plateau: float | None = None
    smallest_size_um: float = 1.0
    tail: Tail = "gumbel"
    scatter: Scatter | None = None
    transition: Transition | None = None

    name = "joint"
    varying = ("low_cycle_life", "transition_load", "strength_factor", *VARYING)
    mode_names = TwoMode.mode_names

    def __post_init__(self) -> None:
        TwoMode(self.plateau, self.scatter, self.transition)
        parameter_names(self.tail)
        for name, (low, high) in _RANGES.items():
            if not low <= (value := getattr(self, name)) <= high:
                raise InputError(f"'{name}' must lie between {low:g} and {high:g}, not {value:g}.")

    @property
    def parameters(self) -> tuple[str, ...]:  # type: ignore[override]
        return (*_LOW_CYCLE, *DISCREPANCY, *parameter_names(self.tail))

    @property
    def learnable(self) -> Mapping[str, Learnable]:
        scatter = Learnable("lognormal", ("low_cycle_shape",))
        return {"scatter": scatter, "transition": LEARNABLE_TRANSITION}

    def modes(self, values: Values, log_load: Array) -> tuple[Gated, MurakamiMode]:
        early = TwoMode(scatter=self.scatter, transition=self.transition)
        log_stress = values["log_modulus"] + values.ops.xp.minimum(log_load, values["log_plateau"])
        return early.low_cycle(values, log_load), MurakamiMode(values.ops, values, log_stress)

    def log_density_by_mode(self, values: Values, life: FirstOf, log_life: Array) -> list[Array]:
        """A measured origin is the inclusion that broke, or otherwise the specimen's largest."""
        early, late, *defect = life.modes
        assert isinstance(late, MurakamiMode)
        terms, origin = life.log_density_by_mode(log_life), values["origin_size"]
        largest = SizeLaw.of(values).log_density_of_largest(origin, late.log_fields)
        spared = sum(mode.log_survival(log_life) for mode in (early, *defect))
        broke = late.log_density_with_origin(log_life, origin) + spared
        measured, where = values["origin_measured"] > 0, values.ops.xp.where
        return [
            where(measured, broke, term) if mode is late else term + where(measured, largest, 0.0)
            for mode, term in zip(life.modes, terms, strict=True)
        ]

    def conventional(self, values: Values) -> dict[str, Array]:
        growth = (values["growth_power"] - 1) * LOG_PIVOT_GROWTH * MURAKAMI_EXPONENT
        return {
            "low_cycle_intercept": intercept(values, "low_cycle_"),
            "kappa": values["strength_factor"] * values.ops.xp.exp(growth),
            "inclusion_scale": SizeLaw.of(values).scale,
        }

    def transformation_threshold(self, draws: Draws) -> float:
        return TwoMode().transformation_threshold(draws)

    def constants(self) -> dict[str, Any]:
        return {
            "log_size_at_risk": math.log(self.size_at_risk),
            "log_control_size": math.log(self.control_size),
            "hardness": float(self.hardness_HV),
            "log_modulus": math.log(self.modulus_MPa),
            "log_plateau": math.log(self.plateau or _NO_PLATEAU),
            "smallest_size": float(self.smallest_size_um),
        }

    def structure(self) -> Self:
        numbers: dict[str, Any] = {name: high for name, (_, high) in _RANGES.items()}
        return replace(self, plateau=None, **numbers)

    def specimen_constants(self, lives: Lives) -> dict[str, Any]:
        def column(role: str, default: float) -> Array:
            return np.nan_to_num(lives.measured.get(role, np.full(len(lives), np.nan)), nan=default)

        return {
            "log_size_at_risk": np.log(column("size_at_risk", self.size_at_risk)),
            "hardness": column("hardness", self.hardness_HV),
            "origin_size": column("origin_size", 1.0),
            "origin_measured": (column("origin_size", 0.0) > 0).astype(float),
        }

    def revise_priors(self, chosen: PriorSet) -> dict[str, Prior]:
        return inclusion_priors() | murakami_priors() | dict(chosen.priors)
