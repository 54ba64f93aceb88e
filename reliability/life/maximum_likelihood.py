"""The classical fit of a life model, for checking against other tools."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.inference.compiler import LogDensity, log_density
from nitinol.reliability.inference.operations import LOG_ROOT_TWO_PI, NUMPY
from nitinol.reliability.inference.optimisation import Peak, climb
from nitinol.reliability.inference.problem import Problem
from nitinol.reliability.inference.stock_pymc import pymc_density
from nitinol.reliability.inference.values import Values
from nitinol.reliability.life.laws import LifeModel
from nitinol.reliability.life.likelihood import constants, life_problem
from nitinol.reliability.life.prior_choice import choose_priors

Floats = NDArray[np.float64]
Interval = tuple[float | None, float | None]
_STARTS = 12
# The search stays within this many prior widths. A mixture's likelihood has no bound without one.
_REACH = 5.0


@dataclass(frozen=True)
class MaximumLikelihood:
    """The fit with groups pooled and mean strain ignored. The likelihood is that of ln N.

    ``intervals`` are 95 % profile-likelihood intervals, with None for an end that the data do not
    bound. ``unbounded`` names the parameters that ran to the edge of the search.
    """

    log_likelihood: float
    parameters: dict[str, float]
    intervals: dict[str, Interval]
    unbounded: tuple[str, ...]


def maximum_likelihood(
    lives: Lives,
    model: LifeModel,
    *,
    intervals: bool = True,
    priors: str | None = None,
    compiled: bool = True,
) -> MaximumLikelihood:
    """Fit a life model by maximum likelihood, taking the best of several searches.

    Groups are pooled. Mean strain, pre-strain and the model's ``defects`` are ignored.

    Parameters
    ----------
    lives
        The test data.
    model
        The life model. An option that it leaves open takes its published form.
    intervals
        Whether to compute 95 % profile-likelihood intervals.
    priors
        The name of a prior set, as in ``fit``. It only sets where to search, and the loads at which
        lives are stated.
    compiled
        If false, PyMC evaluates the likelihood in place of the compiled code.

    Returns
    -------
    MaximumLikelihood
        The ``parameters``, their ``intervals`` and the ``log_likelihood`` of ln N. ``unbounded``
        names the parameters that ran to the edge of the search.
    """
    model = replace(model.classical(), defects=False)
    surface = Surface.of(lives, model, priors, compiled)
    peak = surface.highest()
    if not math.isclose(
        surface.posterior(peak.point)[0], surface.problem.log_density(peak.point), rel_tol=1e-7
    ):
        # An edit to a law may show only near the peak.
        surface = replace(surface, posterior=log_density(surface.problem, [peak.point]))
        peak = surface.highest()
    values = surface.values(peak.point[None])
    estimates = {name: values[name] for name in model.parameters} | model.conventional(values)
    at_edge = np.minimum(peak.point - surface.low, surface.high - peak.point) < 1e-3
    profiled = enumerate(model.parameters) if intervals else ()
    return MaximumLikelihood(
        peak.height,
        {name: float(value.item()) for name, value in estimates.items()},
        {name: surface.profile_interval(peak, index) for index, name in profiled},
        tuple(name for name, edge in zip(model.parameters, at_edge, strict=True) if edge),
    )


@dataclass(frozen=True, eq=False)
class Surface:
    """The log-likelihood over the parameters' logs."""

    problem: Problem
    constants: Mapping[str, float]
    posterior: LogDensity
    low: Floats
    high: Floats

    @staticmethod
    def of(
        lives: Lives, model: LifeModel, priors: str | None = None, compiled: bool = True
    ) -> "Surface":
        pooled = replace(lives, groups={}, mean_strain=None, pre_strain=None)
        stated = choose_priors(model, pooled, priors).priors
        problem = life_problem(model, pooled, stated)
        location, width = problem.prior_location_and_width()
        density, reach = (log_density if compiled else pymc_density)(problem), _REACH * width
        return Surface(
            problem, constants(model, stated), density, location - reach, location + reach
        )

    def log_likelihood(self, point: Floats) -> tuple[float, Floats]:
        """The posterior's log density and gradient, without the priors."""
        (value, gradient), (location, width, offset) = self.posterior(point), self._priors
        score = (point - location) / width
        return float(value + offset + score @ score / 2), gradient + score / width

    @cached_property
    def _priors(self) -> tuple[Floats, Floats, float]:
        location, width = self.problem.prior_location_and_width()
        return location, width, float(np.sum(np.log(width) + LOG_ROOT_TWO_PI))

    def values(self, points: Floats) -> Values:
        """Points (count, dimension) as a batch of draws."""
        sampled = {name: v[:, None] for name, v in self.problem.unpack(points).items()}
        return Values(NUMPY, sampled, self.problem.signs).given(self.constants)

    def highest(self) -> Peak:
        """The highest peak, each search starting from a peak of the posterior."""
        location, width = self.problem.prior_location_and_width()
        scores = np.random.default_rng(0).standard_normal((_STARTS, len(width)))
        rough = [
            climb(self.posterior, location + width * z, self.low, self.high, False) for z in scores
        ]
        starts = {round(peak.height, 1): peak.point for peak in rough}
        peaks = [climb(self.log_likelihood, s, self.low, self.high, True) for s in starts.values()]
        return max(peaks, key=lambda peak: peak.height)

    def profile_interval(self, peak: Peak, index: int, confidence: float = 0.95) -> Interval:
        """The values of one parameter at which the others' best fit is just too poor."""
        target, sign = (
            NormalDist().inv_cdf(0.5 + confidence / 2),
            list(self.problem.signs.values())[index],
        )
        ends = [
            self._profile_end(peak, index, edge[index], target) for edge in (self.low, self.high)
        ]
        low, high = (e if e is None or not sign else sign * math.exp(e) for e in ends[:: sign or 1])
        return low, high

    def _profile_end(self, peak: Peak, index: int, edge: float, target: float) -> float | None:
        from scipy.optimize import brentq

        excess = self._profile(peak, index, target)
        inner, step = peak.point[index], (edge - peak.point[index]) / 64
        while abs(edge - inner) > 1e-9:
            outer = inner + step if abs(step) < abs(edge - inner) else edge
            if excess(outer) > 0:
                return float(brentq(excess, inner, outer, xtol=1e-5))
            inner, step = outer, 2 * step
        return None

    def _profile(self, peak: Peak, index: int, target: float) -> Callable[[float], float]:
        """The root of twice the fall in log-likelihood, less its target: nearly a straight line."""
        known = {float(peak.point[index]): peak}

        def excess(value: float) -> float:
            if value not in known:
                low, high = self.low.copy(), self.high.copy()
                low[index] = high[index] = value
                nearest = known[min(known, key=lambda tried: abs(tried - value))]
                known[value] = climb(self.log_likelihood, nearest.point, low, high, True)
            return math.sqrt(2 * max(peak.height - known[value].height, 0.0)) - target

        return excess
