"""Bench tests as groups, as a table, and with no coupons."""

import pytest
from pypdf import PdfReader

from nitinol.studies import run_study, verify_study

TABLE = "name,devices,fractures,cycles,scale\nfirst,30,0,4e8,1\nsecond,29,0,6e8,1.2\n"


def test_a_bench_test_alone_is_reported_and_verified(nitinol, tmp_path):
    table, out = tmp_path / "groups.csv", tmp_path / "out"
    table.write_text(TABLE, encoding="utf-8")
    code, results = nitinol("demonstrate", "--bench", table, "--reliability", 0.95, "--out", out)
    assert (code, results["judgement"]["met_by"]) == (0, "demonstration")
    assert results["judgement"]["demonstration"]["upper"] == pytest.approx(1 - 0.05 ** (1 / 59))
    assert "demonstrate" in PdfReader(out / "report.pdf").pages[0].extract_text()
    assert verify_study(out).differences == []
    groups = "--bench", "devices=30", "--bench", "devices=29", "cycles=6e8", "scale=1.2"
    assert nitinol("demonstrate", *groups, "--reliability", 0.95)[1]["answer"] == results["answer"]
    code, results = nitinol("demonstrate", "--bench", table)
    assert (code, results["judgement"]["programme"]["tests"][0]["count"]) == (3, 240)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("devices,fractures\n30,0\n", "No column holds the cycles"),
        ("devices,fractures,cycles\n3,4,4e8\n", "cannot be right"),
        ("devices,fractures,cycles\n3.5,0,4e8\n", "cannot be right"),
        ("devices,fractures,cycles,load (N)\n30,0,4e8,12\n", "is not understood"),
        ("name,devices,fractures,cycles\na,30,0,4e8\nTotal,30,0,4e8\n", "looks like a summary"),
        ("devices,fractures,cycles\n20,0,4e8\n10,0,4e8\n30,0,8e8\n", "sum of the others"),
        ("devices,fractures,cycles\n30,,4e8\n", "fractures"),
    ],
)
def test_a_table_that_is_not_clear_is_refused(nitinol, tmp_path, text, message):
    (tmp_path / "groups.csv").write_text(text, encoding="utf-8")
    code, results = nitinol("demonstrate", "--bench", tmp_path / "groups.csv")
    assert code == 2
    assert message in str(results["error"])


@pytest.fixture
def verdict(saved_wire, tmp_path):
    """Of a device with an untested mean strain, whose gait loads another point than its pulse."""
    for name, amplitudes in (("pulse", (0.3, 0.05)), ("gait", (0.05, 0.4))):
        rows = "".join(f"{amplitude},4,0.1\n" for amplitude in amplitudes)
        (tmp_path / f"{name}.csv").write_text(f"amplitude (%),mean strain (%),volume\n{rows}")

    def judged(**keys):
        device = {"posterior": str(saved_wire), "file": str(tmp_path / "pulse.csv"), **keys}
        study = {"criterion": {"reliability": 0.9}, "device": device | {"coupon": {"volume": 0.1}}}
        return run_study(study)["verdict"]

    return judged


@pytest.mark.samples
def test_each_load_block_needs_a_test_of_its_own(verdict, tmp_path):
    gait = {"file": str(tmp_path / "gait.csv"), "cycles": 1e7}
    assert verdict(bench={"devices": 60}) == "met"
    assert verdict(bench={"devices": 60}, blocks=[gait]) != "met"
    assert verdict(bench=[{"devices": 60}, {"devices": 60, **gait}], blocks=[gait]) == "met"


@pytest.mark.samples
def test_a_design_that_is_scaled_up_after_its_test_is_not_demonstrated(verdict):
    assert verdict(bench={"devices": 29}, tested_scale=1, scale=0.9) == "met"
    assert verdict(bench={"devices": 29}, tested_scale=1, scale=1.1) != "met"


@pytest.mark.samples
def test_the_demonstrated_margin_is_where_the_pass_ends(nitinol, saved_wire, tmp_path):
    (tmp_path / "field.csv").write_text("amplitude (%),mean strain (%),volume\n0.3,4,0.1\n")
    asked = "device", saved_wire, tmp_path / "field.csv", "--coupon-volume", 0.1
    asked += "--reliability", 0.9, "--bench", "devices=12", "scale=1.3", "--tested-scale", 1
    margin = nitinol(*asked)[1]["demonstrated_margin"]
    assert 1 < margin < 1.3
    ways = (
        nitinol(*asked, "--scale", x)[1]["judgement"]["met_by"] for x in (margin, margin + 0.01)
    )
    assert [way == "demonstration" for way in ways] == [True, False]
