"""Distributions of ln N, one for each way of breaking, and how they compete."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

from nitinol.reliability.inference.operations import Array, Operations


@dataclass(frozen=True, eq=False)
class Mode(ABC):
    """The life in one mode, at given loads and parameters. Every argument is ln N."""

    ops: Operations

    @abstractmethod
    def log_cdf(self, log_life: Array) -> Array:
        """ln F."""

    @abstractmethod
    def log_survival(self, log_life: Array) -> Array:
        """ln(1 − F)."""

    @abstractmethod
    def log_density(self, log_life: Array) -> Array:
        """The log density of ln N."""

    def log_between(self, start: Array, end: Array) -> Array:
        """ln(F(end) − F(start)), from the tail in which the difference keeps its digits."""
        ops = self.ops
        failed, survived = self.log_cdf(end), self.log_survival(start)
        from_below = ops.log_subtract(failed, self.log_cdf(start))
        from_above = ops.log_subtract(survived, self.log_survival(end))
        return ops.xp.where(failed < survived, from_below, from_above)


@dataclass(frozen=True, eq=False)
class Line(Mode):
    """ln N scatters about a location, in the same way at every load."""

    location: Array
    scale: Array


@dataclass(frozen=True, eq=False)
class Lognormal(Line):
    """ln N is normal."""

    def log_cdf(self, log_life: Array) -> Array:
        return self.ops.log_normal_cdf((log_life - self.location) / self.scale)

    def log_survival(self, log_life: Array) -> Array:
        return self.ops.log_normal_cdf((self.location - log_life) / self.scale)

    def log_density(self, log_life: Array) -> Array:
        z = (log_life - self.location) / self.scale
        return self.ops.log_normal_pdf(z) - self.ops.xp.log(self.scale)


@dataclass(frozen=True, eq=False)
class Weibull(Line):
    """N is Weibull, with the characteristic life exp(location) and the shape 1/scale."""

    def log_cdf(self, log_life: Array) -> Array:
        return self.ops.log_failure((log_life - self.location) / self.scale)

    def log_survival(self, log_life: Array) -> Array:
        # The cap, far beyond 40 standard deviations, only keeps exp from overflowing.
        xp = self.ops.xp
        return -xp.exp(xp.minimum((log_life - self.location) / self.scale, 300.0))

    def log_density(self, log_life: Array) -> Array:
        z = (log_life - self.location) / self.scale
        return z + self.log_survival(log_life) - self.ops.xp.log(self.scale)


@dataclass(frozen=True, eq=False)
class Skewed(Line):
    """F = Φ(T(z)), where T is the signed root of the generalised gamma's deviance.

    T(z) = sign(z)·√(2(e^λz − 1 − λz))/|λ|. The median is exp(location) at any ``shape`` λ. Lives
    are lognormal at 0 and nearly Weibull at 1, and no early tail is heavier than a power of N.
    """

    shape: Array

    def log_cdf(self, log_life: Array) -> Array:
        return self.ops.log_normal_cdf(self._score(log_life)[0])

    def log_survival(self, log_life: Array) -> Array:
        return self.ops.log_normal_cdf(-self._score(log_life)[0])

    def log_density(self, log_life: Array) -> Array:
        score, slope = self._score(log_life)
        return self.ops.log_normal_pdf(score) + self.ops.xp.log(slope / self.scale)

    def _score(self, log_life: Array) -> tuple[Array, Array]:
        """T and its slope."""
        xp, z = self.ops.xp, (log_life - self.location) / self.scale
        # The cap, at a probability of exp(−1e17), only keeps exp from overflowing.
        u = xp.minimum(self.shape * z, 40.0)
        near_zero = u * u < 1e-4
        safe = xp.where(near_zero, 1.0, u)
        series = 1 / 2 + u * (1 / 6 + u * (1 / 24 + u * (1 / 120 + u / 720)))
        growth = xp.where(near_zero, 1 + u * series, (xp.exp(safe) - 1) / safe)
        stretch = xp.sqrt(2 * xp.where(near_zero, series, (growth - 1) / safe))
        return z * stretch, growth / stretch


@dataclass(frozen=True, eq=False)
class Gated(Mode):
    """A mode to which only a share of the specimens is open."""

    mode: Mode
    log_open: Array
    log_closed: Array

    def log_cdf(self, log_life: Array) -> Array:
        return self.log_open + self.mode.log_cdf(log_life)

    def log_survival(self, log_life: Array) -> Array:
        return self.ops.log_add(self.log_closed, self.log_open + self.mode.log_survival(log_life))

    def log_density(self, log_life: Array) -> Array:
        return self.log_open + self.mode.log_density(log_life)

    def log_between(self, start: Array, end: Array) -> Array:
        return self.log_open + self.mode.log_between(start, end)


@dataclass(frozen=True, eq=False)
class FirstOf(Mode):
    """Independent modes, of which the earliest breaks the specimen."""

    modes: Sequence[Mode]

    def log_survival(self, log_life: Array) -> Array:
        return sum(mode.log_survival(log_life) for mode in self.modes)

    def log_cdf(self, log_life: Array) -> Array:
        # F₁ + S₁F₂ + …: nothing is subtracted from 1.
        terms = [
            mode.log_cdf(log_life) + sum(m.log_survival(log_life) for m in self.modes[:index])
            for index, mode in enumerate(self.modes)
        ]
        return reduce(self.ops.log_add, terms)

    def log_between(self, start: Array, end: Array) -> Array:
        # Survival is nearly flat between the modes, so it is differenced one mode at a time.
        terms = [
            mode.log_between(start, end)
            + sum(m.log_survival(end) for m in self.modes[:index])
            + sum(m.log_survival(start) for m in self.modes[index + 1 :])
            for index, mode in enumerate(self.modes)
        ]
        return reduce(self.ops.log_add, terms)

    def log_density_by_mode(self, log_life: Array) -> list[Array]:
        """For each mode, the log density of breaking in that mode."""
        return [
            mode.log_density(log_life)
            + sum(m.log_survival(log_life) for m in self.modes if m is not mode)
            for mode in self.modes
        ]

    def log_density(self, log_life: Array) -> Array:
        return reduce(self.ops.log_add, self.log_density_by_mode(log_life))
