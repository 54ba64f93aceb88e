"""Every example runs to both reports, samples cleanly and verifies."""

import pytest
from pypdf import PdfReader

from nitinol.reliability.inference.posterior import read_stored
from nitinol.studies import verify_study
from nitinol.studies.examples import titles

SIMULATED = {"wire", "melt", "crack", "stent", "diamond", "fatigue-to-fracture"}


def test_the_examples_are_the_documented_ones():
    assert set(titles()) == SIMULATED | {"additive", "msf", "mean-strain", "dang-van"}


@pytest.mark.slow
@pytest.mark.parametrize("name", titles())
def test_example(nitinol, tmp_path, name):
    out = tmp_path / "out"
    code, results = nitinol("run", "--example", name, "--out", out)
    assert code == 0
    run = read_stored(out).draws.diagnostics
    assert (run.failed, run.divergences) == (False, 0)
    first, second, *_ = (page.extract_text() for page in PdfReader(out / "report.pdf").pages)
    assert second.startswith("Contents")
    assert results["simulated"] == ("data are simulated" in first) == (name in SIMULATED)
    assert "Figure 1." in (out / "report.html").read_text("utf-8")
    assert verify_study(out).differences == []
