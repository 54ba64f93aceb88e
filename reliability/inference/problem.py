"""A likelihood with its priors and data, and the PyMC model that they define."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from nitinol.priors import Prior
from nitinol.reliability.inference.library_caches import provide_library_caches
from nitinol.reliability.inference.operations import NUMPY, Array
from nitinol.reliability.inference.tensors import TensorOperations
from nitinol.reliability.inference.values import Values, effect_name

LogDensity = Callable[[NDArray[np.float64]], tuple[float, NDArray[np.float64]]]
"""A function from a point to the log density there, and its gradient."""


class Likelihood(Protocol):
    """A frozen dataclass that holds no numbers, only structure: its repr names compiled code."""

    def log_terms(self, values: Values, data: Mapping[str, Array]) -> Sequence[Array]:
        """Arrays of log-likelihood terms, which are summed."""
        ...


def scatter_name(parameter: str, factor: int) -> str:
    """The name of a parameter's standard deviation between the levels of a grouping column."""
    return f"{parameter}_between_groups_{factor}"


@dataclass(frozen=True, eq=False)
class Curve:
    """How the coefficients of a random curve are sampled, when the scalar ``size`` multiplies them.

    The data fix that product, so each coefficient lies on a bent ridge with the size. The vector
    holds them along the first of these orthogonal ``directions``, where the data have so much
    ``information`` on the product. No data bear on the others, which are drawn after sampling.
    """

    size: str
    directions: NDArray[np.float64]
    information: NDArray[np.float64]


