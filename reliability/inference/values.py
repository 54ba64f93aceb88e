"""Parameter values as a formula sees them, whether symbolic or a batch of posterior draws."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from nitinol.reliability.inference.operations import Array, Operations


def effect_name(parameter: str, factor: int) -> str:
    """The name of the vector of a parameter's shifts, one for each level of a grouping column."""
    return f"{parameter}_effect_{factor}"


@dataclass(frozen=True)
class Values:
    """Parameters and constants by name.

    In NumPy a scalar has the shape (draws, 1) and a vector (draws, k), so that a formula written
    for one set of parameters and a row of specimens serves a whole posterior.
    """

    ops: Operations
    sampled: Mapping[str, Array]
    signs: Mapping[str, int]

    @classmethod
    def of(
        cls, ops: Operations, natural: Mapping[str, Array], signs: Mapping[str, int]
    ) -> "Values":
        """From values on their own scales."""
        logs = {n: ops.xp.log(signs[n] * v) for n, v in natural.items() if signs.get(n)}
        return cls(ops, {**natural, **logs}, signs)

    def __getitem__(self, name: str) -> Array:
        sign = self.signs.get(name, 0)
        return sign * self.ops.xp.exp(self.sampled[name]) if sign else self.sampled[name]

    def __contains__(self, name: str) -> bool:
        return name in self.sampled

    def log(self, name: str) -> Array:
        """The log of a parameter's magnitude."""
        return self.sampled[name] if self.signs.get(name) else self.ops.xp.log(self.sampled[name])

    def overall(self, name: str) -> Array:
        """A parameter on its sampling scale, before any group's effect."""
        return self.sampled.get(f"{name}_overall", self.sampled[name])

    def given(self, constants: Mapping[str, Array]) -> "Values":
        """These values and some constants."""
        return replace(self, sampled={**self.sampled, **constants})

    def in_groups(self, levels: Sequence[Array], only: Sequence[str] = ()) -> "Values":
        """The values, or ``only`` some, for each row, given its level in every grouping column."""
        shifted = dict(self.sampled)
        for factor, level in enumerate(levels):
            for name in only or self.sampled:
                if (effect := effect_name(name, factor)) in self.sampled:
                    shifted.setdefault(f"{name}_overall", self.sampled[name])
                    shifted[name] = shifted[name] + self.sampled[effect][..., level]
        return replace(self, sampled=shifted)

    def pick(self, draws: Array) -> "Values":
        """Some of a batch's draws, by a slice or an array of indices. Take before ``given``."""
        return replace(self, sampled={name: v[draws] for name, v in self.sampled.items()})
