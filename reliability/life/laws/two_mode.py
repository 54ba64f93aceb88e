"""Competing low-cycle and ultra-high-cycle fracture (Weaver et al. 2023, Eqs 14 to 19)."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, Self, get_args

import numpy as np

from nitinol.mechanics.constitutive.laws import Law
from nitinol.priors import Prior, PriorSet
from nitinol.priors.life.superelastic_nitinol import transition_from_onset
from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.errors import InputError, suggestion
from nitinol.reliability.findings import Finding, usual_remedy
from nitinol.reliability.inference.draws import Draws
from nitinol.reliability.inference.operations import Array
from nitinol.reliability.inference.values import Values
from nitinol.reliability.life.laws.basquin import intercept, line
from nitinol.reliability.life.laws.law import LEARNED, FittedSpecimens, Learnable, LifeModel
from nitinol.reliability.life.modes import Gated, Mode
from nitinol.reliability.life.scatter import Scatter, check_scatter
from nitinol.reliability.life.stress_driver import driver_constants, log_driver, onset_strain
from nitinol.reliability.material import law_as_dict, law_from_dict

Transition = Literal["learned", "logistic", "normal"]
NamedPlateau = Literal["learned", "none"]
LEARNABLE_TRANSITION = Learnable("logistic", ("transition_tail",))
# A normal transition gets the logistic one's standard deviation, so q keeps its meaning and prior.
_LOGISTIC_DEVIATION = math.pi / math.sqrt(3)
# In widths q. With this, a tail weight of 0.5 follows a normal transition from 1e-2 to 1e-6.
_TAIL_FROM = 6.0
_NO_PLATEAU = 1e30
_LARGEST_STRAIN_PLATEAU = 0.1
# In posterior standard deviations of the slope.
_NOTABLE_PUSH = 0.25
# The data show two modes when the probability that one caused every fracture is below this.
_ONE_MODE_RULED_OUT = 0.05


@dataclass(frozen=True)
class TwoMode(LifeModel):
    """Competing risks of low-cycle (1) and ultra-high-cycle (2) fracture: S = (1 − ρF₁)(1 − F₂).

    ρ is the fraction of specimens that transform at the load. ``fit`` estimates the scatter's shape
    and the transition unless they are given, and for strains also the plateau, unless it or a
    material is given.

    Parameters
    ----------
    plateau
        The amplitude (strain as a fraction, or stress in MPa) at which the stress stops rising, so
        that min(load, plateau) drives mode 2; or "learned". "none" is the published form, in which
        the low-cycle data flatten mode 2's line.
    scatter
        The distribution of life in each mode: "lognormal", "weibull" or "learned".
    transition
        How ρ rises with the log of the load: "logistic", "normal" or "learned".
    material
        A constitutive law, in place of ``plateau``. The stress amplitude of its fully reversed
        stable loop drives mode 2, and its onset of transformation centres the prior of ε50.
    defects, one_curve
        As in ``LifeModel``.
    """

    plateau: float | NamedPlateau | None = None
    scatter: Scatter | None = None
    transition: Transition | None = None
    material: Law | None = None

    name = "two-mode"
    explanation = (
        "A specimen breaks in whichever of two modes comes first (Weaver et al. 2023). Mode 1 "
        "is low-cycle fracture from cyclic transformation, open to a share ρ of the specimens. "
        "Mode 2 is ultra-high-cycle fracture from inclusions. Every parameter is fitted.",
        r"$F(N \mid \varepsilon) = 1 - (1 - \rho F_1)(1 - F_2)$",
        r"$F_i = G\left(\dfrac{\ln N - \ln w_i - m_i \ln \varepsilon_i}{s_i}\right)$",
    )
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
        if self.transition not in (None, *get_args(Transition)):
            remedy = suggestion(str(self.transition), get_args(Transition))
            raise InputError(f"There is no transition '{self.transition}'.", remedy)
        if self.plateau not in (None, *get_args(NamedPlateau)) and not self.stated_plateau:
            remedy = "Write 0.00625 for 0.625 %, or 'learned' or 'none'."
            raise InputError("The plateau must be a load above zero.", remedy)

    @property
    def stated_plateau(self) -> float | None:
        """The plateau, if it was given as a load."""
        return self.plateau if isinstance(self.plateau, int | float) and self.plateau > 0 else None

    @property
    def learnable(self) -> Mapping[str, Learnable]:
        options = {
            "scatter": Learnable("lognormal", ("low_cycle_shape", "high_cycle_shape")),
            "transition": LEARNABLE_TRANSITION,
        }
        plateau = {} if self.material else {"plateau": Learnable("none", ("plateau_ratio",))}
        return options | plateau

    def for_fit(self, lives: Lives) -> Self:
        """Prepare the model for ``fit``.

        Parameters
        ----------
        lives
            The test data.

        Returns
        -------
        model
            A copy in which each option that was None is estimated; the plateau only for strains.
        """
        model = super().for_fit(lives)
        return model if lives.kind == "strain" else replace(model, plateau=self.plateau)

    def traits(self) -> list[str]:
        given = ["plateau"] if self.stated_plateau else []
        if self.material:
            given.append("material")
        return [*given, *super().traits()]

    def modes(self, values: Values, log_load: Array) -> tuple[Mode, Mode]:
        """The distribution of ln N in each mode.

        Parameters
        ----------
        values, log_load
            As in ``LifeModel.modes``.

        Returns
        -------
        modes
            The low-cycle mode, and the ultra-high-cycle mode.
        """
        late = line(_driven(values), "high_cycle_", self.scatter, log_driver(values, log_load))
        return self.low_cycle(values, log_load), late

    def low_cycle(self, values: Values, log_load: Array) -> Gated:
        """Mode 1, which affects only the specimens whose own threshold lies below the load.

        Parameters
        ----------
        values, log_load
            As in ``LifeModel.modes``.

        Returns
        -------
        Gated
            The mode, whose probability of fracture is ρF₁.
        """
        ops = values.ops
        z = (log_load - values.log("transition_load")) / values["transition_width"]
        if self.transition == LEARNED:
            far = (z / _TAIL_FROM) ** 2
            z = z * ops.xp.sqrt((1 + far / values["transition_tail"] ** 2) / (1 + far))
        if self.transition == "normal":
            z = z / _LOGISTIC_DEVIATION
            shares = ops.log_normal_cdf(z), ops.log_normal_cdf(-z)
        else:
            shares = ops.log_logistic(z)
        return Gated(ops, line(values, "low_cycle_", self.scatter, log_load), *shares)

    def conventional(self, values: Values) -> dict[str, Array]:
        """The lines' constants as the literature writes them.

        Parameters
        ----------
        values
            The parameters and constants, by name.

        Returns
        -------
        constants
            ``low_cycle_intercept`` and ``high_cycle_intercept``, and the ``plateau`` if it is
            learned.
        """
        constants = {
            f"{mode}_intercept": intercept(_driven(values), f"{mode}_") for mode in self.mode_names
        }
        if self.plateau == LEARNED:
            constants["plateau"] = values["transition_load"] * values["plateau_ratio"]
        return constants

    def constants(self) -> dict[str, Any]:
        return dict(self._constants)

    def structure(self) -> Self:
        return replace(self, plateau="learned" if self.plateau == LEARNED else None, material=None)

    def revise_priors(self, chosen: PriorSet) -> dict[str, Prior]:
        """Centre the prior of ε50 on the ``material``'s onset of transformation, if there is one.

        Parameters
        ----------
        chosen
            The prior set.

        Returns
        -------
        priors
            By the parameter's name.
        """
        if self.material is None:
            return dict(chosen.priors)
        return dict([*chosen.priors.items(), transition_from_onset(onset_strain(self.material))])

    def options(self) -> dict[str, Any]:
        return super().options() | {"material": self.material and law_as_dict(self.material)}

    def check(self, lives: Lives) -> None:
        """Raise an ``InputError`` for a material without strain data, or a strain plateau over 0.1.

        Parameters
        ----------
        lives
            The test data.
        """
        if self.material is not None and lives.kind != "strain":
            raise InputError(
                "A material turns strains into stresses, and these loads are not strains.",
                "Leave it out.",
            )
        if lives.kind == "strain" and (self.stated_plateau or 0) > _LARGEST_STRAIN_PLATEAU:
            raise InputError(
                "The plateau is a strain, as a fraction.", "Write 0.00625 for 0.625 %."
            )

    def fit_findings(self, fit: FittedSpecimens) -> list[Finding]:
        """Warn if low-cycle specimens set mode 2's slope, or if the data may show only one mode.

        Parameters
        ----------
        fit
            The test data and the posterior draws.

        Returns
        -------
        findings
            Either warning, where it applies.
        """
        return [*_held_slope(fit), *_one_mode(fit)]

    def transformation_threshold(self, draws: Draws) -> float:
        """The load ε50 at which half the specimens transform on every cycle.

        Parameters
        ----------
        draws
            The posterior draws.

        Returns
        -------
        load
            Its posterior median: strain as a fraction, or stress in MPa.
        """
        return float(np.median(draws["transition_load"]))

    def hint(self, lives: Lives, priors: Mapping[str, Prior]) -> dict[str, tuple[float, float]]:
        """Point the sampler to where both modes cause fractures, which the priors make unlikely.

        Parameters
        ----------
        lives, priors
            The test data, and the priors by name.

        Returns
        -------
        region
            A location and a width, in logs, for ε50 and for each mode's life. It is empty with
            fewer than two fractures.
        """
        broke = lives.select(lives.fractured)
        if len(broke) < 2:
            return {}
        log_load, log_life = np.log(broke.load), np.log(broke.cycles)
        hint = {"transition_load": (float(log_load.mean()), float(log_load.std()) + 0.03)}
        halves = np.array_split(np.argsort(log_life, kind="stable"), 2)
        for mode, rows in zip(self.mode_names, halves, strict=True):
            stated_at = math.log(priors[f"{mode}_life"].at_load or 1.0)
            rise = priors[f"{mode}_slope"].centre * (stated_at - float(log_load[rows].mean()))
            hint[f"{mode}_life"] = float(log_life[rows].mean()) + rise, 1 + abs(rise) / 2
        return hint

    @cached_property
    def _constants(self) -> dict[str, Any]:
        if self.material is not None:
            return driver_constants(self.material)
        if self.plateau == LEARNED:
            return {}
        return {"log_plateau": math.log(self.stated_plateau or _NO_PLATEAU)}


def _driven(values: Values) -> Values:
    """Mode 2's life is stated at a load, which may itself lie on the plateau."""
    return values.given({"high_cycle_life_at": log_driver(values, values["high_cycle_life_at"])})


