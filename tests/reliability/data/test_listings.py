"""Solvers' listings, and the section points of shells."""

from pathlib import Path

import pandas as pd
import pytest

from nitinol.reliability.data.fields.reader import read_field
from nitinol.reliability.data.tables import FileOptions
from nitinol.reliability.errors import InputError

FILES = Path(__file__).parent / "meshes"


@pytest.fixture
def read(tmp_path):
    def from_text(text, **options):
        (tmp_path / "field.txt").write_text(text, encoding="utf-8")
        return read_field(tmp_path / "field.txt", **options)

    return from_text


@pytest.mark.parametrize(
    "text",
    [
        "element,section point,amplitude,mean strain,EVOL\n"
        "7,1,0.0041,-0.02,2\n7,5,0.004,0.02,2\n3,1,0.001,-0.01,1\n3,5,0.002,-0.03,1\n",
        "element,section point,amplitude,mean strain,IVOL\n"
        "7,1,0.0041,-0.02,1\n3,1,0.001,-0.01,0.5\n7,5,0.004,0.02,1\n3,5,0.002,-0.03,0.5\n",
        "element,amplitude (SNEG),amplitude (SPOS),mean_SNEG,mean_SPOS,IVOL\n"
        "7,0.0041,0.004,-0.02,0.02,2\n3,0.001,0.002,-0.01,-0.03,1\n",
        "element,amp top (%),amp mid (%),amp bottom (%),mean top (%),mean mid (%),mean bottom (%),"
        "volume (mm3)\n7,0.41,0,0.4,-2,0,2,2\n3,0.1,0,0.2,-1,-2,-3,1\n",
    ],
)
def test_a_shell_counts_its_worst_section_point_and_its_size_once(read, text):
    field = read(text)
    assert field.amplitude == pytest.approx([0.0041, 0.002])
    assert field.mean_strain == pytest.approx([0.02, -0.03])
    assert (field.size.tolist(), field.label(1)) == ([2, 1], "element 3")


def test_a_face_can_be_chosen_by_name(read):
    text = "amp inner,amp outer,mean inner,mean outer\n0.002,0.006,-0.01,0.01\n"
    assert read(text).amplitude.tolist() == [0.006]
    assert read(text, columns={"amplitude": "amp inner"}).amplitude.tolist() == [0.002]


def test_rows_that_no_number_tells_apart_are_not_merged(read):
    rows = "".join(f"1,{face},0.004,1\n" for face in ("SNEG", "SPOS") * 2)
    assert read(f"element,section point,amplitude,volume\n{rows}").size.sum() == 4


def test_the_two_faces_of_one_frame_are_no_cycle(read):
    with pytest.raises(InputError, match="Section points"):
        read("LE11 SNEG,LE22 SNEG,LE12 SNEG,LE11 SPOS,LE22 SPOS,LE12 SPOS\n-0.01,0,0,0.01,0,0\n")
    first, second = (FILES / "faults/15_shell.rpt").read_text().split("Increment     20")
    with pytest.raises(InputError, match="exactly once"):
        read(f"{first}Increment     20{second.replace('SPOS', 'Mid')}")


def test_a_report_keeps_the_size_and_coordinates_that_section_points_share(read):
    field = read(
        "Field Output Report, written Mon\n"
        "Loc 1 : Integration point values at shell < A > from source 1 : SNEG, (fraction = -1.0)\n"
        "Loc 2 : Integration point values at shell < A > from source 1 : SPOS, (fraction = 1.0)\n"
        "Loc 3 : Integration point values from source 1\n"
        "Element Label   Int   IVOL   COORD.COOR1   COORD.COOR2   amp.Max. Prin   amp.Max. Prin\n"
        "                 Pt   @Loc 3   @Loc 3   @Loc 3   @Loc 1   @Loc 2\n"
        "1   1   0.5   3.   4.   0.004   0.002\n"
    )
    assert (field.amplitude.tolist(), field.size.tolist()) == ([0.004], [0.5])
    assert field.coordinates.tolist() == [[3, 4, 0]]


def page(rows, titles="ELEM     VOLU         AMP", step=""):
    return (
        "1\n *** ANSYS ***\n 00000000  VERSION=WINDOWS x64\n\n"
        f"  ***** POST1 ELEMENT TABLE LISTING *****\n{step}\n"
        f"    STAT     CURRENT\n    {titles}\n{rows}"
    )


def test_an_ansys_listing_of_several_pages(read):
    extremes = "\n MINIMUM VALUES\n ELEM          1            2\n VALUE   0.5     -0.4E-02\n"
    first = page("       1  0.50000      0.20000E-02\n")
    field = read(first + page("       2  0.15000E+01-0.40000E-02\n") + extremes)
    assert (field.amplitude.tolist(), field.size.tolist()) == ([0.002, 0.004], [0.5, 1.5])
    assert len(read(first + " *** NOTE ***\n  Two rows.\n       2  1.5  0.004\n")) == 2
    for other, message in [
        (first, "ELEM 1 twice"),
        (page("       2  0.5  ***********\n"), "does not hold 3 numbers"),
        (page("********  0.5  0.004\n"), "does not hold 3 numbers"),
        (page("       2  0.5  0.1\n", "ELEM VOLU MEAN"), "different columns"),
    ]:
        with pytest.raises(InputError, match=message):
            read(first + other)


def test_the_load_steps_of_an_ansys_listing_are_instants(read):
    pages = [
        page(f"  5  0.0  0.0  {shear}\n", "NODE EPTOX EPTOY EPTOXY", f"LOAD STEP= {n}  SUBSTEP= 1")
        for n, shear in enumerate([0.0, 0.012])
    ]
    assert read("".join(pages)).amplitude == pytest.approx([0.003])


def test_a_calculix_listing_counts_overlapping_sets_once_and_may_not_be_cut(read):
    text = (FILES / "calculix/bar.dat").read_text()
    field = read(text + text.replace("EALL", "APEX"))
    assert (len(field), field.size.sum()) == (16, 2)
    assert field.stress_history[0, :, 0] == pytest.approx([600, 1080])
    assert field.coordinates.mean(axis=0) == pytest.approx([1, 0.5, 0.5])
    for broken, message in [
        (text[: text.rindex("1.800000E-02")], "does not hold 8 numbers"),
        (text.replace("0.2000000E+01", "0.1000000E+01"), "two values at the same time"),
        (text.replace(" strains", " mechanical strains"), "total strain"),
    ]:
        with pytest.raises(InputError, match=message):
            read(broken)


def test_rows_are_selected_in_listings_frames_and_large_tables(read):
    second = FileOptions(where={"element": 2})
    assert read_field(FILES / "calculix/bar.dat", options=second).size.sum() == 1
    frame = pd.DataFrame({"element": [1, 2] * 3000, "amplitude": 0.004, "volume": 1 / 3})
    assert len(read_field(frame, options=second)) == 3000
    assert len(read(frame.to_csv(index=False), options=second)) == 3000
