"""Files that VTK and CalculiX write, against what VTK itself finds in them."""

import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from nitinol.reliability.data.fields.reader import read_field
from nitinol.reliability.errors import InputError

vtk = pytest.importorskip("vtk")
support = pytest.importorskip("vtkmodules.util.numpy_support")

FILES = Path(__file__).parent / "meshes"
STRETCH = np.array([[2, 0.3, 0], [0.1, 1, 0.5], [0.4, 0, 3]])
STRAIN = {"XX": 0.008, "YY": -0.003, "ZZ": -0.002, "XY": 0.001, "XZ": 0.006, "YZ": 0.004}
# ccx2paraview changes its grid while a thread still writes it, and can crash unless it waits.
CONVERT = """
import threading
from ccx2paraview import Converter

start = threading.Thread.start
threading.Thread.start = lambda thread: (start(thread), thread.join())
Converter("bar.frd", ["vtu"]).run()
"""
# The volume or area of each type's parametric cell.
SIZES = {
    1 / 2: (5, 22, 34, 69, 76, 13, 26, 31, 32, 73, 80),
    1: (8, 9, 23, 28, 30, 70, 77, 11, 12, 25, 29, 33, 72, 79),
    1 / 6: (10, 24, 71, 78),
    1 / 3: (14, 27),
}


@pytest.fixture(autouse=True)
def in_scratch(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)


def blocks(*kinds, order=3):
    """Unit cubes, cut into cells of these types and sheared, with an amplitude on each cell."""
    joined = vtk.vtkAppendFilter()
    for kind in kinds:
        source = vtk.vtkCellTypeSource()
        source.SetCellType(kind)
        source.SetCellOrder(order)
        source.SetBlocksDimensions(3, 2, 2)
        source.SetOutputPrecision(vtk.vtkAlgorithm.DOUBLE_PRECISION)
        joined.AddInputConnection(source.GetOutputPort())
    joined.Update()
    grid = joined.GetOutput()
    grid.GetPointData().Initialize()
    points = support.vtk_to_numpy(grid.GetPoints().GetData())
    points[:] = points @ STRETCH
    add(grid, "amplitude", np.linspace(0.008, 0.001, grid.GetNumberOfCells()))
    return grid


def add(grid, name, values, names=()):
    array = support.numpy_to_vtk(values, deep=True)
    array.SetName(name)
    for index, component in enumerate(names):
        array.SetComponentName(index, component)
    grid.GetCellData().AddArray(array)


def labelled(grid):
    labels = vtk.vtkStringArray()
    labels.SetName("Elset name")
    for cell in range(grid.GetNumberOfCells()):
        labels.InsertNextValue("crown α" if cell < 5 else "strut")
    grid.GetCellData().AddArray(labels)
    count = grid.GetNumberOfCells()
    add(grid, "strain a", np.zeros((count, 6)), STRAIN)
    add(grid, "strain b", np.tile([*STRAIN.values()], (count, 1)), STRAIN)
    return grid


def written(writer, grid, name, *settings):
    writer.SetInputData(grid)
    writer.SetFileName(name)
    for setting in settings:
        getattr(writer, setting)()
    assert writer.Write()
    return name


def reread(path):
    reader = vtk.vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


def volumes(grid):
    sizes = vtk.vtkCellSizeFilter()
    sizes.SetInputData(grid)
    sizes.Update()
    return np.abs(support.vtk_to_numpy(sizes.GetOutput().GetCellData().GetArray("Volume")))


def assert_whole(field, grid):
    amplitudes = support.vtk_to_numpy(grid.GetCellData().GetArray("amplitude"))
    assert field.amplitude == pytest.approx(amplitudes)
    assert field.size == pytest.approx(volumes(grid), rel=1e-5)
    assert field.strain_history[-1, 1] == pytest.approx([*STRAIN.values()])
    assert (field.region_of(4), field.region_of(5)) == ("crown α", "strut")


@pytest.mark.parametrize("compressor", ["None", "ZLib", "LZMA", "LZ4"])
@pytest.mark.parametrize(
    "settings",
    [
        ["SetDataModeToAscii"],
        ["SetDataModeToBinary", "SetHeaderTypeToUInt64"],
        ["SetDataModeToBinary", "SetByteOrderToBigEndian"],
        ["SetDataModeToAppended", "EncodeAppendedDataOn"],
        ["SetDataModeToAppended", "EncodeAppendedDataOff"],
        ["EncodeAppendedDataOff", "SetHeaderTypeToUInt64", "SetByteOrderToBigEndian"],
    ],
    ids="-".join,
)
def test_every_encoding_of_a_vtu_file(compressor, settings):
    grid, writer = labelled(blocks(12, 24, 26)), vtk.vtkXMLUnstructuredGridWriter()
    writer.SetBlockSize(1024)
    name = written(writer, grid, "mesh.vtu", f"SetCompressorTypeTo{compressor}", *settings)
    assert_whole(read_field(name, shear="tensor"), grid)
    Path(name).write_bytes(Path(name).read_bytes()[:-200])
    with pytest.raises(InputError, match="cannot be read"):
        read_field(name, shear="tensor")


