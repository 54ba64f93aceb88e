"""Figures and equations as SVG, for the page and the PDF alike."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.figure import Figure as Canvas

from nitinol.reliability.plots import style
from nitinol.reliability.plots.drawing import finish
from nitinol.studies.report.blocks import Equation, Figure

WIDTH_INCHES = 6.5
_SETTINGS: dict[Any, Any] = {
    "font.family": ["DejaVu Sans"],
    "font.size": 8,
    "text.parse_math": False,
    "text.color": style.INK,
    "axes.edgecolor": style.GREY,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e8ebee",
    "legend.frameon": False,
    "lines.linewidth": 1.3,
    "lines.markersize": 3.6,
    "lines.markeredgewidth": 0.7,
    # Labels stay text, so that the viewer's fonts supply any script that ours lacks.
    "svg.fonttype": "none",
    "svg.hashsalt": "nitinol",
}


def canvas_of(figure: Figure, simulated: bool) -> Canvas:
    with _styled(_SETTINGS):
        canvas = Canvas((WIDTH_INCHES, figure.height), layout="constrained")
        figure.draw(canvas)
        finish(canvas, simulated)
    return canvas


def figure_svg(figure: Figure, simulated: bool) -> bytes:
    with _styled(_SETTINGS):
        svg = _svg(canvas_of(figure, simulated))
    # Verdana has nearly the same widths, for readers who lack DejaVu.
    return re.sub(rb"(style=\"[^\"]*'DejaVu Sans')", rb"\1, Verdana, sans-serif", svg)


def equation_svg(equation: Equation) -> bytes:
    with _styled({"mathtext.fontset": "stix", "svg.hashsalt": "nitinol"}):
        canvas = Canvas((0.1, 0.1))
        canvas.text(0, 0, f"${equation.tex}$", size=11.5, color=style.INK)
        return _svg(canvas, bbox_inches="tight", pad_inches=0.04)


@contextmanager
def _styled(settings: dict[Any, Any]) -> Iterator[None]:
    """The same look whatever the user's own matplotlib settings are."""
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(settings)
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def _svg(canvas: Canvas, **options: Any) -> bytes:
    buffer = io.BytesIO()
    unsigned = dict.fromkeys(("Creator", "Date", "Format", "Type"))
    canvas.savefig(buffer, format="svg", metadata=unsigned, dpi=200, **options)
    content = buffer.getvalue()
    return content[content.index(b"<svg") :]
