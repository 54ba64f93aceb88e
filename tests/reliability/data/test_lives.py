"""What the columns of a table of lives mean."""

import numpy as np
import pytest

from nitinol.reliability import InputError, read_lives
from nitinol.reliability.units import parse_load

HEAD = "Strain amplitude (%),Cycles,Outcome"


def noted(lives, text):
    return any(text in note for note in lives.notes)


@pytest.mark.parametrize(
    "cell",
    [
        *("1e9", "1.0E+09", '"1,000,000,000"', "1 000 000 000", "10^9", "10⁹", "1 x 10^9"),
        *("1×10⁹", "1000000000.0", "'1000000000", "1e9 cycles", "1000M", "1 billion"),
    ],
)
def test_ways_to_write_a_life(read, cell):
    assert read(f"{HEAD} / 0.4,{cell},runout").cycles[0] == 1e9


@pytest.mark.parametrize(
    "cell", [">1e9", "> 10^9", ">=1E9", "≥10⁹", "1e9+", "1e9 (runout)", "1e9 RO"]
)
def test_a_bound_is_a_runout(read, cell):
    lives = read(f"Strain (%),Cycles / 0.6,5000 / 0.4,{cell}")
    assert (lives.cycles.tolist(), lives.fractured.tolist()) == ([5000, 1e9], [True, False])


LIFE_TITLES = {
    1: "Cycles|N|Nf|N_f|cycles_to_failure|CyclesToFracture|Life (cycles)|Life (N)|Cycles (#)|"
    "Revolutions|Fatigue life|Cycles (runout 1e7)|Cycles (run-out at 10 million)|No. of cycles",
    0.5: "Reversals|2Nf|2 Nf|2N_f|life_reversals|Reversals to failure (2Nf)|Half cycles",
    1e3: "Kilocycles|Kilo cycles|kCycles|Thousands of Cycles|"
    "Cycles (k)|Cycles x1000|Life (10^3 cycles)",
    1e6: "Millions of cycles|Mcycles|Cycles (M)|Cycles (×10⁶)|N (1e6)|Nf/10^6|Cycles (E6)",
    5e5: "Millions of reversals",
}


@pytest.mark.parametrize(
    ("title", "factor"), [(t, f) for f, titles in LIFE_TITLES.items() for t in titles.split("|")]
)
def test_units_of_life(read, title, factor):
    assert read(f"Strain (%),{title},Outcome / 0.4,250,F").cycles[0] == 250 * factor


@pytest.mark.parametrize(
    "title",
    ["Life (h)", "Life (hours)", "Cycles x 10^-3", "Cycles ('000)", "Cycles (MM)", "Cycles (Mio)"],
)
def test_an_unclear_unit_of_life_is_asked_for(read, title):
    text = f"Strain (%),{title},Outcome / 0.4,250,F"
    with pytest.raises(InputError, match="--unit life"):
        read(text)
    assert read(text, units={"life": "millions"}).cycles[0] == 2.5e8


LOADS = {
    "Strain amplitude (%)": ("0.4", 0.004),
    "strain_amplitude_pct": ("0.4", 0.004),
    "Alternating strain [mm/mm]": ("0.004", 0.004),
    "Strain (µε)": ("4000", 0.004),
    "Microstrain": ("4000", 0.004),
    "Strain (‰)": ("4", 0.004),
    "Strain (mm/m)": ("4", 0.004),
    "εa (%)": ("0.4", 0.004),
    "Amplitude (%)": ("±0.4", 0.004),
    "Amplitude": ("0.4%", 0.004),
    "Strain": ("0.4", 0.004),
    "strain": ("0.004", 0.004),
    "STRAIN": ("4000", 0.004),
    "Δε/2 (%)": ("0.4", 0.004),
    "Half strain range (%)": ("0.4", 0.004),
    "Strain range (%)": ("0.8", 0.004),
    "Δε (%)": ("0.8", 0.004),
    "\N{INCREMENT}ε (%)": ("0.8", 0.004),
    "Strain (Δε) %": ("0.8", 0.004),
    "Strain p-p (%)": ("0.8", 0.004),
    "Strain % (peak to peak)": ("0.8", 0.004),
    "Strain double amplitude (%)": ("0.8", 0.004),
    "Test 2 strain (%)": ("0.4", 0.004),
    "2εa (%)": ("0.8", 0.004),
    "Alternating strain range (%)": ("0.8", 0.004),
    "Stress (MPa)": ("400", 400),
    "StressMPa": ("400", 400),
    "Sa [N/mm²]": ("400", 400),
    "Stress": ("0.4 GPa", 400),
    "Stress amplitude (ksi)": ("100", 689.4757293168),
    "Stress range (ksi)": ("100", 344.7378646584),
}


