"""Lives against a machine's own load, pre-strains, and tables that turn such loads into strains."""

import itertools

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from nitinol.reliability import FileOptions, InputError, read_lives, read_strain_table


@pytest.mark.parametrize(
    ("title", "kind", "load"),
    [
        ("Displacement amplitude (mm)", "displacement (mm)", 2),
        ("Stroke p-p [µm]", "displacement (µm)", 1),
        ("Load (N)", "force (N)", 2),
        ("Load amplitude [kN]", "force (kN)", 2),
        ("force_amplitude_kN", "force (kN)", 2),
        ("Load level (kN)", "force (kN)", 2),
        ("Force (N)", "force (N)", 2),
        ("Amplitude (N)", "force (N)", 2),
        ("Fa (kN)", "force (kN)", 2),
        ("Load range (lbf)", "force (lbf)", 1),
        ("Torque amplitude (N·mm)", "torque (N·mm)", 2),
        ("Torque (Nm)", "torque (N·m)", 2),
        ("Pressure amplitude (mmHg)", "pressure (mmHg)", 2),
        ("Angle (deg)", "angle (deg)", 2),
        ("Diameter change (%)", "diameter change (%)", 2),
    ],
)
def test_a_load_keeps_its_own_unit(read, title, kind, load):
    lives = read(f"{title},Cycles,Outcome / 2,900,F")
    assert (lives.kind, lives.load[0]) == (kind, load)


@pytest.mark.parametrize("unit", ["N", "kN"])
@pytest.mark.parametrize(
    "head",
    [
        "Test,Step,Load amplitude ({0}),N,Result",
        ",,Load,Cycles to, / Specimen,Level,amplitude,failure,Result / ,,{0},,",
    ],
)
def test_a_staircase_needs_no_option(read, head, unit):
    rows = [
        "10,1e7,Runout",
        "11,1e7,Runout",
        "12,2.1e6,Failure",
        "11,6.3e6,Failure",
        "10,1e7,Runout",
    ]
    lines = [f"S{n},{n},{row}" for n, row in enumerate(rows, 1)]
    lives = read(" / ".join(["Staircase test", "", head.format(unit), *lines]))
    assert (lives.kind, lives.load.tolist()) == (f"force ({unit})", [10, 11, 12, 11, 10])
    assert (lives.fractured.sum(), lives.findings) == (2, ())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Force,Cycles,Outcome / 2,900,F", "--unit force"),
        ("Force (mm),Cycles,Outcome / 2,900,F", "'mm', which is no unit of force"),
        ("Force (MN),Cycles,Outcome / 2,900,F", "not known"),
        ("Max force (N),Cycles,Outcome / 2,900,F", "'Max force .N.' is not one"),
        ("Force (N),Stroke (mm),Cycles,Outcome / 2,1,900,F", "displacement or the force"),
    ],
)
def test_an_unclear_load_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_an_empty_name_frees_a_column_of_its_role(read):
    text = "Force (N),Stroke (mm),Cycles,Outcome,Qty / 2,1,900,F,3"
    lives = read(text, columns={"force": "", "count": "", "outcome": ""}, runout=900)
    assert (lives.kind, lives.fractured.tolist()) == ("displacement (mm)", [False])


def test_a_pre_strain_keeps_its_sign_and_is_never_passed_over(read):
    text = "Strain (%),Pre-strain (%),Cycles,Outcome / 0.4,8,900,F / 0.4,-8,500,F"
    assert read(text).pre_strain.tolist() == [0.08, -0.08]
    unread = read(text, columns={"pre_strain": ""})
    assert (unread.pre_strain, unread.findings[0].severity) == (None, "critical")


TITLES = [
    "Displacement amplitude (mm)",
    "Mean displacement (mm)",
    "Peak strain amplitude (%)",
    "Mean strain (%)",
]
LIVES = (
    "Displacement (µm),,Cycles,Outcome,Lot / Amplitude,Mean,,, / "
    "150,1200,900,F,A / 250,1400,500,F,A / 900,1400,90,F,B"
)
LOT_A = FileOptions(where={"Lot": "A"})


def plane(places):
    return pd.DataFrame([(a, m, 2 * a + 0.1 * m, 3 * m - a) for a, m in places], columns=TITLES)


@pytest.mark.parametrize(
    "places",
    [
        [*itertools.product([0.1, 0.2, 0.4], [1, 1.5])],
        [(0.1, 1), (0.4, 1.1), (0.3, 2), (0.1, 1.5), (0.2, 1.3)],
        [(0.05, 1), (0.35, 1.6)],
    ],
    ids=["grid", "scattered", "line"],
)
def test_a_strain_table_is_exact_for_a_plane_and_never_extrapolates(read, places):
    lives = read(LIVES, strain_table=plane(places), options=LOT_A)
    assert_allclose([lives.load, lives.mean_strain], [[0.0042, 0.0064], [0.0345, 0.0395]])
    assert (lives.kind, lives.machine_kind) == ("strain", "displacement (µm)")
    assert (lives.measured["machine_load"].tolist(), lives.rows) == ([150, 250], (3, 4))
    assert not lives.findings
    with pytest.raises(InputError, match="does not reach specimen 3"):
        read(LIVES, strain_table=plane(places))


def test_a_mean_load_that_varies_needs_converting(read):
    lives = read(LIVES, options=LOT_A)
    assert (lives.findings[0].code, lives.findings[0].severity) == ("mixed-means", "critical")
    assert not read_strain_table(plane([(0.05, 1), (0.35, 1.6)])).convert(lives).findings
    with pytest.raises(InputError, match="several values of the mean"):
        read(LIVES, strain_table=plane([(0.1, 1), (1, 1)]).drop(columns=TITLES[1]))


def test_a_strain_table_may_have_a_header_of_two_rows(saved):
    text = "Displacement (mm),,Strain (%), / Amplitude,Mean,Amplitude,Mean / 0,1,0,3 / 0.4,1,0.8,3"
    lives = "Displacement amplitude (mm),Mean displacement (mm),N,Outcome / 0.1,1,900,F"
    converted = read_lives(saved(lives), strain_table=saved(text, "strains.csv"))
    assert_allclose([converted.load, converted.mean_strain], [[0.002], [0.03]])


def test_a_strain_tables_errors_name_no_option_that_misses_it(read, saved, workbook, tmp_path):
    rows = [TITLES, *plane([(0.1, 1), (1, 2)]).to_numpy().tolist()]
    for table in (
        workbook(tmp_path / "two.xlsx", A=rows, B=rows),
        saved("Displacement amplitude,Strain amplitude (%) / 1,1", "strains.csv"),
    ):
        with pytest.raises(InputError, match="one sheet, with columns titled") as refusal:
            read(LIVES, strain_table=table)
        assert not refusal.value.choices
    with pytest.raises(InputError, match="different strains for one load"):
        read_strain_table(pd.concat([plane([(1, 1)]), plane([(1, 1)]) * np.array([1, 1, 2, 1])]))
