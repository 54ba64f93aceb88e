"""What every figure gets: plain text and tick labels, and a mark if its data are simulated."""

import math
import re
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from nitinol.reliability.plots import style
from nitinol.reliability.units import format_number

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure as Canvas

_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def drawn(draw: Callable[["Axes"], None], ax: "Axes | None", simulated: bool) -> "Axes":
    """The user's axes, or those of a new pyplot figure, with a plot on them."""
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(figsize=(8.0, 4.6), layout="constrained").add_subplot()
    draw(ax)
    finish(ax, simulated)
    return ax


def on_canvas(draw: Callable[..., None], *arguments: Any) -> Callable[["Canvas"], None]:
    """A plot that takes axes as its last argument, as one that fills a canvas."""
    return lambda canvas: draw(*arguments, canvas.add_subplot())


def finish(plot: "Axes | Canvas", simulated: bool) -> None:
    from matplotlib.axes import Axes
    from matplotlib.text import Text

    for axes in [plot] if isinstance(plot, Axes) else plot.axes:
        for axis in (axes.xaxis, axes.yaxis):
            _plain_log_ticks(axis)
    for text in plot.findobj(Text):
        text.set(text=printable(text.get_text()), parse_math=False)
    if simulated:
        place = plot.transAxes if isinstance(plot, Axes) else plot.transFigure
        look: dict[str, Any] = {"ha": "right", "va": "bottom", "size": 6.5, "color": style.GREY}
        plot.text(0.998, 0.004, "SIMULATED DATA", transform=place, **look)


def printable(text: str) -> str:
    """Text with control characters, which no document can hold, written as escapes."""
    return _CONTROLS.sub(lambda control: ascii(control[0])[1:-1], text.replace("\r\n", "\n"))


def _plain_log_ticks(axis: "Axis") -> None:
    """The default labels are mathtext, which is off so that users' text stays text."""
    from matplotlib import ticker
    from matplotlib.axis import XAxis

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
