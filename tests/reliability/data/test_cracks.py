"""Tables of crack lengths and of growth rates."""

import pytest

from nitinol.reliability.data.cracks import read_cracks
from nitinol.reliability.errors import InputError


@pytest.mark.parametrize(
    "text",
    [
        "specimen,cycles,crack_length_mm\nA,0,25.4\nA,20000,50.8\n",
        "Length (in),Specimen Number,Millions of Cycles\n1,A,0\n2,A,0.02\n",
        "Sample;N;a (mm)\nA;0;25,4\nA;20000;50,8\n",
    ],
)
def test_records(saved, text):
    tests = read_cracks(saved(text))
    assert tests.measured["cycles"].tolist() == [0, 20000]
    assert tests.measured["length"] == pytest.approx([25.4, 50.8])
    assert tests.groups == {"specimen": ("A", "A")}


@pytest.mark.parametrize(
    ("text", "intensity"),
    [
        ("ΔK (MPa√m),da/dN (mm/cycle)\n10,2e-5\n", 10),
        ("dK_eff_MPa_sqrt_m,rate_m_per_cycle\n10,2e-8\n", 10),
        ("Delta K [ksi sqrt(in)],da/dN [nm/cycle]\n10,20\n", 10.98843),
        ("ΔK (MPa mm^0.5),da/dN (mm/cycle)\n1000,2e-5\n", 31.62278),
    ],
)
def test_rates(saved, text, intensity):
    measured = read_cracks(saved(text)).measured
    assert (*measured["intensity_range"], *measured["rate"]) == pytest.approx((intensity, 2e-5))


def test_lots_that_number_their_specimens_alike_stay_apart(saved):
    path = saved("lot,specimen,cycles,a (mm)\nA,1,0,2\nA,1,9,3\nB,1,0,2\nB,1,7,3\n")
    assert list(read_cracks(path, groups="lot").rows_by_specimen()) == ["A / 1", "B / 1"]
    with pytest.raises(InputError, match="two readings at this count"):
        read_cracks(path)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("cycles,crack length\n0,2\n9,3\n", "unit"),
        ("ΔK (MPa√m),da/dN\n10,2e-5\n", "unit"),
        ("ΔK,da/dN (mm/cycle)\n10,2e-5\n", "unit"),
        ("specimen,cycles\nA,0\nA,9\n", "No column holds the length"),
        ("cycles,a (mm)\n0,2\n9,-3\n", "row 3.*above zero"),
        ("specimen,cycles,a (mm)\nA,0,2\nA,9,3\nTotal,9,5\n", "row 4.*summary"),
        ("cycles,a (mm),Pmax (kN)\n0,2,1\n9,3,1.5\n", "load changes"),
    ],
)
def test_unclear_tables_are_refused(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_cracks(saved(text))


def test_a_length_from_tip_to_tip_is_halved(tables, saved):
    assert read_cracks(tables / "two_a.csv").measured["length"][[0, -1]].tolist() == [9, 13.5]
    halved = (
        "2a (mm)",
        "CrackLength2a (mm)",
        "crack_length_2a_mm",
        "Crack length (2a) [mm]",
        "Length 2·a (mm)",
    )
    whole = ("Half crack length 2a/2 (mm)", "Crack 2 length (mm)", "Crack length a2 (mm)")
    for title in (*halved, "Tip-to-tip length (mm)", *whole):
        length = read_cracks(saved(f"Cycles,{title} / 0,4 / 9,6")).measured["length"]
        assert length.tolist() == ([4, 6] if title in whole else [2, 3])
    rates = read_cracks(saved("dK (MPa√m),d(2a)/dN (mm/cycle) / 4,2e-5"))
    assert rates.measured["rate"][0] == 1e-5
