"""Every link in the manual leads somewhere, and every command and snippet runs."""

import re
import runpy
import shlex
import tomllib
from pathlib import Path

import pytest

from nitinol.studies.cli import main
from nitinol.studies.study.file import Study

pytestmark = pytest.mark.usefixtures("shared_fits")

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
_BLOCK = re.compile(r"^```(\w+)(?: +(\S+))?\n(.*?)^```", re.MULTILINE | re.DOTALL)


def name(page):
    return page.relative_to(ROOT).as_posix()


def blocks(page):
    """Language, file name and text. A block with a file name is saved under it."""
    return _BLOCK.findall(page.read_text("utf-8"))


def anchors(page):
    titles = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_and_study_files(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists()
        assert not anchor or anchor in anchors(target)
    for language, _, text in blocks(page):
        if language == "toml":
            assert Study.of(tomllib.loads(text)).sections


@pytest.mark.slow
@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=name)
def test_commands_and_snippets(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    namespace = {}
    for language, file, text in blocks(page):
        if file:
            Path(file).write_text(text, encoding="utf-8")
        elif language == "python":
            exec(compile(text, name(page), "exec"), namespace)
        elif language == "sh":
            for line in text.replace("\\\n", " ").splitlines():
                if line.startswith("nitinol "):
                    # 1 and 3 are verdicts, which some pages show on purpose.
                    allowed = {0} if line.startswith("nitinol verify") else {0, 1, 3}
                    assert main(shlex.split(line, comments=True)[1:]) in allowed, line


def test_the_reference_is_that_of_todays_docstrings():
    """If not, run docs/make_reference.py."""
    written = runpy.run_path(str(ROOT / "docs" / "make_reference.py"))["page"]()
    assert "**`device_risk(" in written
    assert written == (ROOT / "docs" / "reference.md").read_text("utf-8")
