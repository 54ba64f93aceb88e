"""How plots look. Series differ in marker or dash as well as colour, so greyscale keeps them."""

from typing import TYPE_CHECKING, Any

from nitinol.reliability.units import LoadKind, load_name, load_unit

if TYPE_CHECKING:
    from matplotlib.axes import Axes

INK, BLUE, ORANGE, GREY, BAND = "#1c2430", "#1f5a96", "#c8601a", "#7a828c", "#c9dbee"
_COLOURS = (BLUE, ORANGE, INK, "#3c8a5a", "#8a4f9e", GREY, "#a8323e", "#2a9aa8")
_MARKERS = "os^DvPX*"
_DASHES = ("-", "--", "-.", ":", (0, (6, 1.5, 1, 1.5, 1, 1.5)))
_LONGEST_LABEL = 32


def marks(index: int) -> dict[str, Any]:
    """``plot`` arguments for the points of one of several series."""
    return {"color": _COLOURS[index % 8], "marker": _MARKERS[index % 8], "linestyle": "none"}


def stroke(index: int) -> dict[str, Any]:
    """``plot`` arguments for the line of one of several series."""
    return {"color": _COLOURS[index % 8], "linestyle": _DASHES[index % 5]}


def label(text: str) -> str:
    """A user's name as a plot label: short enough to fit, and not hidden by a first underscore."""
    short = text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…"
    return ("\N{HAIR SPACE}" if short.startswith("_") else "") + short


def load_axis(kind: LoadKind) -> tuple[float, str]:
    """The factor from internal loads to plotted ones, and the axis's title."""
    title = f"{load_name(kind).capitalize()} amplitude, {load_unit(kind)}"
    return (100.0 if kind == "strain" else 1.0), title


def legend_above(axes: "Axes", columns: int = 3) -> None:
    """A legend outside the plot, where it can hide no data."""
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=columns, borderaxespad=0.2)
