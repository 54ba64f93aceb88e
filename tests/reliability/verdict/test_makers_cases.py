"""Simulated unsafe designs that must not be met, and sound ones that must be."""

import csv
from pathlib import Path

import numpy as np
import pytest

from nitinol.reliability import fit, load_posterior, read_lives
from nitinol.reliability.device import BenchTest, Coupons, Field, device_risk
from nitinol.studies import run_study

pytestmark = [pytest.mark.samples, pytest.mark.usefixtures("shared_fits")]

FAULTS = Path(__file__).parent / "faults"
DIAMOND = Path(__file__).parents[2] / "studies" / "released" / "format-2-example-diamond"
SPECIMEN = DIAMOND / "inputs" / "specimen_field.csv"
V = "--coupon-volume", 0.1, "--reliability", 0.99


def critical(results):
    return {f["code"] for f in results["findings"] if f["severity"] == "critical"}


@pytest.fixture(scope="module")
def fitted(tmp_path_factory):
    """Gives the folder of a file's fit."""
    folders = {}

    def folder(name):
        if name not in folders:
            folders[name] = tmp_path_factory.mktemp(name)
            lives = read_lives(FAULTS / f"{name}_simulated.csv")
            fit(lives).save(folders[name] / "posterior.nc")
        return folders[name]

    return folder


@pytest.fixture(params=["ring", "confluent"])
def frame(request):
    """A stent whose strains go beyond the diamonds', with the options for it and its coupon."""
    coupon = "--coupon", f"file={SPECIMEN}", "symmetry=8", "--reliability", 0.9
    if request.param == "confluent":
        return request.getfixturevalue("confluent_file"), "--symmetry", 16, "--scale", 0.5, *coupon
    ring = request.getfixturevalue("examples") / "diamond" / "stent_field.csv"
    return ring, "--symmetry", 4, "--scale", 1.5, *coupon


def test_a_bench_test_of_the_pulse_does_not_vouch_for_gait(fitted):
    device = {
        "posterior": str(fitted("wire")),
        "file": str(FAULTS / "pulse.csv"),
        "field_error": "20%",
        "coupon": {"volume": 0.1},
        "blocks": [{"name": "gait", "file": str(FAULTS / "gait.csv"), "cycles": 1e7}],
        "bench": {"devices": 30, "fractures": 0, "scale": 1.9},
    }
    results = run_study({"device": device})["device"]
    assert results["verdict"] != "met"
    assert results["risk"][0]["upper"] > 0.01


def test_a_field_with_no_mean_strain_needs_it_stated(nitinol, fitted):
    asked = "device", fitted("wire"), FAULTS / "field_plain.csv", *V
    code, results = nitinol(*asked)
    assert (code, critical(results)) == (3, {"no-mean-strain"})
    assert nitinol(*asked, "--mean-strain", "4%")[0] == 1
    assert nitinol(*asked, "--mean-strain", "0%")[0] == 0


def test_crimped_coupons_do_not_cover_an_uncrimped_device(nitinol, fitted):
    asked = "device", fitted("wire"), FAULTS / "field_pre0.csv", *V, "--mean-strain", "0%"
    assert nitinol(*asked)[0] == 0
    assert nitinol(*asked, "--coupon-pre-strain", "8%")[0] == 1


def test_two_untested_strains_cost_a_device_what_they_cost_a_specimen(nitinol, fitted):
    code, device = nitinol("device", fitted("wire"), FAULTS / "field_both.csv", *V)
    asked = "--design-load", "0.19%", "--mean-strain", "4%", "--pre-strain", "-7.5%"
    own_code, specimen = nitinol("predict", fitted("wire"), *asked)
    assert (code, own_code) == (1, 1)
    assert 0.2 < device["risk"][0]["upper"] / specimen["risk"][0]["upper"] < 2


def test_tension_after_a_compressive_crimp_is_untested(nitinol, tmp_path):
    with (DIAMOND / "inputs" / "stent_field.csv").open(encoding="utf-8") as file:
        comment, titles, *rows = csv.reader(file)
    with (tmp_path / "stent.csv").open("w", encoding="utf-8", newline="") as file:
        reversed_crimp = ([*row[:-1], -0.8 * float(row[-1])] for row in rows)
        csv.writer(file).writerows([comment, titles, *reversed_crimp])
    options = [
        *("--symmetry", 4, "--scale", 1.2, "--patient-scatter", "6%", "--field-error", "6%"),
        *("--coupon", f"file={SPECIMEN}", "symmetry=8", "field_error=6%", "--reliability", 0.99),
    ]
    code, results = nitinol("device", DIAMOND, tmp_path / "stent.csv", *options)
    assert code != 0
    assert results["risk"][0]["upper"] > 0.01


@pytest.mark.parametrize(
    ("file", "options"),
    [
        ("unseen_late", ("0.25%",)),
        ("by_displacement", ("0.455%", "--strain-table", FAULTS / "strain_table.csv")),
        ("earlier_own", ("0.43%", "--earlier", FAULTS / "earlier_wire_simulated.csv")),
    ],
)
def test_a_prior_a_sparse_table_or_earlier_tests_grant_no_pass(nitinol, file, options):
    code, _ = nitinol("fit", FAULTS / f"{file}_simulated.csv", "--design-load", *options)
    assert code in (1, 3)


