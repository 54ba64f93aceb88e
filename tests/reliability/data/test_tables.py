"""Files, their layout and their numbers, as seen through a table of lives."""

import zipfile

import openpyxl
import pandas as pd
import pytest
from openpyxl.chart import BarChart, Reference

from nitinol.reliability import FileOptions, InputError, read_lives
from nitinol.reliability.data.tables import sheets

HEAD = "Strain amplitude (%),Cycles,Outcome"
ROWS = "1.25,12500,fracture / 0.6,250000,fracture / 0.4,1e9,runout"
EXPECTED = [(0.0125, 12500, True), (0.006, 250000, True), (0.004, 1e9, False)]
TITLES = HEAD.split(",")
CELLS = [[1.25, 12500, "fracture"], [0.6, 250000, "fracture"], [0.4, 1e9, "runout"]]


def records(lives):
    return list(zip(lives.load, lives.cycles, lives.fractured, strict=True))


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_encodings_and_line_ends(read, encoding, end):
    lines = [f"{HEAD},Lot", *(f"{row},Müller" for row in ROWS.split(" / "))]
    lives = read(end.join(lines).encode(encoding), groups="lot")
    assert records(lives) == EXPECTED
    assert lives.levels == {"Lot": ("Müller",)}
    assert any("Windows-1252" in note for note in lives.notes) == (encoding == "cp1252")


def test_rows_in_two_encodings_share_their_groups(read):
    row = "\n0.4,100,fracture,Müller"
    lives = read(f"{HEAD},Lot{row}".encode() + row.encode("cp1252"), groups="Lot")
    assert lives.levels == {"Lot": ("Müller",)}


def test_another_code_page_is_stated(read):
    content = f"{HEAD},Lot\n0.4,100,fracture,Łódź".encode("cp1250")
    lives = read(content, groups="Lot", options=FileOptions(encoding="cp1250"))
    assert lives.levels == {"Lot": ("Łódź",)}


