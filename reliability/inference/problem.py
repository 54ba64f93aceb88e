"""A likelihood with its priors and data, and the PyMC model that they define."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from nitinol.priors import Prior
from nitinol.reliability.inference.operations import Array
from nitinol.reliability.inference.tensors import TensorOperations
from nitinol.reliability.inference.values import Values, effect_name


class Likelihood(Protocol):
    """A frozen dataclass that holds no numbers, only structure: its repr names compiled code."""

    def log_terms(self, values: Values, data: Mapping[str, Array]) -> Sequence[Array]:
        """Arrays of log-likelihood terms, which are summed."""
        ...


def scatter_name(parameter: str, factor: int) -> str:
    """The name of a parameter's standard deviation between the levels of a grouping column."""
    return f"{parameter}_between_groups_{factor}"


@dataclass(frozen=True)
class Problem:
    """Everything that defines a posterior.

    Each parameter in ``varying`` has a random effect for every grouping column in ``groups``
    (name → levels), with the prior ``NAME_between_groups`` on its scatter. ``vectors`` are further
    standard normal unknowns (name → length).

    Effects are non-centred. Where a group's own data pin its effect down, that leaves a narrow
    ridge; so given their ``information`` (effect → precision), the differences between groups are
    scaled by their posterior spread instead. The model is the same either way.
    """

    likelihood: Likelihood
    priors: Mapping[str, Prior]
    data: Mapping[str, Any]
    varying: tuple[str, ...] = ()
    groups: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    vectors: Mapping[str, int] = field(default_factory=dict)
    information: Mapping[str, float] = field(default_factory=dict, kw_only=True)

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
            terms = self.likelihood.log_terms(Values(TensorOperations(), sampled, self.signs), data)
            pm.Potential("log_likelihood", sum(term.sum() for term in terms))
        return model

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
        sampled = {name: points[..., index] for index, name in enumerate(self.scalars)}
        sampled |= {name: points[..., self.block(name)] for name in self.lengths}
        for name, factor in self.effects:
            effect = effect_name(name, factor)
            scatter = np.exp(sampled[scatter_name(name, factor)])[..., None]
            average = sampled[effect].mean(axis=-1, keepdims=True)
            shrink = 1 / np.sqrt(1 + self.information.get(effect, 0.0) * scatter**2)
            sampled[effect] = scatter * (average + shrink * (sampled[effect] - average))
            sampled[name] = sampled[name] - sampled[effect].mean(axis=-1)
        return sampled

    def prior_location_and_width(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Roughly where the prior puts each coordinate of a point."""
        count = sum(self.lengths.values())
        widths = [1.0 if p.family == "half-normal" else p.width for p in self.scalars.values()]
        location = np.concatenate([self.inputs["prior_location"], np.zeros(count)])
        return location, np.concatenate([widths, np.ones(count)])
