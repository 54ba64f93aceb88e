"""From a messy workbook to a folder that verifies, in a real browser and by keyboard alone."""

import json
import shutil
import zipfile

import openpyxl
import pytest

from nitinol.studies import run_study, verify_study

MARKUP = "<img src=x onerror=alert(1)> & *Lot* $5_a$"


def messy_workbook(lives, path):
    """A title, a header on two rows, and two columns that could each be the strain."""
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.append(["Simulated rotary-bend tests"])
    sheet.append([])
    sheet.append([None, "Strain amplitude (%)", None, None, None, None])
    sheet.append(["Specimen", "nominal", "measured", "Cycles", "Result", MARKUP])
    sheet.merge_cells("B3:C3")
    for index, (load, cycles, broke) in enumerate(
        zip(lives.load, lives.cycles, lives.fractured, strict=True)
    ):
        sheet.append(
            [
                f"W{index}",
                round(100 * load, 1),
                100 * load,
                cycles,
                "Broke" if broke else "Run-out",
                MARKUP,
            ]
        )
    book.save(path)
    return path


class Keyboard:
    """Reaches each control by Tab, as someone with no mouse must."""

    def __init__(self, page):
        self.page = page

    def settle(self):
        self.page.wait_for_timeout(100)
        self.page.wait_for_selector("body[aria-busy=false]")

    def reach(self, target):
        self.settle()
        target.wait_for()
        for _ in range(200):
            if target.evaluate("element => element === document.activeElement"):
                return self.page.keyboard
            self.page.keyboard.press("Tab")
        raise AssertionError(f"Tab never reaches {target}")

    def press(self, role, name, key="Enter"):
        self.reach(self.page.get_by_role(role, name=name).first).press(key)
        self.settle()

    def type(self, name, text):
        keys = self.reach(self.page.get_by_role("textbox", name=name).first)
        keys.press("Control+a")
        keys.type(text)
        keys.press("Tab")
        self.settle()

    def choose(self, role, path):
        with self.page.expect_file_chooser() as chooser:
            self.reach(self.page.locator(f"#file-{role}")).press("Space")
        with self.page.expect_response(lambda response: "/api/take" in response.url):
            chooser.value.set_files(path)
        self.settle()

    def tiles(self, place):
        self.settle()
        found = self.page.locator(f"{place} .tile").all()
        return {tile.get_attribute("data-name"): tile.locator("b").inner_text() for tile in found}


def assert_shown(tiles, risk, results):
    digits = len(tiles["Median risk"].split("e")[0].replace(".", "").lstrip("0"))
    assert float(tiles["Median risk"]) == float(f"{risk['median']:.{digits}g}")
    assert risk["upper"] <= float(tiles["Upper bound"]) < 2 * risk["upper"]
    assert 0 <= results["safety_factor"] - float(tiles["Safety factor"]) < 0.1
    assert tiles["Verdict"] == results["verdict"]


@pytest.mark.slow
def test_the_whole_flow(workbench, wire_lives, examples, tmp_path):
    playwright = pytest.importorskip("playwright.sync_api")
    if not (chromium := shutil.which("chromium")):
        pytest.skip("needs chromium on the PATH")
    field, requests, errors = examples / "diamond" / "stent_field.csv", [], []
    with workbench() as address, playwright.sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=chromium).new_page(
            viewport={"width": 1366, "height": 768}
        )
        page.set_default_timeout(300_000)
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", lambda error: errors.append(error))
        page.on("dialog", lambda dialog: (errors.append(dialog.message), dialog.dismiss()))
        page.goto(address)
        user = Keyboard(page)

        user.choose("lives", messy_workbook(wire_lives, tmp_path / "Tests (final) v2.xlsx"))
        assert "could each be the strain" in page.inner_text("#data-message")
        user.reach(
            page.locator("#cells th", has_text="measured").first.get_by_role("button")
        ).press("Enter")
        page.get_by_text("115 specimens: 89 fractures and 26 runouts").wait_for()
        first = page.locator("#cells tbody tr").first.locator("td").all_inner_texts()
        assert first[5] == MARKUP
        assert float(first[6].removesuffix("%")) == pytest.approx(100 * wire_lives.load[0])

        user.press("link", "These are right")
        user.press("button", "Fit")
        user.press("button", "Cancel")
        assert "cancelled" in page.inner_text("#fit-message")
        user.press("button", "Fit")
        user.press("link", "Explore the answer")

        user.type("Design amplitude", "a lot")
        assert "is not a number" in page.inner_text("#coupon-message")
        user.type("Design amplitude", "0.33")
        before = user.tiles("#coupon-answer")
        user.press("slider", "Design amplitude", "ArrowRight")
        assert float(user.tiles("#coupon-answer")["Safety factor"]) < float(before["Safety factor"])
        user.press("slider", "Life, cycles", "ArrowRight")
        coupon, sentence = user.tiles("#coupon-answer"), page.inner_text("#coupon-answer .sentence")
        assert "6e8 cycles" in sentence
        page.reload()
        page.wait_for_selector("#coupon-answer .tile")
        assert user.tiles("#coupon-answer") == coupon

        user.press("link", "Device")
        user.choose("field", field)
        assert "size of the tested coupons is not given" in page.inner_text("#device-message")
        user.choose("coupon", examples / "diamond" / "specimen_field.csv")
        user.type("Copies of it in one specimen", "8")
        user.press("slider", "Load, times the field's", "PageUp")
        view = page.locator("#part .part")
        eye = view.evaluate("view => view.layout.scene.camera.eye")
        user.reach(view).press("ArrowLeft")
        assert view.evaluate("view => view.layout.scene.camera.eye") != eye
        assert view.locator("canvas").count()
        user.choose("design", shutil.copy(field, tmp_path / "other.csv"))
        device, design = user.tiles("#device-answer"), user.tiles("#designs > :nth-child(2)")

        user.press("link", "Report")
        user.type("Context of use", MARKUP)
        user.press("checkbox", "Try other models", "Space")
        user.press("button", "Write the reports")
        with page.expect_download() as download:
            user.press("link", "The study folder")
        packed = shutil.copy(download.value.path(), tmp_path / "study.zip")

        with workbench(packed) as later:
            page.goto(f"{later}#explore")
            page.wait_for_selector("#coupon-answer .tile")
            assert user.tiles("#coupon-answer") == coupon

    own = tuple(each.partition("?")[0] for each in (address, later))
    assert [url for url in requests if not url.startswith((*own, "data:", "blob:"))] == errors == []
    zipfile.ZipFile(packed).extractall(folder := tmp_path / "study")
    assert verify_study(folder).differences == []
    results = json.loads((folder / "results.json").read_text())
    assert sentence == results["life"]["answer"]
    assert_shown(coupon, results["life"]["risk"][0], results["life"])
    assert_shown(device, results["device"]["risk"][0], results["device"])
    assert (
        0 <= results["device"]["sweeps"][0]["safety_factor"] - float(design["Safety factor"]) < 0.01
    )
    assert run_study(folder / "inputs" / "study.toml") == results
    assert json.loads((folder / "study.json").read_text())["report"]["context_of_use"] == MARKUP
