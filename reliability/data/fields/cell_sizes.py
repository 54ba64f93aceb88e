"""The volumes or areas of a mesh's cells, from their corners."""

import re
from itertools import product

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
# Every shape is a square or a cube with some corners repeated.
_CORNERS = {
    "triangle": (0, 1, 2, 2),
    "quad": (0, 1, 2, 3),
    "tetra": (0, 1, 2, 2, 3, 3, 3, 3),
    "pyramid": (0, 1, 2, 3, 4, 4, 4, 4),
    "wedge": (0, 1, 2, 2, 3, 4, 5, 5),
    "hexahedron": (0, 1, 2, 3, 4, 5, 6, 7),
}
_SQUARE = [(-1, -1), (1, -1), (1, 1), (-1, 1)]
_CELLS_AT_ONCE = 100_000


def dimension(cell_type: str) -> int:
    """2 or 3; 0 for a cell that has no size here, such as a line or a polyhedron."""
    return {4: 2, 8: 3, 0: 0}[len(_corners(cell_type))]


def cell_sizes(points: Floats, cell_type: str, nodes: NDArray[np.intp]) -> Floats:
    """Exact for straight edges. The mid-side nodes of quadratic cells are not used."""
    space = np.pad(points, [(0, 0), (0, 3 - points.shape[1])])
    corners = nodes[:, _corners(cell_type)]
    parts = np.array_split(corners, 1 + len(corners) // _CELLS_AT_ONCE)
    return np.concatenate([_integrated(space[part], dimension(cell_type)) for part in parts])


def _corners(cell_type: str) -> tuple[int, ...]:
    return _CORNERS.get(re.sub(r"\d+$", "", cell_type), ())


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
