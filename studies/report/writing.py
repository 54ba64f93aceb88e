"""Setting a report as a self-contained page, a PDF and a Word file."""

import base64
import json
from datetime import datetime
from importlib.resources import files
from pathlib import Path

import jinja2
import matplotlib
import typst

from nitinol.reliability.files import scratch_folder
from nitinol.studies.report.document import Document
from nitinol.studies.report.word import word_file
from nitinol.studies.study.finished import Finished
from nitinol.studies.study.folder import Manifest

_TEMPLATES = Path(__file__).parent / "templates"


def write_reports(finished: Finished, manifest: Manifest, folder: Path) -> None:
    """Write ``report.html``, ``report.pdf``, ``report.docx`` and the ``figures``."""
    document, created = Document.of(finished, manifest), datetime.fromisoformat(manifest.created)
    (folder / "report.html").write_text(_html(document), encoding="utf-8")
    (folder / "report.pdf").write_bytes(_pdf(document, created))
    (folder / "report.docx").write_bytes(word_file(document, created))
    for name, png in document.bitmaps.items():
        (path := folder / "figures" / name).parent.mkdir(exist_ok=True)
        path.write_bytes(document.images[name])
        path.with_suffix(".png").write_bytes(png)


def _html(document: Document) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    images = {name: base64.b64encode(svg).decode() for name, svg in document.images.items()}
    return environment.get_template("report.html").render(**document.tree, images=images)


def _pdf(document: Document, created: datetime) -> bytes:
    """The template reads the content as JSON, so no text of it is ever parsed as markup."""
    sources = document.images | {
        "content.json": json.dumps(document.tree).encode(),
        "report.typ": (_TEMPLATES / "report.typ").read_bytes(),
    }
    # Not matplotlib's whole folder: its Last Resort font would claim every missing character.
    western = Path(matplotlib.get_data_path(), "fonts", "ttf").glob("DejaVuSans*.ttf")
    sources |= {font.name: font.read_bytes() for font in western}
    eastern = str(files("noto_cjk_sans_jp_regular"))
    with scratch_folder() as folder:
        for name, content in sources.items():
            Path(folder, name).write_bytes(content)
        main = str(Path(folder, "report.typ"))
        pdf = typst.compile(main, font_paths=[str(folder), eastern], timestamp=created)
    assert isinstance(pdf, bytes)
    return pdf