@pytest.mark.parametrize("title", LOADS)
def test_units_of_load(read, title):
    cell, load = LOADS[title]
    lives = read(f"{title},Cycles,Outcome / {cell},100,F")
    assert lives.load[0] == pytest.approx(load, rel=1e-12)
    assert lives.kind == ("strain" if load < 1 else "stress")


def flagged(title, fracture, runout):
    cells = [(900, fracture), (2500, fracture), (31000, fracture), (1e7, runout), (1e7, runout)]
    return f"Strain (%),Cycles,{title}" + "".join(f" / 0.5,{n},{cell}" for n, cell in cells)


@pytest.mark.parametrize(
    "title", ["Outcome", "Censoring Indicator", "Ergebnis", "Failed?", "Censored"]
)
@pytest.mark.parametrize(
    "words",
    [
        *("Failed RunOut", "Fracture run-out", "Broke Survived", "FAIL Censored", "F S"),
        *("broken Suspended", "Failure DNF", "Fail Pass"),
    ],
)
def test_outcome_words_under_any_title(read, title, words):
    if words == "F S" and title == "Ergebnis":
        with pytest.raises(InputError, match="--column outcome"):
            read(flagged(title, "F", "S"))
    else:
        assert read(flagged(title, *words.split())).fractured.tolist() == [True] * 3 + [False] * 2


@pytest.mark.parametrize(
    ("title", "fracture", "runout"),
    [
        ("Failed", 1, 0),
        ("Fractured?", "yes", "no"),
        ("event", "TRUE", "FALSE"),
        ("Censored", "0.0", "1.0"),
        ("Run-out", "N", "Y"),
        ("is_runout", "F", "T"),
        ("Not broken", 0, 1),
        ("Runout", "", "x"),
        ("Runout", "", "RO"),
        ("Status", 1, 0),
        ("Status", 0, 1),
        ("Status (0=fail)", 0, 1),
        ("Status (runout=0)", 1, 0),
    ],
)
def test_outcome_flags(read, title, fracture, runout):
    assert read(flagged(title, fracture, runout)).fractured.tolist() == [True] * 3 + [False] * 2


@pytest.mark.parametrize(
    ("title", "fracture", "runout"),
    [
        ("Censored", 1, 0),
        ("Failed", "no", "yes"),
        ("Status", 2, 1),
        ("Status", 1, -1),
        ("Status", -1, 1),
        ("Result", "R", "S"),
        ("Result", "C", "R"),
        ("Result", "S", "F"),
        ("Failed", "F", "N"),
        ("Result", "rompu", "intact"),
    ],
)
def test_doubtful_outcomes_need_the_flag(read, title, fracture, runout):
    text = flagged(title, fracture, runout)
    with pytest.raises(InputError, match="--fracture-flag"):
        read(text)
    lives = read(text, fracture_flag=str(fracture))
    assert lives.fractured.tolist() == [True] * 3 + [False] * 2


def test_a_stated_flag_never_turns_a_fracture_into_a_runout(read):
    text = f"{HEAD} / 1,900,fracture / 1,800,failed"
    assert read(text, fracture_flag="fracture").fractured.all()
    assert read(text, fracture_flag="1").fractured.all()
    for last in ("", "fractrue"):
        with pytest.raises(InputError, match="row 5"):
            read(f"{text} / 1,999,runout / 1,700,{last}", fracture_flag="fracture")
    with pytest.raises(InputError, match=r"row 4.*missing"):
        read(f"{HEAD} / 1,900,1 / 1,999,0 / 1,700,", fracture_flag="1")


def test_several_columns_of_outcomes(read):
    head = "Strain (%),Cycles,Inspection result,Broken"
    assert read(f"{head} / 1,900,fail,1 / 0.4,1e7,pass,0").fractured.tolist() == [True, False]
    text = f"{head} / 1,900,pass,1 / 0.4,1e7,pass,0"
    with pytest.raises(InputError, match="--column outcome"):
        read(text)
    assert read(text, columns={"outcome": "broken"}).fractured.tolist() == [True, False]
    text = "Strain (%),Cycles,Visual,Grip failure / 1,900,pass,no / 0.4,1e7,pass,no"
    assert read(text, runout=1e7).fractured.tolist() == [True, False]


