"""Headers that run over several rows, and what else a workbook's sheet says of its rows."""

import io
import zipfile

import openpyxl
import pandas as pd
import pytest

from nitinol.reliability import FileOptions, InputError, read_lives
from nitinol.reliability.data.tensile import read_tensile


def test_no_word_above_a_column_is_dropped(tables):
    for name in ("thousands", "peak_to_peak"):
        lives = read_lives(tables / f"{name}.csv", runout=1e7)
        assert lives.load.tolist() == [0.008, 0.006, 0.005]
        assert lives.cycles.tolist() == [21_000, 88_000, 410_000]
    with pytest.raises(InputError, match=r"'Maximum Stress \(MPa\)' is not one"):
        read_lives(tables / "maximum.csv", runout=1e7)
    for name in ("two_row_header", "two_row_simple"):
        lives = read_lives(tables / f"{name}.csv")
        assert lives.load[:3].tolist() == [0.008, 0.006, 0.005]
        assert lives.cycles[:3].tolist() == [2100, 8800, 41000]


RANGES, THOUSANDS = "1.6,21000,F / 1.2,88000,F", "0.8,21,F / 0.6,88,F"
PLAIN, HEAD = "0.8,21000,F / 0.6,88000,F", "Strain (%),Cycles,Result"
ALIKE = {
    "one word, first": f"Peak-to-peak,, / {HEAD} / {RANGES}",
    "one word, ragged": f"P-P / {HEAD} / {RANGES}",
    "unknown words with it": f"Outer fibre range,, / {HEAD} / {RANGES}",
    "one word, later": f",Thousands of, / {HEAD} / {THOUSANDS}",
    "above a blank row": f",Thousands of, / ,, / {HEAD} / {THOUSANDS}",
    "a multiplier above": f",x1000, / {HEAD} / {THOUSANDS}",
    "a power above": f",1000, / {HEAD} / {THOUSANDS}",
    "one word below": f"{HEAD} / ,in thousands, / {THOUSANDS}",
    "below, first": f"{HEAD} / peak to peak,, / {RANGES}",
    "three rows": "Total,Thousands,Test / strain,of cycles,result / range (%),to failure, / "
    "1.6,21,F / 1.2,88,F",
    "and units": f"Peak to,Cycles to, / peak strain,failure,Result / %,, / {RANGES}",
    "below a title": f"Fatigue of wire / Double,, / amplitude,, / {HEAD} / {RANGES}",
    "beside a setting's word": "Test type,,Thousands of, / ,Strain (%),Cycles,Result / "
    "A,0.8,21,F / A,0.6,88,F",
    "beside a date": "Date,Strain range,Thousands of cycles, / tested,(%),to failure,Result / "
    "May,1.6,21,F / May,1.2,88,F",
    "a sentence below": f"{HEAD} / ,counted in lots of one thousand, / {THOUSANDS}",
    "a prefix": "K,, / Cycles,Strain (%),Result / 21,0.8,F / 88,0.6,F",
    "commented": f"# Range,, / # {HEAD} / {RANGES}",
    "repeated": f"Range,, / {HEAD} / 1.6,21000,F / Range,, / {HEAD} / 1.2,88000,F",
    "a wordy note": "Strain,Life,End, / (%),(cycles),, / 0.8,21000,Failed,strain gauge off / "
    "0.6,88000,Failed,",
    "a title": f"Strain life tests / {HEAD} / {PLAIN}",
    "a centred title": f",Rotary bending to 1e9 cycles, / {HEAD} / {PLAIN}",
    "settings": f"Operator,JS,Date / Control mode,Strain / {HEAD} / {PLAIN}",
    "a setting with a number": f"Maximum,500,MPa / {HEAD} / {PLAIN}",
}


@pytest.mark.parametrize("text", ALIKE.values(), ids=ALIKE)
@pytest.mark.parametrize("end", ["\n", "\r\r\n"])
def test_every_layout_gives_the_same_lives(read, text, end):
    lives = read(text.replace(" / ", end).encode())
    assert (lives.load.tolist(), lives.cycles.tolist()) == ([0.008, 0.006], [21000, 88000])
    assert not lives.findings


def test_a_heading_that_text_keeps_in_one_cell_covers_its_parts(read):
    lives = read(
        "Strain (%),,Thousands of cycles to,,Result / Range,Mean,Initiation,Failure, / 1.6,2,9,21,F"
    )
    assert (lives.load[0], lives.mean_strain[0], lives.cycles[0]) == (0.008, 0.02, 21000)


