"""Meshes as the base install reads them: whole, or not at all."""

import re
import sys
from pathlib import Path

import meshio
import numpy as np
import pytest

from nitinol.reliability.data.fields.meshes import companions
from nitinol.reliability.data.fields.reader import read_field
from nitinol.reliability.data.tables import FileOptions
from nitinol.reliability.errors import InputError

FILES = Path(__file__).parent / "meshes"
CUBE = np.array([[x, y, z] for z in (0, 1) for x, y in [(0, 0), (1, 0), (1, 1), (0, 1)]], float)
HEXAHEDRON = (12, range(8))
# No two components are alike, so any other order gives another history.
STRAIN = {"11": 0.008, "22": -0.003, "33": -0.002, "12": 0.001, "13": 0.006, "23": 0.004}


@pytest.fixture(autouse=True)
def without_vtk(monkeypatch, tmp_path):
    for name in ["vtkmodules", *(name for name in sys.modules if name.startswith("vtkmodules."))]:
        monkeypatch.setitem(sys.modules, name, None)
    monkeypatch.chdir(tmp_path)


def array(name, values, names=(), kind="Float64"):
    values = np.array(values)
    named = "".join(f' ComponentName{i}="{text}"' for i, text in enumerate(names))
    width = values.shape[1] if values.ndim == 2 else 1
    text = " ".join(map(str, values.ravel()))
    keys = f'type="{kind}" Name="{name}" NumberOfComponents="{width}"{named}'
    return f"<DataArray {keys}>{text}</DataArray>"


def piece(on_cells="", on_nodes="", cells=(HEXAHEDRON,), points=CUBE):
    lists = {
        "connectivity": [node for _, nodes in cells for node in nodes],
        "offsets": np.cumsum([len(nodes) for _, nodes in cells]),
        "types": [kind for kind, _ in cells],
    }
    return (
        f'<Piece NumberOfPoints="{len(points)}" NumberOfCells="{len(cells)}">'
        f"<Points>{array('', points)}</Points>"
        f"<Cells>{''.join(array(n, v, kind='Int32') for n, v in lists.items())}</Cells>"
        f"<CellData>{on_cells}</CellData><PointData>{on_nodes}</PointData></Piece>"
    )


def saved(name, *parts, kind="UnstructuredGrid"):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(f'<VTKFile type="{kind}"><{kind}>{"".join(parts)}</{kind}></VTKFile>')
    return Path(name)


def series(*entries):
    return saved("all.pvd", *(f"<DataSet {entry}/>" for entry in entries), kind="Collection")


def cycle(name, values, names=()):
    arrays = array(f"{name}_a", [0 * np.array(values)], names) + array(f"{name}_b", [values], names)
    return saved("cycle.vtu", piece(arrays))


def amplitude(*values):
    return array("amplitude", values)


@pytest.mark.parametrize(
    ("name", "flags", "peak", "size"),
    [
        ("faults/01_two_pieces.vtu", [], 0.008, 2),
        ("faults/01_two_pieces_nodes.vtu", [], 0.008, 2),
        ("faults/02_voxel_and_hex.vtu", [], 0.008, 2),
        ("faults/03_named_abaqus_order.vtu", [], (0.0025 + np.hypot(0.0055, 0.006)) / 2, 1),
        ("faults/03_named_row_order.vtu", ["--shear", "tensor"], 0.0015 + 61**0.5 / 2000, 1),
        ("faults/13_ten_components.vtu", ["--shear", "tensor"], 0.004, 1),
        ("faults/14_voxel.vtu", [], 0.004, 1),
        ("faults/14_wedge15.vtu", [], 0.004, 0.5),
        ("faults/15_shell.csv", [], 0.006, None),
        ("faults/15_shell.rpt", [], 0.006, None),
        ("faults/17_ansys_listing.txt", [], 0.00375, 0.025),
        ("faults/17_calculix.dat", [], (0.00225 + np.hypot(0.00525, 0.0006)) / 2, None),
        ("calculix/bar.dat", [], 0.004, 2),
        # CalculiX extrapolates to the nodes with weights that sum to 0.99996.
        ("calculix/bar.pvd", ["--shear", "tensor"], 0.00399985, 2),
    ],
)
def test_files_that_were_misread_or_refused(nitinol, name, flags, peak, size):
    code, read = nitinol("check", FILES / name, *flags)
    assert code == 0
    assert (read["amplitude"][1], read["size"]) == pytest.approx((peak, size))
    assert read["mean_strain"] is None or read["mean_strain"][0] > 0