ORDINARY = {
    "semicolons": "Strain (%);Cycles;Outcome / 1,25;12.500;F / 0,6;250.000;F / 0,4;1,0E+09;RO",
    "commas in titles": "Strain, %;Life, cycles;Result, text / 1,25;12500;F / 0,6;250000;F / "
    "0,4;1e9;RO",
    "tabs": "Strain (%)\tCycles\tOutcome / 1.25\t12,500\tF / 0.6\t250,000\tF / 0.4\t1e9\tRO",
    "quoted": f'{HEAD} / "1.25","12,500","F" / "0.6","250,000","F" / "0.4","1,000,000,000","RO"',
    "quoted decimal commas": f'{HEAD} / "1,25",12500,F / "0,6",250000,F / "0,4",1e9,RO',
    "spaces in thousands": f"{HEAD} / 1.25,12 500,F / 0.6,250\u00a0000,F / 0.4,1'000'000'000,RO",
    "padding": "  STRAIN  AMPLITUDE ( % ) , cycles , OUTCOME  /  1.25 , 12500 ,  Fracture / "
    " 0.6 , 250000 , FRACTURE /  .4 , 1e9 , Run Out ",
    "titles": f"sep=, / Fatigue to one billion cycles / Rate,60,Hz /  / {HEAD} / {ROWS}",
    "comments": f"# one / {HEAD} / # two, at 37 / {ROWS} / // three / Tested in saline by JS",
    "commented header": f"# {HEAD} / {ROWS}",
    "blank rows and columns": ",,,, / ,Strain (%),,Cycles,Outcome, / ,1.25,,12500,F, / ,,,,, / "
    ",0.6,,250000,F, /  / ,0.4,,1e9,RO,",
    "units below": "Strain,Life,Outcome / %,kilocycles, / 1.25,12.5,F / 0.6,250,F / 0.4,1e6,RO",
    "units in brackets": "Strain,Life,Outcome / [%],10^3,(-) / "
    "1.25,12.5,F / 0.6,250,F / 0.4,1e6,RO",
    "no units": f"{HEAD} / -,-,- / {ROWS}",
    "a spreadsheet error": f"ID,{HEAD} / #REF!,1.25,12500,F / b,0.6,250000,F / c,0.4,1e9,RO",
    "units above": "%,kilocycles, / Strain,Life,Outcome / 1.25,12.5,F / 0.6,250,F / 0.4,1e6,RO",
    "range above": "Range,, / Strain (%),Cycles,Outcome / 2.5,12500,F / 1.2,250000,F / 0.8,1e9,RO",
    "repeated header": f"{HEAD} / 1.25,12500,F / {HEAD} / 0.6,250000,F / 0.4,1e9,RO",
    "no bare number in the first row": "ID,Strain,Life,Outcome,Notes / "
    "A,1.25%,12500 cycles,Failed,(retest) / B,0.6 %,250000,Failed, / C,0.4%,>1e9,Runout,Survived",
    "notes": f'{HEAD},Notes / 1.25,12500,F,"kink, then break\nsee photo 3" / 0.6,250000,F,5" '
    'wire / 0.4,1e9,RO,"ran\nto 1,000,000,000"',
    "notes under no title": f"{HEAD} / 1.25,12500,F,kinked / 0.6,250000,F / 0.4,1e9,RO,,odd",
    "numbered with hashes": f"No,{HEAD} / #1,1.25,12500,F / #2,0.6,250000,F / #3,0.4,1e9,RO",
    "N numbers the rows": f"N,{HEAD} / 1,1.25,12500,F / 2,0.6,250000,F / 3,0.4,1e9,RO",
    "a speed": f"Speed (cycles/min),{HEAD} / 3600,1.25,12500,F / 3600,0.6,250000,F / "
    "3600,0.4,1e9,RO",
    "amplitude beside range": f"Strain range (%),{HEAD} / 2.5,1.25,12500,F / 1.2,0.6,250000,F / "
    "0.8,0.4,1e9,RO",
}


@pytest.mark.parametrize("text", ORDINARY.values(), ids=ORDINARY)
def test_an_ordinary_file_reads_as_a_clean_one(read, text):
    lives = read(text)
    assert records(lives) == EXPECTED
    assert lives.exact.tolist() == [True, True, False]


def test_every_row_that_is_passed_over_is_named(read):
    lives = read(f"9,9,9 / {HEAD} / # paused / {HEAD} / {ROWS} / Note: done")
    assert [note.split()[1] for note in lives.notes] == ["1", "3", "4", "8"]


REFUSED = {
    "empty": ("", "is empty", None),
    "header only": (HEAD, "no rows", None),
    "not text": (bytes([0x81, 0x8D, 0xFF] * 9), "--encoding", None),
    "no header": (ROWS, "no header", None),
    "text for a number": (f"{HEAD} / {ROWS} / 0.5,12O00,F", "not a number", 5),
    "a trailing minus": (f"{HEAD},Mean strain (%) / 0.5,100,F,0.1-", "not a number", 2),
    "a name alone": (f"ID,{HEAD} / a,0.5,100,F / Wire 12", "missing", 3),
    "cut short": (f"{HEAD} / {ROWS} / 0.5,12", "outcome is missing", 5),
    "unquoted thousands": (f"{HEAD} / {ROWS} / 0.5,12,500,F", "4 cells", 5),
    "thousands into notes": ("Outcome,Strain (%),N,Notes / F,1,900, / F,0.5,12,500", "runs? on", 3),
    "thousands into a lot": (
        "Outcome,Strain (%),N,Lot,Notes / F,1,900,A, / F,0.5,12,500,B,",
        "6 cells",
        3,
    ),
    "ditto marks": (f'{HEAD},Notes / 1,900,F,wet / 0.6,2000,F," / 0.5,9000,F,"', "ditto", 3),
    "ditto first": (f'Lot,{HEAD} / A,1,900,F / ",0.6,2000,F / ",0.5,9000,F', "ditto", 3),
    "open quote": (f'{HEAD},Notes / 1,900,F,"wet / 0.6,2000,F, / 0.5,9000,F,', "quotation", 2),
    "commented out": (f"ID,{HEAD} / a,1,900,F / #b,0.6,2000,F", "commented out", 3),
    "a number commented out": (f"ID,{HEAD} / 1,1,900,F / #2 bent,0.6,2000,F", "commented out", 3),
    "two tables": (f"{HEAD} / {ROWS} /  / {HEAD},Mode / 1,900,F,LCF", "two tables", 1),
    "side by side": (f"{HEAD},{HEAD} / 1,900,F,1,800,F", "could each be", None),
    "averages": (f"ID,{HEAD} / a,1,900,F / b,1,700,F / Average,1,800,F", "summary", 4),
    "either mark": ("Strain (%);Cycles;Outcome / 1;12.500;F", "--decimal", 2),
    "thousands by a point": (f"{HEAD} / 0.5,12.500,F", "--decimal", 2),
    "a slip in the thousands": (f'{HEAD} / 0.5,"1,0000",F', "--decimal", 2),
}


