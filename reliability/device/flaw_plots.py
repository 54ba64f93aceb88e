"""The flaws that a device tolerates."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.plots import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_POINTS = 2000


def tolerable_flaws(
    range_MPa: NDArray[np.float64], size_um: NDArray[np.float64], axes: "Axes"
) -> None:
    order = np.argsort(-range_MPa)[: np.count_nonzero(range_MPa)]
    shown = order[:: 1 + len(order) // _MOST_POINTS]
    some, none = shown[size_um[shown] > 0], shown[size_um[shown] == 0]
    axes.plot(range_MPa[some], size_um[some], ".", color=style.BLUE, label="Points of the field")
    if len(none):
        axes.plot(
            range_MPa[none], np.ones(len(none)), "v", color=style.ORANGE, label="Not even 1 µm"
        )
    axes.set(xlabel="Stress range, MPa", ylabel="Tolerable flaw (root-area), µm", yscale="log")
    style.legend_above(axes)
