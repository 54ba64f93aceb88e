"""Distributions of ln N, one for each way of breaking, and how they compete."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Literal

from nitinol.reliability.inference.operations import Array, Operations

Scatter = Literal["lognormal", "weibull"]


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
class Lognormal(Mode):
    """ln N is normal."""

    location: Array
    scale: Array

    def log_cdf(self, log_life: Array) -> Array:
        return self.ops.log_normal_cdf((log_life - self.location) / self.scale)

    def log_survival(self, log_life: Array) -> Array:
        return self.ops.log_normal_cdf((self.location - log_life) / self.scale)

    def log_density(self, log_life: Array) -> Array:
        z = (log_life - self.location) / self.scale
        return self.ops.log_normal_pdf(z) - self.ops.xp.log(self.scale)


@dataclass(frozen=True, eq=False)
class Weibull(Mode):
    """N is Weibull, with the characteristic life exp(location) and the shape 1/scale."""

    location: Array
    scale: Array

    def log_cdf(self, log_life: Array) -> Array:
        return self.ops.log_failure((log_life - self.location) / self.scale)

    def log_survival(self, log_life: Array) -> Array:
        # The cap, far beyond 40 standard deviations, only keeps exp from overflowing.
        xp = self.ops.xp
        return -xp.exp(xp.minimum((log_life - self.location) / self.scale, 300.0))

    def log_density(self, log_life: Array) -> Array:
        z = (log_life - self.location) / self.scale
        return z + self.log_survival(log_life) - self.ops.xp.log(self.scale)


SCATTERS: dict[Scatter, type[Lognormal] | type[Weibull]] = {
    "lognormal": Lognormal,
    "weibull": Weibull,
}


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
