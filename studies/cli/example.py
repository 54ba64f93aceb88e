"""``nitinol example``"""

from pathlib import Path

from nitinol.studies import examples
from nitinol.studies.cli.options import Json
from nitinol.studies.cli.output import finish
from nitinol.studies.layout.blocks import Paragraph, Table


def example(
    name: str | None = None, folder: Path | None = None, /, *, as_json: Json = False
) -> int:
    """List the examples, or copy one out to edit.

    Parameters
    ----------
    name
        The example to copy.
    folder
        Where to put it. Default: a folder of its name.
    """
    if name is None:
        titles = examples.titles()
        listed = [{"name": name, "title": title} for name, title in titles.items()]
        table = Table(
            "Run one with: nitinol run --example NAME", ("Name", "Study"), [*titles.items()]
        )
        return finish(as_json, {"examples": listed}, [table])
    folder = folder or Path(name)
    files = [str(file) for file in examples.copy_example(name, folder)]
    hint = f"Copied. Edit it, then: nitinol run {folder / examples.STUDY_FILE}"
    return finish(as_json, {"name": name, "files": files}, [Paragraph(hint)])
