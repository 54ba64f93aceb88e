"""Every example runs to both reports, samples cleanly and verifies."""

import html
import re

import pytest
from pypdf import PdfReader

from nitinol.reliability.inference.posterior import read_stored
from nitinol.studies import verify_study
from nitinol.studies.examples import titles

pytestmark = pytest.mark.usefixtures("shared_fits")

SIMULATED = {"wire", "melt", "crack", "stent", "diamond", "fatigue-to-fracture"}


def test_the_examples_are_the_documented_ones():
    assert set(titles()) == SIMULATED | {"additive", "msf", "mean-strain", "dang-van"}


def assert_reads_well(out, results):
    page = (out / "report.html").read_text("utf-8")
    prose = re.sub(r"<style>.*</style>|<[^>]*>|\S+\.(?:csv|toml)", " ", page, flags=re.DOTALL)
    assert re.findall(r"\b[a-z]{2,}_[a-z_]{3,}\b", prose) == []
    headings = {"".join(html.unescape(h).split()) for h in re.findall(r"<h[23]>(.*?)</h", page)}
    for sheet in PdfReader(out / "report.pdf").pages:
        body = "".join(sheet.extract_text().split()).rpartition("".join(results["title"].split()))[
            0
        ]
        assert not body.endswith(tuple(headings))
    for table in re.findall(r"<table>.*?</table>", page, re.DOTALL):
        rows = [re.findall(r"<td[^>]*>(.*?)</td>", row) for row in table.split("<tr>")[2:]]
        for column in map(" ".join, zip(*rows, strict=True)):
            assert not (
                re.search(r"\de\d\b", column) and re.search(r"(?<![\w.,])\d{5}\b(?! MPa)", column)
            ), column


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
    assert_reads_well(out, results)
    assert verify_study(out).differences == []