@pytest.mark.parametrize(
    ("name", "names"),
    [
        ("strain", "ZZ YZ XX ZX YY XY"),
        ("strain", "X Y Z XY YZ XZ"),
        ("E", "Max E11 E22 E33 Mises E12 E13 E23"),
        ("result", "strain_xx strain_xy strain_xz strain_yy strain_yz strain_zz"),
        ("strain", "11 21 31 12 22 32 13 23 33"),
    ],
)
def test_component_names_decide_the_order(name, names):
    def value(text):
        axes = re.findall("[123]", text[-2:].lower().translate(str.maketrans("xyz", "123")))
        return 0.1 if text[0] == "M" else STRAIN["".join(sorted((2 * axes)[:2]))]

    path = cycle(name, [value(text) for text in names.split()], names.split())
    field = read_field(path, shear="tensor", tensor_order="11,22,33,23,13,12")
    assert field.strain_history[0, 1].tolist() == [*STRAIN.values()]


@pytest.mark.parametrize("names", [(), "012345", ("RR", "TT", "ZZ", "RT", "RZ", "TZ")])
def test_an_option_states_the_order_where_names_do_not(nitinol, names):
    path = cycle("LE", [*STRAIN.values()], names)
    stated = read_field(path, shear="tensor", tensor_order="xx yy zz xy xz yz")
    assert stated.strain_history[0, 1].tolist() == [*STRAIN.values()]
    read = nitinol("check", path, "--shear", "tensor", "--tensor-order", "11,22,33,12,13,23")[1]
    assert read["amplitude"][1] == pytest.approx(stated.amplitude[0])
    if "RR" in names:
        with pytest.raises(InputError, match="--tensor-order"):
            read_field(path)
    else:
        assert read_field(path, shear="tensor").strain_history[0, 1, 4:].tolist() == [0.004, 0.006]


@pytest.mark.parametrize("order", ["11,22,33", "11,22,12,21", "11,22,33,12,13", "abaqus", ""])
def test_an_order_that_is_no_tensor_is_refused(order):
    with pytest.raises(InputError, match="no order"):
        read_field(cycle("LE", [*STRAIN.values()]), tensor_order=order)


def test_nine_components_have_no_shears_to_halve():
    path = cycle("LE", [0, 0.006, 0, 0.006, 0, 0, 0, 0, 0])
    assert read_field(path).amplitude == pytest.approx([0.003])
    with pytest.raises(InputError, match="Leave out --shear"):
        read_field(path, shear="engineering")
    with pytest.raises(InputError, match="not a symmetric"):
        read_field(cycle("LE", [0, 0.006, 0, 0, 0, 0, 0, 0, 0]))


@pytest.mark.parametrize("part", ["EE", "plastic "])
def test_components_that_name_a_part_of_the_strain_are_not_read(part):
    with pytest.raises(InputError, match=f"total strain.*'strain_a: {part}11'"):
        read_field(cycle("strain", [*STRAIN.values()], [f"{part}{axes}" for axes in STRAIN]))


def test_components_may_count_from_zero_and_state_their_unit():
    names = [f"{axes} (%)" for axes in ("00", "11", "22", "01", "02", "12")]
    field = read_field(cycle("strain", [*STRAIN.values()], names), shear="tensor")
    assert 100 * field.strain_history[0, 1] == pytest.approx([*STRAIN.values()])


