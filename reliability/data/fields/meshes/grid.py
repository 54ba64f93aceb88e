"""What every mesh format holds at one instant. A ValueError says what is wrong with a file."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.fields.meshes.cells import Cells

INSTALL_VTK = 'In the folder of your clone, run: pip install ".[vtk]"'


class NeedsVtkError(ValueError):
    """The file may be sound, but only VTK itself can read it."""


@dataclass(frozen=True, eq=False)
class Array:
    """``values`` are (points, components). ``components`` are their names, if the file has any."""

    name: str
    values: NDArray[Any]
    components: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Grid:
    """``version`` is that of the VTU format, which fixes the order of some cells' nodes."""

    points: NDArray[np.float64]
    cells: Cells
    on_nodes: list[Array]
    on_cells: list[Array]
    version: str = "1.0"

    def __post_init__(self) -> None:
        if ((self.cells.nodes < 0) | (self.cells.nodes >= len(self.points))).any():
            raise ValueError("a cell names a node that does not exist")
        if not np.isfinite(self.points).all():
            raise ValueError("a node has no coordinates")
        for arrays, count in ((self.on_nodes, len(self.points)), (self.on_cells, len(self.cells))):
            names = [array.name for array in arrays]
            for array in arrays:
                if len(array.values) != count:
                    raise ValueError(f"'{array.name}' has {len(array.values)} values, not {count}")
                if names.count(array.name) > 1:
                    raise ValueError(f"several arrays are called '{array.name}'")


def spatial(points: NDArray[Any]) -> NDArray[np.float64]:
    """Coordinates with a third column, which is zero for a plane mesh."""
    return np.pad(np.asarray(points, dtype=float), [(0, 0), (0, 3 - points.shape[1])])


def joined(pieces: Iterable[Grid]) -> Grid:
    """The pieces as one grid. A parallel run leaves some empty, and those may have no arrays."""
    filled = [piece for piece in pieces if len(piece.points)]
    if not filled:
        raise ValueError("it has no nodes")
    if len(filled) == 1:
        return filled[0]
    firsts = np.cumsum([0, *(len(piece.points) for piece in filled[:-1])])
    cells = Cells(
        np.concatenate([piece.cells.types for piece in filled]),
        np.concatenate([piece.cells.counts for piece in filled]),
        np.concatenate([p.cells.nodes + first for p, first in zip(filled, firsts, strict=True)]),
    )
    return Grid(
        np.concatenate([piece.points for piece in filled]),
        cells,
        _joined_arrays([piece.on_nodes for piece in filled]),
        _joined_arrays([piece.on_cells for piece in filled if len(piece.cells)]),
        max(piece.version for piece in filled),
    )


def _joined_arrays(pieces: Sequence[list[Array]]) -> list[Array]:
    by_name: dict[str, list[Array]] = {}
    for arrays in pieces:
        for array in arrays:
            by_name.setdefault(array.name, []).append(array)
    for name, parts in by_name.items():
        if len(parts) < len(pieces):
            raise ValueError(f"only some of its pieces have the array '{name}'")
        if len({(part.components, part.values.shape[1]) for part in parts}) > 1:
            raise ValueError(f"its pieces differ in the components of '{name}'")
    return [
        Array(name, np.concatenate([part.values for part in parts]), parts[0].components)
        for name, parts in by_name.items()
    ]
