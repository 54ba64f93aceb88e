"""A report with its numbers given out and its figures drawn, as plain data for any file."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from nitinol.reliability.findings import SIMULATED
from nitinol.reliability.plots.drawing import printable
from nitinol.studies.layout.blocks import (
    Block,
    Bullets,
    Chapter,
    Equation,
    Figure,
    Heading,
    Paragraph,
    Table,
)
from nitinol.studies.report import outline
from nitinol.studies.report.drawing import equation_svg, figure_images
from nitinol.studies.study.finished import Finished
from nitinol.studies.study.folder import Manifest

# Beyond this a table is no longer read on paper; the folder holds the data themselves.
_MOST_ROWS = 2000
# A column wider than this many characters wraps.
_WIDEST_UNWRAPPED = 26
_ONE_LINE = 100


@dataclass
class Document:
    """``tree`` names its images, and ``images`` holds them. ``bitmaps`` has each figure's PNG."""

    tree: dict[str, Any] = field(default_factory=dict)
    images: dict[str, bytes] = field(default_factory=dict)
    bitmaps: dict[str, bytes] = field(default_factory=dict)
    _nodes: dict[int, dict[str, Any]] = field(default_factory=dict)
    _counts: Counter[str] = field(default_factory=Counter)

    @staticmethod
    def of(finished: Finished, manifest: Manifest) -> "Document":
        document, author = Document(), finished.study.text.author or "not supplied"
        chapters = outline.chapters(finished, manifest)
        document.tree = {
            "title": printable(finished.study.title),
            "byline": printable(f"Author: {author} · {manifest.created[:10]} · {manifest.release}"),
            "simulated": SIMULATED.message * finished.simulated,
            "verdict": finished.verdict or "none",
            "meaning": outline.verdict_meaning(finished),
            "criterion": outline.criterion_in_words(finished),
            "summary": document._parts(outline.page_one(finished)),
            "chapters": [
                {"number": number, "title": chapter.value, "blocks": document._parts(parts)}
                for number, (chapter, parts) in enumerate(chapters.items(), 1)
            ],
        }
        lead = outline.lead(finished)
        results = [
            b for part in chapters[Chapter.RESULTS] if part.source is lead for b in part.blocks
        ]
        figures = (document._nodes[id(block)] for block in results if isinstance(block, Figure))
        # It has its number where it stands in its chapter.
        document.tree["picture"] = next((node | {"number": None} for node in figures), None)
        return document

    def _parts(self, parts: Iterable[outline.Part]) -> list[dict[str, Any]]:
        blocks = [self._block(block, part.simulated) for part in parts for block in part.blocks]
        for block in blocks[:-1]:
            # A heading with one line under it is as good as alone at the foot of a page.
            text = block.get("text", "")
            block["sticky"] = len(text) < _ONE_LINE or text.endswith(":")
        return blocks or [self._block(Paragraph("Does not apply to this study."), False)]

    def _block(self, block: Block, simulated: bool) -> dict[str, Any]:
        kind = type(block).__name__.lower()
        self._counts[kind] += 1
        node: dict[str, Any] = {"kind": kind, "number": self._counts[kind]}
        if isinstance(block, Table | Figure):
            label = (
                " (simulated data)"
                if simulated and "simulated" not in block.caption.lower()
                else ""
            )
            node["caption"] = printable(block.caption.removesuffix(".")) + label + "."
        match block:
            case Heading(text) | Paragraph(text):
                return node | {"text": printable(text)}
            case Bullets(items):
                return node | {"lines": list(map(printable, items))}
            case Table(_, columns, rows):
                if len(rows) > _MOST_ROWS:
                    node["caption"] += f" The first {_MOST_ROWS} of {len(rows)} rows."
                cells = [list(map(printable, row)) for row in [columns, *rows[:_MOST_ROWS]]]
                return node | {"columns": cells[0], "rows": cells[1:], "widths": _widths(cells)}
            case Figure():
                svg, png = figure_images(block, simulated)
                self._nodes[id(block)] = node = node | self._image(node, svg)
                self.bitmaps[node["image"]] = png
                return self._nodes[id(block)]
            case Equation(tex):
                return node | {"text": tex} | self._image(node, equation_svg(block))

    def _image(self, node: dict[str, Any], svg: bytes) -> dict[str, str]:
        name = f"{node['kind']}-{node['number']}.svg"
        self.images[name] = svg
        return {"image": name}


def _widths(cells: Sequence[Sequence[str]]) -> list[float]:
    """Each column's share of the width: short cells stay on one line, and long text wraps."""
    widths = []
    for title, *column in zip(*cells, strict=True):
        longest = max(map(len, column), default=0)
        word = max(
            (len(word) for cell in (title, *column) for word in cell.replace("-", "- ").split()),
            default=1,
        )
        wrapped = min(longest, _WIDEST_UNWRAPPED) + max(longest - _WIDEST_UNWRAPPED, 0) ** 0.6
        widths.append(2 + max(wrapped, 1.15 * min(word, 64), len(title) / 1.8))
    return widths