def test_a_small_hot_spot_may_be_no_safer_than_a_coupon(nitinol, fitted):
    field = FAULTS / "field_spot.csv", "--mean-strain", "0%"
    bench = "--bench", "devices=5", "fractures=0"
    code, results = nitinol("device", fitted("part_scatter"), *field, *V, *bench)
    assert code != 0
    assert results["risk"][0]["upper"] > 0.01


def test_a_what_if_leaves_the_bench_at_its_own_load(fitted):
    risk = device_risk(
        load_posterior(fitted("wire")),
        Field(np.array([0.0026]), np.array([0.1]), mean_strain=np.zeros(1)),
        coupons=Coupons(volume=0.1),
        bench=BenchTest(10, 3, 4e8, 1.5),
    )
    higher = risk.asked(scale=1.2)
    assert higher.bench_test.scale == pytest.approx(1.5 / 1.2)
    assert higher.bench.p_value == risk.bench.p_value
    assert higher.risk.upper > risk.risk.upper
    assert (risk.verdict, higher.verdict) == ("inconclusive", "inconclusive")


def test_a_success_run_of_specimens_is_met(nitinol, fitted):
    asked = "predict", fitted("success_59"), "--design-load", "0.3%", "--reliability"
    code, results = nitinol(*asked, 0.95)
    assert (code, results["judgement"]["met_by"]) == (0, "demonstration")
    assert results["judgement"]["demonstration"]["upper"] == pytest.approx(1 - 0.05 ** (1 / 59))
    assert nitinol(*asked, 0.951)[0] == 3


@pytest.mark.slow
@pytest.mark.parametrize("coupons", ["diamonds", "diamonds_1e7"])
def test_a_success_run_of_devices_is_met_whatever_the_coupons_ran_to(
    nitinol, fitted, frame, coupons
):
    code, results = nitinol("device", fitted(coupons), *frame, "--bench", "devices=299")
    assert (code, results["judgement"]["met_by"]) == (0, "demonstration")
    assert results["judgement"]["demonstration"]["upper"] == pytest.approx(1 - 0.05 ** (1 / 299))


@pytest.mark.slow
def test_short_coupons_and_twelve_overloaded_devices(nitinol, fitted, frame):
    """A twin whose risk is 0.2 at the design load loses far more than two devices at 1.3."""
    asked = "device", fitted("diamonds_1e7"), *frame, "--bench", "devices=12"
    code, results = nitinol(*asked, "scale=1.3")
    assert (code, results["judgement"]["met_by"]) == (0, "demonstration")
    assert nitinol(*asked, "scale=1.3", "fractures=3")[0] != 0
    assert nitinol(*asked, "scale=1.3", "cycles=1e7")[0] != 0


@pytest.mark.slow
def test_the_advised_devices_bring_a_pass(nitinol, fitted, frame):
    asked = "device", fitted("diamonds_1e7"), *frame
    code, results = nitinol(*asked)
    (tests,) = results["judgement"]["programme"]["tests"]
    assert (code, tests["parts"], tests["cycles"]) == (3, "devices", 4e8)
    days = results["judgement"]["programme"]["machine_days"]
    assert days == pytest.approx(tests["count"] * 4e8 / 50 / 86400)
    assert nitinol(*asked, "--bench", f"devices={tests['count']}", f"scale={tests['load']}")[0] == 0


@pytest.mark.slow
def test_further_long_coupons_and_twelve_devices_are_met(nitinol, fitted, frame):
    assert nitinol("device", fitted("diamonds_advised"), *frame, "--bench", "devices=12")[0] == 0


@pytest.mark.parametrize("load", ["0.2%", "0.05%"])
def test_a_plain_fatigue_limit_is_met_well_below_it(nitinol, fitted, load):
    assert nitinol("predict", fitted("plain_limit"), "--design-load", load)[0] == 0


@pytest.mark.slow
def test_stairs_do_not_lengthen_the_life_that_coupons_must_reach(fitted):
    device = {
        "posterior": str(fitted("diamonds_1e7")),
        "file": str(DIAMOND / "inputs" / "stent_field.csv"),
        "symmetry": 4,
        "coupon": {"file": str(SPECIMEN), "symmetry": 8},
        "blocks": [{"name": "stairs", "scale": 1.3, "cycles": 6e5}],
    }
    results = run_study({"criterion": {"cycles": 1e7, "reliability": 0.9}, "device": device})
    assert results["device"]["judgement"]["met_by"] == "model"


def test_the_advised_specimens_bring_a_pass_once_they_are_fitted(nitinol, tmp_path):
    file, asked = FAULTS / "unseen_late_simulated.csv", ("--design-load", "0.25%")
    (tests,) = nitinol("fit", file, *asked)[1]["judgement"]["programme"]["tests"]
    rows = f"{100 * tests['load']},{tests['cycles']},runout\n" * tests["count"]
    (tmp_path / file.name).write_text(file.read_text("utf-8") + rows, encoding="utf-8")
    assert tests["count"] <= 299
    assert nitinol("fit", tmp_path / file.name, *asked)[0] == 0
