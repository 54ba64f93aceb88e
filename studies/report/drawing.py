"""Figures and equations as SVG, for the page and the PDF alike."""

import io
import math
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
import numpy as np
from matplotlib import ticker
from matplotlib.axis import Axis, XAxis
from matplotlib.figure import Figure as Canvas
from matplotlib.text import Text

from nitinol.reliability.units import format_number
from nitinol.studies.report import style
from nitinol.studies.report.blocks import Equation, Figure

WIDTH_INCHES = 6.5
_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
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


def printable(text: str) -> str:
    """Text with control characters, which no document can hold, written as escapes."""
    return _CONTROLS.sub(lambda control: ascii(control[0])[1:-1], text.replace("\r\n", "\n"))


def figure_svg(figure: Figure, simulated: bool) -> bytes:
    with _styled(_SETTINGS):
        canvas = Canvas((WIDTH_INCHES, figure.height), layout="constrained")
        figure.draw(canvas)
        for axes in canvas.axes:
            for axis in (axes.xaxis, axes.yaxis):
                _plain_log_ticks(axis)
        for text in canvas.findobj(Text):
            text.set_text(printable(text.get_text()))
        if simulated:
            canvas.text(
                0.998, 0.004, "SIMULATED DATA", ha="right", va="bottom", size=6.5, color=style.GREY
            )
        svg = _svg(canvas)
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


def _plain_log_ticks(axis: Axis) -> None:
    """The default labels are mathtext, which is off so that users' text stays text."""
    if not isinstance(axis.get_major_formatter(), ticker.LogFormatter):
        return
    low, high = sorted(axis.get_view_interval())
    decades = math.log10(high / low)
    across = isinstance(axis, XAxis)
    cramped = across and axis.axes.get_position().width < 0.3 and decades > 1
    if decades < 0.5:
        axis.set_major_locator(ticker.MaxNLocator(5))
    elif decades < 2.3 and high < 1e4 and not cramped:
        steps = (1, 1.5, 2, 3, 4, 5, 7) if decades < 1.3 and not across else (1, 2, 5)
        axis.set_major_locator(ticker.LogLocator(subs=steps))
    powers = decades >= 2.3 or high >= 1e4 or cramped

    def label(value: float, _: int) -> str:
        exponent = round(float(np.log10(value))) if value > 0 else 0
        whole = powers and math.isclose(value, 10.0**exponent) and abs(exponent) > 1
        return f"1e{exponent}" if whole else format_number(value)

    axis.set_major_formatter(ticker.FuncFormatter(label))
    axis.set_minor_locator(ticker.NullLocator())
