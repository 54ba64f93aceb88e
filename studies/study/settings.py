"""What every section of a study file is built from."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationInfo, model_validator

from nitinol.reliability import units
from nitinol.reliability.data.tables import FileOptions
from nitinol.reliability.errors import InputError, suggestion


def plain_key(key: str) -> str:
    """A key without the differences of case, spaces and hyphens."""
    return re.sub(r"[\s-]+", "_", units.fold(key))


def quantity(known: dict[str, float]) -> BeforeValidator:
    """Lets a number be written with one of these units, which map to factors."""
    return BeforeValidator(lambda value, about: units.parse_quantity(value, known, _name(about)))


def _name(about: ValidationInfo) -> str:
    return (about.field_name or "value").replace("_", " ")


def _not_a_flag(value: Any) -> Any:
    if isinstance(value, bool):
        raise InputError("It must be a load, not true or false.", 'Write it like "0.4%".')
    return value


Strain = Annotated[float, BeforeValidator(lambda v, about: units.parse_strain(v, _name(about)))]
StrainAmplitude = Annotated[
    float,
    BeforeValidator(
        lambda v, about: units.parse_strain(v, _name(about), units.LARGEST_BARE_AMPLITUDE)
    ),
]
Cycles = Annotated[float, BeforeValidator(lambda v, about: units.parse_cycles(v, _name(about)))]
Share = Annotated[float, BeforeValidator(lambda v, about: units.parse_probability(v, _name(about)))]
Spread = Annotated[float, BeforeValidator(lambda v, about: units.parse_scatter(v, _name(about)))]
Stress = Annotated[float, quantity(units.STRESS)]
Length = Annotated[float, quantity(units.LENGTH)]
# Kept as written until the data show whether it is a strain or a stress.
Load = Annotated[float | str, BeforeValidator(_not_a_flag)]
Name = Annotated[str, BeforeValidator(lambda v: str(v) if type(v) in (int, float) else v)]


def _cells(value: Any) -> Any:
    values = value if isinstance(value, list | tuple) else [value]
    return [str(v) if type(v) in (int, float, bool) else v for v in values]


class Section(BaseModel):
    """A table of a study file. It must accept its own ``model_dump(mode="json")``."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _as_people_write(cls, written: Any) -> Any:
        """Keys and choices in any case, and one value where a list is expected."""
        if not isinstance(written, Mapping):
            return written
        known = {plain_key(name): name for name in cls.model_fields}
        tidy: dict[str, Any] = {}
        for key, value in written.items():
            if (name := known.get(plain_key(key))) is None:
                remedy = suggestion(plain_key(key), cls.model_fields)
                raise InputError(f"There is no key '{key}'.", remedy)
            if name in tidy:
                raise InputError(f"The key '{name}' is given twice.", "Remove one.")
            tidy[name] = _fitted(value, cls.model_fields[name].annotation)
        return tidy


def _fitted(value: Any, annotation: Any) -> Any:
    for option in (annotation, *get_args(annotation)):
        if get_origin(option) is tuple and not isinstance(value, list | tuple | None):
            return [value]
        if get_origin(option) is Literal and isinstance(value, str):
            value = next(
                (c for c in get_args(option) if plain_key(str(c)) == plain_key(value)), value
            )
    return value


class DataFile(Section):
    """A table to read, with whatever settles its reading."""

    file: str
    sheet: Name | None = None
    decimal: Literal["point", "comma"] | None = None
    encoding: str | None = None
    columns: dict[str, Name] = {}
    units: dict[str, str] = {}
    where: dict[str, Annotated[tuple[str, ...], BeforeValidator(_cells)]] = {}
    simulated: bool = False

    @property
    def options(self) -> FileOptions:
        return FileOptions(self.sheet, self.decimal, self.encoding, self.where)
