"""Plots of crack growth."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.crack.fitted import CrackFit
from nitinol.reliability.inference.coverage import LEVELS
from nitinol.reliability.plots import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure as Canvas

_MOST_PATHS = 24


def growth(posterior: CrackFit, canvas: "Canvas") -> None:
    """The rates with the band of a new specimen's law, beside any records with their fits."""
    panels = canvas.subplots(1, 1 if posterior.tests.are_rates else 2, squeeze=False)[0]
    rates(posterior, panels[0])
    if len(panels) > 1:
        _paths(posterior, panels[1])


def rates(posterior: CrackFit, axes: "Axes") -> None:
    intervals, draws = posterior.intervals, posterior.draws
    grid = np.geomspace(intervals.intensity_range.min(), intervals.intensity_range.max(), 30)
    new = draws.values.in_groups(draws.levels_of(None))
    laws = new["rate"] * (grid / intervals.central_intensity_range) ** new["exponent"]
    low, median, high = np.quantile(laws, LEVELS, axis=0)
    axes.fill_between(grid, low, high, color=style.BAND, label="90 % of specimens")
    axes.plot(grid, median, color=style.BLUE, label="median")
    axes.plot(
        intervals.mean_intensity_range, intervals.rate_mm_per_cycle, ".", color=style.INK, ms=3
    )
    axes.set(xscale="log", yscale="log", xlabel=_axis(posterior), ylabel="da/dN, mm per cycle")
    style.legend_above(axes)


def _paths(posterior: CrackFit, axes: "Axes") -> None:
    measured, rows = posterior.tests.measured, posterior.tests.rows_by_specimen()
    for index, name in enumerate(posterior.draws.groups["specimen"][:_MOST_PATHS]):
        cycles, length = measured["cycles"][rows[name]], measured["length"][rows[name]]
        grid = np.geomspace(length[0], length[-1], 12)
        lives = (posterior.coupon_life(grid[0], end, group={"specimen": name}) for end in grid[1:])
        fitted = cycles[0] + np.array([0, *(np.exp(np.median(life.location)) for life in lives)])
        first = index == 0
        axes.plot(
            fitted / 1e3,
            grid,
            color=style.BLUE,
            lw=0.7,
            label=("each specimen's fit" if first else ""),
        )
        axes.plot(
            cycles / 1e3, length, ".", color=style.INK, ms=3, label=("readings" if first else "")
        )
    axes.set(xlabel="Thousands of cycles", ylabel="Crack length, mm")
    style.legend_above(axes)


def check(posterior: CrackFit, ranks: NDArray[np.float64], canvas: "Canvas") -> None:
    """Each rate's normal score in what the others predict."""
    from scipy.special import ndtri

    axes, scores = canvas.subplots(), ndtri(np.clip(ranks, 1e-6, 1 - 1e-6))
    axes.axhspan(ndtri(LEVELS[0]), ndtri(LEVELS[-1]), color=style.BAND, label="90 % interval")
    axes.plot(posterior.intervals.mean_intensity_range, scores, ".", color=style.INK, label="rate")
    axes.set(xlabel=_axis(posterior), ylabel="Residual, standard deviations")
    style.legend_above(axes)


def forecast(made: Mapping[str, Any], canvas: "Canvas") -> None:
    """Each record's forecast over what it took, since readings often share their counts."""
    axes, rows = canvas.subplots(), made["specimens"]
    low, median, high = (
        np.array([(row["predicted"][key] or np.nan) / row["cycles"] for row in rows])
        for key in ("q05", "median", "q95")
    )
    number = np.arange(1, len(rows) + 1)
    axes.axhline(1, color=style.GREY, linewidth=0.8)
    axes.vlines(number, low, high, color=style.BLUE, label="90 % interval")
    axes.plot(number, median, "o", color=style.INK, ms=4, label="median")
    axes.set(xlabel="Record", ylabel="Predicted over observed cycles")
    axes.locator_params(axis="x", integer=True)
    style.legend_above(axes)


def _axis(posterior: CrackFit) -> str:
    if not posterior.has_units:
        return "√(πa) with a in metres, in proportion to ΔK"
    return ("Effective " if posterior.coupon.tip is not None else "") + "ΔK, MPa√m"
