"""Fields as solvers and people save them."""

import meshio
import numpy as np
import pandas as pd
import pytest

from nitinol.reliability.data.fields import bulk
from nitinol.reliability.data.fields.meshes.cells import Cells
from nitinol.reliability.data.fields.reader import read_field
from nitinol.reliability.errors import InputError

CUBE = np.array([[x, y, z] for z in (0, 1) for x, y in [(0, 0), (1, 0), (1, 1), (0, 1)]], float)


@pytest.fixture
def read(tmp_path):
    def from_text(text, name="field.csv", **options):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return read_field(tmp_path / name, **options)

    return from_text


def test_the_confluent_exports_are_read_as_saved(confluent_file):
    confluent = read_field(confluent_file)
    assert len(confluent) == 9928
    assert 16 * confluent.size.sum() == pytest.approx(176.2935, rel=1e-6)
    assert confluent.amplitude.max() == pytest.approx(0.00782284)
    report = read_field(str(confluent_file).replace(".ivol.csv", ".rpt"))
    assert report.size is None
    assert report.amplitude == pytest.approx(confluent.amplitude, rel=1e-4)
    assert report.mean_strain == pytest.approx(confluent.mean_strain, rel=1e-4, abs=1e-9)


@pytest.mark.parametrize(
    "text",
    [
        "amplitude,mean_strain,volume\n0.004,0.01,0.5\n-0.002,0.02,1.5\n",
        "Strain amplitude (%);Mean strain (%);Volume (mm³)\n0,4;1;0,5\n0,2;2;1,5\n",
        "strain range\tmean\tIVOL\n0.8\t1\t0.5\n0.4\t2\t1.5\n",
        "# Run 4\nAlternating strain,Mean strain,Volume\n"
        "µε,µε,m^3\n4000,10000,5e-10\n2000,20000,1.5e-9\n",
        "amplitude,mean strain,volume\n0.4%,1%,0.5\n0.2%,2%,1.5\n",
        "amplitude (%);mean (%);volume\n0,4;1;5.000e-01\n0,2;2;1.500e+00\n",
        "Δε/2 (%),mean strain (%),VOLU\n0.4,1,0.5\n0.2,2,1.5\n",
        "amplitude (half range),mean strain,volume\n0.004,0.01,0.5\n0.002,0.02,1.5\n",
    ],
)
def test_tables_in_several_styles(read, text):
    field = read(text)
    assert field.amplitude == pytest.approx([0.004, 0.002])
    assert field.mean_strain == pytest.approx([0.01, 0.02])
    assert field.size == pytest.approx([0.5, 1.5])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("amplitude,volume\n0.07,1\n", "--unit amplitude"),
        ("amplitude (%),mean strain,volume\n0.4,0.1,1\n", "--unit mean_strain"),
        ("amplitude,volume\n0.004,1e-10\n", "--unit volume"),
        ("amplitude,volume (litres)\n0.004,1\n", "--unit volume"),
        ("amplitude,volume\n0.004,1\n0.003,-1\n", "row 3.*negative"),
        ("amplitude,volume\n0.004,1\n,1\n", "row 3.*missing"),
        ("amplitude (fraction),volume\n0.4,1\n", "beyond 25 %"),
        ("amplitude,volume\n0,1\n", "zero"),
        ("strain,volume\n0.004,1\n", "--column amplitude"),
        ("amplitude,frame,volume\n0.004,1,1\n0.004,2,1\n", "several instants"),
        ("E11_a,E22_a,E12_a,E11_b,E22_b,E12_b\n0,0,0,0.001,0,0.004\n", "--shear"),
        ("EE11_a,EE22_a,EE12_a,EE11_b,EE22_b,EE12_b\n0,0,0,0.001,0,0\n", "total strain"),
        ("E11_mean,E22_mean,E12_mean,E11_amp,E22_amp,E12_amp\n.02,0,0,.004,0,0\n", "could each"),
        (
            "elastic e11,elastic e22,elastic e12,plastic e11,plastic e22,plastic e12\n"
            "0.004,0,0,0,0,0\n",
            "total strain",
        ),
        ("E11_a,E22_a,E12_a,E11_b,E22_b\n0,0,0,0.001,0\n", "instant 'b'"),
        ("node,frame,LE11,LE22,LE12\n1,1,0,0,0\n1,2,0.01,0,0\n2,1,0,0,0\n", "row 4.*exactly once"),
    ],
)
def test_what_could_be_misread_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_the_coupon_chooses_between_areas_and_volumes(read):
    text = "amplitude,volume,area,region\n0.004,1,2,Apex\n0.003,1,0,strut\n0.002,1,0,apex\n0,1,0,\n"
    field = read(text, measure="area")
    assert (field.measure, field.size.tolist()) == ("area", [2, 0, 0, 0])
    assert [field.region_of(i) for i in range(4)] == ["Apex", "strut", "Apex", "unlabelled"]


