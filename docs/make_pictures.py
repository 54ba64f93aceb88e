"""Takes the manual's pictures of the workbench and the report: `python docs/make_pictures.py`.

It needs the extra `dev`, and chromium and pdftoppm on the PATH. The data are the simulated example.
"""

import json
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from nitinol.studies.examples import study_file

PICTURES = Path(__file__).parent / "pictures"
LAPTOP = {"width": 1366, "height": 768}
COMMAND = "import sys; from nitinol.studies.cli import main; sys.exit(main())"


def save(image, name):
    image.convert("RGB").quantize(255, dither=Image.Dither.NONE).save(
        PICTURES / f"{name}.png", optimize=True
    )


def walk(page, folder):
    def settle():
        page.wait_for_timeout(300)
        page.wait_for_selector("body[aria-busy=false]")

    def take(name):
        settle()
        page.wait_for_timeout(700)
        page.screenshot(path=folder / "screen.png")
        save(Image.open(folder / "screen.png"), name)

    page.click("#open-example")
    page.wait_for_selector("#cells td")
    take("workbench-data")
    page.click("nav >> text=Fit")
    page.click("#start-fit")
    page.wait_for_selector("#fitted")
    take("workbench-fit")
    page.click("nav >> text=Explore")
    page.get_by_role("textbox", name="Design amplitude").fill("0.3")
    page.keyboard.press("Enter")
    take("workbench-explore")
    # The report is to be about the device alone.
    page.get_by_role("textbox", name="Design amplitude").fill("")
    page.keyboard.press("Enter")
    settle()
    page.click("nav >> text=Device")
    take("workbench-device")
    page.set_input_files("#file-design", stiffer_design(folder))
    page.wait_for_selector("#designs .part")
    settle()
    page.locator("#designs").scroll_into_view_if_needed()
    take("workbench-designs")
    page.click("nav >> text=Report")
    page.click("#start-report")
    page.wait_for_selector("#downloads")
    page.evaluate("scrollTo(0, 0)")
    take("workbench-report")
    with page.expect_download() as download:
        page.click("[data-download='study.zip']")
    zipfile.ZipFile(download.value.path()).extractall(folder / "study")


def stiffer_design(folder):
    """The example's field with a third more strain, to have a design to compare."""
    import pandas as pd

    field = pd.read_csv(study_file("diamond").with_name("stent_field.csv"), comment="#")
    field["strain amplitude (%)"] *= 1.33
    field.to_csv(path := folder / "stiffer_simulated.csv", index=False)
    return path


def report_pages(folder):
    from pypdf import PdfReader

    pdf = folder / "study" / "report.pdf"
    texts = [page.extract_text() for page in PdfReader(pdf).pages]
    sheets = []
    for number in (
        1,
        max(n for n, text in enumerate(texts, 1) if "hot spots are numbered" in text),
    ):
        command = ["pdftoppm", "-png", "-r", "80", "-singlefile", "-f", str(number)]
        subprocess.run([*command, pdf, folder / f"page-{number}"], check=True)
        sheets.append(Image.open(folder / f"page-{number}.png"))
    both = Image.new("RGB", (2 * sheets[0].width + 30, sheets[0].height + 20), "#c5cbd2")
    for place, sheet in enumerate(sheets):
        both.paste(sheet, (10 + place * (sheet.width + 10), 10))
    save(both, "report")


def main():
    line = [sys.executable, "-c", COMMAND, "app", "--no-browser", "--json"]
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen(line, stdout=subprocess.PIPE, text=True) as server,
        sync_playwright() as driver,
    ):
        try:
            page = driver.chromium.launch(executable_path=shutil.which("chromium")).new_page(
                viewport=LAPTOP
            )
            page.set_default_timeout(400_000)
            page.on("pageerror", lambda error: print(error, file=sys.stderr))
            page.goto(json.loads(server.stdout.readline())["address"])
            walk(page, Path(folder))
            report_pages(Path(folder))
        finally:
            server.terminate()


if __name__ == "__main__":
    main()
