"""``[inclusions]`` in a study file."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from nitinol.reliability.data.inclusions.inclusions import parse_size
from nitinol.reliability.data.inclusions.sizes import UNITS
from nitinol.studies.study.settings import DataFile, Name, quantity

# Kept as written, because its unit says whether it is an area or a volume.
Extent = float | str
Micrometres = Annotated[
    float, BeforeValidator(lambda v, about: parse_size(v, str(about.field_name).replace("_", " ")))
]


class InclusionFile(DataFile):
    """A table of inclusions."""

    group: Name | None = None
    melt: Name | None = None
    field_size: Extent | None = None
    rows: Literal["maxima", "particles"] | None = None
    detection_limit: Micrometres | None = None
    smallest_volume: Annotated[float, Field(ge=0), quantity(UNITS["volume"])] | None = None
    bounds: str | None = None
    voxel: Micrometres | None = None
    axis: Literal["x", "y", "z"] | None = None


class Settings(InclusionFile):
    """Each of ``more`` is read like the first file, but for the keys that it gives."""

    more: tuple[InclusionFile, ...] = ()
    size_at_risk: tuple[Extent, ...] = ()
    tail: Literal["gumbel", "gev"] = "gumbel"
    method: Literal["maxima", "threshold"] | None = None
    threshold: float | str | dict[str, float | str] | None = None
    beliefs: tuple[str, ...] = ()

    def files(self) -> list[InclusionFile]:
        """Every table, with the keys that it takes from the first."""
        shared = self.model_dump(include=set(InclusionFile.model_fields) - {"bounds"})
        files: list[InclusionFile] = [self]
        for entry in self.more:
            own = entry.model_dump(exclude_defaults=True)
            named = {"group": None, "melt": None} if own.keys() & {"group", "melt"} else {}
            files.append(InclusionFile.model_construct(**shared | named | own))
        return files