def test_a_heading_over_repeated_titles_covers_them(saved):
    text = (
        "True,,Engineering, / Strain,Stress,Strain,Stress / %,MPa,%,MPa / 0,0,0,0 / 5.83,424,6,400"
    )
    test = read_tensile(saved(text))
    assert (test.strain[1], test.stress_MPa[1]) == (0.06, 400)


def test_a_word_that_may_cover_two_columns_is_asked_about(read):
    with pytest.raises(InputError, match=r"column 'Strain \(%\)'.*could stand over this column"):
        read(f"Peak-to-peak,,, / Stress (MPa),{HEAD} / 900,1.6,21000,F")


def test_a_title_that_may_describe_a_column_is_named(read):
    lives = read(f"Peak-to-peak values from the 2019 tests / {HEAD} / {RANGES}")
    assert [finding.code for finding in lives.findings] == ["words-above-header"]


def test_a_specimen_that_never_ran_is_no_part_of_the_header(read):
    with pytest.raises(InputError, match=r"row 2.*not a number"):
        read(f"ID,{HEAD} / W1,pending,pending, / W2,0.8,21000,F")


def test_merged_cells(workbook, tmp_path):
    rows = [
        ["Wire fatigue"],
        ["Specimen", "Peak-to-peak", "", "Conditions", "", "Outcome"],
        ["", "Stress (MPa)", "Strain (%)", "R", "Cycles", ""],
        ["A", 900, (0.016, "0.0%"), -1, 21000, "F"],
        ["B", 800, (0.012, "0.0%"), 0.1, 88000, "F"],
    ]
    book = openpyxl.load_workbook(path := workbook(tmp_path / "a.xlsx", A=rows))
    for cells in ("A1:F1", "A2:A3", "B2:C2", "D2:E2", "F2:F3"):
        book["A"].merge_cells(cells)
    book.save(path)
    lives = read_lives(path)
    assert (lives.load.tolist(), lives.names) == ([0.008, 0.006], ("A", "B"))
    assert "'Conditions R' varies" in lives.findings[0].message
    assert read_lives(path, options=FileOptions(where={"R": 0.1})).rows == (5,)


def test_a_frame_with_two_rows_of_titles(tables):
    lives = read_lives(pd.read_csv(tables / "two_row_simple.csv", header=[0, 1]))
    assert lives.columns == {
        "strain": "Total Strain Range (%)",
        "life": "Cycles to Failure (Nf)",
        "outcome": "Result",
    }


def test_hidden_rows_are_read_and_counted(workbook, tmp_path):
    rows = [["Lot", *HEAD.split(",")], *([lot, 0.8, 900, "F"] for lot in "ABAB")]
    book = openpyxl.load_workbook(path := workbook(tmp_path / "a.xlsx", About=[["x"]], A=rows))
    for row in (3, 5, 9):
        book["A"].row_dimensions[row].hidden = True
    book["About"].row_dimensions[2].hidden = True
    book.save(path)
    lives = read_lives(path)
    assert (len(lives), lives.findings[0].code) == (4, "hidden-rows")
    assert "2 of the 4 rows" in lives.findings[0].message
    assert "rows 3, 5" in lives.findings[0].message
    assert not read_lives(path, options=FileOptions(where={"Lot": "A"})).findings


def test_an_ods_file_has_merged_cells_and_filtered_rows(saved):
    def row(*cells, more=""):
        typed = 'office:value-type="string"'
        inner = "".join(
            cell
            if cell[0] == "<"
            else f"<table:table-cell {typed}><text:p>{cell}</text:p></table:table-cell>"
            for cell in cells
        )
        return f"<table:table-row {more}>{inner}</table:table-row>"

    merged = (
        '<table:table-cell table:number-columns-spanned="2" office:value-type="string">'
        "<text:p>Range</text:p></table:table-cell><table:covered-table-cell/>"
    )
    rows = row(merged) + row("Stress (MPa)", *HEAD.split(",")) + row("900", "1.6", "900", "F")
    rows += row("800", "1.2", "990", "F", more='table:visibility="filter"')
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet><table:table "
            f'table:name="A">{rows}</table:table></office:spreadsheet></office:body>'
            "</office:document-content>",
        )
    lives = read_lives(saved(content.getvalue(), "a.ods"))
    assert lives.load.tolist() == [0.008, 0.006]
    assert "1 of the 2 rows" in lives.findings[0].message
