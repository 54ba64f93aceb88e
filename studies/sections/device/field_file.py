"""The keys that settle how a field is read."""

from typing import Literal

from nitinol.studies.study.settings import DataFile


class FieldFile(DataFile):
    """A table of points, a solver's listing or a mesh."""

    shear: Literal["engineering", "tensor"] | None = None
    tensor_order: str | None = None
