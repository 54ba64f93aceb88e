"""Λ₀(x): the expected number of inclusions larger than x µm in the control size."""

from dataclasses import dataclass
from typing import Literal

from nitinol.reliability.errors import InputError, suggestion
from nitinol.reliability.inference.operations import Array, Operations
from nitinol.reliability.inference.values import Values

Tail = Literal["gumbel", "gev"]
LOCATION, SPREAD, SHAPE = "inclusion_location", "inclusion_spread", "inclusion_shape"
VARYING = (LOCATION, SPREAD)
# The law ends where 1 + ξ(x − λ)/δ reaches zero. From here on it is continued smoothly, so that
# a sampler which steps past the end finds a gradient that leads back.
_NEAR_THE_END = 1e-3
_SERIES_BELOW = 1e-5
_LARGEST_LOG_COUNT = 200.0


def parameter_names(tail: Tail) -> tuple[str, ...]:
    """The unknowns of a law with this tail."""
    if tail not in ("gumbel", "gev"):
        raise InputError(f"There is no tail '{tail}'.", suggestion(tail, ("gumbel", "gev")))
    return VARYING if tail == "gumbel" else (*VARYING, SHAPE)


@dataclass(frozen=True, eq=False)
class SizeLaw:
    """Λ₀ = exp(−(x − λ)/δ), or (1 + ξ(x − λ)/δ)^(−1/ξ) given a shape ξ.

    ``log_fields`` is always ln(A/A₀): the log of a size at risk, counted in control sizes.
    """

    ops: Operations
    location: Array
    scale: Array
    shape: Array | None = None

    @staticmethod
    def of(values: Values) -> "SizeLaw":
        """The law that these parameter values give."""
        location = values[LOCATION]
        shape = values[SHAPE] if SHAPE in values else None  # noqa: SIM401
        return SizeLaw(values.ops, location, location * values[SPREAD], shape)

    def along_nodes(self) -> "SizeLaw":
        """The same law, for sizes that have one more axis at the end."""
        shape = None if self.shape is None else self.shape[..., None]
        return SizeLaw(self.ops, self.location[..., None], self.scale[..., None], shape)

    def log_count(self, size: Array) -> Array:
        """ln Λ₀."""
        xp, z = self.ops.xp, (size - self.location) / self.scale
        if self.shape is None:
            return -z
        bend = self.shape * z
        slight = xp.abs(bend) < _SERIES_BELOW
        safe = xp.where(slight, 1.0, bend)
        inside = xp.maximum(safe, _NEAR_THE_END - 1)
        logarithm = xp.log1p(inside) + (safe - inside) / _NEAR_THE_END
        return -z * xp.where(slight, 1 - bend / 2, logarithm / safe)

    def local_scale(self, size: Array) -> Array:
        """The step in size over which Λ₀ falls by the factor e."""
        if self.shape is None:
            return self.scale
        bent = self.scale + self.shape * (size - self.location)
        return self.ops.xp.maximum(bent, _NEAR_THE_END * self.scale)

    def log_intensity(self, size: Array) -> Array:
        """ln(−dΛ₀/dx)."""
        return self.log_count(size) - self.ops.xp.log(self.local_scale(size))

    def count(self, size: Array, log_fields: Array) -> Array:
        """The expected number above a size: −ln of the chance that there is none."""
        xp = self.ops.xp
        return xp.exp(xp.minimum(log_fields + self.log_count(size), _LARGEST_LOG_COUNT))

    def log_density_of_largest(self, size: Array, log_fields: Array) -> Array:
        """The log density of the largest inclusion."""
        return log_fields + self.log_intensity(size) - self.count(size, log_fields)

    def characteristic_size(self, log_fields: Array) -> Array:
        """The size exceeded once on average; under Gumbel's law, the most likely largest."""
        if self.shape is None:
            return self.location + self.scale * log_fields
        xp = self.ops.xp
        shape = xp.where(xp.abs(self.shape) < 1e-12, 1e-12, self.shape)
        return self.location + self.scale * xp.expm1(shape * log_fields) / shape