def test_a_stated_runout(read):
    lives = read("Strain (%),Cycles / 1,900 / 0.4,1e7 / 0.4,10000212 / 0.3,runout", runout="10⁷")
    assert lives.cycles.tolist() == [900, 1e7, 10000212, 1e7]
    assert lives.fractured.tolist() == [True, False, False, False]
    assert noted(read("Strain (%),Cycles / 1,900 / 0.4,1e7", runout=1e9), "No test ran to")


REFUSED = {
    "strain of either unit": ("Strain,Cycles,Outcome / 0.15,900,F", "--unit strain"),
    "an unknown unit": ("Strain (thou),Cycles,Outcome / 4,900,F", "--unit strain"),
    "a multiplied strain": ("Strain x10^3,Cycles,Outcome / 4,900,F", "--unit strain"),
    "a multiplied stress": ("Stress (10^3 psi),Cycles,Outcome / 60,900,F", "--unit stress"),
    "stress without a unit": ("Stress,Cycles,Outcome / 60,900,F", "--unit stress"),
    "a bare amplitude": ("Amplitude,Cycles,Outcome / 400,900,F", "could be a stress"),
    "a unit of something else": ("Strain MPa,Cycles,Outcome / 0.4,900,F", "no unit of strain"),
    "tens of thousands": ("Strain (%),Tens of thousands of cycles,Outcome / 1,9,F", "--unit life"),
    "an interval with one end": (f"{HEAD} / 1,900,Exact / 1,800,Interval", "only one end"),
    "a side": ("Strain (%),N,Fracture / 1,9,Left / 1,8,Right / 1,99,Runout", "not understood"),
    "a displacement": ("Amplitude (mm),Cycles,Outcome / 0.5,900,F", "No column holds a strain"),
    "a peak stress": ("Max stress (MPa),Cycles,Outcome / 500,900,F", "--column stress"),
    "a peak above": ("Max,, / Stress (MPa),Cycles,Outcome / 500,900,F", "--column stress"),
    "fractions as percent": (f"{HEAD} / 0.026,900,F / 0.004,1e9,RO", "strain=fraction"),
    "percent as fractions": ("Strain (mm/mm),Cycles,Outcome / 0.4,900,F", "beyond 20 %"),
    "mean fractions as percent": (f"{HEAD},Mean strain (%) / 0.4,900,F,0.03", "mean_strain=frac"),
    "mean without a unit": (f"{HEAD},Mean strain / 0.4,900,F,3", "--unit mean_strain"),
    "amplitude and range": ("Strain amplitude range (%),N,Outcome / 1,900,F", "or a range"),
    "a lost delta": ("?Strain (%),Cycles,Outcome / 1,900,F", "or a range"),
    "ranges in a remark": ("Strain (%),N,Outcome / 1,900,F / All strains are ranges", "or a range"),
    "a scale in a title": (f"Lives in thousands of cycles / {HEAD} / 1,900,F", "--unit life"),
    "millions unsaid": (f"{HEAD} / 1,0.012,F / 0.4,1000,RO", "--unit life"),
    "a pasted row": (f"{HEAD} / 1,900,F / 0.4 1e9 did not fail", "row 3.*not a number"),
    "spaces": ("Strain Cycles Result / 1 100 F", "only one column"),
    "logarithms": ("Strain (%),lg(Cycles),Outcome / 1,4,F", "--column life"),
    "thousands as decimals": ("Stress (psi),Cycles,Outcome / 45.000,900,F", "decimal mark"),
    "hundredths": ("Strain (0.01%),Cycles,Outcome / 15,900,F", "--unit strain"),
    "a counter": (f"{HEAD},Cycles at start / 1,4000,F,3000", "--column life"),
    "left censored": ("Strain (%),N,Left censored / 1,900,0 / 1,1000,1", "--column outcome"),
    "a milestone": ("Strain (%),N,Survived 400M / 1,900,no / 0.5,6e8,yes", "--column outcome"),
    "no outcome": ("Strain (%),Cycles / 1,900 / 0.4,1e9", "--runout"),
    "an unmarked runout": ("Strain (%),Cycles / 1,900 / 0.4,>1e9 / 0.4,1e9", "row 4.*--runout"),
    "a runout with no count": (f"{HEAD} / 0.4,runout,runout", "--runout"),
    "unclear flags": ("Strain (%),N,Status / 1,900,0 / 1,1200,1 / 0.5,9000,0", "--fracture-flag"),
    "a missing life": (f"{HEAD} / 1,900,F / 0.5,,F", "row 3, column 'Cycles'.*missing"),
    "n/a for a life": (f"{HEAD} / 0.5,#N/A,F", "life is missing"),
    "a missing load": (f"{HEAD} / 1,900,F / ,800,F", "row 3.*missing"),
    "a missing flag": ("Strain (%),N,Failed / 1,900,1 / 1,800,", "outcome is missing"),
    "a doubt": ("Strain (%),N,Runout / 1,900, / 1,800,? / 0.4,1e7,RO", "not understood|missing"),
    "a broken bound": (f"{HEAD} / 0.4,>1e9,F", "only a lower bound"),
    "no life": (f"{HEAD} / 0.4,0,F", "above zero"),
    "a negative life": (f"{HEAD} / 0.4,-5,F", "between 0 and"),
    "a negative load": (f"{HEAD} / -0.4,50,F", "above zero"),
    "a backward interval": (f"{HEAD} / 0.4,900-800,F", "ends before"),
    "a shared power": (f"{HEAD} / 0.4,1-2e6,F", "in full"),
    "N is only the row": ("N,Strain (%),Outcome / 1,1,F / 2,1,F / 3,1,F", "--column life"),
    "two lives": (f"{HEAD},Nf / 1,900,F,800", "--column life"),
    "counts": (f"{HEAD},Qty / 1,900,F,1 / 0.4,1e7,RO,12", "--column count"),
    "a mandrel alone": ("Mandrel radius (mm),Cycles,Outcome / 30,900,F", "wire's diameter"),
    "an unknown mode": (f"{HEAD},Mode / 1,900,F,LCF / 1,800,F,odd", "mode is not understood"),
}