@pytest.mark.parametrize(("text", "message", "row"), REFUSED.values(), ids=REFUSED)
def test_an_ambiguous_file_is_refused_at_its_place(read, text, message, row):
    with pytest.raises(InputError, match=message) as refusal:
        read(text)
    assert refusal.value.row == row
    assert refusal.value.file.endswith("tests.csv")
    assert refusal.value.remedy


def test_an_assumed_decimal_point_is_noted(read):
    lives = read('Strain (%),Kilocycles,Outcome / 1,"12,500",F')
    assert lives.cycles[0] == 12_500_000
    assert "--decimal" in lives.notes[0]


@pytest.mark.parametrize(("decimal", "cycles"), [("point", 12500), ("comma", 12_500_000)])
def test_the_decimal_mark_can_be_stated(read, decimal, cycles):
    lives = read("Strain (%);Kilocycles;Outcome / 1;12.500;F", options=FileOptions(decimal=decimal))
    assert lives.cycles[0] == cycles


@pytest.mark.parametrize("title", ["Strain (%)", "Strain"])
@pytest.mark.parametrize("decimal", [None, "comma"])
def test_percent_formatted_cells_read_as_they_are_shown(workbook, tmp_path, title, decimal):
    rows = [["", (0.01125, "0.000%"), 900, "F"], ["", (0.006, "0.0%"), 2000, "F"]]
    path = workbook(tmp_path / "a.xlsx", data=[[], ["", title, "Cycles", "Outcome"], *rows])
    assert read_lives(path, options=FileOptions(decimal=decimal)).load.tolist() == [0.01125, 0.006]


@pytest.mark.parametrize("shown", ['0.00"%"', '0.00" %"', r"0.00\%"])
def test_a_percent_sign_that_is_only_printed_scales_nothing(workbook, tmp_path, shown):
    path = workbook(tmp_path / "a.xlsx", data=[TITLES, [(0.15, shown), 900, "F"]])
    assert read_lives(path).load[0] == 0.0015


def test_a_cell_that_lost_its_percent_format_is_refused(workbook, tmp_path):
    rows = [TITLES, [(0.006, "0.0%"), 900, "F"], [0.005, 2000, "F"]]
    with pytest.raises(InputError, match=r"row 3.*same way"):
        read_lives(workbook(tmp_path / "a.xlsx", data=rows))


def test_the_sheet_is_found_or_asked_for(workbook, tmp_path):
    path = workbook(tmp_path / "a.csv", About=[["Strain tests"]], Empty=[], A=[TITLES, *CELLS])
    lives = read_lives(path)
    assert records(lives) == EXPECTED
    assert "Only the sheet 'A'" in lives.notes[0]
    path = workbook(tmp_path / "b.xlsx", A=[TITLES, *CELLS], B=[TITLES, CELLS[0]])
    with pytest.raises(InputError, match=r"'A', 'B'.*--sheet"):
        read_lives(path)
    assert len(read_lives(path, options=FileOptions(sheet="b"))) == 1
    with pytest.raises(InputError, match="no sheet 'C'"):
        read_lives(path, options=FileOptions(sheet="C"))


