"""Flags that settle how a field is read."""

from dataclasses import dataclass
from typing import Any, Literal

from cyclopts import Parameter

from nitinol.studies.cli.options import given


@Parameter(name="*", group="Reading the file")
@dataclass(frozen=True)
class FieldReading:
    """How to read a field.

    Parameters
    ----------
    shear
        What the shear strains are, where their names do not say.
    tensor_order
        The order of a tensor's components, such as 11,22,33,12,13,23, in a mesh that does not
        name them.
    """

    shear: Literal["engineering", "tensor"] | None = None
    tensor_order: str | None = None

    def settings(self) -> dict[str, Any]:
        """The same as keys of a study file's ``[device]``."""
        return given(**vars(self))