@dataclass(frozen=True)
class Problem:
    """Everything that defines a posterior.

    Each parameter in ``varying`` has a random effect for every grouping column in ``groups``
    (name → levels), with the prior ``NAME_between_groups`` on its scatter. ``vectors`` are further
    standard normal unknowns (name → length).

    Effects are non-centred. Where a group's own data pin its effect down, that leaves a narrow
    ridge; so given their ``information`` (effect → precision), the differences between groups are
    scaled by their posterior spread instead. The model is the same either way. The same is done
    for the vectors that are ``curves``.

    Where the data have ``rival_explanations``, the posterior has peaks that NUTS seldom crosses.
    A ``hint`` (scalar → location and width on its sampling scale) says where a narrow one may lie.
    """

    likelihood: Likelihood
    priors: Mapping[str, Prior]
    data: Mapping[str, Any]
    varying: tuple[str, ...] = ()
    groups: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    vectors: Mapping[str, int] = field(default_factory=dict)
    information: Mapping[str, float] = field(default_factory=dict, kw_only=True)
    curves: Mapping[str, Curve] = field(default_factory=dict, kw_only=True)
    rival_explanations: bool = field(default=False, kw_only=True)
    hint: Mapping[str, tuple[float, float]] = field(default_factory=dict, kw_only=True)

    @cached_property
    def effects(self) -> list[tuple[str, int]]:
        """Each varying parameter with each grouping column's index."""
        return [(name, factor) for name in self.varying for factor in range(len(self.groups))]

    @cached_property
    def scalars(self) -> dict[str, Prior]:
        """The scalar unknowns, in the order in which they are sampled."""
        own = {n: p for n, p in self.priors.items() if not n.endswith("_between_groups")}
        return own | {
            scatter_name(n, k): self.priors[f"{n}_between_groups"] for n, k in self.effects
        }

    @cached_property
    def lengths(self) -> dict[str, int]:
        """The vector unknowns, which follow the scalars."""
        counts = [len(levels) for levels in self.groups.values()]
        return {effect_name(n, k): counts[k] for n, k in self.effects} | dict(self.vectors)

    @cached_property
    def inputs(self) -> dict[str, NDArray[Any]]:
        """Every number that can change without compiling again."""
        inputs = dict(self.data) | {
            "prior_location": [prior.location for prior in self.scalars.values()],
            "prior_width": [prior.width for prior in self.scalars.values()],
            "information": [self.information.get(name, 0.0) for name in self.lengths],
            "lengths": np.array(list(self.lengths.values()), dtype=np.int64),
            **{f"{name}_information": curve.information for name, curve in self.curves.items()},
        }
        arrays = {name: np.asarray(value) for name, value in inputs.items()}
        return {
            name: np.array(array, dtype=np.int64 if array.dtype.kind in "iu" else float, order="C")
            for name, array in arrays.items()
        }

    @cached_property
    def shape(self) -> str:
        """What the compiled code depends on."""
        scalars = [(name, prior.family, prior.sign) for name, prior in self.scalars.items()]
        inputs = [(name, array.ndim, array.dtype.kind) for name, array in self.inputs.items()]
        return repr((self.likelihood, scalars, list(self.lengths), inputs))

    def pymc_model(self) -> Any:
        """The model in PyMC. Parameters of one sign appear as their logs, ``log_NAME``."""
        provide_library_caches()
        import pymc as pm

        with pm.Model() as model:
            # An explicit unknown shape keeps a column of length 1 from being compiled as such.
            data = {n: pm.Data(n, a, shape=(None,) * a.ndim) for n, a in self.inputs.items()}
            sampled: dict[str, Array] = {}
            shifts: dict[str, Array] = dict.fromkeys(self.scalars, 0.0)

            def declare(name: str) -> None:
                index, prior = self.position(name), self.scalars[name]
                location, width = data["prior_location"][index], data["prior_width"][index]
                if prior.family == "half-normal":
                    sampled[name] = pm.math.log(pm.HalfNormal(name, width))
                else:
                    label = f"log_{name}" if prior.sign else name
                    sampled[name] = pm.Normal(label, location + shifts[name], width) - shifts[name]

            lengths = {name: data["lengths"][i] for i, name in enumerate(self.lengths)}
            for name, factor in self.effects:
                declare(scatter_name(name, factor))
                effect, log_scatter = effect_name(name, factor), sampled[scatter_name(name, factor)]
                raw, count = pm.Normal(effect, shape=(lengths[effect],)), lengths[effect]
                known = data["information"][list(lengths).index(effect)]
                average, scatter = raw.sum() / count, pm.math.exp(log_scatter)
                shrink = 1 / pm.math.sqrt(1 + known * scatter**2)
                sampled[effect] = scatter * (average + shrink * (raw - average))
                freed = (1 - shrink**2) * ((raw - average) ** 2).sum() / 2
                pm.Potential(f"{effect}_rescaling", freed + (count - 1) * pm.math.log(shrink))
                # The data fix the average of the tested groups, not the population's value.
                # Sampling that average leaves the model as it is and removes a narrow ridge.
                shifts[name] = shifts[name] + scatter * average
            for name in self.scalars:
                if name not in sampled:
                    declare(name)
            for name in self.vectors:
                sampled[name] = pm.Normal(name, shape=(lengths[name],))
            for name, curve in self.curves.items():
                raw, size = sampled[name], pm.math.exp(sampled[curve.size])
                shrink = 1 / pm.math.sqrt(1 + data[f"{name}_information"] * size**2)
                sampled[name], freed = shrink * raw, (1 - shrink**2) * raw**2 / 2
                pm.Potential(f"{name}_rescaling", (freed + pm.math.log(shrink)).sum())
            terms = self.likelihood.log_terms(Values(TensorOperations(), sampled, self.signs), data)
            pm.Potential("log_likelihood", sum(term.sum() for term in terms))
        return model

    def log_density(self, point: NDArray[np.float64]) -> float:
        """The PyMC model's log density at a point, by NumPy alone."""
        sampled, total = self._with_effects(point), 0.0
        for name, prior in self.scalars.items():
            x, log_width = sampled[name], np.log(prior.width)
            if prior.family == "half-normal":
                total += NUMPY.log_normal_pdf(np.exp(x - log_width)) + np.log(2) + x - log_width
            else:
                total += NUMPY.log_normal_pdf((x - prior.location) / prior.width) - log_width
        for name, factor in self.effects:
            effect, scatter = effect_name(name, factor), np.exp(sampled[scatter_name(name, factor)])
            total += NUMPY.log_normal_pdf(sampled[effect] / scatter).sum()
            log_shrink = -np.log1p(self.information.get(effect, 0.0) * scatter**2) / 2
            total += (self.lengths[effect] - 1) * log_shrink
        total += sum(NUMPY.log_normal_pdf(sampled[name]).sum() for name in self.vectors)
        total += sum(np.log(_shrinking(curve, sampled)).sum() for curve in self.curves.values())
        with np.errstate(all="ignore"):
            terms = self.likelihood.log_terms(Values(NUMPY, sampled, self.signs), self.inputs)
        return float(total + sum(np.sum(term) for term in terms))

    def value_variables(self, model: Any) -> list[Any]:
        """The PyMC model's free variables, in the order of a point's coordinates."""
        names = [n if n in model.named_vars else f"log_{n}" for n in [*self.scalars, *self.lengths]]
        return [model.rvs_to_values[model[name]] for name in names]

    @cached_property
    def signs(self) -> dict[str, int]:
        """Each scalar's sign where it is sampled as a logarithm, and otherwise 0."""
        return {name: prior.sign for name, prior in self.scalars.items()}

    def position(self, scalar: str) -> int:
        """A scalar's coordinate in a point."""
        return list(self.scalars).index(scalar)

    def block(self, vector: str) -> slice:
        """A vector's coordinates in a point."""
        earlier = list(self.lengths.values())[: list(self.lengths).index(vector)]
        start = len(self.scalars) + sum(earlier)
        return slice(start, start + self.lengths[vector])

    def unpack(self, points: NDArray[np.float64]) -> dict[str, NDArray[np.float64]]:
        """The unknowns on their sampling scales, from points (..., dimension) of the PyMC model."""
        sampled = self._with_effects(points)
        for name, curve in self.curves.items():
            free = len(curve.directions) - len(curve.information)
            scores = seeded_by(points, name).standard_normal((*points.shape[:-1], free))
            sampled[name] = np.concatenate([sampled[name], scores], axis=-1) @ curve.directions
        return sampled

    def _with_effects(self, points: NDArray[np.float64]) -> dict[str, NDArray[np.float64]]:
        """The unknowns as the likelihood is given them."""
        sampled = {name: points[..., index] for index, name in enumerate(self.scalars)}
        sampled |= {name: points[..., self.block(name)] for name in self.lengths}
        for name, factor in self.effects:
            effect = effect_name(name, factor)
            scatter = np.exp(sampled[scatter_name(name, factor)])[..., None]
            average = sampled[effect].mean(axis=-1, keepdims=True)
            shrink = 1 / np.sqrt(1 + self.information.get(effect, 0.0) * scatter**2)
            sampled[effect] = scatter * (average + shrink * (sampled[effect] - average))
            sampled[name] = sampled[name] - sampled[effect].mean(axis=-1)
        for name, curve in self.curves.items():
            sampled[name] = sampled[name] * _shrinking(curve, sampled)
        return sampled

    def prior_location_and_width(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Roughly where the prior puts each coordinate of a point."""
        count = sum(self.lengths.values())
        widths = [1.0 if p.family == "half-normal" else p.width for p in self.scalars.values()]
        location = np.concatenate([self.inputs["prior_location"], np.zeros(count)])
        return location, np.concatenate([widths, np.ones(count)])

    def search_regions(self) -> list[NDArray[np.float64]]:
        """The locations and widths of the priors; and the same with the hint, if there is one."""
        prior, hinted = (np.array(self.prior_location_and_width()) for _ in range(2))
        for name, region in self.hint.items():
            hinted[:, self.position(name)] = region
        return [prior, hinted] if self.hint else [prior]


def seeded_by(points: NDArray[np.float64], purpose: str) -> np.random.Generator:
    """For unknowns drawn after sampling: each run has its own, and repeats them exactly."""
    return np.random.default_rng([*np.abs(points.ravel()[:4]).view(np.uint64), *purpose.encode()])


def _shrinking(curve: Curve, sampled: Mapping[str, NDArray[np.float64]]) -> NDArray[np.float64]:
    return 1 / np.sqrt(1 + curve.information * np.exp(2 * sampled[curve.size])[..., None])
