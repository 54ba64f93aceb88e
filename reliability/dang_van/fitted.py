"""The posterior of the Dang Van line, and the fracture probability of any stress path."""

from dataclasses import dataclass
from functools import cached_property
from statistics import NormalDist
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nitinol.mechanics import quantities as check
from nitinol.mechanics.constitutive.laws import Law
from nitinol.reliability.dang_van.likelihood import log_limit, log_utilisation, pass_fail_problem
from nitinol.reliability.dang_van.paths import StressPaths
from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.inference.draws import Group
from nitinol.reliability.inference.operations import NUMPY
from nitinol.reliability.inference.posterior import Posterior, pointwise
from nitinol.reliability.inference.prior_choice import priors_of
from nitinol.reliability.inference.problem import Problem
from nitinol.reliability.inference.storage import Stored
from nitinol.reliability.inference.values import Values
from nitinol.reliability.material import law_as_dict, law_from_dict
from nitinol.reliability.probability import Probability
from nitinol.reliability.units import parse_probability

Floats = NDArray[np.float64]
# Draws × paths in one pass.
_BATCH = 500_000


@dataclass(frozen=True, eq=False, repr=False)
class DangVanFit(Posterior):
    """Probabilities hold for ``cycles`` cycles and for the size of the tested specimens.

    They concern a new group unless ``group`` names a tested one. The criterion cannot judge a
    path that does not shake down, so such a path counts as certain to break. ``tests`` are those
    that were fitted; ``left_out`` counts the others, which did not shake down.
    """

    kind = "dang-van"
    law: Law
    tests: Lives
    left_out: int = 0

    @property
    def cycles(self) -> float:
        """The life at which the tests were judged."""
        return float(self.tests.cycles[0])

    def risk(
        self, paths: StressPaths, credibility: float = 0.95, *, group: Group = None
    ) -> list[Probability]:
        """The probability of fracture under each stress cycle, within the tested life.

        Parameters
        ----------
        paths
            The stress cycles.
        credibility
            The level of the one-sided bounds, as a fraction.
        group
            A tested group for each grouping column, as in ``{"lot": "A"}``. By default, a new one.

        Returns
        -------
        probabilities
            For each path, the ``mean`` and ``median`` and the ``lower`` and ``upper`` bounds.
        """
        sure = parse_probability(credibility, "credibility")
        return [
            Probability.of(logs, sure)
            for rows in self._batches(paths, slice(None))
            for logs in self.log_probability(paths.select(rows), group=group).T
        ]

    def log_probability(
        self, paths: StressPaths, *, group: Group = None, draws: Any = slice(None)
    ) -> Floats:
        """The log of the probability of fracture, in each posterior draw.

        Parameters
        ----------
        paths
            The stress cycles.
        group
            A tested group for each grouping column, as in ``{"lot": "A"}``. By default, a new one.
        draws
            The posterior draws to use, as a slice or as indices. By default, all.

        Returns
        -------
        log_probability
            ln F, of shape (draws, paths).
        """
        return np.asarray(NUMPY.log_normal_cdf(self._scores(paths, group, draws)))

    def hazard(
        self, paths: StressPaths, sizes: ArrayLike, *, group: Group = None, draws: Any = slice(None)
    ) -> Floats:
        """The cumulative hazard of a whole part, for any number of paths, in bounded memory.

        Parameters
        ----------
        paths
            The stress cycle at each point of the part.
        sizes
            Each point's size, as a multiple of one specimen's.
        group
            A tested group for each grouping column, as in ``{"lot": "A"}``. By default, a new one.
        draws
            The posterior draws to use, as a slice or as indices. By default, all.

        Returns
        -------
        hazard
            Σ sizes · −ln(1 − F) in each draw. The part's probability of fracture is 1 −
            exp(−hazard).
        """
        weights = np.broadcast_to(check.non_negative("sizes", sizes), len(paths))
        total: Floats = np.zeros(len(self.draws))[draws]
        paths, weights = paths.select(weights > 0), weights[weights > 0]
        for rows in self._batches(paths, draws):
            scores = self._scores(paths.select(rows), group, draws)
            total -= NUMPY.log_normal_cdf(-scores) @ weights[rows]
        return total

    def log_safety_factor(
        self, paths: StressPaths, probability: float, *, group: Group = None
    ) -> Floats:
        """The log of the factor on stress that brings each path to a given probability of fracture.

        Parameters
        ----------
        paths
            The stress cycles.
        probability
            That probability, as a fraction.
        group
            A tested group for each grouping column, as in ``{"lot": "A"}``. By default, a new one.

        Returns
        -------
        log_factor
            Of shape (draws, paths). It is −∞ for a path that does not shake down.
        """
        reach = NormalDist().inv_cdf(probability) - self._scores(paths, group, slice(None))
        return np.asarray(reach * self.draws.values["limit_scatter"])

    def limit_MPa(self, martensite_fraction: ArrayLike, *, group: Group = None) -> Floats:
        """The median limit b(z) of the Dang Van line τ + a·p = b(z).

        Parameters
        ----------
        martensite_fraction
            One or more values of z, from 0 to 1.
        group
            A tested group for each grouping column, as in ``{"lot": "A"}``. By default, a new one.

        Returns
        -------
        limit_MPa
            Of shape (draws, fractions).
        """
        fraction = np.atleast_1d(check.fraction("martensite_fraction", martensite_fraction))
        return np.asarray(np.exp(log_limit(self._values(group, slice(None)), fraction)))

    @cached_property
    def tested_paths(self) -> StressPaths:
        """The stable cycle of each fitted test."""
        return paths_of(self.law, self.tests)

    @cached_property
    def problem(self) -> Problem:
        """The likelihood, priors and data. ``problem.pymc_model()`` is the model in PyMC."""
        return pass_fail_problem(self.tests, self.tested_paths, priors_of(self.draws))

    def log_likelihood(self) -> Floats:
        return pointwise(self.problem, self.draws)[0]

    def describe(self) -> str:
        return f"Dang Van line, {len(self.tests)} pass/fail tests"

    @property
    def simulated(self) -> bool:
        return self.tests.simulated

    def stored(self) -> Stored:
        about, arrays = self.tests.stored()
        description = {"law": law_as_dict(self.law), "tests": about, "left_out": self.left_out}
        return Stored(self.kind, self.draws, description, arrays)

    @classmethod
    def restore(cls, stored: Stored) -> Self:
        """Rebuild a saved posterior. To read one from a file, use ``load``.

        Parameters
        ----------
        stored
            The contents of a saved posterior, as ``stored`` gives them.

        Returns
        -------
        posterior
            The fit as it was saved.
        """
        about = stored.description
        tests = Lives.restore(about["tests"], stored.arrays)
        return cls(stored.draws, law_from_dict(about["law"]), tests, about["left_out"])

    def _values(self, group: Group, draws: Any) -> Values:
        values = self.draws.values.pick(draws).given({"pivot": self.problem.inputs["pivot"]})
        return values.in_groups(self.draws.levels_of(group))

    def _scores(self, paths: StressPaths, group: Group, draws: Any) -> Floats:
        values = self._values(group, draws)
        demand = paths.demand_MPa(values["hydrostatic_sensitivity"])
        used = log_utilisation(values, demand, paths.martensite_fraction)
        return np.where(paths.shakes_down, used / values["limit_scatter"], np.inf)

    def _batches(self, paths: StressPaths, draws: Any) -> list[slice]:
        step = max(1, _BATCH // len(np.arange(len(self.draws))[draws]))
        return [slice(start, start + step) for start in range(0, len(paths), step)]


def paths_of(law: Law, tests: Lives) -> StressPaths:
    """The stable cycle of each test."""
    prestrain = tests.measured.get("prestrain", 0.0)
    return StressPaths.of_strain(law, tests.load, tests.mean_strains, prestrain)