BEAM = {"cells": [HEXAHEDRON, (4, [7, 8, 9])], "points": [*CUBE, [0, 0, 2], [0, 0, 3]]}
# A skin on the solid that is strained less, but swings more.
SKIN = array("LE_a", [[0.02] * 6, [0.0] * 6]) + array("LE_b", [[0.022] * 6, [0.02] * 6])


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ([piece(amplitude(0.004, 0.008))], "2 values, not 1"),
        ([piece(amplitude(0.004), array("u", [1] * 7))], "7 values, not 8"),
        ([piece(amplitude(0.004) + amplitude(0.008))], "several arrays"),
        ([piece(amplitude(0.004)), piece(array("other", [1]))], "only some of its pieces"),
        ([piece(amplitude(0.004), cells=[(12, range(7))])], "has 7 nodes"),
        ([piece(amplitude(0.004), cells=[(12, range(-1, 7))])], "does not exist"),
        ([piece(amplitude(0.004, 0.008), cells=[HEXAHEDRON, (42, range(8))])], "VTK type 42"),
        ([piece(amplitude(0.004, 0.008), cells=[HEXAHEDRON, (99, range(8))])], "VTK type 99"),
        ([piece(amplitude(0.004, 0.003), **BEAM)], "would be lost"),
        ([piece("", amplitude(*[0.004] * 10), **BEAM)], "would be lost"),
        ([piece(amplitude(0.004), array("mean strain", [0.02] * 8))], "is on the nodes"),
        ([piece(array("LE_a", [[0.0] * 7]))], "7 components of 'LE_a'"),
        ([piece(array("LE_a", [[0.0] * 4]))], r"--tensor-order 11,22,33,12\.$"),
        ([piece(SKIN, cells=[HEXAHEDRON, (9, range(4))])], "would be lost"),
        (
            [piece(amplitude(0.004)).replace('"8" NumberOfCells="1', '"0" NumberOfCells="0')],
            "not 0",
        ),
        ([piece(amplitude("0,004"))], "cannot be read"),
    ],
)
def test_nothing_is_lost_without_a_refusal(parts, message):
    with pytest.raises(InputError, match=message):
        read_field(saved("mesh.vtu", *parts))


def test_a_tensor_of_unknown_order_is_only_noted_beside_an_amplitude():
    field = read_field(saved("mesh.vtu", piece(amplitude(0.004) + array("LE_a", [[0.0] * 7]))))
    assert "'LE_a' is not known. It is not read." in field.notes[0]


def test_a_mesh_has_no_rows_to_select():
    with pytest.raises(InputError, match="--where"):
        read_field(FILES / "faults/14_voxel.vtu", options=FileOptions(where={"part": "a"}))


def test_a_series_of_pieces_in_subfolders():
    for step, strain in enumerate([0.01, 0.018]):
        for part in (1, 2):
            arrays = array("LE", [[strain / part, 0, 0, 0, 0, 0]]) + array("SDV21", [step])
            saved(f"steps/{step}_{part}.vtu", piece(arrays, points=CUBE + part))
        sources = [f'<Piece Source="{step}_{part}.vtu"/>' for part in (1, 2)]
        saved(f"steps/{step}.pvtu", *sources, kind="PUnstructuredGrid")
    path = series('timestep="10" file="steps/1.pvtu"', r'timestep="9" file="steps\0.pvtu"')
    field = read_field(path, columns={"martensite": "SDV21"})
    assert field.amplitude == pytest.approx([0.004, 0.002])
    assert field.martensite.tolist() == [[0, 1]] * 2
    assert field.coordinates.tolist() == [[1.5] * 3, [2.5] * 3]
    assert companions(path) == sorted(p.as_posix() for p in Path("steps").iterdir())
    Path("steps/1_2.vtu").unlink()
    with pytest.raises(InputError, match=r"needs the file 'steps/1_2\.vtu'"):
        read_field(path)


@pytest.mark.parametrize(
    ("second", "time", "message"),
    [
        (piece(amplitude(0.008)), 2, "differs between instants"),
        (piece(array("LE", [[0.0] * 6])), 2, "Instant 1 of 2 has no tensor"),
        (piece(amplitude(0.004), cells=[(10, [0, 1, 3, 4])]), 2, "mesh changes"),
        (piece(amplitude(0.008)), 1, "two parts or two instants"),
    ],
)
def test_a_series_that_could_be_misread_is_refused(second, time, message):
    saved("a.vtu", piece(amplitude(0.004)))
    saved("b.vtu", second)
    with pytest.raises(InputError, match=message):
        read_field(series('timestep="1" file="a.vtu"', f'timestep="{time}" file="b.vtu"'))


def test_the_parts_of_one_instant_are_joined():
    saved("a.vtu", piece(amplitude(0.008)))
    saved("b.vtu", piece(amplitude(0.001), points=CUBE + 1))
    path = series('timestep="0" part="0" file="a.vtu"', 'timestep="0" part="1" file="b.vtu"')
    assert read_field(path).amplitude.tolist() == [0.008, 0.001]


