"""The random fatigue-limit model (Pascual and Meeker 1999).

A specimen has broken by N when γ + D < load, where its limit γ and the excess D that it bears for
N cycles are independent and lognormal. In the plane of their standard scores (v, u) that region is
convex, and its edge is explicit in w = ln(γ/D). Every integral runs along that edge, by
Gauss-Hermite rules around its points nearest the origin: one point, or two far in the upper tail.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.polynomial.hermite_e import hermegauss

from nitinol.reliability.inference.operations import Array, Operations
from nitinol.reliability.inference.values import Values
from nitinol.reliability.life.laws.law import OneMode
from nitinol.reliability.life.modes import Mode
from nitinol.reliability.life.scatter import Scored, scattered

_ROOT_HALF = math.sqrt(0.5)
_ROUNDING = 0.05
_TAIL_SPREAD = 1.15
_SEARCH_STEPS = 7
_SMALLEST_DIFFERENCE = 0.01
# Where the two points coincide, the errors of rules of consecutive orders largely cancel.
_ORDERS = (7, 8)
_SCORES, _WEIGHTS = np.concatenate([hermegauss(order) for order in _ORDERS], axis=1)
_OF_FIRST = np.repeat([1.0, 0.0], _ORDERS)


def _excess_and_slope(values: Values) -> tuple[Array, Array]:
    """ln(L − γ) for the median limit at the load L where the life is stated, and β₁.

    The data fix the curve's life and slope at a tested load, whatever the limit; β₀ and β₁ would
    lie on a bent ridge with it. The excess is rounded off so that it stays positive as γ nears L.
    """
    ops, stated = values.ops, values["finite_life_at"]
    margin = 1 - ops.xp.exp(ops.xp.minimum(values.log("limit") - stated, 1.0))
    share = _ROUNDING * ops.softplus(margin / _ROUNDING)
    return stated + ops.xp.log(share), values["finite_life_slope"] * share


def _excess_share(ops: Operations, w: Array) -> tuple[Array, Array]:
    """D/(γ + D) and its log, from one exponential."""
    xp = ops.xp
    ratio = xp.exp(xp.where(w > 0, -w, w))
    share = xp.where(w > 0, ratio, 1.0) / (1 + ratio)
    return share, -xp.where(w > 0, w, 0.0) - xp.log(1 + ratio)


class _Edge(NamedTuple):
    """Nodes along the edge. ``inside`` is negative where the median specimen has broken."""

    v: Array
    u: Array
    log_excess: Array
    speed: Array
    log_weight: Array
    inside: Array


class _Integrated(Mode):
    def log_between(self, start: Array, end: Array) -> Array:
        """Two nearly equal tails differ by their quadrature errors, so the density serves there.

        That happens only in a short interval or where F levels off: in both, ln f is straight.
        """
        ops, xp = self.ops, self.ops.xp
        failed, survived = self.log_cdf(end), self.log_survival(start)
        whole = xp.minimum(failed, survived)
        outside = xp.where(failed < survived, self.log_cdf(start), self.log_survival(end))
        differenced = ops.log_subtract(whole, xp.minimum(outside, whole - _SMALLEST_DIFFERENCE))
        first, last = self.log_density(start), self.log_density(end)
        fall = xp.maximum(xp.maximum(first - last, last - first), 1e-9)
        mean = xp.maximum(first, last) + ops.log_complement(-fall) - xp.log(fall)
        close = whole - outside < _SMALLEST_DIFFERENCE
        return xp.where(close, mean + xp.log(end - start), differenced)


@dataclass(frozen=True, eq=False)
class _RandomLimit(_Integrated):
    values: Values
    log_load: Array

    def log_cdf(self, log_life: Array) -> Array:
        log_tail, broken = self.smaller_tail(self.edge(log_life))
        return self.ops.xp.where(broken, self.ops.log_complement(log_tail), log_tail)

    def log_survival(self, log_life: Array) -> Array:
        log_tail, broken = self.smaller_tail(self.edge(log_life))
        return self.ops.xp.where(broken, log_tail, self.ops.log_complement(log_tail))

    def log_density(self, log_life: Array) -> Array:
        return self.log_density_along(self.edge(log_life, 1.0))

    def edge(self, log_life: Array, spread: float = _TAIL_SPREAD) -> _Edge:
        """The nodes for this life. A tail's integrand is a little wider than the density's."""
        ops = self.ops
        a, b, s, t = self._plane(log_life)
        w, log_weight = self._nodes(a, b, s, t, spread)
        excess, log_excess = _excess_share(ops, w)
        v, u = (w + log_excess - a) / s, (log_excess - b) / t
        speed = _ROOT_HALF * (excess / s + (1 - excess) / t)
        return _Edge(v, u, log_excess, speed, log_weight, ops.held(ops.log_add(a, b)))

    def log_density_along(self, edge: _Edge) -> Array:
        ops, values = self.ops, self.values
        heights = ops.log_normal_pdf(edge.v) + ops.log_normal_pdf(edge.u)
        total = ops.log_sum(edge.log_weight + edge.log_excess + heights)
        return total - values.log("limit_scatter") - values.log("finite_life_scatter")

    def smaller_tail(self, edge: _Edge) -> tuple[Array, Array]:
        """The log probability of the side without the origin, and whether that is survival.

        Turned by 45° to (r, q), the edge is never steeper than 1, so ∫ φ(r) Φ(±q) dr is smooth.
        """
        ops, xp, v, u = self.ops, self.ops.xp, edge.v, edge.u
        beyond = ops.log_normal_cdf(xp.where(edge.inside < 0, -_ROOT_HALF, _ROOT_HALF) * (v + u))
        along = xp.log(edge.speed) + ops.log_normal_pdf(_ROOT_HALF * (v - u))
        return ops.log_sum(edge.log_weight + along + beyond), edge.inside.max(axis=-1) < 0

    def _plane(self, log_life: Array) -> tuple[Array, ...]:
        """a, b, s and t, with an axis for nodes: ln(γ/load) = a + s·v and ln(D/load) = b + t·u."""
        values = self.values
        log_stated_excess, slope = _excess_and_slope(values)
        log_excess = log_stated_excess + (log_life - values.log("finite_life")) / slope
        a, b = values.log("limit") - self.log_load, log_excess - self.log_load
        s, t = values["limit_scatter"], -values["finite_life_scatter"] / slope
        return tuple(x[..., None] for x in (a, b, s, t))

    def _nodes(self, a: Array, b: Array, s: Array, t: Array, spread: float) -> tuple[Array, Array]:
        """Nodes in w and their log weights. Each rule takes the share that its own normal has."""
        ops, xp = self.ops, self.ops.xp
        a, b, s, t = map(ops.held, (a, b, s, t))
        # From the corner, where the edge bends most, the search does not overshoot.
        corner, apart = xp.log(t / s), xp.where(ops.log_add(a, b) < 0, 3.0, 0.0)
        (w1, h1), (w2, h2) = (self._nearest(a, b, s, t, corner + k * apart) for k in (-1, 1))
        h1, h2 = spread * h1, spread * h2
        w = xp.where(_OF_FIRST > 0, w1 + h1 * _SCORES, w2 + h2 * _SCORES)
        both = ops.log_add(
            -0.5 * ((w - w1) / h1) ** 2 - xp.log(h1), -0.5 * ((w - w2) / h2) ** 2 - xp.log(h2)
        )
        return w, np.log(_WEIGHTS) - both

    def _nearest(self, a: Array, b: Array, s: Array, t: Array, w: Array) -> tuple[Array, Array]:
        """Newton's search for a nearest point, and the integrand's width there, both in w."""
        xp = self.ops.xp
        for _ in range(_SEARCH_STEPS):
            excess, log_excess = _excess_share(self.ops, w)
            limit = 1 - excess
            norm = (limit * s) ** 2 + (excess * t) ** 2
            # The foot of the perpendicular on the tangent at w is this multiple of its normal.
            reach = (limit * (w + log_excess - a) + excess * (log_excess - b)) / norm
            foot = a - b + reach * (limit * s * s - excess * t * t)
            bend = xp.maximum(1 - reach * limit * excess * (s * t) ** 2 / norm, 0.3)
            w = w + (foot - w) / bend
        return w, s * t / xp.sqrt(norm * bend)


@dataclass(frozen=True, eq=False)
class _Reshaped(Scored, _Integrated):
    published: _RandomLimit

    def score(self, log_life: Array) -> Array:
        return self._score(self.published.edge(log_life))

    def score_and_log_slope(self, log_life: Array) -> tuple[Array, Array]:
        edge = self.published.edge(log_life)
        score = self._score(edge)
        return score, self.published.log_density_along(edge) - self.ops.log_normal_pdf(score)

    def _score(self, edge: _Edge) -> Array:
        log_tail, broken = self.published.smaller_tail(edge)
        return self.ops.xp.where(broken, -1.0, 1.0) * self.ops.normal_score(log_tail)


@dataclass(frozen=True)
class FatigueLimit(OneMode):
    """The random fatigue-limit model: ln N = β₀ + β₁ ln(load − γ) + σ · noise.

    The fatigue limit γ is lognormal between specimens.

    Parameters
    ----------
    scatter
        "lognormal" gives that law. "weibull" or "learned" reshapes the normal score of its
        probability of fracture, and so sets the distribution of the lives far above the limit, and
        of the limit itself at long lives. By default ``fit`` estimates the shape.
    defects, one_curve
        As in ``LifeModel``.
    """

    name = "fatigue-limit"
    explanation = (
        "Each specimen has its own fatigue limit γ, lognormal between specimens, below which "
        "it never breaks (Pascual and Meeker 1999). Z is standard normal.",
        r"$\ln N = \beta_0 + \beta_1 \ln(\varepsilon - \gamma) + \sigma Z$",
        "That law's distribution F₀ is then given the shape G of the scatter.",
        r"$F(N \mid \varepsilon) = G\left(\Phi^{-1}(F_0)\right)$",
    )
    parameters = (
        "finite_life",
        "finite_life_slope",
        "finite_life_scatter",
        "limit",
        "limit_scatter",
    )
    varying = ("finite_life", "limit")

    def modes(self, values: Values, log_load: Array) -> tuple[Mode]:
        """The distribution of ln N, integrated over the specimens' fatigue limits.

        Parameters
        ----------
        values, log_load
            As in ``LifeModel.modes``.

        Returns
        -------
        modes
            The one mode.
        """
        published = _RandomLimit(values.ops, values, log_load)
        if self.scatter in (None, "lognormal"):
            return (published,)
        return (_Reshaped(values.ops, scattered(values, self.scatter, 0.0, 1.0), published),)

    def conventional(self, values: Values) -> dict[str, Array]:
        """The law's constants as the literature writes them.

        Parameters
        ----------
        values
            The parameters and constants, by name.

        Returns
        -------
        constants
            β₀ as ``intercept``, β₁ as ``slope``, and the mean of ln γ as ``log_limit``.
        """
        log_excess, slope = _excess_and_slope(values)
        intercept = values.log("finite_life") - slope * log_excess
        return {"intercept": intercept, "slope": slope, "log_limit": values.log("limit")}
