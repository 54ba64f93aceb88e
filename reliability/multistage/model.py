"""MultiStage Fatigue as a law of life, with a threshold that differs between specimens.

With one fixed threshold, life jumps to infinity and the posterior ends at a wall. Here a specimen
can break only if its own lognormal threshold lies below the load. The excess of the load over those
thresholds is taken as lognormal, with its true mean and variance, so lives scatter more near the
threshold. That is smooth, and tends to the fixed threshold as the scatter vanishes.
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nitinol.mechanics.multistage import (
    Constants,
    Material,
    log_incubation_cycles_core,
    small_crack_cycles_core,
)
from nitinol.mechanics.multistage.incubation import driving_strain, strain_limits
from nitinol.priors import Prior
from nitinol.priors.materials import bagheri2022
from nitinol.priors.multistage import PRIORS
from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.inference.operations import Array, Operations
from nitinol.reliability.inference.problem import Problem
from nitinol.reliability.inference.values import Values
from nitinol.reliability.life.held_out import mixture_lives
from nitinol.reliability.life.laws import LifeModel
from nitinol.reliability.life.likelihood import life_problem
from nitinol.reliability.life.modes import Gated, Lognormal, Mode

DrivingStrain = Literal["amplitude", "peak"]
PROPERTIES = tuple(field.name for field in fields(Material))
LOADING = ("stress_range", "strain_ratio")
# Stating β at this strain above the threshold keeps it apart from its exponent.
_STATED_EXCESS = 0.002
# Waves in ln strain: errors at strains a factor of 2 apart are nearly unrelated.
_FREQUENCIES = np.array([0.5, 1.7, 3.5])
# Stand-ins that keep logs finite where the formulas have no stage at all.
_LONGEST_LOG_LIFE, _SHORTEST_STAGE = 100.0, 1e-9
_LOWEST_SCORE = -8.0


@dataclass(frozen=True, eq=False)
class Stages:
    """ln median cycles of each stage above the threshold, and the normal score of being above it.

    ``incubation_scatter`` is what the differing thresholds add to the scatter of ln incubation.
    """

    log_incubation: Array
    log_growth: Array
    threshold_score: Array
    incubation_scatter: Array

    def incubation_share(self, ops: Operations) -> Array:
        """The share of the life that passes before a crack forms."""
        return ops.xp.exp(self.log_incubation - ops.log_add(self.log_incubation, self.log_growth))


@dataclass(frozen=True)
class Multistage(LifeModel):
    """The three exponents of microstructure act relative to the ``typical_*`` tested material."""

    driving_strain: DrivingStrain = "amplitude"
    typical_crowding: float = 1.0
    typical_grain_um: float = 1.0
    typical_misorientation_deg: float = 1.0

    name = "msf"
    parameters = tuple(name for name in PRIORS if not name.endswith("_between_groups"))
    varying = ("threshold_factor", "life_factor")

    @staticmethod
    def centred_on(tests: Lives, driving: DrivingStrain) -> "Multistage":
        """The model whose typical material is the geometric mean of the tested ones."""
        given = tests.measured
        grain = given["grain_size_um"]
        crowding = given["pore_size_um"] ** 2 / (given["pore_spacing_um"] * grain)
        columns = (crowding, grain, given["misorientation_deg"])
        return Multistage(driving, *(float(np.exp(np.log(c).mean())) for c in columns))

    def constants(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name.startswith("typical")}

    def structure(self) -> Self:
        return type(self)(self.driving_strain)

    def specimen_constants(self, lives: Lives) -> dict[str, Any]:
        measured = {name: lives.measured[name] for name in (*PROPERTIES, *LOADING)}
        return measured | {"waves": waves(lives.load)}

    def conventional(self, values: Values) -> dict[str, Array]:
        return {"notch_coefficient": self.mechanics(values).notch_coefficient}

    def mechanics(self, values: Values) -> Constants:
        """The deterministic model's constants. Small cracks never arrest, which errs safely."""
        exponents = ("notch_exponent", "pore_exponent", "grain_exponent", "misorientation_exponent")
        scale = _STATED_EXCESS ** values["notch_exponent"]
        scale = scale * values["typical_crowding"] ** values["pore_exponent"]
        return replace(
            bagheri2022.LITERAL.value,
            driving_strain=self.driving_strain,
            notch_coefficient=values["notch_shear"] / scale,
            opening_threshold_um=0.0,
            reference_grain_um=values["typical_grain_um"],
            reference_misorientation_deg=values["typical_misorientation_deg"],
            **{n: values[n] for n in ("threshold_factor", "stress_coefficient", *exponents)},
        )

    def stages(self, values: Values, log_load: Array) -> Stages:
        """The model's own lives, before its discrepancy."""
        ops, xp = values.ops, values.ops.xp
        constants, material = self.mechanics(values), Material(**{n: values[n] for n in PROPERTIES})
        amplitude, ratio = xp.exp(log_load), values["strain_ratio"]
        threshold = strain_limits(constants, material, ratio)[0]
        spread = values["threshold_scatter"]
        score = xp.log(driving_strain(constants, amplitude, ratio) / threshold) / spread
        truncated = spread**2 / 2 + ops.log_normal_cdf(score - spread) - ops.log_normal_cdf(score)
        below = replace(constants, threshold_factor=constants.threshold_factor * xp.exp(truncated))
        growth = small_crack_cycles_core(
            constants, material, values["stress_range"], ratio, xp=xp, arrested=1e40
        )
        at_mean = log_incubation_cycles_core(
            below, material, amplitude, ratio, xp, _LONGEST_LOG_LIFE
        )
        variance = _log_excess_variance(ops, score, spread, spread * score - truncated)
        power = -constants.notch_exponent / constants.ductility_exponent
        return Stages(
            at_mean + power * variance / 2,
            xp.log(growth + _SHORTEST_STAGE),
            score,
            power * xp.sqrt(variance),
        )

    def log_median_life(self, values: Values, stages: Stages) -> Array:
        """Of the specimens above their threshold, with the discrepancy."""
        curve = (values["wave_weights"][..., None, :] * values["waves"]).sum(axis=-1)
        discrepancy = values.log("life_factor") + values["curve_discrepancy"] * curve
        return values.ops.log_add(stages.log_incubation, stages.log_growth) + discrepancy

    def modes(self, values: Values, log_load: Array) -> tuple[Gated]:
        ops, stages = values.ops, self.stages(values, log_load)
        added = stages.incubation_share(ops) * stages.incubation_scatter
        scatter = ops.xp.sqrt(values["scatter"] ** 2 + added**2)
        life = Lognormal(ops, self.log_median_life(values, stages), scatter)
        score = stages.threshold_score
        return (Gated(ops, life, ops.log_normal_cdf(score), ops.log_normal_cdf(-score)),)

    def problem(
        self,
        tests: Lives,
        priors: Mapping[str, Prior],
        levels: Mapping[str, tuple[str, ...]] | None = None,
    ) -> Problem:
        """The posterior given tests that carry their material and loading."""
        vectors = {"wave_weights": 2 * len(_FREQUENCIES)}
        return replace(
            life_problem(self, tests, priors, levels), vectors=vectors, rival_explanations=False
        )