def _held_slope(fit: FittedSpecimens) -> Iterator[Finding]:
    """Warn if specimens far above the transition flatten mode 2, which they must all survive."""
    draws, slope, step = fit.draws, "high_cycle_slope", 0.01
    if "plateau_ratio" in draws.priors:
        return
    far_up = fit.lives.load > 1.5 * np.median(draws["transition_load"])
    log_life = np.log(fit.lives.cycles)

    def push(values: Values) -> Array:
        steeper = values.given({slope: values.log(slope) + step})
        before, after = (fit.life(v).modes[1].log_survival(log_life) for v in (values, steeper))
        return np.asarray(np.sum((before - after) * far_up, axis=1) / step)

    if fit.over_draws(push).mean() * draws.values.log(slope).std() > _NOTABLE_PUSH:
        yield Finding(
            "slope-held-by-low-cycle",
            "warning",
            "The slope of the ultra-high-cycle mode is held by the low-cycle specimens: its line "
            "must pass above them, which flattens it and distorts the risk at design loads.",
        )


def _one_mode(fit: FittedSpecimens) -> Iterator[Finding]:
    """Warn if one mode alone may have caused every fracture."""
    lives = fit.lives
    if not lives.fractured.any():
        return
    alone = fit.fractures_by_mode() > lives.fractured.sum() - 1
    if (chance := alone.any(axis=1).mean()) < _ONE_MODE_RULED_OUT:
        return
    # Mode 1 spares the specimens below their threshold, as a fatigue limit does.
    early, late = alone.mean(axis=0)[:2]
    simpler = "fatigue-limit" if early > late and not lives.fractured.all() else "basquin"
    yield Finding(
        "one-mode",
        "warning",
        "The tests show no clear sign of two modes: with a probability of "
        f"{100 * chance:.0f} %, one alone broke every specimen. The bound still allows for a "
        f"second, which widens it. The simpler model is {simpler}.",
        remedy=usual_remedy("one-mode", simpler),
    )
