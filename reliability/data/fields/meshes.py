"""Meshes with results (VTU, VTK, XDMF), read and written through meshio."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.fields import titles
from nitinol.reliability.data.fields.cell_sizes import cell_sizes, dimension
from nitinol.reliability.data.fields.field import Measure
from nitinol.reliability.data.tables import Column, Header, Table
from nitinol.reliability.errors import InputError
from nitinol.reliability.files import replacing

Arrays = dict[str, NDArray[Any]]
_FORMATS = {".vtu": "vtu", ".vtk": "vtk", ".xdmf": "xdmf", ".xmf": "xdmf"}
_SYMMETRIC = {"vtk": "11 22 33 12 23 13", "xdmf": "11 12 13 22 23 33"}
_OF_NINE = {"11": 0, "22": 4, "33": 8, "12": 1, "13": 2, "23": 5}


def is_mesh(path: Path) -> bool:
    return path.suffix.lower() in _FORMATS


def companions(path: Path) -> list[str]:
    """The names of the files beside an XDMF file that hold its numbers."""
    if _FORMATS.get(path.suffix.lower()) != "xdmf" or not path.is_file():
        return []
    pattern = r'Format="(?:HDF|Binary)"[^>]*>\s*([^<:]+?)\s*[:<]'
    return sorted(set(re.findall(pattern, path.read_text("utf-8", "replace"))))


@dataclass(frozen=True, eq=False)
class Mesh:
    """The cells of the highest dimension. A field's points are those cells, or else the nodes."""

    points: NDArray[np.float64]
    cells: list[tuple[str, NDArray[np.intp]]]
    on_nodes: bool

    @property
    def measure(self) -> Measure:
        return "volume" if dimension(self.cells[0][0]) == 3 else "area"

    def sizes(self) -> NDArray[np.float64]:
        """In the coordinates' unit. Each node takes an equal share of every cell that it is in."""
        sizes = [cell_sizes(self.points, kind, nodes) for kind, nodes in self.cells]
        if not self.on_nodes:
            return np.concatenate(sizes)
        shares = np.zeros(len(self.points))
        for size, (_, nodes) in zip(sizes, self.cells, strict=True):
            each = np.repeat(size / nodes.shape[1], nodes.shape[1])
            shares += np.bincount(nodes.ravel(), each, len(shares))
        return shares

    def write(self, path: Path, arrays: Mapping[str, NDArray[Any]]) -> None:
        """A VTU file with one value of each array for every point of the field."""
        import meshio

        ends = np.cumsum([len(nodes) for _, nodes in self.cells])[:-1]
        by_cell = {name: np.split(values, ends) for name, values in arrays.items()}
        data = {"point_data": dict(arrays)} if self.on_nodes else {"cell_data": by_cell}
        points = np.pad(self.points, [(0, 0), (0, 3 - self.points.shape[1])])
        with replacing(path) as temporary:
            meshio.vtu.write(temporary, meshio.Mesh(points, self.cells, **data))


def read_mesh(path: Path, is_load: Callable[[Header], bool]) -> tuple[Table, Mesh]:
    """The results as a table: those on the cells if the load is among them, else on the nodes."""
    file_format = _FORMATS[path.suffix.lower()]
    points, blocks, steps = _load(path, file_format)
    highest = max((dimension(block.type) for block in blocks), default=0)
    unsized = {b.type for b in blocks if b.dim >= highest and not dimension(b.type)}
    if not highest or unsized:
        problem = f"The size of these cells cannot be computed: {', '.join(unsized) or 'none'}."
        raise InputError(problem, "Export a table of points with their sizes.", file=str(path))
    kept = [index for index, block in enumerate(blocks) if dimension(block.type) == highest]
    order = _SYMMETRIC["xdmf" if file_format == "xdmf" else "vtk"].split()
    on_cells = [
        {name: np.concatenate([parts[i] for i in kept]) for name, parts in cell_data.items()}
        for _, cell_data in steps
    ]
    columns = list(_columns(on_cells, order))
    if on_nodes := not any(is_load(column.header) for column in columns):
        columns = list(_columns([point_data for point_data, _ in steps], order))
    mesh = Mesh(points, [(blocks[i].type, blocks[i].data) for i in kept], on_nodes)
    count = len(points) if on_nodes else sum(len(nodes) for _, nodes in mesh.cells)
    table = Table(str(path), columns, range(count))
    if len(kept) < len(blocks):
        table.notes.append(f"Cells of fewer than {highest} dimensions are not read.")
    if any(titles.component(column.header) for column in columns):
        table.notes.append(f"An array of six components is read as {', '.join(order)}.")
    return table, mesh


def _load(path: Path, file_format: str) -> tuple[Any, Any, list[tuple[Any, Any]]]:
    import meshio

    try:
        if file_format == "xdmf" and b"Temporal" in path.read_bytes():
            with meshio.xdmf.TimeSeriesReader(path) as series:
                points, blocks = series.read_points_cells()
                steps = [series.read_data(step)[1:] for step in range(series.num_steps)]
        else:
            mesh = getattr(meshio, file_format).read(path)
            points, blocks, steps = mesh.points, mesh.cells, [(mesh.point_data, mesh.cell_data)]
        if any(b.data.max() >= len(points) for b in blocks if dimension(b.type) and len(b)):
            raise ValueError("a cell names a node that does not exist")
    # meshio's parsers let every kind of exception through for a damaged file.
    except Exception as error:
        problem = f"The mesh cannot be read ({str(error) or type(error).__name__})."
        remedy = "Save it as an unstructured grid, and keep any .h5 file beside it."
        raise InputError(problem, remedy, file=str(path)) from error
    return np.asarray(points, dtype=float), blocks, steps


def _columns(steps: list[Arrays], order: list[str]) -> Iterator[Column]:
    """What varies over the cycle is kept at every step; anything else at its first."""
    seen = set()
    for step, arrays in enumerate(steps):
        for name, array in arrays.items():
            for title, values in _components(name, array.reshape(len(array), -1), order):
                varies = titles.component(Header(title)) or titles.is_martensite(Header(title))
                title += f" t{step}" * bool(varies and len(steps) > 1)
                if title not in seen:
                    seen.add(title)
                    yield Column(Header(title), values)


def _components(name: str, values: NDArray[Any], order: list[str]) -> list[tuple[str, Any]]:
    if values.shape[1] == 1:
        return [(name, values[:, 0])]
    title = titles.spaced(name)
    found = titles.QUANTITY.search(title)
    if found is None or values.shape[1] not in (6, 9):
        return []
    positions = _OF_NINE if values.shape[1] == 9 else {axes: i for i, axes in enumerate(order)}
    before, after = title[: found.end()], title[found.end() :]
    return [(f"{before}{axes} {after}".strip(), values[:, i]) for axes, i in positions.items()]
