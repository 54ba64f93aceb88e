"""The mesh that a field's points came from."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.fields.field import Floats, Measure
from nitinol.reliability.data.fields.meshes.cells import Cells
from nitinol.reliability.data.fields.meshes.grid import Array, Grid
from nitinol.reliability.data.fields.meshes.vtu import write_vtu
from nitinol.reliability.files import replacing


@dataclass(frozen=True, eq=False)
class Mesh:
    """The cells of the highest dimension. A field's points are those cells, or else the nodes."""

    points: Floats
    cells: Cells
    on_nodes: bool
    version: str = "1.0"

    def __len__(self) -> int:
        return len(self.points if self.on_nodes else self.cells)

    @property
    def measure(self) -> Measure:
        return "volume" if self.cells.dimensions()[0] == 3 else "area"

    def sizes(self) -> Floats:
        """In the coordinates' unit. Each node takes an equal share of every cell that it is in."""
        sizes, counts = self.cells.sizes(self.points), self.cells.counts
        if not self.on_nodes:
            return sizes
        shares = np.bincount(self.cells.nodes, np.repeat(sizes / counts, counts), len(self.points))
        return shares.astype(float)

    def coordinates(self) -> Floats:
        return self.points if self.on_nodes else self.cells.centres(self.points)

    def write(self, path: Path, arrays: Mapping[str, NDArray[Any]]) -> None:
        """A VTU file with one value of each array for every point of the field."""
        found = [Array(name, values.reshape(len(self), -1)) for name, values in arrays.items()]
        on_nodes, on_cells = (found, []) if self.on_nodes else ([], found)
        with replacing(path) as temporary:
            write_vtu(temporary, Grid(self.points, self.cells, on_nodes, on_cells, self.version))
