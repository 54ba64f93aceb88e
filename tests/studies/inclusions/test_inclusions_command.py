"""``nitinol inclusions``, on other people's files and on the melt example's."""

import pytest

from nitinol.studies import verify_study

pytestmark = pytest.mark.samples


def test_all_eight_ndc_alloys_are_pooled(outside, nitinol):
    code, results = nitinol("inclusions", outside / "ndc/particles.csv", "--method", "maxima")
    melts = {melt["melt"]: melt for melt in results["melts"]}
    assert (code, len(melts), results["diagnostics"]["divergences"]) == (0, 8, 0)
    assert melts["VAR"]["classical"]["location_um"] == pytest.approx(9.4915, rel=1e-3)
    # Four fields of E happen to agree closely, and the other alloys correct its scale.
    assert melts["E"]["scale_um"]["q05"] > melts["E"]["classical"]["scale_um"]
    cleaner = {(pair["melt"], pair["than"]): pair["probability"] for pair in results["cleaner"]}
    assert cleaner["HP_VAR", "VAR"] > 0.99


def test_the_largest_eli_inclusion_is_unremarkable(outside, nitinol):
    scans = {1: ("SE508", 0.25646), 2: ("ELI", 0.24728), 3: ("ELI", 0.25555)}
    arguments = [outside / f"confluent/scan0{scan}-lbl-morpho.tsv" for scan in scans]
    for scan, (melt, volume) in scans.items():
        arguments += ["--melt", melt, "--field-size", f"{volume} mm3"]
        arguments += ["--bounds", outside / f"confluent/scan0{scan}-lbl-bounds.tsv"]
    arguments += ["--voxel", 0.500973555972, "--smallest-volume", 8, "--unit", "volume=um3"]
    code, results = nitinol("inclusions", *arguments)
    eli, standard = results["melts"]
    assert (code, results["measure"], eli["melt"], standard["melt"]) == (
        0,
        "volume",
        "ELI",
        "SE508",
    )
    assert eli["check"]["largest_um"] == pytest.approx(5.92, abs=0.005)
    assert 0.05 < eli["check"]["p_largest"] < 0.95


def test_check_shows_the_reading_without_fitting(examples, nitinol):
    path = examples / "melt" / "inclusions_simulated.csv"
    code, results = nitinol("check", path, "--kind", "inclusions", "--field-size", "43350 um2")
    assert (code, results["rows"], len(results["fields"])) == (0, "maxima", 48)
    first = {"melt": "standard", "field_size": 0.04335, "inclusions": 1, "largest_um": 7.98}
    assert results["fields"][0] == first


def test_a_melts_name_stays_text_in_a_report_that_verifies(examples, nitinol, tmp_path):
    text = (examples / "melt" / "inclusions_simulated.csv").read_text("utf-8")
    path, out = tmp_path / "fields.csv", tmp_path / "out"
    path.write_text(text.replace("cleaner", "<b>$5_a$</b>"), encoding="utf-8")
    flags = "--field-size", "0.04335 mm2", "--size-at-risk", "70 mm2", "--out", out
    code, results = nitinol("inclusions", path, *flags)
    cleaner = results["melts"][0]
    assert (code, cleaner["melt"]) == (0, "<b>$5_a$</b>")
    # The simulation's true size is 3 + 0.48·ln(70/0.04335).
    assert cleaner["largest"][0]["lower_um"] < 6.55 < cleaner["largest"][0]["upper_um"]
    page = (out / "report.html").read_text("utf-8")
    assert "Gumbel plot" in page
    assert "<b>$5" not in page
    assert verify_study(out).differences == []
