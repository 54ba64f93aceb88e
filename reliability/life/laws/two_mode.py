"""Competing low-cycle and ultra-high-cycle fracture (Weaver et al. 2023, Eqs 14 to 19)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, Self

from nitinol.mechanics.constitutive.laws import Law
from nitinol.priors import Prior, PriorSet
from nitinol.priors.life.superelastic_nitinol import transition_from_onset
from nitinol.reliability.data.lives import Lives
from nitinol.reliability.errors import InputError, suggestion
from nitinol.reliability.inference.operations import Array
from nitinol.reliability.inference.values import Values
from nitinol.reliability.life.laws.basquin import check_scatter, intercept, line
from nitinol.reliability.life.laws.law import LifeModel
from nitinol.reliability.life.modes import Gated, Mode, Scatter
from nitinol.reliability.life.stress_driver import driver_constants, log_driver, onset_strain
from nitinol.reliability.material import law_as_dict, law_from_dict

Transition = Literal["logistic", "normal"]
# A normal transition gets the logistic one's standard deviation, so q keeps its meaning and prior.
_LOGISTIC_DEVIATION = math.pi / math.sqrt(3)
_NO_PLATEAU = 1e30
_LARGEST_STRAIN_PLATEAU = 0.1


@dataclass(frozen=True)
class TwoMode(LifeModel):
    """S = (1 − ρF₁)(1 − F₂), where ρ is the share of specimens that transform at the load.

    Stress stops rising on the plateau, so with ``plateau`` (a load) mode 2 is driven by
    min(load, plateau). Given a ``material`` instead, it is driven by the stress amplitude of the
    fully reversed stable loop, and the onset of transformation centres the prior of ε50. With
    neither, the low-cycle data flatten mode 2's line.
    """

    plateau: float | None = None
    scatter: Scatter = "lognormal"
    transition: Transition = "logistic"
    material: Law | None = None

    name = "two-mode"
    parameters = (
        *("low_cycle_life", "low_cycle_slope", "low_cycle_scatter"),
        *("high_cycle_life", "high_cycle_slope", "high_cycle_scatter"),
        *("transition_load", "transition_width"),
    )
    varying = ("low_cycle_life", "high_cycle_life", "transition_load")
    mode_names = ("low_cycle", "high_cycle")

    def __post_init__(self) -> None:
        check_scatter(self.scatter)
        if isinstance(self.material, Mapping):
            object.__setattr__(self, "material", law_from_dict(self.material))
        if self.material is not None and self.plateau is not None:
            raise InputError("The material already sets the plateau.", "Give only one of the two.")
        if self.transition not in ("logistic", "normal"):
            remedy = suggestion(self.transition, ("logistic", "normal"))
            raise InputError(f"There is no transition '{self.transition}'.", remedy)
        if self.plateau is not None and not (
            isinstance(self.plateau, int | float) and self.plateau > 0
        ):
            raise InputError("The plateau must be a load above zero.", "Write 0.00625 for 0.625 %.")

    @property
    def label(self) -> str:
        options = {
            "plateau": self.plateau is not None,
            "material": self.material is not None,
            "Weibull": self.scatter == "weibull",
            "normal transition": self.transition == "normal",
        }
        chosen = ", ".join(option for option, used in options.items() if used)
        return f"{self.name} ({chosen})" if chosen else self.name

    def modes(self, values: Values, log_load: Array) -> tuple[Mode, Mode]:
        late = line(_driven(values), "high_cycle_", self.scatter, log_driver(values, log_load))
        return self.low_cycle(values, log_load), late

    def low_cycle(self, values: Values, log_load: Array) -> Gated:
        """Mode 1, open to the specimens whose own threshold lies below the load."""
        ops = values.ops
        z = (log_load - values.log("transition_load")) / values["transition_width"]
        if self.transition == "logistic":
            shares = -ops.softplus(-z), -ops.softplus(z)
        else:
            z = z / _LOGISTIC_DEVIATION
            shares = ops.log_normal_cdf(z), ops.log_normal_cdf(-z)
        return Gated(ops, line(values, "low_cycle_", self.scatter, log_load), *shares)

    def conventional(self, values: Values) -> dict[str, Array]:
        return {
            f"{mode}_intercept": intercept(_driven(values), f"{mode}_") for mode in self.mode_names
        }

    def constants(self) -> dict[str, Any]:
        return dict(self._constants)

    def structure(self) -> Self:
        return replace(self, plateau=None, material=None)

    def revise_priors(self, chosen: PriorSet) -> dict[str, Prior]:
        if self.material is None:
            return dict(chosen.priors)
        return dict([*chosen.priors.items(), transition_from_onset(onset_strain(self.material))])

    def options(self) -> dict[str, Any]:
        return super().options() | {"material": self.material and law_as_dict(self.material)}

    def check(self, lives: Lives) -> None:
        if self.material is not None and lives.kind != "strain":
            raise InputError(
                "A material turns strains into stresses, and these loads are stresses.",
                "Leave it out.",
            )
        if lives.kind == "strain" and (self.plateau or 0) > _LARGEST_STRAIN_PLATEAU:
            raise InputError(
                "The plateau is a strain, as a fraction.", "Write 0.00625 for 0.625 %."
            )

    @cached_property
    def _constants(self) -> dict[str, Any]:
        if self.material is not None:
            return driver_constants(self.material)
        return {"log_plateau": math.log(self.plateau or _NO_PLATEAU)}


def _driven(values: Values) -> Values:
    """Mode 2's life is stated at a load, which may itself lie on the plateau."""
    return values.given({"high_cycle_life_at": log_driver(values, values["high_cycle_life_at"])})
