"""Posterior draws of any model."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nitinol.priors import Prior
from nitinol.reliability.errors import InputError, suggestion
from nitinol.reliability.findings import Finding
from nitinol.reliability.inference.diagnostics import Diagnostics
from nitinol.reliability.inference.operations import NUMPY
from nitinol.reliability.inference.values import Values
from nitinol.reliability.rounding import in_words
from nitinol.reliability.units import fold

Floats = NDArray[np.float64]
# A tested level for some of the grouping columns; the others are new groups.
Group = Mapping[str, str] | None
_FEW_GROUPS = 5


@dataclass(frozen=True)
class Screening:
    """The rows of the earliest fractures, each with the chance of so early a one given the others.

    For the ``doubtful`` rows that chance is not known.
    """

    chances: tuple[tuple[int, float], ...] = ()
    doubtful: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False, repr=False)
class Draws:
    """Each unknown as an array (chains, draws, ...), with the priors of the scalar ones.

    A vector of group effects has one entry for each level and a last one for a new group. The
    ``screening`` is kept with them because it may take a further fit.
    """

    parameters: Mapping[str, Floats]
    priors: Mapping[str, Prior]
    groups: Mapping[str, tuple[str, ...]]
    diverging: NDArray[np.bool_]
    diagnostics: Diagnostics
    screening: Screening | None = None
    # What else the sampler recorded of each step, under ArviZ's names.
    statistics: Mapping[str, NDArray[Any]] = field(default_factory=dict)
    # Why PyMC sampled in place of the compiled code, if it had to.
    compiler_failure: str | None = None

    def __repr__(self) -> str:
        return f"<{len(self)} draws of {', '.join(map(self.label, self.priors))}>"

    def __len__(self) -> int:
        return self.diverging.size

    def __getitem__(self, name: str) -> Floats:
        """One unknown, with the chains end to end."""
        return self.parameters[name].reshape(len(self), *self.parameters[name].shape[2:])

    @cached_property
    def values(self) -> Values:
        """The draws as a formula takes them."""
        signs = {name: prior.sign for name, prior in self.priors.items()}
        columns = {name: self[name].reshape(len(self), -1) for name in self.parameters}
        return Values.of(NUMPY, columns, signs)

    def by_chain(self, quantity: Floats) -> Floats:
        """A quantity computed for each draw, as (chains, draws, ...)."""
        return quantity.reshape(*self.diverging.shape, *quantity.shape[1:])

    def levels_of(self, group: Group) -> list[NDArray[np.int64]]:
        """For ``Values.in_groups``: the named group in each column, or else a new one."""
        chosen = {name: len(levels) for name, levels in self.groups.items()}
        for column, level in (group or {}).items():
            name = list(self.groups)[_position(column, tuple(self.groups), "grouping column")]
            chosen[name] = _position(level, self.groups[name], f"tested {name}")
        return [np.array([index]) for index in chosen.values()]

    def label(self, name: str) -> str:
        """A scalar's name, with a grouping column's name in place of its index."""
        stem, found, factor = name.rpartition("_between_groups_")
        return f"{stem}_between_{list(self.groups)[int(factor)]}" if found else name

    def title(self, name: str) -> str:
        """The same in words. A grouping column's name stays as the user wrote it."""
        stem, found, factor = name.rpartition("_between_groups_")
        if not found:
            return in_words(name)
        return f"{in_words(stem)} between groups of {list(self.groups)[int(factor)]}"

    def summary(self) -> dict[str, dict[str, float]]:
        """Each scalar's mean, standard deviation, median and central 90 % interval."""
        return {self.label(name): describe(self[name]) for name in self.priors}

    def findings(self) -> list[Finding]:
        """Findings on the sampler, and on groups too few to estimate the scatter between them."""
        findings = self.diagnostics.findings()
        if self.compiler_failure:
            findings.append(
                Finding(
                    "sampler-fallback",
                    "note",
                    f"{self.compiler_failure} PyMC sampled the same model instead. It is slower, "
                    "and may miss a mode of a multimodal posterior.",
                )
            )
        return findings + [
            Finding(
                "few-groups",
                "warning",
                f"'{name}' has {len(levels)} tested {'group' if len(levels) == 1 else 'groups'}. "
                "The scatter between groups, and so any prediction for a new one, comes mostly "
                "from its prior.",
            )
            for name, levels in self.groups.items()
            if len(levels) < _FEW_GROUPS
        ]


def describe(samples: Floats) -> dict[str, float]:
    """The mean, standard deviation, median and central 90 % interval of draws."""
    low, median, high = np.quantile(samples, [0.05, 0.5, 0.95]).tolist()
    mean, deviation = float(samples.mean()), float(samples.std())
    return {"mean": mean, "sd": deviation, "median": median, "q05": low, "q95": high}


def _position(name: str, known: tuple[str, ...], what: str) -> int:
    if name in known:
        return known.index(name)
    if fold(name) in (folded := [fold(k) for k in known]):
        return folded.index(fold(name))
    remedy = suggestion(name, known) or "The fit has no groups."
    raise InputError(f"There is no {what} '{name}'.", remedy)