@pytest.mark.parametrize(
    "axes",
    [
        "x (mm),y (mm),z (mm)",
        "X,Y,Z",
        "COORD1,COORD2,COORD3",
        "COORD.COOR1,COORD.COOR2,COORD.COOR3",
        "X Location (m),Y Location (m),Z Location (m)",
        "Points:0,Points:1,Points:2",
        "centroid_x_mm,centroid_y_mm,centroid_z_mm",
    ],
)
def test_a_table_keeps_its_coordinates(read, axes):
    field = read(f"amplitude,{axes}\n0.004,1,2,3\n0.003,4,5,-6\n")
    assert field.coordinates.tolist() == [[1, 2, 3], [4, 5, -6]]


def test_two_coordinates_are_a_plane_and_faulty_ones_only_a_note(read):
    assert read("y,x,amplitude\n1,2,0.004\n").coordinates.tolist() == [[2, 1, 0]]
    for axes, cells in [("x,y", "1,"), ("x,y", "1,top"), ("x,z", "1,2"), ("x (m),y (mm)", "1,2")]:
        field = read(f"amplitude,volume,{axes}\n0.004,1,{cells}\n")
        assert field.coordinates is None
        assert "coordinates are not read" in field.notes[-1]


def test_tensors_by_column_and_by_row_agree(read):
    """Pure shear γ has principal strains ±γ/2, so a swing of 0.012 has the amplitude 0.003."""
    wide = read(
        "node,LE11_dia,LE22_dia,LE12_dia,LE11_sys,LE22_sys,LE12_sys\n"
        "7,0.02,-0.01,0,0.028,-0.014,0\n3,0,0,0,0,0,0.012\n"
    )
    long = read(
        "node,instant,strain_xx,strain_yy,strain_xy\n"
        "7,a,0.02,-0.01,0\n3,a,0,0,0\n3,b,0,0,0.006\n7,b,0.028,-0.014,0\n",
        shear="tensor",
    )
    for field in (wide, long):
        assert field.amplitude == pytest.approx([0.004, 0.003])
        assert field.mean_strain[0] == pytest.approx(0.024)
        assert field.label(1) == "node 3"


def test_an_abaqus_report_of_two_frames_and_two_parts(read):
    def frame(number, strain):
        tables = "".join(
            f"Field Output reported at integration points for part: {part}\n\n"
            "   Element Label             Int            IVOL         LE.LE11         LE.LE22"
            "         LE.LE12\n                              Pt          @Loc 1\n" + "-" * 90 + "\n"
            f"               1               1     2.00000E-03     {scale * strain:E}    0.    0.\n"
            "\n  Minimum      2.E-03   0.   0.   0.\n      At Element   1   1   1   1\n"
            "          Int Pt   1   1   1   1\n\n           Total     2.E-03  0.  0.  0.\n\n"
            for part, scale in (("RING-1", 1), ("BRIDGE-1", 0.5))
        )
        return (
            "*" * 80 + "\nField Output Report, written Mon\n\n   Step: Pulse\n"
            f"   Frame: Increment      {number}: Step Time = 1.0\n\n{tables}"
        )

    field = read(frame(1, 0.01) + frame(2, 0.018), "field.rpt")
    assert field.amplitude == pytest.approx([0.004, 0.002])
    assert field.size == pytest.approx([0.002, 0.002])
    assert field.region_names == ("RING-1", "BRIDGE-1")
    with pytest.raises(InputError, match="same points twice"):
        read(frame(1, 0.01) + frame(2, 0.018) * 2, "field.rpt")


def test_an_abaqus_csv_report_whose_steps_end_in_the_same_frame(read):
    title = (
        "ODB Name,Step,Frame,Part Instance Name, Element Label, IntPt,X,Y,Z,Section Name,"
        "Material Name,Section Point, IVOL, LE-LE11, LE-LE22, LE-LE12, S-S11, S-S22, S-S12, SDV21\n"
    )
    text = "".join(
        title
        + "".join(
            f'C:/a.odb,{step},Increment 9: Step Time = 1.000,"{part}", 1, 1, 0., 0., 0.,"s","m","",'
            f" 2.E-03, {scale * strain:E}, 0., 0., {stress}, 0., 0., {stress / 1000}\n"
            for part, scale in (("RING-1", 1), ("BRIDGE-1", 0.5))
        )
        for step, strain, stress in (("Systole", 0.01, 200), ("Diastole", 0.018, 400))
    )
    field = read(text, columns={"martensite": "sdv21"})
    assert field.amplitude == pytest.approx([0.004, 0.002])
    assert field.region_names == ("RING-1", "BRIDGE-1")
    assert field.martensite.tolist() == [[0.2, 0.4]] * 2
    assert field.stress_history[0, :, 0].tolist() == [200, 400]
    with pytest.raises(InputError, match="no column 'SDV2'"):
        read(text, columns={"martensite": "SDV2"})


