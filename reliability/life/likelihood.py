"""The likelihood of censored, grouped lives under any life model."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nitinol.priors import Prior
from nitinol.reliability.data.lives.lives import UNLABELLED, Lives
from nitinol.reliability.inference.operations import LOG_ZERO, Array
from nitinol.reliability.inference.problem import Likelihood, Problem
from nitinol.reliability.inference.values import Values
from nitinol.reliability.life.conditions import CURVES, curves_in, fitted_conditions, log_factors
from nitinol.reliability.life.laws import LifeModel
from nitinol.reliability.life.modes import FirstOf

EARLIER = "earlier_"


def constants(model: LifeModel, priors: Mapping[str, Prior]) -> dict[str, Any]:
    """The fixed numbers that a model reads beside its parameters."""
    anchors = {f"{name}_at": math.log(p.at_load) for name, p in priors.items() if p.at_load}
    return anchors | model.constants()


def level_indices(
    labels: Mapping[str, Sequence[str]], levels: Mapping[str, Sequence[str]]
) -> list[NDArray[np.int64]]:
    """For each grouping column, each row's position among the levels; a new group comes last."""
    positions = [{level: index for index, level in enumerate(known)} for known in levels.values()]
    return [
        np.array([position.get(label, len(position)) for label in labels[name]], dtype=np.int64)
        for name, position in zip(levels, positions, strict=True)
    ]


def rows_by_outcome(lives: Lives) -> dict[str, NDArray[np.intp]]:
    """The rows of each kind of observation. The rarer kinds appear only if there are any."""
    rows = {"exact": np.flatnonzero(lives.exact), "runout": np.flatnonzero(~lives.fractured)}
    inspected = lives.fractured & ~lives.exact
    if inspected.any():
        rows["before"] = np.flatnonzero(inspected & (lives.intact_at == 0))
        rows["between"] = np.flatnonzero(inspected & (lives.intact_at > 0))
    return rows


@dataclass(frozen=True)
class LifeLikelihood:
    """One term for each specimen, for the density of ln N, in the order of ``rows_by_outcome``."""

    model: LifeModel
    outcomes: tuple[str, ...]
    factors: int
    curves: tuple[str, ...]
    per_specimen: tuple[str, ...]

    def life(self, values: Values, data: Mapping[str, Array], outcome: str) -> FirstOf:
        """The life distribution of the specimens with this outcome."""
        return self._life(self._values(values, data, outcome), data, outcome)

    def log_density_by_mode(self, values: Values, data: Mapping[str, Array]) -> list[Array]:
        """Each mode's term for the observed fractures; a label rules the other mode out."""
        values = self._values(values, data, "exact")
        life = self._life(values, data, "exact")
        terms = self.model.log_density_by_mode(values, life, data["exact_log_end"])
        return [term + data.get(f"exact_excludes_{index}", 0.0) for index, term in enumerate(terms)]

    def log_terms(self, values: Values, data: Mapping[str, Array]) -> list[Array]:
        terms = [
            reduce(values.ops.log_add, self.log_density_by_mode(values, data)),
            self.life(values, data, "runout").log_survival(data["runout_log_end"]),
        ]
        if "between" in self.outcomes:
            ends = data["between_log_start"], data["between_log_end"]
            terms.append(self.life(values, data, "before").log_cdf(data["before_log_end"]))
            terms.append(self.life(values, data, "between").log_between(*ends))
        return terms

    def _values(self, values: Values, data: Mapping[str, Array], outcome: str) -> Values:
        levels = [data[f"{outcome}_level_{factor}"] for factor in range(self.factors)]
        own = {name: data[f"{outcome}_{name}"] for name in self.per_specimen}
        return values.given(data).given(own).in_groups(levels)

    def _life(self, values: Values, data: Mapping[str, Array], outcome: str) -> FirstOf:
        bases = {
            c.name: data[f"{outcome}_{c.name}_basis"] for c in map(CURVES.__getitem__, self.curves)
        }
        shared, late = log_factors(values, self.curves, bases)
        return self.model.life(values, data[f"{outcome}_log_load"] + shared, late)


@dataclass(frozen=True)
class WithEarlier:
    """Tests of another form of the material share our slopes, but not our levels or scatter."""

    own: LifeLikelihood
    earlier: LifeLikelihood

    def log_terms(self, values: Values, data: Mapping[str, Array]) -> list[Array]:
        theirs = {k.removeprefix(EARLIER): v for k, v in data.items() if k.startswith(EARLIER)}
        levels = {
            name: values.sampled[name] + values.log(f"{name}_earlier")
            for name in self.own.model.differing_in_earlier
            if f"{name}_earlier" in values
        }
        return [
            *self.own.log_terms(values, data),
            *self.earlier.log_terms(values.given(levels), theirs),
        ]


def life_likelihood(
    model: LifeModel,
    lives: Lives,
    priors: Mapping[str, Prior],
    levels: Mapping[str, tuple[str, ...]],
    every: bool = False,
) -> tuple[LifeLikelihood, dict[str, Any]]:
    """The likelihood and its data. With ``every``, the outcome "all" selects every specimen."""
    rows, own = rows_by_outcome(lives), model.specimen_constants(lives)
    columns = own | {"log_load": np.log(lives.load), "log_end": np.log(lives.cycles)}
    columns |= {f"level_{k}": i for k, i in enumerate(level_indices(lives.groups, levels))}
    columns |= {f"{c.name}_basis": c.basis(c.of(lives)) for c in fitted_conditions(priors)}
    data = {
        f"{outcome}_{name}": column[chosen]
        for outcome, chosen in (rows | ({"all": slice(None)} if every else {})).items()
        for name, column in columns.items()
    }
    if "between" in rows:
        data["between_log_start"] = np.log(lives.intact_at[rows["between"]])
    if len(model.mode_names) > 1:
        labels = np.full(len(lives), UNLABELLED) if lives.mode is None else lives.mode
        for index in range(len(model.mode_names)):
            possible = np.isin(labels[rows["exact"]], (UNLABELLED, index))
            data[f"exact_excludes_{index}"] = np.where(possible, 0.0, LOG_ZERO)
    likelihood = LifeLikelihood(
        model.structure(), tuple(rows), len(levels), curves_in(priors), tuple(own)
    )
    return likelihood, data | constants(model, priors)


def life_problem(
    model: LifeModel,
    lives: Lives,
    priors: Mapping[str, Prior],
    levels: Mapping[str, tuple[str, ...]] | None = None,
    earlier: Lives | None = None,
) -> Problem:
    """The posterior of a model given these lives. ``levels`` are the groups, if not the data's."""
    levels = lives.levels if levels is None else levels
    own, data = life_likelihood(model, lives, priors, levels)
    likelihood: Likelihood = own
    if earlier is not None:
        other, theirs = life_likelihood(model, earlier, priors, {})
        likelihood = WithEarlier(own, other)
        data |= {EARLIER + name: value for name, value in theirs.items()}
    curves = {name: CURVES[name].sampled_as(name, lives, earlier) for name in own.curves}
    for condition in fitted_conditions(priors):
        curve = curves[condition.name]
        informed = curve.directions[: len(curve.information)]
        bases = [name for name in data if name.endswith(f"_{condition.name}_basis")]
        data |= {name: data[name] @ informed.T for name in bases}
    return Problem(
        likelihood,
        priors,
        data,
        model.varying,
        levels,
        {f"{name}_coefficients": len(curve.information) for name, curve in curves.items()},
        curves={f"{name}_coefficients": curve for name, curve in curves.items()},
        rival_explanations=True,
        hint=model.hint(lives, priors),
    )
