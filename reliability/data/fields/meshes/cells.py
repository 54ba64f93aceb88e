"""A mesh's cells under VTK's numbers for their types, and their volumes or areas."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
# Every shape is a square or a cube with some corners repeated. Corners are a cell's first nodes.
# Each type has its number of nodes, which is 0 for Lagrange and Bézier cells of any order.
_SHAPES = {
    (0, 1, 2, 2): {5: 3, 22: 6, 34: 7, 69: 0, 76: 0},  # triangle
    (0, 1, 2, 3): {9: 4, 23: 8, 28: 9, 30: 6, 70: 0, 77: 0},  # quadrilateral
    (0, 1, 3, 2): {8: 4},  # pixel
    (0, 1, 2, 2, 3, 3, 3, 3): {10: 4, 24: 10, 71: 0, 78: 0},  # tetrahedron
    (0, 1, 2, 3, 4, 4, 4, 4): {14: 5, 27: 13, 37: 19, 74: 0, 81: 0},  # pyramid
    (0, 1, 2, 2, 3, 4, 5, 5): {13: 6, 26: 15, 31: 12, 32: 18, 73: 0, 80: 0},  # wedge
    (0, 1, 2, 3, 4, 5, 6, 7): {12: 8, 25: 20, 29: 27, 33: 24, 72: 0, 79: 0},  # hexahedron
    (0, 1, 3, 2, 4, 5, 7, 6): {11: 8},  # voxel
}
_CORNERS = {kind: corners for corners, kinds in _SHAPES.items() for kind in kinds}
_NODES = {kind: nodes for kinds in _SHAPES.values() for kind, nodes in kinds.items()}
# Vertices, lines, and strips and polygons. An unknown type counts as a solid, and so is refused.
_UNSIZED = {0: (0, 1, 2), 1: (3, 4, 21, 35, 68, 75), 2: (6, 7, 36)}
_DIMENSIONS = {kind: dimension for dimension, kinds in _UNSIZED.items() for kind in kinds}
_DIMENSIONS |= {kind: 2 if len(corners) == 4 else 3 for kind, corners in _CORNERS.items()}
_SQUARE = [(-1, -1), (1, -1), (1, 1), (-1, 1)]
_CELLS_AT_ONCE = 100_000


@dataclass(frozen=True, eq=False)
class Cells:
    """Each cell's type and number of nodes, and the nodes of all cells in turn."""

    types: Indices
    counts: Indices
    nodes: Indices

    def __post_init__(self) -> None:
        whole = len(self.types) == len(self.counts) and self.counts.sum() == len(self.nodes)
        if not whole or (self.counts < 0).any():
            raise ValueError("the cells do not fit their list of nodes")
        for kind, count, _ in self._groups():
            if kind in _NODES and (_NODES[kind] not in (0, count) or count <= max(_CORNERS[kind])):
                raise ValueError(f"a cell of VTK type {kind} has {count} nodes")

    def __len__(self) -> int:
        return len(self.types)

    def same_as(self, other: "Cells") -> bool:
        return all(map(np.array_equal, vars(self).values(), vars(other).values()))

    def select(self, kept: NDArray[np.bool_]) -> "Cells":
        return Cells(self.types[kept], self.counts[kept], self.nodes[np.repeat(kept, self.counts)])

    def dimensions(self) -> Indices:
        kinds, places = np.unique(self.types, return_inverse=True)
        return np.array([_DIMENSIONS.get(kind, 3) for kind in kinds.tolist()], np.intp)[places]

    def unsized(self) -> list[int]:
        """The types that have no size here, such as lines and polyhedra."""
        return [kind for kind in np.unique(self.types).tolist() if kind not in _CORNERS]

    def may_be_curved(self) -> bool:
        return any(count > 1 + max(_CORNERS[kind]) for kind, count, _ in self._groups())

    def sizes(self, points: Floats) -> Floats:
        """Exact for straight edges. Nodes other than the corners are not used."""
        sizes, starts = np.zeros(len(self)), np.cumsum(self.counts) - self.counts
        for kind, _, members in self._groups():
            for part in np.array_split(members, 1 + len(members) // _CELLS_AT_ONCE):
                corners = self.nodes[starts[part, None] + _CORNERS[kind]]
                sizes[part] = _integrated(points[corners], _DIMENSIONS[kind])
        return sizes

    def centres(self, points: Floats) -> Floats:
        """The mean of each cell's nodes."""
        starts = np.cumsum(self.counts) - self.counts
        sums = [np.add.reduceat(axis[self.nodes], starts) for axis in points.T]
        return np.column_stack([total / self.counts for total in sums])

    def _groups(self) -> Iterator[tuple[int, int, Indices]]:
        for kind in np.unique(self.types).tolist():
            for count in np.unique(self.counts[self.types == kind]).tolist():
                yield kind, count, np.flatnonzero((self.types == kind) & (self.counts == count))


def _integrated(corners: Floats, axes: int) -> Floats:
    signs = np.array(_SQUARE if axes == 2 else [(*xy, z) for z in (-1, 1) for xy in _SQUARE])
    total = np.zeros(len(corners))
    for gauss_point in product((-(3**-0.5), 3**-0.5), repeat=axes):
        factors = (1 + signs * gauss_point) / 2
        slopes = signs / 2 * factors.prod(axis=1, keepdims=True) / factors
        tangents = slopes.T @ corners
        normal = np.cross(tangents[:, 0], tangents[:, 1])
        if axes == 2:
            total += np.linalg.norm(normal, axis=1)
        else:
            total += np.sum(normal * tangents[:, 2], axis=1)
    return np.abs(total)
