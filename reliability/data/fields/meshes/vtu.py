"""VTK's XML format for unstructured grids.

meshio keeps only the last piece of such a file, and drops unknown cells and component names.
"""

import base64
import zlib
from pathlib import Path
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.fields.meshes.cells import Cells
from nitinol.reliability.data.fields.meshes.grid import Array, Grid, joined, spatial
from nitinol.reliability.data.fields.meshes.vtu_arrays import Decoder, component_names


def read_vtu(path: Path) -> Grid:
    head, appended, tail = path.read_bytes().partition(b"<AppendedData")
    # Appended bytes are not XML.
    root = ElementTree.fromstring(head + (b"</VTKFile>" if appended else b""))
    if root.get("type") != "UnstructuredGrid":
        raise ValueError("it is not an unstructured grid")
    decoder = Decoder(root, tail)
    pieces = [p for p in root.iter("Piece") if _count(p, "Points", "Cells") or p.findall("Cells/*")]
    return joined(_piece(piece, decoder, root.get("version", "1.0")) for piece in pieces)


def write_vtu(path: Path, grid: Grid) -> None:
    root = Element("VTKFile", type="UnstructuredGrid", version=grid.version)
    root.attrib |= {"byte_order": "LittleEndian", "header_type": "UInt64"}
    root.set("compressor", "vtkZLibDataCompressor")
    piece = SubElement(SubElement(root, "UnstructuredGrid"), "Piece")
    piece.attrib = {"NumberOfPoints": str(len(grid.points)), "NumberOfCells": str(len(grid.cells))}
    sections: dict[str, dict[str, NDArray[Any]]] = {
        "Points": {"Points": grid.points},
        "Cells": {
            "connectivity": grid.cells.nodes,
            "offsets": np.cumsum(grid.cells.counts),
            "types": grid.cells.types.astype(np.uint8),
        },
        "PointData": {array.name: array.values for array in grid.on_nodes},
        "CellData": {array.name: array.values for array in grid.on_cells},
    }
    for tag, arrays in sections.items():
        section = SubElement(piece, tag)
        for name, values in arrays.items():
            kind = values.dtype.name.title().replace("Ui", "UI")
            array = SubElement(section, "DataArray", type=kind, Name=name, format="binary")
            if values[0].size > 1:
                array.set("NumberOfComponents", str(values[0].size))
            data = values.astype(values.dtype.newbyteorder("<")).tobytes()
            packed = zlib.compress(data, 1)
            header = np.array([1, len(data), len(data), len(packed)], "<u8").tobytes()
            array.text = (base64.b64encode(header) + base64.b64encode(packed)).decode()
    ElementTree.ElementTree(root).write(path, "utf-8", xml_declaration=True)


def _count(piece: Element, *what: str) -> int:
    return sum(int(piece.attrib[f"NumberOf{name}"]) for name in what)


def _piece(piece: Element, decoder: Decoder, version: str) -> Grid:
    def arrays(tag: str, count: int) -> list[Array]:
        return [
            Array(found.get("Name", ""), decoder.values(found, count), component_names(found))
            for found in piece.findall(f"{tag}/*")
        ]

    def listed(name: str, count: int) -> NDArray[np.intp]:
        if len(found := piece.findall(f"Cells/*[@Name='{name}']")) != 1:
            raise ValueError(f"its cells need one array '{name}'")
        return decoder.values(found[0], count, width=1).ravel().astype(np.intp)

    nodes, count = _count(piece, "Points"), _count(piece, "Cells")
    if len(points := arrays("Points", nodes)) != 1:
        raise ValueError("it needs one array of points")
    counts = np.diff(listed("offsets", count), prepend=0)
    cells = Cells(listed("types", count), counts, listed("connectivity", int(counts.sum())))
    on_nodes, on_cells = arrays("PointData", nodes), arrays("CellData", count)
    return Grid(spatial(points[0].values), cells, on_nodes, on_cells, version)
