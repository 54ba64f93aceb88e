"""Simulated programmes and fields that once passed, and the honest ways on from them."""

from pathlib import Path

import pytest

from nitinol.reliability import Criterion, load_posterior, read_lives
from nitinol.studies import run_study, verify_study
from nitinol.studies.cli import main

pytestmark = pytest.mark.usefixtures("shared_fits")

FAULTS = Path(__file__).parent / "faults"
RELEASED = Path(__file__).parents[2] / "studies" / "released"
P = "--plateau", "0.625%"
V = "--coupon-volume", 0.1, "--reliability", 0.99
T = "--reliability", 0.99, "--coupon", "loading=tension", "diameter=0.5", "length=25"
FULL_BENCH = "--bench", "devices=5", "fractures=0", "cycles=4e8"


def critical(results):
    return {f["code"] for f in results["findings"] if f["severity"] == "critical"}


@pytest.mark.samples
@pytest.mark.parametrize(
    ("file", "options", "code"),
    [
        ("pooled", (*P, "--mean-strain", "3%", "--design-load", "0.55%"), "beyond-tested-life"),
        (
            "diamond_one_long",
            ("--model", "coffin-manson", "--design-load", "0.5%"),
            "beyond-tested-life",
        ),
        ("one_broke", (*P, "--design-load", "0.30%"), "fracture-at-design-load"),
        ("two_broke", (*P, "--design-load", "0.29%"), "fracture-at-design-load"),
        ("notched", (*P, "--design-load", "0.313%"), "outlier"),
        # Well below the load at which they broke, and each would explain the other.
        ("two_broke", (*P, "--design-load", "0.2%"), "outlier"),
    ],
)
def test_lives_that_do_not_bear_on_a_design_do_not_pass_it(nitinol, file, options, code):
    exit_code, results = nitinol("fit", FAULTS / f"{file}_simulated.csv", *options)
    assert exit_code in (1, 3)
    assert code in critical(results)


@pytest.mark.samples
def test_widening_scatter_does_not_pass(nitinol):
    """No rule sees this fault: the learned scatter widens the bound. A benchmark has its rate."""
    file = FAULTS / "widening_scatter_simulated.csv"
    _, results = nitinol("fit", file, *P, "--design-load", "0.351%")
    assert results["verdict"] == "not met"


@pytest.mark.samples
@pytest.mark.parametrize("released", [False, True])
@pytest.mark.parametrize(
    ("field", "options"),
    [
        ("untested", V),
        ("untested_and_loaded", V),
        ("hot_spot", T),
        ("hot_spot", (*T, "--bench", "devices=1", "fractures=0", "cycles=10")),
        ("hot_spot", (*T, *FULL_BENCH)),
        ("compressed", (*V, "--coupon-pre-strain", "8%")),
    ],
)
def test_fields_that_the_coupons_do_not_cover_do_not_pass(
    nitinol, saved_wire, released, field, options
):
    folder, file = RELEASED / "format-1-pymc-5" if released else saved_wire, f"field_{field}.csv"
    assert nitinol("device", folder, FAULTS / file, *options, *stated_mean(file))[0] in (1, 3)


def stated_mean(file):
    """So that no design fails merely because its field leaves the mean strain out."""
    return () if "mean" in (FAULTS / file).read_text("utf-8") else ("--mean-strain", "0%")


@pytest.mark.samples
def test_a_pre_strain_of_the_right_sign_or_from_bending_covers(nitinol, saved_wire):
    file = "field_compressed.csv"
    field = "device", saved_wire, FAULTS / file, *stated_mean(file)
    assert nitinol(*field, *V, "--coupon-pre-strain", "-8%")[0] == 0
    bent = "--coupon", "loading=rotary-bending", "diameter=0.5", "length=25"
    assert nitinol(*field, "--reliability", 0.99, "--coupon-pre-strain", "8%", *bent)[0] == 0


@pytest.mark.samples
def test_an_assumption_is_printed_with_the_verdict_without_it(nitinol, saved_wire, tmp_path):
    file = "field_compressed.csv"
    asked = "device", saved_wire, FAULTS / file, *stated_mean(file), *V, "--coupon-pre-strain", "8%"
    assumed = "--assume", "reason=<i>Report 12</i>", "pre_strain=-9%..0%"
    code, results = nitinol(*asked, *assumed, "--out", tmp_path / "out")
    assert (code, results["judgement"]["without_assumptions"]) == (0, "not met")
    page_one = (tmp_path / "out" / "report.html").read_text("utf-8").split("Background and")[0]
    assert "&lt;i&gt;Report 12&lt;/i&gt;" in page_one
    assert "not met" in page_one
    assert nitinol(*asked, *assumed, "costs_at_most=60%")[0] == 1
    elsewhere = "--assume", "reason=Report 12", "pre_strain=8%..11%"
    assert nitinol(*asked, *elsewhere, "--out", tmp_path / "other")[0] == 1
    assert verify_study(tmp_path / "other").differences == []
    assert nitinol(*asked, "--assume", "pre_strain=-9%..0%")[0] == 2


