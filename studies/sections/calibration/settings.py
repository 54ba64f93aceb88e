"""``[calibration]`` in a study file."""

from typing import Annotated

from pydantic import BeforeValidator

from nitinol.reliability.data.tensile import parse_temperature
from nitinol.reliability.units import LENGTH
from nitinol.studies.study.settings import DataFile, Length, Name, quantity

_AREA = {f"{unit}{power}": factor**2 for unit, factor in LENGTH.items() for power in ("2", "^2")}
_SLOPE = dict.fromkeys(("mpa/k", "mpa/c", "mpa/degc", "mpa/°c"), 1.0)


def _with_its_unit(written: object) -> str:
    parse_temperature(str(written))
    return str(written)


class Settings(DataFile):
    """One tensile test, and what its file cannot say."""

    area: Annotated[float, quantity(_AREA)] | None = None
    gauge_length: Length | None = None
    temperature: Annotated[str, BeforeValidator(_with_its_unit)] | None = None
    slope: Annotated[float, quantity(_SLOPE)] | None = None
    poisson_ratio: float = 0.33
    name: Name = "NITINOL"
