"""Columns that say that the rows are not one population, and where their findings go."""

from dataclasses import replace

import pytest

from nitinol.reliability import Criterion, FileOptions, Lives, load_posterior, read_lives
from nitinol.reliability.crack import CrackPosterior
from nitinol.reliability.data.cracks import read_cracks
from nitinol.reliability.data.lives.pass_fail import read_pass_fail

ROWS = ("300,1e7,RO", "400,90000,F", "500,8000,F")


def with_column(title, cells, load="Stress amplitude (MPa)"):
    rows = (f"{row},{cell}" for row, cell in zip(ROWS, cells.split("|"), strict=True))
    return " / ".join([f"{load},Cycles,Outcome,{title}", *rows])


@pytest.mark.parametrize(
    ("title", "cells", "code", "severity"),
    [
        *((t, "-1|0.1|0.1", "mixed-means", "critical") for t in ("R", "R-ratio", "Stress ratio R")),
        ("Smin/Smax", "-1|0.1|0.1", "mixed-means", "critical"),
        ("R", "0.1|0.098|0.10", None, None),
        ("R", "0.25|0.111|0", "mixed-means", "warning"),
        ("Mean stress (MPa)", "0|300|0", "mixed-means", "critical"),
        ("σm", "0|300|0", "mixed-means", "critical"),
        ("Mean stress (MPa)", "200|203|198", None, None),
        ("Mean stress (MPa)", "367|489|611", "mixed-means", "warning"),
        ("Max stress (MPa)", "300|900|500", "mixed-means", "critical"),
        ("Max stress (MPa)", "400|500|600", None, None),
        ("Mean displacement (mm)", "1|2|1", "mixed-means", "critical"),
        *((t, "22|37|37", "mixed-conditions", "critical") for t in ("Temp", "T (°C)", "Bath °C")),
        ("Temperature", "RT|37 °C|37 °C", "mixed-conditions", "critical"),
        ("Temperature (C)", "35|37|38.5", "mixed-conditions", "warning"),
        ("Temperature (C)", "36.8|37|37.3", None, None),
        ("Af (°C)", "12|25|12", "mixed-conditions", "warning"),
        ("Material", "NiTi|316L|NiTi", "mixed-conditions", "critical"),
        ("Environment", "air|PBS|air", "mixed-conditions", "warning"),
        ("Frequency (Hz)", "60|10|10", "mixed-conditions", "warning"),
        ("Valid", "TRUE|FALSE|TRUE", "invalid-rows", "critical"),
        ("Valid test?", "no|no|no", "invalid-rows", "critical"),
        ("Valid", "x||x", "invalid-rows", "critical"),
        ("Valid", "Y|yes|1", None, None),
        ("Exclude", "|x|", "invalid-rows", "critical"),
        ("Exclude", "no|no|", None, None),
        ("Review", "ok|Invalid|ok", "invalid-rows", "critical"),
        ("Notes", "|broke near grip|", "doubted-rows", "warning"),
        ("Specimen", "a|a|b", "step-test", "critical"),
        ("Specimen", "a||b", "step-test", "critical"),
        ("Specimen", "1|2|2", "step-test", "warning"),
        ("Step", "1|2|1", "step-test", "critical"),
        ("Step", "1|2|3", None, None),
        ("Retest", "no|yes|no", "step-test", "critical"),
        ("Prior loading", "none|300 MPa|none", "step-test", "critical"),
    ],
)
def test_a_column_that_changes_the_rows_meaning_is_named(read, title, cells, code, severity):
    findings = read(with_column(title, cells)).findings
    assert [(f.code, f.severity) for f in findings] == [(code, severity)] * bool(code)
    assert all(f"'{title}'" in finding.message for finding in findings)


def test_a_condition_that_is_modelled_draws_no_finding(read):
    assert not read(with_column("Temp", "22|37|37"), groups="Temp").findings
    text = "Strain (%),Mean strain (%),R,N,Outcome / 0.4,0,-1,900,F / 0.4,2,0.67,800,F"
    assert not read(text).findings
    unread = read(text, columns={"mean_strain": ""}).findings
    assert [finding.severity for finding in unread] == ["critical", "critical"]


def test_any_column_that_parts_the_rows_into_sets_is_noted(read):
    rows = "".join(f" / 0.5,{900 + n},F,{'AB'[n % 2]}" for n in range(6))
    assert "All values of 'Rig' are pooled" in read(f"Strain (%),N,Outcome,Rig{rows}").notes[0]


