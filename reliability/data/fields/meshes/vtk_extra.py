"""What only VTK itself reads. It is tried last, so that installing it changes no result."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from nitinol.reliability.data.fields.meshes.cells import Cells
from nitinol.reliability.data.fields.meshes.grid import Array, Grid, NeedsVtkError, spatial

_ATTRIBUTES = ("Scalars", "Vectors", "Normals", "Tensors", "ColorScalars", "TCoords", "Fields")


def from_lz4(block: bytes, size: int) -> bytes:
    with _vtk("it is compressed with LZ4"):
        from vtkmodules.vtkIOCore import vtkLZ4DataCompressor

        unpacked = bytearray(size)
        if vtkLZ4DataCompressor().Uncompress(block, len(block), unpacked, size) != size:
            raise ValueError("a compressed block is damaged")
    return bytes(unpacked)


def read_legacy(path: Path, reason: str) -> Grid:
    """A .vtk file that meshio cannot read in full, for this reason."""
    with _vtk(reason):
        from vtkmodules.util.numpy_support import vtk_to_numpy
        from vtkmodules.vtkFiltersCore import vtkAppendFilter
        from vtkmodules.vtkIOLegacy import vtkDataSetReader

        reader = vtkDataSetReader()
        reader.SetFileName(str(path))
        # By default it reads only the first array of each kind.
        for kind in _ATTRIBUTES:
            getattr(reader, f"ReadAll{kind}On")()
        reader.Update()
    if (found := reader.GetOutput()) is None or not found.GetNumberOfCells():
        raise ValueError("it has no cells")
    if not found.IsA("vtkUnstructuredGrid"):
        converter = vtkAppendFilter()
        converter.AddInputData(found)
        converter.Update()
        found = converter.GetOutput()
    cells = Cells(
        np.array([found.GetCellType(cell) for cell in range(found.GetNumberOfCells())]),
        np.diff(vtk_to_numpy(found.GetCells().GetOffsetsArray())).astype(np.intp),
        vtk_to_numpy(found.GetCells().GetConnectivityArray()).astype(np.intp),
    )
    points = spatial(vtk_to_numpy(found.GetPoints().GetData()))
    return Grid(points, cells, _arrays(found.GetPointData()), _arrays(found.GetCellData()))


def _arrays(data: Any) -> list[Array]:
    from vtkmodules.util.numpy_support import vtk_to_numpy

    arrays = []
    for array in map(data.GetAbstractArray, range(data.GetNumberOfArrays())):
        if array.IsA("vtkDataArray") and not array.IsA("vtkBitArray"):
            values = vtk_to_numpy(array).copy()
        else:
            values = np.array([array.GetValue(i) for i in range(array.GetNumberOfValues())])
        width = array.GetNumberOfComponents()
        names = tuple(array.GetComponentName(index) or "" for index in range(width))
        arrays.append(
            Array(array.GetName() or "", values.reshape(-1, width), (names if any(names) else ()))
        )
    return arrays


@contextmanager
def _vtk(reason: str) -> Iterator[None]:
    """VTK prints its errors and carries on with what it has. Here they are raised."""
    try:
        from vtkmodules.vtkCommonCore import vtkLogger, vtkOutputWindow, vtkStringOutputWindow
    except ImportError as error:
        raise NeedsVtkError(reason) from error
    usual, messages = vtkOutputWindow.GetInstance(), vtkStringOutputWindow()
    vtkLogger.SetStderrVerbosity(vtkLogger.VERBOSITY_OFF)
    vtkOutputWindow.SetInstance(messages)
    try:
        yield
    finally:
        vtkOutputWindow.SetInstance(usual)
    if lines := messages.GetOutput().strip().splitlines():
        raise ValueError(lines[min(1, len(lines) - 1)].split("): ")[-1])
