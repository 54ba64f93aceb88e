"""``[device]`` in a study file."""

from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from nitinol.reliability.data.fields.field import SIZE_UNITS
from nitinol.reliability.data.fields.field import Field as Points
from nitinol.reliability.device.coupon import Coupons
from nitinol.reliability.errors import InputError
from nitinol.studies.sections.cases.settings import Micrometres
from nitinol.studies.sections.device.field_file import FieldFile
from nitinol.studies.study.assumptions import AssumptionSettings
from nitinol.studies.study.settings import (
    Cycles,
    Length,
    Name,
    Section,
    Spread,
    Strain,
    quantity,
)

Factor = Annotated[float, quantity({"%": 0.01}), Field(gt=0, lt=1e9)]
Count = Annotated[int, quantity({}), Field(ge=0, le=10**9)]
_MOST_LISTED = 100
_READING = ("sheet", "columns", "units")


class CouponSettings(Section):
    """``[device.coupon]``: the effective ``volume`` or ``area``, the geometry, or a field's
    ``file``.

    That field is read like the device's, unless it has ``columns``, ``units`` or a ``sheet`` here.
    """

    volume: Annotated[float, quantity(SIZE_UNITS["volume"])] | None = None
    area: Annotated[float, quantity(SIZE_UNITS["area"])] | None = None
    loading: Literal["rotary-bending", "bending", "tension"] | None = None
    length: Length | None = None
    diameter: Length | None = None
    width: Length | None = None
    thickness: Length | None = None
    layer_depth: Length | None = None
    pre_strain: Strain = 0.0
    file: str | None = None
    symmetry: Factor = 1.0
    field_error: Spread = 0.0
    sheet: Name | None = None
    columns: dict[str, Name] | None = None
    units: dict[str, str] | None = None

    @property
    def reading(self) -> dict[str, Any]:
        return {key: value for key in _READING if (value := getattr(self, key)) is not None}

    def build(self, field: Points | None = None) -> Coupons:
        own = {key: value for key, value in self if key not in ("file", *_READING)}
        return Coupons(**own, field=field)

    @model_validator(mode="after")
    def _is_one_size(self) -> Self:
        # Any field stands in for the file, which is not read yet.
        self.build(Points(np.ones(1)) if self.file else None)
        return self


class Loading(Section):
    """Without a ``file``, the main field. Every field is read with the same options."""

    name: Name = ""
    file: str | None = None
    scale: Factor = 1.0


class Case(Loading):
    """``[[device.cases]]``: a kind of patient."""

    weight: Factor


class Block(Loading):
    """``[[device.blocks]]``: a further load, with its count over the criterion's horizon."""

    cycles: Cycles


class Design(Loading):
    """``[[device.sweep.designs]]``"""

    symmetry: Factor | None = None


class Sweep(Section):
    """``[device.sweep]``. ``scale`` and ``size`` multiply those of the device."""

    scale: tuple[Factor, ...] = Field(default=(), max_length=_MOST_LISTED)
    size: tuple[Factor, ...] = Field(default=(), max_length=_MOST_LISTED)
    cycles: tuple[Cycles, ...] = Field(default=(), max_length=_MOST_LISTED)
    lots: bool = False
    designs: tuple[Design, ...] = Field(default=(), max_length=_MOST_LISTED)


class Meshes(Section):
    """``[device.meshes]``: two coarser results. ``refinement`` is the ratio of element lengths."""

    medium: str
    coarse: str
    refinement: Annotated[float, Field(gt=1)]


class Bench(Section):
    """``[[device.bench]]``: a group of devices, or the name of a ``table`` of such groups.

    ``cycles`` are the criterion's unless they are given. ``file`` is the field that the bench
    applied, if not the main one.
    """

    devices: Count | None = None
    fractures: Count = 0
    cycles: Cycles | None = None
    scale: Factor = 1.0
    file: str | None = None
    table: str | None = None

    @model_validator(mode="after")
    def _is_one_or_the_other(self) -> Self:
        own = (self.devices, self.fractures, self.cycles, self.scale, self.file)
        if self.devices is None if self.table is None else own != (None, 0, None, 1.0, None):
            raise InputError("A bench test needs its number of devices, or else a table alone.")
        return self


def _named_table(value: Any) -> Any:
    return {"table": value} if isinstance(value, str) else value


class Settings(FieldFile):
    """``posterior``, ``dang_van`` and ``inclusions`` name saved fits, in place of the study's own.

    ``inclusions``, ``stress_ratio`` and ``final_size`` are for a crack posterior. The scales of
    the ``bench`` refer to the design at ``tested_scale``, if that is not ``scale``. With a bench
    and no ``file``, the design is judged on the bench alone.
    """

    file: str = ""
    posterior: str | None = None
    dang_van: str | None = None
    inclusions: str | None = None
    stress_ratio: float | None = None
    final_size: Micrometres | None = None
    symmetry: Factor = 1.0
    scale: Factor = 1.0
    coupon: CouponSettings = CouponSettings()
    patient_scatter: Spread = 0.0
    field_error: Spread = 0.0
    cases: tuple[Case, ...] = Field(default=(), max_length=_MOST_LISTED)
    blocks: tuple[Block, ...] = Field(default=(), max_length=_MOST_LISTED)
    for_group: dict[str, Name] = {}
    lots: Literal["drawn", "integrated"] = "drawn"
    at_cycles: tuple[Cycles, ...] = Field(default=(), max_length=_MOST_LISTED)
    implants: Annotated[Count, Field(ge=1)] = 1000
    bench: Annotated[
        tuple[Annotated[Bench, BeforeValidator(_named_table)], ...],
        BeforeValidator(lambda value: value or ()),
    ] = Field(default=(), max_length=_MOST_LISTED)
    tested_scale: Factor | None = None
    mean_strain: Strain | None = None
    pre_strain: Strain | None = None
    assumptions: tuple[AssumptionSettings, ...] = Field(default=(), max_length=20)
    meshes: Meshes | None = None
    sweep: Sweep = Sweep()
    exclude: dict[str, str] = {}
    judge: bool = True

    @model_validator(mode="after")
    def _has_something_to_judge(self) -> Self:
        if not (self.file or self.bench):
            raise InputError("The key 'file' is missing.", "Name the field, or give a bench test.")
        return self

    @model_validator(mode="after")
    def _designs_can_be_loaded(self) -> Self:
        if any(d.file for d in self.sweep.designs) and any(
            part.file for part in (*self.cases, *self.blocks)
        ):
            problem = "Another design cannot be loaded by cases or blocks with files of their own."
            raise InputError(problem, "Give that design a study of its own.")
        return self