def test_a_chart_is_no_sheet_and_an_uncomputed_formula_is_missing(workbook, tmp_path):
    path = workbook(tmp_path / "a.xlsx", A=[TITLES, *CELLS])
    book, chart = openpyxl.load_workbook(path), BarChart()
    chart.add_data(Reference(book["A"], 1, 2, 1, 4))
    book.create_chartsheet("Plot").add_chart(chart)
    book.save(path)
    assert records(read_lives(path)) == EXPECTED
    book["A"]["B3"] = "=2*125000"
    book.save(path)
    with pytest.raises(InputError, match=r"row 3.*life is missing"):
        read_lives(path)


def test_files_that_cannot_be_opened(workbook, saved, tmp_path):
    whole = workbook(tmp_path / "a.xlsx", A=[TITLES, *CELLS]).read_bytes()
    with zipfile.ZipFile(tmp_path / "a.docx", "w") as archive:
        archive.writestr("word/document.xml", "<a/>")
    for path in (saved(whole[:900]), tmp_path / "a.docx", tmp_path / "absent.csv", tmp_path):
        with pytest.raises(InputError, match="cannot be"):
            read_lives(path)
    with pytest.raises(InputError, match="empty"):
        read_lives(workbook(tmp_path / "b.xlsx", A=[]))


def test_data_frames():
    frame = pd.DataFrame(CELLS, columns=TITLES, index=[7, 7, 3])
    assert records(read_lives(frame)) == EXPECTED
    flagged = frame.drop(columns="Outcome").assign(Runout=[False, False, True]).convert_dtypes()
    assert records(read_lives(flagged)) == EXPECTED
    with pytest.raises(InputError, match=r"row 2.*life is missing"):
        read_lives(frame.assign(Cycles=[1, None, 3]))
    with pytest.raises(InputError, match="no table"):
        read_lives(CELLS)


def test_limits(read, workbook, tmp_path, monkeypatch):
    with pytest.raises(InputError, match="more than 100000 rows"):
        read(f"{HEAD}\n" + "0.5,100,F\n" * 100_300)
    assert len(read(f"{HEAD} / {ROWS}\n" + ",,\n" * 101_000)) == 3
    with pytest.raises(InputError, match="20000 columns"):
        read(HEAD + ",a" * 20_000 + f" / {ROWS}")
    lots = "".join(f" / 0.5,100,F,{lot}" for lot in range(1001))
    with pytest.raises(InputError, match=r"tests\.csv.*1001 groups.*limit is 1000"):
        read(f"{HEAD},Lot{lots}", groups="Lot")
    with pytest.raises(InputError, match="6 grouping columns"):
        read(f"{HEAD},u,v,w,x,y,z / 0.5,100,F,1,1,1,1,1,1", groups=list("uvwxyz"))
    book = openpyxl.load_workbook(workbook(tmp_path / "a.xlsx", A=[TITLES, *CELLS]))
    book["A"]["XFD9000"] = "stray"
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="XFD9000"):
        read_lives(tmp_path / "a.xlsx")
    monkeypatch.setattr(sheets, "MAX_FILE_BYTES", 50)
    with pytest.raises(InputError, match="larger than the limit"):
        read(f"{HEAD} / {ROWS}")


@pytest.mark.parametrize(
    ("title", "simulated"),
    [("Simulated lives", True), ("In simulated body fluid", False), ("Not simulated", False)],
)
def test_a_file_can_say_that_it_is_simulated(read, title, simulated):
    assert read(f"# {title} / {HEAD} / {ROWS}").simulated == simulated