def _log_excess_variance(ops: Operations, score: Array, spread: Array, log_ratio: Array) -> Array:
    """The variance of ln(load − threshold), given ln of the load over the mean of those below."""
    xp = ops.xp
    # Further down the formula cancels to nothing, while the excess is already exponential.
    z = xp.maximum(score, _LOWEST_SCORE)
    mills = xp.exp(ops.log_normal_pdf(z) - ops.log_normal_cdf(z))
    relative = spread / xp.expm1(xp.maximum(log_ratio, 1e-12))
    return xp.log1p(xp.minimum(relative**2 * (1 - mills * (z + mills)), 1.0))


def predicted_lives(life: Mode, draws: int) -> NDArray[np.float64]:
    """The 5, 50 and 95 % lives over draws; NaN, not infinite, where the threshold leaves none."""
    lives = mixture_lives(life.log_cdf, np.array(1 / draws))[:, 0]
    return np.where(np.isinf(lives), np.nan, lives)


def waves(amplitudes: ArrayLike) -> NDArray[np.float64]:
    """A basis whose sum, with standard normal weights, has unit variance at every strain."""
    phases = np.log(np.atleast_1d(np.asarray(amplitudes, dtype=float)))[:, None] * _FREQUENCIES
    return np.asarray(np.hstack([np.sin(phases), np.cos(phases)]) / np.sqrt(len(_FREQUENCIES)))