@pytest.mark.samples
def test_short_tests_say_what_is_met_and_what_to_run(nitinol, tmp_path):
    file, asked = FAULTS / "diamond_1e7_simulated.csv", ("--design-load", "0.5%")
    code, results = nitinol("fit", file, *asked, "--out", tmp_path / "fit")
    found = results["judgement"]
    assert (code, found["met_up_to"]["load"]) == (3, None)
    life = found["met_up_to"]["cycles"]
    assert 1e6 < life <= 1e7
    (further,) = found["further_tests"]
    assert (further["cycles"], further["mean_strain"]) == (4e8, 0.03)
    assert further["load"] >= 0.005
    code, results = nitinol("predict", tmp_path / "fit", *asked, "--cycles", life)
    count = results["judgement"]["by_count"]
    assert (code, count["survivors"]) == (0, 8)
    assert count["reliability"] == pytest.approx(0.05 ** (1 / 8))
    assert "not production" in results["judgement"]["population"]
    assert "sensitivity-not-run" in {f["code"] for f in results["findings"]}


@pytest.mark.samples
def test_an_exclusion_is_judged_both_ways_by_every_route(nitinol, tmp_path):
    file, out = FAULTS / "one_broke_simulated.csv", tmp_path / "out"
    lives = read_lives(file)
    name = lives.name(int((lives.fractured & (lives.load < 0.0031)).argmax()))
    reason = "<b>broke</b> in the grip"
    life = {
        "file": str(file),
        "design_load": "0.30%",
        "exclude": {name: reason},
        "compare": [],
        "sensitivity": False,
    }
    (tmp_path / "field.csv").write_text("point,volume,amplitude (%)\n1,1,0.3\n2,1e-3,2\n")
    routes = [
        run_study({"life": life}, out)["life"],
        nitinol("predict", out, "--design-load", "0.30%")[1],
        nitinol(
            "device",
            out,
            tmp_path / "field.csv",
            "--coupon-volume",
            1,
            "--reliability",
            0.99,
            "--mean-strain",
            "0%",
            "--exclude",
            "2=contact",
        )[1],
    ]
    for results in routes:
        assert results["verdict"] == "met"
        assert results["judgement"]["without_exclusions"] != "met"
        assert results["judgement"]["exclusions"][f"specimen {name}"] == reason
    page_one = (out / "report.html").read_text("utf-8").split("Background and context")[0]
    assert "&lt;b&gt;broke&lt;/b&gt; in the grip" in page_one
    assert "With nothing excluded" in page_one
    assert verify_study(out).differences == []
    posterior = load_posterior(out)
    for each, passes in ((posterior, True), (posterior.exclusions.whole, False)):
        assert (Criterion().verdict(each.risk("0.3%"), each.findings("0.3%")) == "met") == passes


@pytest.mark.parametrize(
    ("written", "message"), [("7=", "No reason"), ("999=lost", "no specimen '999'")]
)
def test_an_exclusion_needs_a_specimen_and_a_reason(nitinol, written, message):
    code, results = nitinol("fit", FAULTS / "notched_simulated.csv", "--exclude", written)
    assert code == 2
    assert message in results["error"]["message"]


@pytest.mark.samples
def test_modelled_defects_clear_an_outlier_but_never_replace_the_count(nitinol, tmp_path):
    file, out = FAULTS / "notched_simulated.csv", tmp_path / "fit"
    _, results = nitinol("fit", file, *P, "--defects", "--design-load", "0.2%", "--out", out)
    assert results["verdict"] == "met"
    assert results["probable_modes"]["defect"][6] > 0.9
    excess = results["parameters"]["defect_excess"]
    assert excess["q05"] < 0.7 < excess["q95"]
    assert nitinol("predict", out, "--design-load", "0.313%")[0] == 1
    lax = nitinol("predict", out, "--design-load", "0.4%", "--reliability", 0.9)[1]
    assert critical(lax) == {"fracture-at-design-load"}


def test_a_released_folder_verifies_and_is_told_of_todays_rules(capsys):
    folder = RELEASED / "format-1-gamed"
    assert main(["verify", str(folder)]) == 0
    verified, notice = capsys.readouterr().out.split("NOTICE")
    assert "Verified" in verified
    assert "was 'met'. Today's method gives 'inconclusive'" in " ".join(notice.split())


def test_a_released_posterior_with_a_doubtful_specimen_passes_nothing(nitinol):
    code, results = nitinol("predict", RELEASED / "format-1-gamed", "--design-load", "0.2%")
    assert (code, critical(results)) == (3, {"outlier"})
