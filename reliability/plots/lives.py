"""Tested lives, as every model of them shows them."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.plots import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Floats = NDArray[np.float64]
# Shares of the plot's width and height.
_HIDDEN_WITHIN, _MOST_COUNTED = np.array([0.012, 0.025]), 2000


def against_observed(
    axes: "Axes", observed: Floats, predicted: Floats, broke: NDArray[np.bool_]
) -> None:
    """Predicted 5, 50 and 95 % lives over the observed, cut off at the top of the plot."""
    finite = np.concatenate([observed, predicted[predicted < 100 * observed.max()]])
    ends = (finite.min() / 1.3, finite.max() * 1.3)
    low, median, high = np.minimum(predicted, ends[1])
    axes.plot(ends, ends, color=style.GREY, linewidth=0.8, label="predicted = observed")
    axes.vlines(observed, low, high, color=style.BLUE, alpha=0.5, linewidth=1)
    scale = "log" if ends[1] > 10 * ends[0] else "linear"
    axes.set(xscale=scale, yscale=scale, xlim=ends, ylim=ends)
    points(axes, observed, median, broke)
    axes.set(xlabel="Observed cycles", ylabel="Predicted cycles")
    style.legend_above(axes)


def points(axes: "Axes", x: Floats, y: Floats, broke: NDArray[np.bool_]) -> None:
    """Filled circles for fractures, and open arrowheads for runouts."""
    for rows, marker, face, name in (
        (broke, "o", style.INK, "fracture"),
        (~broke, ">", "white", "runout"),
    ):
        if rows.any():
            look: dict[str, Any] = {"color": style.INK, "mfc": face, "ms": 4.5, "clip_on": False}
            axes.plot(x[rows], y[rows], marker, label=name, **look)
    count_stacked(axes, x[~broke], y[~broke])


def count_stacked(axes: "Axes", x: Floats, y: Floats) -> None:
    """Write the number beside marks that hide each other, as runouts do. Set the scales first."""
    axes.autoscale_view()
    corner = (axes.transScale + axes.transLimits).transform(np.column_stack([x, y]))
    stacks: list[list[int]] = []
    for index in np.lexsort(corner.T)[:_MOST_COUNTED].tolist():
        near = (s for s in stacks if np.all(np.abs(corner[s[0]] - corner[index]) < _HIDDEN_WITHIN))
        if (stack := next(near, None)) is None:
            stacks.append(stack := [])
        stack.append(index)
    for stack in (stack for stack in stacks if len(stack) > 1):
        place = float(np.median(x[stack])), float(np.median(y[stack]))
        look: dict[str, Any] = {"textcoords": "offset points", "va": "center", "size": 6.5}
        axes.annotate(f"×{len(stack)}", place, (5, 0), color=style.INK, **look)
