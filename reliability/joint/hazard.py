"""The expected number of inclusions in a control size that are weak enough to break.

An inclusion of size x breaks if x > x_c·exp(bZ), where x_c is the critical size of an inclusion of
median strength, Z is its standard score and b = s/p. Integrating over Z rather than over size gives

    H₀ = Λ₀(u)·Φ(z_u) + ∫ φ(z)·Λ₀(x_c·exp(bz)) dz, from z_u = ln(u/x_c)/b upward.

That integrand is smooth however small s is, and Lambert's function gives its peak, so a short
Gauss-Legendre rule around the peak is accurate far into the tail.
"""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.inclusions.law import SizeLaw
from nitinol.reliability.inference.operations import Array

# Nodes, reach in standard deviations, and passes to find the peak. A heavy tail is less bell-like.
_GUMBEL, _HEAVY = (12, 4.3, 1), (24, 5.0, 3)
# Under a heavy tail Λ₀ is infinite where its local scale vanishes; counting stops short of that.
_SMALLEST_LOCAL_SCALE = 0.25
_LARGEST_LOG_SIZE = 30.0


def smallest_counted(law: SizeLaw, stated: Array) -> Array:
    """u: the stated smallest size, raised if a heavy tail would put too many inclusions there."""
    xp = law.ops.xp
    smallest = xp.maximum(stated, 1e-9)
    if law.shape is None:
        return smallest
    reach = (1 - _SMALLEST_LOCAL_SCALE) * law.scale / xp.maximum(law.shape, 1e-9)
    return xp.maximum(smallest, law.location - reach)


@dataclass(frozen=True, eq=False)
class WeakInclusions:
    """The inclusions above ``smallest`` µm, for ln x_c and the scatter b of ln critical size."""

    law: SizeLaw
    smallest: Array
    log_critical: Array
    scatter: Array

    @cached_property
    def log_count(self) -> Array:
        """ln H₀."""
        ops = self.law.ops
        all_break = self.law.log_count(self.smallest) + ops.log_normal_cdf(self._lowest_score)
        return ops.log_add(all_break, ops.log_sum(self._nodes[1]) + self._nodes[2])

    @cached_property
    def log_rate(self) -> Array:
        """ln(−dH₀/d ln x_c)."""
        log_size, terms, log_width = self._nodes
        ops, law = self.law.ops, self.law.along_nodes()
        steepness = log_size - ops.xp.log(law.local_scale(ops.xp.exp(log_size)))
        return ops.log_sum(terms + steepness) + log_width

    def log_rate_density(self, size: Array) -> Array:
        """The log density of that rate over the size of the inclusion that breaks."""
        ops = self.law.ops
        score = (ops.xp.log(size) - self.log_critical) / self.scatter
        return self.law.log_intensity(size) + ops.log_normal_pdf(score) - ops.xp.log(self.scatter)

    @cached_property
    def _lowest_score(self) -> Array:
        return (self.law.ops.xp.log(self.smallest) - self.log_critical) / self.scatter

    @cached_property
    def _nodes(self) -> tuple[Array, Array, Array]:
        """ln size and the log of the weighted integrand at each node, and ln of the interval."""
        ops, xp = self.law.ops, self.law.ops.xp
        places, log_weights = _rule((_GUMBEL if self.law.shape is None else _HEAVY)[0])
        start, width = self._interval()
        score = start[..., None] + width[..., None] * places
        log_size = self.log_critical[..., None] + self.scatter[..., None] * score
        log_size = xp.minimum(log_size, _LARGEST_LOG_SIZE)
        log_count = self.law.along_nodes().log_count(xp.exp(log_size))
        return log_size, log_weights + ops.log_normal_pdf(score) + log_count, xp.log(width)

    def _interval(self) -> tuple[Array, Array]:
        """The start and width of the range of z that holds the integral."""
        law, b, ops, xp = self.law, self.scatter, self.law.ops, self.law.ops.xp
        _, reach, passes = _GUMBEL if law.shape is None else _HEAVY

        def size(score: Array) -> Array:
            return xp.exp(xp.minimum(self.log_critical + b * score, _LARGEST_LOG_SIZE))

        peak = xp.maximum(self._lowest_score, 0.0)
        for _ in range(passes):
            log_argument = self.log_critical + xp.log(b * b / law.local_scale(size(peak)))
            peak = xp.maximum(self._lowest_score, -_lambert(law, log_argument) / b)
        steepness = size(peak) / law.local_scale(size(peak))
        # A heavy tail flattens toward a power law, which bends the integrand no further.
        bend = b * b * steepness if law.shape is None else 0.0
        slope = xp.maximum(peak + b * steepness, 0.0) if law.shape is None else xp.maximum(peak, 0)
        above = reach**2 / (slope + xp.sqrt(slope * slope + (1 + bend) * reach**2))
        # Toward small sizes Λ₀ levels off, and the integrand falls more slowly.
        below = reach / xp.sqrt(1 + bend / (1 + 0.5 * b * reach / xp.sqrt(1 + bend)))
        # The integral depends on its ends only where the smallest size cuts it off.
        start = xp.maximum(self._lowest_score, ops.held(peak - below))
        return start, xp.maximum(ops.held(peak + above) - start, 1e-100)


def _lambert(law: SizeLaw, log_x: Array) -> Array:
    """W(x) from ln x: a closed form within 2 %, and one step of Newton's method."""
    xp, log_x = law.ops.xp, law.ops.xp.maximum(log_x, -300.0)
    soft = law.ops.softplus(log_x)
    guess = soft * (1 - xp.log1p(soft) / (2 + soft))
    return guess * (1 + log_x - xp.log(guess)) / (1 + guess)


@cache
def _rule(count: int) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    places, weights = np.polynomial.legendre.leggauss(count)
    return (places + 1) / 2, np.log(weights / 2)