@pytest.mark.parametrize(("text", "message"), REFUSED.values(), ids=REFUSED)
def test_nothing_that_matters_is_guessed(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_columns_and_units_can_be_named(read):
    text = "a,b,c / 0.15,12,1 / 0.1,500,0"
    options = {"columns": {"strain": "A", "life": "b", "outcome": "c"}, "fracture_flag": "1"}
    lives = read(text, units={"strain": "%", "life": "kilocycles"}, **options)
    assert (lives.load.tolist(), lives.cycles.tolist()) == ([0.0015, 0.001], [12e3, 5e5])
    assert lives.columns == options["columns"] | {"strain": "a"}
    for wrong, message in [
        ({"columns": {"lief": "b"}}, "Did you mean 'life'"),
        ({"columns": {"strain": "d"}}, "no column 'd'"),
        (options | {"units": {"strain": "MPa"}}, "no unit of strain"),
    ]:
        with pytest.raises(InputError, match=message):
            read(text, **wrong)


def test_intervals_in_one_column_or_two(read):
    one = read(f"{HEAD} / 1,900,F / 1,1e3-2e3,F / 1,<500,F / 1,1e7,RO")
    two = read("Strain (%),Cycles lower,Cycles upper / 1,900,900 / 1,1e3,2e3 / 1,0,500 / 1,1e7,")
    for lives in (one, two):
        assert lives.intact_at.tolist() == [900, 1e3, 0, 1e7]
        assert lives.broken_at.tolist() == [900, 2e3, 500, np.inf]
    assert noted(two, "between 'Cycles lower' and 'Cycles upper'")
    last = read("Strain (%),Cycles / 1,9e6 to 1e7 / 1,1e7", runout=1e7)
    assert last.fractured.tolist() == [True, False]


@pytest.mark.parametrize("title", ["Mean strain (%)", "Mean (%)", "εm (%)", "meanstrain_pct"])
def test_mean_strain(read, title):
    lives = read(f"{HEAD},{title} / 0.4,900,F,3 / 0.4,800,F,-1 / 0.4,700,F,0")
    assert lives.mean_strain.tolist() == [0.03, -0.01, 0]


@pytest.mark.parametrize(
    "text",
    [
        "Strain (%),Cycles,Censoring / 1,900,Exact / 1,1e3-2e3,Interval / 1,500,Left / 1,1e7,Right",
        "Strain (%),Cycles,Type / 1,900,Failed / 1,1e3-2e3,interval-censored / 1,500,Left censored "
        "/ 1,1e7,Right censored",
        "Strain (%),Cycles L,Cycles U,Censoring Indicator / 1,900,900,Failed / 1,1e3,2e3,Interval "
        "/ 1,500,500,Left / 1,1e7,1e7,Right",
        "Strain (%),Cycles lower,Cycles upper,Status / 1,900,900,Exact / 1,1e3,2e3,Interval / "
        "1,,500,Left / 1,1e7,,Right",
    ],
)
def test_the_statistical_words_for_outcomes(read, text):
    lives = read(text)
    assert lives.intact_at.tolist() == [900, 1e3, 0, 1e7]
    assert lives.broken_at.tolist() == [900, 2e3, 500, np.inf]


def test_the_side_that_broke_is_no_outcome(read):
    assert read("Strain (%),N,Side / 1,900,Left / 1,800,Right", runout=1e7).exact.all()


def test_intervals_alone_are_fractures(tables):
    lives = read_lives(tables / "intervals.csv")
    assert (lives.intact_at.tolist(), lives.broken_at.tolist()) == ([1e3, 1e5], [1e4, 1e6])


def test_a_role_that_is_given_replaces_a_guess(read, tables):
    named = {"outcome": "Failure mode"}
    lives = read_lives(tables / "failure_mode.csv", columns=named, fracture_flag="1")
    assert (lives.fractured.tolist(), lives.mode) == ([True, False, True], None)
    lives = read("Mean strain (%),Cycles,Outcome / 0.4,900,F", columns={"strain": "Mean strain"})
    assert (lives.load[0], lives.mean_strain) == (0.004, None)


def test_a_load_that_no_metal_could_bear(tables):
    with pytest.raises(InputError, match=r"row 2.*No metal"):
        read_lives(tables / "pascals.csv")
    assert read_lives(tables / "pascals.csv", units={"stress": "Pa"}).load[0] == 900
    with pytest.raises(InputError, match="No metal"):
        parse_load("9e8 MPa", "stress")


def test_modes_groups_and_counts(read):
    text = f"{HEAD},Mode,Lot,N / 1,900,F,LCF,A 1,1 / 0.5,1e8,F,Mode 2,a  1,1 / 0.4,1e9,RO,,B,2"
    lives = read(text, groups="LOT", columns={"count": "N"})
    assert lives.mode.tolist() == [0, 1, -1, -1]
    assert lives.groups == {"Lot": ("A 1", "A 1", "B", "B")}
    assert lives.cycles.tolist() == [900, 1e8, 1e9, 1e9]


@pytest.mark.parametrize(
    "sizes",
    [
        "Wire diameter (mm),Mandrel radius (mm) / 0.508,25.4",
        "Wire dia (in),Mandrel dia (in) / 0.02,2",
    ],
)
def test_strain_from_wire_and_mandrel(read, sizes):
    titles, cells = sizes.split(" / ")
    assert read(f"{titles},Cycles,Outcome / {cells},900,F").load[0] == pytest.approx(1 / 101)


@pytest.mark.parametrize(
    ("title", "cells", "note"),
    [
        ("Lot", "A A B", "pooled"),
        ("R", "0.1 0.1 0.1", "fully reversed"),
        ("Mean stress (MPa)", "0 50 0", "fully reversed"),
        ("Specimen", "a a b", "separate specimens: rows 2, 3"),
        ("Min strain (%)", "2 2 2", "fully reversed"),
        ("Mode", "I I I", "low-cycle fracture"),
        ("R", "-1 -1 -1", None),
        ("Specimen", "a b c", None),
    ],
)
def test_unused_columns_that_could_matter_are_noted(read, title, cells, note):
    rows = "".join(f" / 1,{900 + n},F,{cell}" for n, cell in enumerate(cells.split()))
    lives = read(f"{HEAD},{title}{rows}")
    assert noted(lives, note) if note else not lives.notes


def test_one_very_low_load_is_kept_and_noted(read):
    lives = read(f"{HEAD} / 1,900,F / 0.6,9000,F / 0.005,1e9,RO")
    assert lives.load[2] == 5e-5
    assert noted(lives, "row 4 is far")


def test_the_laminate_panel_as_it_is_saved(outside):
    lives = read_lives(outside / "meeker/LaminatePanel.csv")
    assert (len(lives), int((~lives.fractured).sum()), lives.kind) == (125, 10, "stress")
    assert (lives.load[0], lives.cycles[0]) == (380, 34200)


def test_check_shows_the_records_and_the_columns(nitinol, saved):
    code, shown = nitinol("check", saved(f"{HEAD} / 1,900,F / 0.4,1e9,RO"))
    assert (code, shown["specimens"], shown["fractures"], shown["runouts"]) == (0, 2, 1, 1)
    assert shown["records"][1] == {"load": 0.004, "cycles": 1e9, "fractured": False}
    assert shown["columns"]["life"] == "Cycles"
    code, shown = nitinol("check", saved(f"{HEAD} / 1,,F"))
    assert (code, shown["error"]["row"], shown["error"]["column"]) == (2, 2, "Cycles")
