"""The arithmetic that formulas are written in, once, for NumPy and for PyMC.

Everything is in logs and stays finite, with the right gradient, far into both tails. No branch
that ``where`` discards may be NaN, because its gradient would still be added.
"""

import math
from typing import Any, TypeAlias

import numpy as np

# A NumPy array or a PyTensor variable.
Array: TypeAlias = Any

LOG_ZERO = -1e30
LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)
_LOG_HALF = -math.log(2)
# erfc underflows near 37.5 standard deviations; from 30 the series is exact to rounding.
SERIES_FROM = 30.0


class Operations:
    """Log-space arithmetic on NumPy arrays. ``xp`` is the array module."""

    def __init__(self, xp: Any = np) -> None:
        self.xp = xp

    def log_add(self, a: Array, b: Array) -> Array:
        """ln(eᵃ + eᵇ)."""
        return np.logaddexp(a, b)

    def log_normal_cdf(self, z: Array) -> Array:
        """ln Φ(z)."""
        from scipy.special import log_ndtr

        return log_ndtr(z)

    def held(self, x: Array) -> Array:
        """x, treated as a constant when differentiating."""
        return x

    def log_normal_pdf(self, z: Array) -> Array:
        """ln φ(z)."""
        return -0.5 * z * z - LOG_ROOT_TWO_PI

    def normal_score(self, log_p: Array) -> Array:
        """Φ⁻¹(p), for p up to 0.9: Hastings' approximation, then two of Newton's steps."""
        xp = self.xp
        t = xp.sqrt(-2 * xp.clip(log_p, -1e12, -0.1))
        above = 2.515517 + t * (0.802853 + t * 0.010328)
        z = above / (1 + t * (1.432788 + t * (0.189269 + t * 0.001308))) - t
        for _ in range(2):
            reached = self.log_normal_cdf(z)
            z = z - (reached + t * t / 2) * xp.exp(reached - self.log_normal_pdf(z))
        return z

    def softplus(self, x: Array) -> Array:
        """ln(1 + eˣ)."""
        return self.log_add(x, 0.0)

    def log_logistic(self, x: Array) -> tuple[Array, Array]:
        """ln p and ln(1 − p), for the log odds x."""
        xp = self.xp
        rest = xp.log1p(xp.exp(xp.where(x > 0, -x, x)))
        return xp.where(x > 0, 0.0, x) - rest, xp.where(x > 0, -x, 0.0) - rest

    def log_complement(self, log_p: Array) -> Array:
        """ln(1 − p)."""
        xp = self.xp
        near_one = xp.log(-xp.expm1(xp.minimum(log_p, -1e-200)))
        small = xp.log1p(-xp.exp(xp.minimum(log_p, _LOG_HALF / 2)))
        return xp.where(log_p > _LOG_HALF, near_one, small)

    def log_subtract(self, a: Array, b: Array) -> Array:
        """ln(eᵃ − eᵇ), for a > b."""
        return a + self.log_complement(b - a)

    def log_sum(self, terms: Array) -> Array:
        """ln Σ exp(terms), over the last axis."""
        largest = self.held(terms).max(axis=-1)
        return largest + self.xp.log(self.xp.exp(terms - largest[..., None]).sum(axis=-1))

    def log_failure(self, log_hazard: Array) -> Array:
        """ln(1 − exp(−H)), from ln H."""
        hazard = self.xp.exp(self.xp.clip(log_hazard, -40.0, 10.0))
        return self.xp.where(log_hazard < -39.0, log_hazard, self.log_complement(-hazard))


NUMPY = Operations()