def test_the_names_of_ansys(read):
    field = read(
        "element,load step,VOLU,EPTOX,EPTOY,EPTOZ,EPTOXY,EPTOYZ,EPTOXZ,SX,SY,SXY\n"
        "5,3,0.5,0,0,0,0,0,0,10,20,0\n5,4,0.5,0,0,0,0,0.012,0,30,40,0\n"
    )
    assert (field.amplitude, field.size) == (pytest.approx([0.003]), [0.5])
    assert field.stress_history[0, 1, :2].tolist() == [30, 40]


@pytest.mark.parametrize(
    ("kind", "corners", "size"),
    [
        (12, range(8), 1),
        (13, [0, 1, 3, 4, 5, 7], 1 / 2),
        (14, [0, 1, 2, 3, 6], 1 / 3),
        (24, [0, 1, 3, 4, *[0] * 6], 1 / 6),
    ],
)
def test_cell_volumes_follow_the_determinant(kind, corners, size):
    stretch = np.array([[2, 0.3, 0], [0.1, 1, 0.5], [0.4, 0, 3]])
    found = Cells(np.array([kind]), np.array([len(corners)]), np.array(corners)).sizes(
        CUBE @ stretch
    )
    assert found == pytest.approx(size * np.linalg.det(stretch))


@pytest.mark.parametrize("name", ["mesh.vtu", "mesh.xdmf", "mesh.vtk"])
def test_results_on_cells(tmp_path, name):
    cells = [("triangle", [[0, 1, 2]]), ("tetra", [[0, 1, 3, 4], [1, 2, 3, 6]])]
    data = {"strain_amplitude": [[0.003], [0.004, 0.002]], "region": [[0], [1, 2]]}
    meshio.write(tmp_path / name, meshio.Mesh(2 * CUBE, cells, cell_data=data))
    field = read_field(tmp_path / name)
    assert field.amplitude == pytest.approx([0.004, 0.002])
    assert (field.measure, field.region_names) == ("volume", ("1", "2"))
    assert field.size == pytest.approx([8 / 6, 8 / 6])
    assert field.coordinates[0] == pytest.approx([0.5, 0.5, 0.5])
    data["strain_amplitude"][0] = [0.009]
    meshio.write(tmp_path / name, meshio.Mesh(2 * CUBE, cells, cell_data=data))
    with pytest.raises(InputError, match="load that would be lost"):
        read_field(tmp_path / name)


def test_a_time_series_on_the_nodes_of_a_surface(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with meshio.xdmf.TimeSeriesWriter("series.xdmf") as writer:
        writer.write_points_cells(CUBE[:4] / 1000, [("quad", np.array([[0, 1, 2, 3]]))])
        for time, strain in enumerate([0.01, 0.018, 0.012]):
            tensor = np.tile([0, 0, 0, strain, 0, 0], (4, 1))
            writer.write_data(time, point_data={"Strain": tensor})
    with pytest.raises(InputError, match="metres"):
        read_field("series.xdmf")
    field = read_field("series.xdmf", units={"length": "m"})
    assert field.strain_history[0, :, 1] == pytest.approx([0.01, 0.018, 0.012])
    assert field.amplitude == pytest.approx(np.full(4, 0.004))
    assert (field.measure, field.size.sum()) == ("area", pytest.approx(1.0))


@pytest.mark.parametrize("name", ["broken.vtu", "broken.xdmf", "job.odb"])
def test_a_file_that_cannot_be_read_says_so(read, name):
    with pytest.raises(InputError, match="cannot be read"):
        read("<VTKFile", name)


@pytest.mark.parametrize(("delimiter", "decimal"), [(",", "."), (";", ",")])
def test_a_large_table_reads_as_its_frame_and_names_a_bad_row(read, delimiter, decimal):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame({"element": range(4000), "amplitude": 0.005 * rng.random(4000)})
    frame = frame.assign(volume=rng.random(4000), region=rng.choice(["a", "NA"], 4000), note="x")
    text = "Title\n" + frame.to_csv(sep=delimiter, decimal=decimal, index=False)
    large, expected = read(text), read_field(frame)
    assert large.amplitude == pytest.approx(expected.amplitude, rel=1e-12)
    assert large.size == pytest.approx(expected.size, rel=1e-12)
    assert large.region_names == expected.region_names
    assert np.array_equal(large.region, expected.region)
    with pytest.raises(InputError, match=r"row 4003.*missing"):
        read(text + delimiter.join(["4000", "", "1", "a", "x"]))
    with pytest.raises(InputError, match=r"row 4003.*6 cells"):
        read(text + delimiter.join(["4000", "0", "0", "1", "a", "x"]))


def test_too_many_rows_are_refused_from_the_size_of_the_file(tmp_path):
    path = tmp_path / "huge.csv"
    with path.open("wb") as file:
        file.write(b"amplitude,volume\n" + b"0.004,1\n" * 20_000)
        file.truncate(30 * bulk.MAX_POINTS)
    with pytest.raises(InputError, match="more than 20000000 rows"):
        read_field(path)