@pytest.mark.parametrize("name", ["../a.vtu", r"b\..\..\a.vtu", "C:/a.vtu", "C:a.vtu", "absolute"])
def test_a_mesh_names_no_file_outside_its_folder(name):
    outside = saved("a.vtu", piece(amplitude(0.004))).resolve()
    name = str(outside) if name == "absolute" else name
    for path in (
        saved("in/mesh.pvd", f'<DataSet file="{name}"/>', kind="Collection"),
        saved("in/mesh.pvtu", f'<Piece Source="{name}"/>', kind="PUnstructuredGrid"),
        saved("in/mesh.xdmf", f"<DataItem Format='HDF'>{name}:/data</DataItem>"),
        saved("in/mesh.xmf", f"<DataItem Format='Binary'>{name}</DataItem>"),
    ):
        for use in (companions, read_field):
            with pytest.raises(InputError, match="within its own folder"):
                use(path)


def legacy(kind, data):
    Path("mesh.vtk").write_text(
        "# vtk DataFile Version 5.1\ntitle\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 8 double\n"
        + " ".join(map(str, CUBE.ravel()))
        + "\nCELLS 3 16\nOFFSETS vtktypeint64\n0 8 16\nCONNECTIVITY vtktypeint64\n"
        + "0 1 3 2 4 5 7 6\n0 1 2 3 4 5 6 7\n"
        + f"CELL_TYPES 2\n{kind} 12\nCELL_DATA 2\n{data}"
    )
    return "mesh.vtk"


def test_a_legacy_file_keeps_its_names_and_asks_for_vtk_before_it_loses_a_cell():
    data = "FIELD f 1\nstrain%20amplitude 1 2 double\n0.008 0.001\n"
    assert read_field(legacy(12, data)).amplitude.tolist() == [0.008, 0.001]
    with pytest.raises(InputError, match=r'1 of its 2 cells.*pip install "\.\[vtk\]"'):
        read_field(legacy(11, data))
    names = "METADATA\nCOMPONENT_NAMES\n" + "\n".join(STRAIN) + "\n\n"
    values = " ".join(map(str, [*STRAIN.values()] * 2))
    data = f"FIELD f 2\nE_a 6 2 double\n{'0 ' * 12}\n{names}E_b 6 2 double\n{values}\n{names}"
    field = read_field(legacy(12, data), shear="tensor")
    assert field.strain_history[1, 1].tolist() == [*STRAIN.values()]


def test_lz4_asks_for_vtk():
    text = (FILES / "calculix/bar.1.vtu").read_text().replace("vtkZLib", "vtkLZ4")
    Path("mesh.vtu").write_text(text)
    with pytest.raises(InputError, match=r'LZ4.*pip install "\.\[vtk\]"'):
        read_field("mesh.vtu")


def test_xdmf_loses_no_series_and_finds_its_binary_files_from_elsewhere(monkeypatch, tmp_path):
    cells = [("hexahedron", np.arange(8)[None])]
    mesh = meshio.Mesh(CUBE, cells, cell_data={"amplitude": [[0.004]]})
    meshio.write("mesh.xdmf", mesh, data_format="Binary")
    with meshio.xdmf.TimeSeriesWriter("series.xdmf", "XML") as writer:
        writer.write_points_cells(CUBE, cells)
        writer.write_data(0, cell_data={"amplitude": [np.array([0.004])]})
    text = Path("series.xdmf").read_text()
    collection = re.search(r'<Grid [^>]*"Collection".*</Grid>(?=</Domain>)', text, re.S)[0]
    Path("series.xdmf").write_text(text.replace(collection, 2 * collection))
    with pytest.raises(InputError, match="several grids or series"):
        read_field("series.xdmf")
    monkeypatch.chdir(FILES)
    assert read_field(tmp_path / "mesh.xdmf").amplitude.tolist() == [0.004]


def test_the_faces_of_a_shell_are_not_instants():
    arrays = [
        array(f"LE_{face}_{instant}", [[strain, 0, 0, 0, 0, 0]])
        for face, strains in (("SNEG", (-0.02, -0.024)), ("SPOS", (0.02, 0.028)))
        for instant, strain in zip("ab", strains, strict=True)
    ]
    field = read_field(saved("shell.vtu", piece("".join(arrays), cells=[(9, range(4))])))
    assert (field.amplitude, field.size) == (pytest.approx([0.004]), pytest.approx([1]))
    field.mesh.write(Path("out.vtu"), {"amplitude": field.amplitude})
    assert meshio.read("out.vtu").cell_data["amplitude"][0] == pytest.approx([0.004])
