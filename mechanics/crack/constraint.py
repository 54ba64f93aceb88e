"""The state of stress through the thickness."""

from typing import Literal, TypeAlias

from nitinol.mechanics import quantities as check

Plane: TypeAlias = Literal["stress", "strain"]


def is_plane_strain(plane: Plane) -> bool:
    check.require(plane in ("stress", "strain"), f"plane must be stress or strain; got {plane!r}")
    return plane == "strain"
