"""Figures and equations as images, for all the reports alike."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.resources import files
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib import font_manager
from matplotlib.figure import Figure as Canvas

from nitinol.reliability.plots import style
from nitinol.reliability.plots.drawing import finish
from nitinol.studies.layout.blocks import Equation, Figure

WIDTH_INCHES = 6.5


def _eastern_font() -> str:
    """A PNG cannot leave Chinese, Japanese and Korean labels to the viewer's fonts."""
    path = str(next(Path(str(files("noto_cjk_sans_jp_regular"))).rglob("*.[ot]tf")))
    font_manager.fontManager.addfont(path)
    return font_manager.FontProperties(fname=path).get_name()


_SETTINGS: dict[Any, Any] = {
    "font.family": ["DejaVu Sans", _eastern_font()],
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
    return figure_images(figure, simulated)[0]


def figure_images(figure: Figure, simulated: bool) -> tuple[bytes, bytes]:
    """As SVG, and as PNG."""
    with _styled(_SETTINGS):
        canvas, png = canvas_of(figure, simulated), io.BytesIO()
        svg = _svg(canvas)
        # The layout is found once, since that is half of the cost.
        canvas.set_layout_engine("none")
        canvas.savefig(png, format="png", dpi=200, metadata={"Software": None})
    # Verdana has nearly the same widths, for readers who lack DejaVu.
    svg = re.sub(rb"(style=\"[^\"]*'DejaVu Sans'(?:, '[^']*')?)", rb"\1, Verdana, sans-serif", svg)
    return svg, png.getvalue()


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