def test_a_line_of_text_may_part_the_rows(read):
    text = (
        "Strain (%),N,Outcome / Tests in air at 22 °C / 1,900,F / Tests in PBS at 37 °C / 1,800,F"
    )
    assert [finding.code for finding in read(text).findings] == ["mixed-conditions"]


def test_rows_chosen_by_their_outcome_are_no_sample(read):
    text = "Strain (%),Cycles,Outcome / 0.4,1e7,RO / 0.4,900,F / 0.4,12,machine fault"
    assert (
        read(text, options=FileOptions(where={"Outcome": "RO"})).findings[0].severity == "critical"
    )
    assert not read(text, options=FileOptions(where={"Outcome": ["RO", "F"]})).findings


def test_ratios_and_marks_in_every_kind_of_test(tables, saved):
    (ratio,) = read_lives(tables / "ratio.csv", runout=1e7).findings
    (valid,) = read_cracks(tables / "valid.csv").findings
    assert (ratio.severity, valid.severity) == ("critical", "critical")
    assert (ratio.remedy.key, ratio.remedy.value) == ("where", {"ratio": ["-1"]})
    assert (valid.remedy.key, valid.remedy.value) == ("where", {"Valid": ["True"]})
    rates = "dK (MPa√m),da/dN (mm/cycle),{} / 4,1e-5,{} / 8,9e-5,{}"
    for cells in (("R", 0.1, 0.5), ("Kmax (MPa√m)", 10, 10), ("Temperature", 22, 37)):
        assert read_cracks(saved(rates.format(*cells))).findings[0].code == "mixed-conditions"
    assert not read_cracks(saved(rates.format("Kmax (MPa√m)", 4.44, 8.89))).findings
    tests = read_pass_fail(saved("Strain (%),Outcome,Temp / 0.4,runout,22 / 0.6,fracture,37"), 1e7)
    assert tests.findings[0].severity == "critical"


def test_lives_saved_before_findings_were_kept_have_none(read):
    about, arrays = (lives := read(with_column("Temp", "22|37|37"))).stored()
    assert Lives.restore(about, arrays).findings == lives.findings
    del about["findings"]
    assert Lives.restore(about, arrays).findings == ()


@pytest.fixture(scope="module")
def mixed(tables, tmp_path_factory):
    head, *rows = (tables / "lives.csv").read_text().splitlines()
    path = tmp_path_factory.mktemp("mixed") / "lives.csv"
    path.write_text(
        "\n".join([f"{head},Temp", *(f"{r},{22 + 15 * (n % 2)}" for n, r in enumerate(rows))])
    )
    return path


@pytest.mark.samples
def test_a_critical_finding_bars_met_on_every_route(nitinol, mixed, saved, tmp_path):
    asked = ("--cycles", "1e5", "--reliability", "0.9")
    field = saved("amplitude (%),volume (mm3) / 0.5,1", "field.csv")
    for command in (
        ("fit", mixed, "--model", "basquin", "--design-load", "0.5%", "--out", tmp_path / "out"),
        ("predict", tmp_path / "out", "--design-load", "0.5%"),
        ("device", tmp_path / "out", field, "--coupon-volume", "1"),
    ):
        code, shown = nitinol(*command, *asked)
        critical = [f["code"] for f in shown["findings"] if f["severity"] == "critical"]
        assert (code, critical.count("mixed-conditions")) == (3, 1)
    posterior, criterion = load_posterior(tmp_path / "out"), Criterion(1e5, 0.9)
    assert posterior.verdict(0.005, criterion) == "inconclusive"
    unmixed = replace(posterior, lives=replace(posterior.lives, findings=()))
    assert unmixed.verdict(0.005, criterion) == "met"
    assert nitinol("check", mixed)[1]["findings"][0]["code"] == "mixed-conditions"


@pytest.mark.slow
def test_a_crack_study_keeps_its_findings(nitinol, saved, tables, tmp_path):
    study = (
        f"[sampling] / draws = 200 / [crack] / file = '{tables / 'valid.csv'}' / load_ratio = 0.1"
    )
    _, shown = nitinol("run", saved(study, "study.toml"), "--out", tmp_path / "out")
    assert [finding["code"] for finding in shown["findings"]].count("invalid-rows") == 1
    assert "marks 3 of 12 rows" in (tmp_path / "out" / "report.html").read_text("utf-8")
    posterior = CrackPosterior.load(tmp_path / "out")
    assert "invalid-rows" in [finding.code for finding in posterior.findings()]
