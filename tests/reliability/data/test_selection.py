"""Selecting rows by a column's value."""

import pandas as pd
import pytest

from nitinol.reliability import FileOptions, InputError, read_lives
from nitinol.studies.sections.life import reading
from nitinol.studies.sections.life.settings import LivesFile

TESTS = (
    "Lot,R,Temperature,Valid,Strain (%),Cycles,Outcome / 1.1,0.10,36.8 °C,TRUE,0.8,100,F / "
    "1.10,-1,22,TRUE,0.7,200,F /  / 2,0.1,37.2,FALSE,0.6,300,F / 2,-1.0,37,,n/a,n/a,not tested"
)


@pytest.mark.parametrize(
    ("where", "rows"),
    [
        ({"r": 0.1}, (2, 5)),
        ({"R": "0,1"}, (2, 5)),
        ({"Lot": "1.1"}, (2,)),
        ({"Lot": ["1.1", "1.10"]}, (2, 3)),
        ({"valid": "true"}, (2, 3)),
        ({"Temperature": "36..38", "Valid": ["true", "false"]}, (2, 5)),
    ],
)
def test_only_the_selected_rows_are_read(read, where, rows):
    lives = read(TESTS, options=FileOptions(where=where))
    assert lives.rows == rows
    assert lives.cycles.tolist() == [{2: 100, 3: 200, 5: 300}[row] for row in rows]
    assert f"Only {len(rows)} of 4 rows are read" in lives.notes[0]


def test_a_selection_of_nothing_is_refused(read):
    with pytest.raises(InputError, match="No row has '3'") as refusal:
        read(TESTS, options=FileOptions(where={"Lot": 3}))
    assert refusal.value.choices[-1].settings == {"where": {"Lot": "2"}}
    with pytest.raises(InputError, match="In no row 'Lot' is '2' and 'Valid' is 'true'"):
        read(TESTS, options=FileOptions(where={"Lot": 2, "Valid": "true"}))


def test_rows_left_out_still_show_the_decimal_mark(read):
    text = "Lot;Strain (%);Kilocycles;Outcome / A;1;12.500;F / B;0,5;900;F"
    assert read(text, options=FileOptions(where={"Lot": "A"})).cycles[0] == 12_500_000


def test_the_flag_the_key_and_a_frame_select_alike(nitinol, saved):
    path = saved(TESTS)
    _, shown = nitinol("check", path, "--where", "Lot=1.1", "--where", "Lot=1.10")
    settings = LivesFile(file=str(path), where={"Valid": True})
    assert LivesFile(**settings.model_dump(mode="json")) == settings
    frame = read_lives(pd.read_csv(path), options=settings.options)
    assert shown["records"] == reading.records(reading.read(settings)) == reading.records(frame)
    assert shown["specimens"] == 2


def test_rows_follow_their_specimens(read):
    lives = read(
        "Strain (%),Cycles,Outcome,Qty / 1,900,F,1 /  / 0.4,1e7,RO,2", columns={"count": "Qty"}
    )
    assert lives.rows == (2, 4, 4)
    assert lives.without(["1"]).rows == (4, 4)
