"""The plot of life against energy."""

from typing import TYPE_CHECKING

import numpy as np

from nitinol.reliability.energy.fitted import EnergyFit
from nitinol.reliability.inference.draws import Group
from nitinol.reliability.life.held_out import mixture_lives
from nitinol.reliability.plots import style
from nitinol.reliability.plots.lives import points

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def energy_life(posterior: EnergyFit, group: Group, axes: "Axes") -> None:
    """The tests, the median line and the 90 % interval of one more life."""
    tests, energy = posterior.tests, posterior.cycles.energy_MJ_per_m3
    grid, some = np.geomspace(energy.min() / 1.15, energy.max() * 1.15, 25), slice(None, None, 4)
    life = posterior.line.prediction(group, draws=some).life(np.log(grid))
    low, median, high = mixture_lives(
        life.log_cdf, np.array(1 / len(posterior.draws["life"][some]))
    )
    axes.fill_betweenx(grid, low, high, color=style.BAND, label="90 % of lives")
    axes.plot(median, grid, color=style.BLUE, label="median")
    axes.set(xscale="log", yscale="log", xlabel="Cycles", ylabel="Total energy, MJ/m³")
    points(axes, tests.cycles, energy, tests.fractured)
    if (offset := tests.mean_strains != 0).any():
        x, y = tests.cycles[offset], energy[offset]
        axes.plot(x, y, "s", color=style.ORANGE, mfc="none", ms=9, label="with a mean strain")
    style.legend_above(axes, 5)