@pytest.mark.parametrize("form", ["SetFileTypeToASCII", "SetFileTypeToBinary"])
@pytest.mark.parametrize("version", [42, 51])
def test_legacy_files_that_meshio_cannot_read(form, version, capfd):
    grid, writer = labelled(blocks(12, 26, 72)), vtk.vtkUnstructuredGridWriter()
    writer.SetFileVersion(version)
    assert_whole(read_field(written(writer, grid, "mesh.vtk", form), shear="tensor"), grid)
    Path("mesh.vtk").write_bytes(Path("mesh.vtk").read_bytes()[:-600])
    with pytest.raises(InputError, match="cannot be read"):
        read_field("mesh.vtk", shear="tensor")
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(("size", "kind"), [(s, k) for s, kinds in SIZES.items() for k in kinds])
def test_every_type_of_cell_has_its_size_and_is_written_back(size, kind):
    cell = vtk.vtkGenericCell()
    cell.SetCellType(kind)
    if kind > 60:
        cell = blocks(kind).GetCell(0)
    count = cell.GetNumberOfPoints()
    nodes = np.reshape(cell.GetParametricCoords()[: 3 * count], (count, 3))
    grid, points = vtk.vtkUnstructuredGrid(), vtk.vtkPoints()
    points.SetData(support.numpy_to_vtk(2 * nodes, deep=True))
    grid.SetPoints(points)
    grid.InsertNextCell(kind, count, range(count))
    add(grid, "amplitude", np.array([0.004]))
    field = read_field(written(vtk.vtkXMLUnstructuredGridWriter(), grid, "mesh.vtu"))
    assert field.size == pytest.approx([size * 2 ** cell.GetCellDimension()])
    field.mesh.write(Path("risk.vtu"), {"rank": np.array([1])})
    back = reread("risk.vtu")
    assert (back.GetCellType(0), back.GetCellData().GetArray("rank").GetValue(0)) == (kind, 1)
    assert [back.GetCell(0).GetPointId(i) for i in range(count)] == [*range(count)]


@pytest.mark.parametrize("name", ["mesh.vtu", "mesh.pvtu"])
@pytest.mark.parametrize("pieces", [3, 14])
def test_pieces_with_ghost_cells_or_with_no_cells_count_each_cell_once(name, pieces):
    grid, parallel = labelled(blocks(12)), name.endswith("pvtu")
    cutter = vtk.vtkExtractUnstructuredGridPiece()
    cutter.SetInputData(grid)
    writer = vtk.vtkXMLPUnstructuredGridWriter() if parallel else vtk.vtkXMLUnstructuredGridWriter()
    writer.SetInputConnection(cutter.GetOutputPort())
    writer.SetNumberOfPieces(pieces)
    writer.SetGhostLevel(1)
    if parallel:
        writer.SetEndPiece(pieces - 1)
        writer.SetUseSubdirectory(True)
    writer.SetFileName(name)
    assert writer.Write()
    field = read_field(name, shear="tensor")
    assert np.sort(field.amplitude) == pytest.approx(np.linspace(0.001, 0.008, 12))
    assert field.size.sum() == pytest.approx(volumes(grid).sum(), rel=1e-5)
    assert "Ghost cells" in field.notes[0]


@pytest.mark.parametrize("path", sorted(FILES.glob("faults/*.vtu")), ids=lambda path: path.name)
def test_the_files_that_were_misread_have_the_volume_that_vtk_finds(path):
    assert read_field(path, shear="tensor").size.sum() == pytest.approx(volumes(reread(path)).sum())


@pytest.mark.skipif(not shutil.which("ccx"), reason="needs CalculiX")
def test_calculix_writes_tensor_shears_to_its_listing_and_through_ccx2paraview():
    """Simple shear γ in the xz plane has principal strains ±γ/2, so 0.012 has amplitude 0.003."""
    pytest.importorskip("ccx2paraview")
    deck = (FILES / "calculix/bar.inp").read_text()
    deck = deck.replace("3, 6, 9, 12\n", "7, 8, 9, 10, 11, 12\n").replace(
        "HELD, 1, 1", "NALL, 1, 3"
    )
    Path("bar.inp").write_text(deck.replace("0.036", "0.032"))
    for command in (["ccx", "bar"], [sys.executable, "-c", CONVERT]):
        subprocess.run(command, check=True, capture_output=True)
    for field in (read_field("bar.dat"), read_field("bar.pvd", shear="tensor")):
        assert field.amplitude == pytest.approx(np.full(len(field), 0.003), rel=1e-4)
        assert field.strain_history[0, 1] == pytest.approx([0, 0, 0, 0, 0.016, 0], abs=1e-6)
        assert field.size.sum() == pytest.approx(2)
