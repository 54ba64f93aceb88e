"""The random fatigue-limit model (Pascual and Meeker 1999).

A specimen has broken by N when γ + D < load, where its limit γ and the excess D that it bears for
N cycles are independent and lognormal. In the plane of their standard scores (v, u) that region is
convex. Turned by 45°, to r = (v − u)/√2 and q = (v + u)/√2, its edge q = h(r) is never steeper
than 1, so F = ∫ φ(r) Φ(h(r)) dr is smooth whatever the two scatters are, and a short trapezoid
rule around the edge's nearest points to the origin is accurate far into both tails.
"""

import math
from dataclasses import dataclass

import numpy as np

from nitinol.reliability.inference.operations import Array
from nitinol.reliability.inference.values import Values
from nitinol.reliability.life.laws.law import LifeModel
from nitinol.reliability.life.modes import Mode

_ROOT_HALF = math.sqrt(0.5)
_ROUNDING = 0.05
_NODES = 18
_REACH = 5.5
_WIDEST_STEP = 1.0
_NEWTON_STEPS = 4
_ANGLES = (np.arange(16) + 0.5) * math.pi / 64


def _excess_and_slope(values: Values) -> tuple[Array, Array]:
    """ln(L − γ) for the median limit at the load L where the life is stated, and β₁.

    The data fix the curve's life and slope at a tested load, whatever the limit; β₀ and β₁ would
    lie on a bent ridge with it. The excess is rounded off so that it stays positive as γ nears L.
    """
    ops, stated = values.ops, values["finite_life_at"]
    margin = 1 - ops.xp.exp(ops.xp.minimum(values.log("limit") - stated, 1.0))
    share = _ROUNDING * ops.softplus(margin / _ROUNDING)
    return stated + ops.xp.log(share), values["finite_life_slope"] * share


@dataclass(frozen=True, eq=False)
class _RandomLimit(Mode):
    values: Values
    log_load: Array

    def log_cdf(self, log_life: Array) -> Array:
        log_weight, edge, _ = self._edge(log_life)
        return self.ops.log_sum(log_weight + self.ops.log_normal_cdf(edge))

    def log_survival(self, log_life: Array) -> Array:
        log_weight, edge, _ = self._edge(log_life)
        return self.ops.log_sum(log_weight + self.ops.log_normal_cdf(-edge))

    def log_density(self, log_life: Array) -> Array:
        log_weight, edge, log_speed = self._edge(log_life)
        return self.ops.log_sum(log_weight + self.ops.log_normal_pdf(edge) + log_speed)

    def _edge(self, log_life: Array) -> tuple[Array, Array, Array]:
        """At each node: the log weight, h(r), and ln ∂h/∂ln N."""
        ops, xp, values = self.ops, self.ops.xp, self.values
        log_stated_excess, slope = _excess_and_slope(values)
        log_excess = log_stated_excess + (log_life - values.log("finite_life")) / slope
        # ln(γ/load) = a + s·v and ln(D/load) = b + t·u.
        a, b = (
            (values.log("limit") - self.log_load)[..., None],
            (log_excess - self.log_load)[..., None],
        )
        s = values["limit_scatter"][..., None]
        t = (-values["finite_life_scatter"] / slope)[..., None]
        r, step = self._nodes(*map(ops.held, (a, b, s, t)))
        s, t = s * _ROOT_HALF, t * _ROOT_HALF
        a, b = a + s * r, b - t * r

        def newton(q: Array) -> Array:
            limit, excess = xp.exp(a + s * q), xp.exp(b + t * q)
            return q - xp.log(limit + excess) * (limit + excess) / (s * limit + t * excess)

        # From this side a convex function's root is approached without overshoot.
        edge = xp.minimum(-a / s, -b / t)
        for _ in range(_NEWTON_STEPS):
            edge = newton(edge)
        # At the root, one more step carries the root's own gradient.
        edge = newton(ops.held(edge))
        log_share = b + t * edge
        steepness = s * xp.exp(a + s * edge) + t * xp.exp(log_share)
        log_speed = log_share - xp.log(steepness) - xp.log(-slope)[..., None]
        return ops.log_normal_pdf(r) + xp.log(step), edge, log_speed

    def _nodes(self, a: Array, b: Array, s: Array, t: Array) -> tuple[Array, Array]:
        """Nodes in r that cover the nearest point of the edge on each side of r = 0."""
        xp = self.ops.xp

        def nearest(angles: Array) -> Array:
            # The tangent whose normal has this angle touches where γ is this share of the load.
            along_v, along_u = np.cos(angles), np.sin(angles)
            share = along_v * t / (along_v * t + along_u * s)
            entropy = -share * xp.log(share) - (1 - share) * xp.log1p(-share)
            distance = -(share * a + (1 - share) * b + entropy) * along_v / (share * s)
            best = distance <= distance.min(axis=-1, keepdims=True)
            position = xp.where(best, distance * (along_v - along_u) * _ROOT_HALF, -1e300)
            return position.max(axis=-1, keepdims=True)

        first, second = nearest(_ANGLES), nearest(math.pi / 2 - _ANGLES)
        low, high = xp.minimum(first, second) - _REACH, xp.maximum(first, second) + _REACH
        step = xp.minimum((high - low) / (_NODES - 1), _WIDEST_STEP)
        index = np.arange(_NODES, dtype=float)
        return xp.where(
            index < _NODES / 2, low + index * step, high - index[::-1].copy() * step
        ), step


@dataclass(frozen=True)
class FatigueLimit(LifeModel):
    """ln N = β₀ + β₁ ln(load − γ) + σ · noise, with ln γ normal between specimens."""

    name = "fatigue-limit"
    parameters = (
        "finite_life",
        "finite_life_slope",
        "finite_life_scatter",
        "limit",
        "limit_scatter",
    )
    varying = ("finite_life", "limit")

    def modes(self, values: Values, log_load: Array) -> tuple[Mode]:
        return (_RandomLimit(values.ops, values, log_load),)

    def conventional(self, values: Values) -> dict[str, Array]:
        log_excess, slope = _excess_and_slope(values)
        intercept = values.log("finite_life") - slope * log_excess
        return {"intercept": intercept, "slope": slope, "log_limit": values.log("limit")}
