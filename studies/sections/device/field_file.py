"""The keys that settle how a field is read."""

from typing import Literal

from nitinol.studies.study.settings import DataFile


class FieldFile(DataFile):
    """A table of points, an Abaqus field report or a mesh."""

    shear: Literal["engineering", "tensor"] | None = None
