"""Inclusions on axes on which Gumbel's law is a straight line."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.errors import InputError, suggestion
from nitinol.reliability.inclusions.extremes import Extremes
from nitinol.reliability.inclusions.fitted import InclusionFit
from nitinol.reliability.plots import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Floats = NDArray[np.float64]
SIZE, VARIATE = "Root-area, µm", "Reduced variate, −ln Λ₀"


def gumbel(posterior: InclusionFit, melt: str, axes: "Axes") -> None:
    if melt not in posterior.melts:
        raise InputError(f"There is no measured melt '{melt}'.", suggestion(melt, posterior.melts))
    band(posterior, melt, 0.0, axes)
    axes.set(xlabel=SIZE, ylabel=VARIATE)
    axes.legend()


def band(posterior: InclusionFit, melt: str, variate: float, axes: "Axes") -> Floats:
    """A melt's measurements and its law, out to this variate. Gives the variates drawn at."""
    sizes, variates = plotting_positions(posterior.extremes, melt)
    grid = np.linspace(variates.min(initial=variate) - 0.3, variates.max(initial=variate) + 0.5, 40)
    curves = posterior.law(melt).characteristic_size(grid)
    low, middle, high = np.quantile(curves, [0.05, 0.5, 0.95], axis=0)
    axes.fill_betweenx(grid, low, high, color=style.BAND, lw=0, label="90 % credible band")
    axes.plot(middle, grid, color=style.BLUE, label="Posterior median")
    axes.plot(sizes, variates, "o", color=style.INK, ms=2.5, label="Measured")
    axes.set_title(style.label(melt), fontsize="small")
    return grid


def plotting_positions(extremes: Extremes, melt: str) -> tuple[Floats, Floats]:
    """Sizes, and −ln of Nelson and Aalen's estimate of Λ₀, which allows for unequal fields."""
    fields = extremes.melts == melt
    sizes = np.sort(extremes.sizes[fields[extremes.field_of]])[::-1]
    order = np.argsort(extremes.floors[fields])
    searched = np.cumsum(np.exp(extremes.log_fields[fields][order]))
    open_to = np.searchsorted(extremes.floors[fields][order], sizes, "right") - 1
    return sizes, -np.log(np.cumsum(1 / searched[open_to]))
