"""The plots that set a life model's predictions against the tests."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.inference.values import Values
from nitinol.reliability.life.posterior import LifePosterior
from nitinol.reliability.life.validation import Coverage
from nitinol.reliability.plots import style
from nitinol.reliability.plots.lives import count_stacked
from nitinol.reliability.units import format_load

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure as Canvas

_MOST_PANELS, _COLUMNS = 16, 4
_MOST_AVERAGED = 24


def panels(lives: Lives) -> list[NDArray[np.intp]]:
    """The specimens of each load level, with neighbours merged if there are too many levels."""
    levels = lives.load_levels()
    parts = np.array_split(np.arange(len(levels)), min(len(levels), _MOST_PANELS))
    return [np.concatenate([levels[index] for index in part]) for part in parts]


def panels_height(lives: Lives) -> float:
    return 0.8 + 1.35 * math.ceil(len(panels(lives)) / _COLUMNS)


def distributions(posterior: LifePosterior, canvas: "Canvas") -> None:
    """Kaplan-Meier against the fitted distribution, at each load level."""
    lives, levels = posterior.lives, panels(posterior.lives)
    columns = min(len(levels), _COLUMNS)
    grid = canvas.subplots(math.ceil(len(levels) / columns), columns, sharey=True, squeeze=False)
    for axes, rows in zip(grid.flat, levels, strict=False):
        _level(axes, posterior, lives.select(rows))
    for axes in grid.flat[len(levels) :]:
        axes.remove()
    canvas.supxlabel("Cycles", fontsize="medium")
    canvas.supylabel("Share broken", fontsize="medium")
    canvas.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=3)


def ranks(coverages: dict[str, Coverage], canvas: "Canvas") -> None:
    """The share of unseen lives that broke before each predicted quantile."""
    axes, grid = canvas.add_subplot(), np.linspace(0, 1, 201)
    count = min(len(coverage.start) for coverage in coverages.values())
    reach = 1.96 * np.sqrt(grid * (1 - grid) / count)
    label = f"95 % range for {count} lives under a right model"
    axes.fill_between(grid, grid - reach, grid + reach, color=style.BAND, lw=0, label=label)
    for index, (name, coverage) in enumerate(coverages.items()):
        axes.plot(grid, coverage.share_below(grid), **style.stroke(index), label=name)
    axes.set(xlim=(0, 1), ylim=(0, 1), xlabel="Predicted share broken", ylabel="Observed share")
    axes.legend(loc="upper left")


def _level(axes: "Axes", posterior: LifePosterior, lives: Lives) -> None:
    from scipy.stats import CensoredData, ecdf

    cycles = np.geomspace(lives.cycles.min() / 4, lives.cycles.max() * 4, 50)
    some = lives.select(np.arange(len(lives))[:: math.ceil(len(lives) / _MOST_AVERAGED)])
    specimens = replace(posterior, lives=some).specimens

    def shares(values: Values) -> NDArray[np.float64]:
        life = specimens.life(values)
        return np.stack([np.exp(life.log_cdf(np.log([n]))).mean(axis=1) for n in cycles], axis=1)

    fitted = specimens.over_draws(shares, 200)
    band = np.quantile(fitted, [0.05, 0.95], axis=0)
    axes.fill_between(cycles, *band, color=style.BAND, lw=0, label="90 % credible band")
    axes.plot(cycles, fitted.mean(axis=0), color=style.BLUE, ls="--", label="Fitted")
    seen = ecdf(CensoredData.right_censored(lives.cycles, ~lives.fractured)).cdf
    steps = [cycles[0], *seen.quantiles], [0.0, *seen.probabilities]
    axes.step(*steps, where="post", color=style.INK, lw=1, label="Kaplan-Meier")
    stopped = lives.cycles[~lives.fractured]
    axes.plot(stopped, seen.evaluate(stopped), ">", color=style.INK, mfc="white")
    title = f"{format_load(float(np.median(lives.load)), lives.kind)}, n = {len(lives)}"
    axes.set_title(title, fontsize="small")
    axes.set(xscale="log", ylim=(-0.05, 1.05), xlim=(cycles[0], cycles[-1]))
    count_stacked(axes, stopped, seen.evaluate(stopped))
    axes.tick_params(labelsize="small")
