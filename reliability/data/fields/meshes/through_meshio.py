"""Legacy VTK and XDMF files. meshio drops what it does not know, so its reading is checked."""

import io
import re
from collections import Counter
from contextlib import redirect_stderr
from dataclasses import replace
from pathlib import Path
from typing import Any
from urllib.parse import unquote
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from nitinol.reliability.data.fields.meshes import vtk_extra
from nitinol.reliability.data.fields.meshes.cells import Cells
from nitinol.reliability.data.fields.meshes.grid import Array, Grid, spatial

_DECLARATION = re.compile(
    rb"\n(?:(?P<section>CELL_TYPES|CELL_DATA|POINT_DATA)[ \t]+(?P<count>\d+)"
    rb"|(?:SCALARS|VECTORS|NORMALS|TENSORS6?)[ \t]+(?P<attribute>\S+)[ \t]+[a-z]"
    rb"|(?P<field>[!-~\x80-\xff]{1,256})[ \t]+\d+[ \t]+\d+[ \t]+(?!nan|inf)[a-z]{3}"
    rb"|COMPONENT_NAMES\r?(?=\n(?P<names>(?:[^\n]*\n){1,64})))",
    re.IGNORECASE,
)
_LAGRANGE_HEXAHEDRON = 72


def read_legacy(path: Path) -> Grid:
    import meshio

    content = path.read_bytes()
    try:
        with redirect_stderr(io.StringIO()):
            mesh = meshio.vtk.read(path)
        grid = _grid(mesh.points, mesh.cells, mesh.point_data, mesh.cell_data)
        # The format writes a space as %20, which would pass for a unit.
        for arrays in (grid.on_nodes, grid.on_cells):
            arrays[:] = [replace(array, name=unquote(array.name)) for array in arrays]
        return _as_declared(grid, content)
    # meshio's parsers let every kind of exception through.
    except Exception as error:
        if not content.startswith(b"# vtk DataFile"):
            raise ValueError("it does not begin as a VTK file does") from error
        reason = str(error) if type(error) is ValueError else "meshio does not know a part of it"
        return _as_declared(vtk_extra.read_legacy(path, reason), content)


def _as_declared(grid: Grid, content: bytes) -> Grid:
    """The grid with the file's component names, if it has every cell and array of the file."""
    arrays: list[Array] | None = None
    seen: Counter[tuple[int, str]] = Counter()
    place, last = None, None
    for found in _DECLARATION.finditer(content):
        if section := (found["section"] or b"").upper():
            count = len(grid.points if section == b"POINT_DATA" else grid.cells)
            if count != int(found["count"]):
                what = "nodes" if section == b"POINT_DATA" else "cells"
                raise ValueError(f"{count} of its {int(found['count'])} {what} are read")
            arrays = {b"POINT_DATA": grid.on_nodes, b"CELL_DATA": grid.on_cells}.get(section)
            place = None
        elif arrays is not None and found["names"] is None:
            name = unquote(found["attribute"] or found["field"])
            place = next((i for i, array in enumerate(arrays) if array.name == name), None)
            seen[id(arrays), name] += 1
            if place is None or seen[id(arrays), name] > 1:
                raise ValueError(f"an array '{name}' is lost")
            last = arrays[place], found.end()
        elif arrays is not None and place is not None:
            names = found["names"].splitlines()[: arrays[place].values.shape[1]]
            arrays[place] = replace(arrays[place], components=tuple(map(unquote, names)))
    if last and content[:600].split(b"\n")[2].strip().upper() == b"ASCII":
        _require_whole(last[0], content[last[1] :].partition(b"\n")[2])
    return grid


def _require_whole(array: Array, text: bytes) -> None:
    """Where a text file's last array ends too soon, VTK fills it with whatever was in memory."""
    words = re.sub(rb"(?i)\A\s*LOOKUP_TABLE.*", b"", text).split()[: array.values.size]
    if array.values.dtype.kind != "U" and len(np.array(words, dtype=float)) < array.values.size:
        raise ValueError(f"'{array.name}' has {len(words)} values, not {array.values.size}")


def read_xdmf(path: Path) -> list[Grid]:
    """A grid for each instant."""
    import meshio

    root = ElementTree.parse(path).getroot()
    if root.find(".//Grid[@CollectionType='Temporal']") is None:
        mesh = _beside(meshio.xdmf.main.XdmfReader, path).read()
        grids = [_grid(mesh.points, mesh.cells, mesh.point_data, mesh.cell_data)]
    else:
        with _beside(meshio.xdmf.TimeSeriesReader, path) as series:
            if len(root.findall("Domain/Grid")) > 1 + (series.mesh_grid not in series.collection):
                raise ValueError("it has several grids or series")
            shape, grids = series.read_points_cells(), []
            for step, own in enumerate(series.collection):
                if own.find("Topology/DataItem") is not None:
                    series.mesh_grid = own
                    points, blocks = series.read_points_cells()
                    shape = shape[0] if points is None else points, blocks
                grids.append(_grid(shape[0], shape[1], *series.read_data(step)[1:]))
    declared = [a for a in root.iter("Attribute") if a.get("Center") != "Grid"]
    if (count := sum(len(grid.on_nodes + grid.on_cells) for grid in grids)) != len(declared):
        raise ValueError(f"{count} of its {len(declared)} arrays are read")
    for grid in root.iter("Grid"):
        if len(grid.findall("Topology")) > 1 or len(grid.findall("Geometry")) > 1:
            raise ValueError("a grid has several sets of cells or nodes")
    for topology in root.iter("Topology"):
        if topology.get("BaseOffset", "0") != "0" or topology.get("Order"):
            raise ValueError("its cells number or order their nodes in a way of their own")
        if (cells := topology.get("NumberOfElements")) and int(cells) != len(grids[0].cells):
            raise ValueError(f"{len(grids[0].cells)} of its {cells} cells are read")
    return grids


def _beside(reader_type: Any, path: Path) -> Any:
    """meshio seeks a binary file in the working folder, and takes no heed of its layout."""
    reader = reader_type(path)
    read = reader._read_data_item

    def read_beside(item: Element, *others: Any) -> Any:
        if item.get("Format") == "Binary":
            if item.get("Endian") == "Big" or item.get("Seek", "0") != "0":
                raise ValueError("a binary file is big-endian, or has an offset")
            item.text = str(path.absolute().parent / (item.text or "").strip())
        return read(item, *others)

    reader._read_data_item = read_beside
    return reader


def _grid(points: Any, blocks: Any, on_nodes: Any, on_cells: Any) -> Grid:
    from meshio._vtk_common import meshio_to_vtk_order, meshio_to_vtk_type

    def array(name: str, values: Any) -> Array:
        return Array(name, values.reshape(len(values), -1))

    # Only XDMF's hexahedra of a high order have no number.
    types = [meshio_to_vtk_type.get(block.type, _LAGRANGE_HEXAHEDRON) for block in blocks]
    nodes = [
        block.data if (order := meshio_to_vtk_order(block.type)) is None else block.data[:, order]
        for block in blocks
    ]
    lengths = [len(block) for block in blocks]
    cells = Cells(
        np.repeat(types, lengths),
        np.repeat([part.shape[1] for part in nodes], lengths),
        np.concatenate([part.ravel() for part in nodes]).astype(np.intp),
    )
    return Grid(
        spatial(points),
        cells,
        [array(name, values) for name, values in on_nodes.items()],
        [array(name, np.concatenate(parts)) for name, parts in on_cells.items()],
    )
