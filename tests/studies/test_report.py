"""What the page and the PDF show."""

import base64
import html
import json
import re
import shutil
from xml.etree import ElementTree

import docx
import pytest
from pypdf import PdfReader

from nitinol.reliability.rounding import percent, probability, supported
from nitinol.studies.layout.blocks import Chapter
from nitinol.studies.report.word_equations import word_equation

pytestmark = pytest.mark.samples

USER_TEXT = ["<script>alert(1)</script> #panic() *bold* @label", "<b>Stent</b> $5_a$ #1 [new]"]


def squeezed(text):
    return "".join(text.split())


@pytest.fixture(scope="module")
def pages(finished):
    return [squeezed(page.extract_text()) for page in PdfReader(finished / "report.pdf").pages]


@pytest.fixture(scope="module")
def results(finished):
    return json.loads((finished / "results.json").read_text())


def test_page_one_stands_alone(pages, results):
    life = results["life"]
    for text in (f"Verdict: {life['verdict']}", life["answer"], "R90/C95", "are simulated"):
        assert squeezed(text) in pages[0]
    assert pages[1].startswith("Contents")
    for number, page in enumerate(pages, 1):
        assert f"Simulateddata·Page{number}of{len(pages)}" in page


def test_both_reports_have_every_chapter_and_claim_no_compliance(pages, finished):
    for report in ("".join(pages), squeezed((finished / "report.html").read_text("utf-8"))):
        for number, chapter in enumerate(Chapter, 1):
            assert squeezed(f"{number} {chapter.value}") in report
        assert "organisedafter" in report
        assert "Contextofuse:notsupplied" in report
        assert "complian" not in report


def test_users_text_stays_text(pages, finished, awkward_names):
    page = (finished / "report.html").read_text("utf-8")
    plots = [base64.b64decode(data) for data in re.findall(r'base64,([^"]+)"', page)]
    labels = {text.strip() for plot in plots for text in ElementTree.fromstring(plot).itertext()}
    assert set(awkward_names) <= labels
    assert "<script" not in page
    assert "<b>lot" not in page
    for text in [*awkward_names, *USER_TEXT]:
        assert html.escape(text) in page
        assert squeezed(text) in "".join(pages)


def test_the_pdf_carries_a_font_for_chinese_labels(finished):
    fonts = PdfReader(finished / "report.pdf").pages[0]["/Resources"]["/Font"].values()
    assert any("CJK" in font.get_object()["/BaseFont"] for font in fonts)


def test_held_out_lives_are_predicted_about_as_often_as_promised(results):
    held = results["life"]["held_out"]
    assert held["specimens"] == 20
    assert held["earlier_than_predicted"] + held["later_than_predicted"] <= 6


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (probability(0.021101, 1e-5, "up"), "0.022"),
        (probability(0.021101, 0.012, "up"), "0.03"),
        (probability(0.0), "< 1e-15"),
        (probability(0.99999), "> 0.99"),
        (supported(0.43399, 0.001, "down"), "0.433"),
        (supported(0.43399, 0.02, "down"), "0.43"),
        (percent(0.001), "< 1 %"),
    ],
)
def test_numbers_are_rounded_to_their_error_and_bounds_to_the_safe_side(text, expected):
    assert text == expected


@pytest.mark.slow
def test_a_browser_shows_the_numbers_and_asks_the_network_for_nothing(finished, results):
    playwright = pytest.importorskip("playwright.sync_api")
    if not (chromium := shutil.which("chromium")):
        pytest.skip("needs chromium on the PATH")
    address, requests = (finished / "report.html").as_uri(), []
    with playwright.sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=chromium).new_page(offline=True)
        page.on("request", lambda request: requests.append(request.url))
        page.goto(address, timeout=120_000)
        rows = [
            row.split("\t")
            for row in page.locator("#summary table").first.locator("tbody tr").all_inner_texts()
        ]
        drawn = page.evaluate("[...document.images].map(image => image.naturalWidth)")
        title = page.locator("h1").inner_text()
        page.set_viewport_size({"width": 400, "height": 800})
        width = page.evaluate("document.documentElement.scrollWidth")
    assert [url for url in requests if not url.startswith("data:")] == [address]
    assert (title, width) == (results["title"], 400)
    assert len(drawn) > 5
    assert all(drawn)
    for (load, upper, _, mean, *_), risk in zip(rows, results["life"]["risk"], strict=True):
        assert float(load.removesuffix("%")) == pytest.approx(100 * risk["load"])
        # To within half a unit of the last digit shown.
        digits = len(mean.split("e")[0].replace(".", "").lstrip("0"))
        assert float(mean) == float(f"{risk['mean']:.{digits}g}")
        assert risk["upper"] <= float(upper) < 2 * risk["upper"]


def test_the_word_file_has_real_headings_tables_captions_and_equations(
    finished, results, awkward_names
):
    file = docx.Document(finished / "report.docx")
    page = (finished / "report.html").read_text("utf-8")
    headings = [p.text for p in file.paragraphs if p.style.name == "Heading 1"]
    assert headings[1:] == [f"{n} {chapter.value}" for n, chapter in enumerate(Chapter, 1)]
    assert len(file.tables) == page.count("<table>")
    assert len(file.inline_shapes) == page.count("<b>Figure ")
    fields = file.element.xpath("//w:fldSimple/@w:instr")
    assert sum("SEQ Table" in field for field in fields) == len(file.tables)
    assert len(file.element.xpath("//m:oMath")) == page.count('class="equation"') > 0
    text = "".join(file.element.xpath("//w:t/text()"))
    for written in [results["life"]["answer"], *awkward_names, *USER_TEXT]:
        assert written in text


def test_each_figure_is_a_file_too(finished):
    numbers = re.findall(r"<b>Figure (\d+)", (finished / "report.html").read_text("utf-8"))
    assert numbers == [str(n + 1) for n in range(len(numbers))]
    expected = {f"figure-{n}.{kind}" for n in numbers for kind in ("png", "svg")}
    assert {path.name for path in (finished / "figures").iterdir()} == expected


@pytest.mark.parametrize(
    ("tex", "structure"),
    [
        (r"\dfrac{a}{b}", "f(num(a)den(b))"),
        (r"(x + 1)^2", "sSup(e(d(e(x+1)))sup(2))"),
        (r"\sum_i v_i = 1", "nary(sub(i)sup()e(sSub(e(v)sub(i))))=1"),
        (r"\sqrt{|\lambda|}", "rad(deg()e(d(e(λ))))"),
    ],
)
def test_an_equation_keeps_its_structure_in_word(tex, structure):
    def written(node):
        tag, inner = node.tag.rpartition("}")[2], "".join(map(written, node))
        return (
            node.text
            if tag == "t"
            else inner
            if tag == "r"
            else ""
            if tag.endswith("Pr")
            else f"{tag}({inner})"
        )

    assert written(ElementTree.fromstring(word_equation(tex))) == f"oMath({structure})"


def test_runouts_that_hide_each_other_are_counted(wire_posterior):
    from matplotlib.figure import Figure

    lives, axes = wire_posterior.lives, wire_posterior.plot(Figure().add_subplot())
    counts = [int(text.get_text()[1:]) for text in axes.texts if text.get_text().startswith("×")]
    stacks = [int(sum(~lives.fractured[level])) for level in lives.load_levels()]
    assert sorted(counts) == sorted(count for count in stacks if count > 1) != []
