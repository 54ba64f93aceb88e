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
    """One kind of cyclic load on a device, such as the pulse or walking.

    Parameters
    ----------
    field
        The finite-element field of that load.
    rate
        The number of its cycles for each cycle of the criterion's life.
    scale
        A factor on the field's amplitudes.
    """

    field: Field
    rate: float = 1.0
    scale: float = 1.0

    def __post_init__(self) -> None:
        require_positive(rate=self.rate, scale=self.scale)


@dataclass(frozen=True, eq=False)
class LoadCase:
    """The loads that one kind of patient puts on a device.

    Parameters
    ----------
    blocks
        From 1 to 8 load blocks, whose fields have the same points. The first gives their sizes.
    weight
        The share of patients in this case, relative to the weights of the other cases.
    name
        A label for the case.
    """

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
        """Keep the same loads on only some of the points.

        Parameters
        ----------
        points
            A mask or an array of indices.

        Returns
        -------
        LoadCase
            A copy with those points in every block.
        """
        fields = {id(block.field): block.field.select(points) for block in self.blocks}
        return replace(
            self, blocks=tuple(replace(b, field=fields[id(b.field)]) for b in self.blocks)
        )


@dataclass(frozen=True, eq=False)
class Device:
    """A whole device and its loads in service.

    Parameters
    ----------
    cases
        From 1 to 100 load cases. Each patient is in one of them.
    symmetry
        The number of copies of the field that make the whole device.
    scale
        A factor on every amplitude, for the median patient.
    patient_scatter
        The standard deviation of the log of that factor, which is lognormal between patients.
    field_error
        The standard deviation of the log of the unknown factor by which a field's amplitudes are
        wrong. Each field has its own factor.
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
        """Make a device from one field.

        Parameters
        ----------
        field
            The finite-element field.
        **options
            Any of ``symmetry``, ``scale``, ``patient_scatter`` and ``field_error``.

        Returns
        -------
        Device
            With one load case of one block.
        """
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
        """The factor that a load block puts on one of the fields.

        Parameters
        ----------
        source
            The field's index in ``fields``.

        Returns
        -------
        scale
            That of the first block with this field.
        """
        blocks = (block for case in self.cases for block in case.blocks)
        return next(block.scale for block in blocks if block.field is self.fields[source])

    def stating(self, mean_strain: float | None, pre_strain: float | None) -> "Device":
        """Fill in the mean strain and the pre-strain of each field that gives none.

        A further block has the points of its case's first field, and so takes their sizes and their
        pre-strain if it has none.

        Parameters
        ----------
        mean_strain, pre_strain
            Fractions, or None to state nothing.

        Returns
        -------
        Device
            A copy with the fields completed.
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
        """Make another design comparable with this one.

        Parameters
        ----------
        other
            A field, or a device.

        Returns
        -------
        Device
            For a field, a device with this one's symmetry, scale, patient scatter and field error.
            A device is returned as it is.
        """
        return other if isinstance(other, Device) else replace(self, cases=Device.of(other).cases)

    def excluding(self, names: Collection[str]) -> "Device":
        """Leave points out of every field.

        Parameters
        ----------
        names
            The names of points, such as ``"element 12"``, or of regions.

        Returns
        -------
        Device
            A copy without those points.
        """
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
