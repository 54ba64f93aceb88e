"""What a device is loaded by."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.fields.field import Field
from nitinol.reliability.errors import InputError
from nitinol.reliability.units import parse_scatter

MAX_BLOCKS = 8
MAX_CASES = 100


def require_positive(**values: float | None) -> None:
    for name, value in values.items():
        if value is not None and not 0 < value < math.inf:
            raise InputError(f"The {name.replace('_', ' ')} must be above zero, not {value}.")


@dataclass(frozen=True, eq=False)
class LoadBlock:
    """A field's amplitudes times ``scale``, ``rate`` times for each cycle of the horizon."""

    field: Field
    rate: float = 1.0
    scale: float = 1.0

    def __post_init__(self) -> None:
        require_positive(rate=self.rate, scale=self.scale)


@dataclass(frozen=True, eq=False)
class LoadCase:
    """What one kind of patient does to a device. The first block's field gives the sizes."""

    blocks: tuple[LoadBlock, ...]
    weight: float = 1.0
    name: str = ""

    def __post_init__(self) -> None:
        require_positive(weight=self.weight)
        merged: dict[tuple[int, float], LoadBlock] = {}
        for block in self.blocks:
            same = merged.get(key := (id(block.field), block.scale))
            merged[key] = replace(block, rate=block.rate + same.rate) if same else block
        object.__setattr__(self, "blocks", tuple(merged.values()))
        if not 0 < len(merged) <= MAX_BLOCKS:
            raise InputError(f"A load case needs from 1 to {MAX_BLOCKS} blocks.")
        for block in self.blocks:
            if not same_points(block.field, self.field):
                problem = "A block's field does not have the points of the main field."
                remedy = "Export the same points, in the same order."
                raise InputError(problem, remedy, file=block.field.source or None)

    @property
    def field(self) -> Field:
        return self.blocks[0].field

    def amplitudes(self) -> NDArray[np.float64]:
        """Each point's largest amplitude in any block."""
        return np.asarray(np.max([b.scale * b.field.amplitude for b in self.blocks], axis=0))

    def select(self, points: NDArray[Any]) -> "LoadCase":
        """The same loads on some of the points."""
        fields = {id(block.field): block.field.select(points) for block in self.blocks}
        return replace(
            self, blocks=tuple(replace(b, field=fields[id(b.field)]) for b in self.blocks)
        )


@dataclass(frozen=True, eq=False)
class Device:
    """``symmetry`` copies of a field, under one of the load cases.

    Each patient multiplies every amplitude by a lognormal factor with the median ``scale``, whose
    log has the standard deviation ``patient_scatter``. ``field_error`` is the same for the
    unknown factor by which a field's amplitudes are wrong. Each field has its own factor.
    """

    cases: tuple[LoadCase, ...]
    symmetry: float = 1.0
    scale: float = 1.0
    patient_scatter: float = 0.0
    field_error: float = 0.0

    def __post_init__(self) -> None:
        require_positive(symmetry=self.symmetry, scale=self.scale)
        if not 0 < len(self.cases) <= MAX_CASES:
            raise InputError(f"A device needs from 1 to {MAX_CASES} load cases.")
        for name in ("patient_scatter", "field_error"):
            object.__setattr__(
                self, name, parse_scatter(getattr(self, name), name.replace("_", " "))
            )
        if len({(c.field.size is None, c.field.measure) for c in self.cases}) > 1:
            raise InputError("The load cases' fields must all have volumes, or all have areas.")

    @staticmethod
    def of(field: Field, **options: float) -> "Device":
        """A device with one field."""
        return Device((LoadCase((LoadBlock(field),)),), **options)

    @property
    def field(self) -> Field:
        return self.cases[0].field

    @cached_property
    def fields(self) -> tuple[Field, ...]:
        """Each distinct field, the main one first. A field's place here is its number."""
        return tuple(dict.fromkeys(block.field for case in self.cases for block in case.blocks))

    @cached_property
    def sources(self) -> list[tuple[int, ...]]:
        """For each load case, the number of each block's field."""
        return [tuple(self.fields.index(b.field) for b in case.blocks) for case in self.cases]

    def scale_of(self, source: int) -> float:
        """The scale of the first block that has the field of this number."""
        blocks = (block for case in self.cases for block in case.blocks)
        return next(block.scale for block in blocks if block.field is self.fields[source])

    def stating(self, mean_strain: float | None, pre_strain: float | None) -> "Device":
        """With these strains in each field that gives none.

        A further block has the main field's points, and so their sizes and their pre-strain.
        """
        stated = {"mean_strain": mean_strain, "pre_strain": pre_strain}
        filled: dict[Field, Field] = {}
        for case in self.cases:
            for field in (block.field for block in case.blocks):
                lacking: dict[str, Any] = {
                    n: np.full(len(field), v) for n, v in stated.items() if v is not None
                }
                shared = {n: getattr(case.field, n) for n in ("size", "pre_strain")}
                lacking |= {name: v for name, v in shared.items() if v is not None}
                lacking = {name: v for name, v in lacking.items() if getattr(field, name) is None}
                filled.setdefault(field, replace(field, **lacking) if lacking else field)
        return self._with_fields(filled)

    def _with_fields(self, fields: Mapping[Field, Field]) -> "Device":
        cases = (
            replace(case, blocks=tuple(replace(b, field=fields[b.field]) for b in case.blocks))
            for case in self.cases
        )
        return replace(self, cases=tuple(cases))

    def like(self, other: "Field | Device") -> "Device":
        """A device as it is; a field with this device's symmetry, scale and patients."""
        return other if isinstance(other, Device) else replace(self, cases=Device.of(other).cases)

    def excluding(self, names: Collection[str]) -> "Device":
        """The device without the named points, in every field."""
        kept: dict[Field, Field] = {}
        for case in self.cases:
            points = np.any([case.field.points_named(name) for name in names], axis=0)
            kept |= {b.field: b.field.without(points) for b in case.blocks if b.field not in kept}
        return self._with_fields(kept)

    @property
    def weights(self) -> NDArray[np.float64]:
        """The share of patients in each load case."""
        weights = np.array([case.weight for case in self.cases])
        return np.asarray(weights / weights.sum())


def same_points(one: Field, other: Field) -> bool:
    """Whether the counts agree, and whatever numbers both files give their points."""
    shared = (one.numbers.keys() & other.numbers.keys()) - {"row"}
    return len(one) == len(other) and all(
        np.array_equal(one.numbers[name], other.numbers[name]) for name in shared
    )
