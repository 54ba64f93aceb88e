"""The flags that say how to read tables of inclusions."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from cyclopts import Parameter

from nitinol.reliability.errors import InputError
from nitinol.studies.cli.options import Repeated, given

_FOR_EACH_FILE = ("melt", "field_size", "bounds")


@Parameter(name="*", group="Reading inclusions")
@dataclass(frozen=True)
class InclusionReading:
    """How to read inclusions.

    Parameters
    ----------
    melt
        The melt of a whole file: one for all files, or one for each.
    field_size
        The area or volume of one field or scan, such as "0.05 mm2": for all files, or for each.
    rows
        Whether the rows are each field's largest inclusion, or all the particles.
    detection_limit
        The smallest root-area that would have been seen, in µm.
    smallest_volume
        CT: particles of this many µm³ or fewer are noise.
    bounds
        CT: a table of the particles' bounding boxes, one for each file.
    voxel
        CT: the edge of a voxel of those boxes, in µm.
    axis
        CT: the axis of the load. Default: z.
    """

    melt: Repeated = ()
    field_size: Repeated = ()
    rows: Literal["maxima", "particles"] | None = None
    detection_limit: str | None = None
    smallest_volume: str | None = None
    bounds: Repeated = ()
    voxel: str | None = None
    axis: Literal["x", "y", "z"] | None = None

    def settings(self, files: Sequence[Path]) -> dict[str, Any]:
        """The same as keys of a study file's ``[inclusions]``."""
        entries = [{"file": str(file)} for file in files]
        for key in _FOR_EACH_FILE:
            values = getattr(self, key)
            if len(values) not in (0, 1, len(files)):
                problem = f"--{key.replace('_', '-')} is given {len(values)} times."
                raise InputError(problem, "Give it once, or once for each file.")
            for entry, value in zip(entries, values, strict=False):
                entry[key] = value
        shared = {key: value for key, value in vars(self).items() if key not in _FOR_EACH_FILE}
        return given(**shared) | entries[0] | {"more": entries[1:]}
