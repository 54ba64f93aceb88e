"""Plots of calibrated MultiStage Fatigue."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from nitinol.reliability.life.held_out import mixture_lives
from nitinol.reliability.multistage.fitted import MultistageFit
from nitinol.reliability.plots import style
from nitinol.reliability.plots.lives import against_observed, points

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure as Canvas

MOST_PANELS = 4
_DRAWS, _STRAINS = 600, 30


def strain_life(posterior: MultistageFit, canvas: "Canvas") -> None:
    """For each condition, over its tested strains: the lives, their band and the growth stage."""
    names = posterior.conditions[:MOST_PANELS]
    panels = canvas.subplots(1, len(names), sharex=True, sharey=True, squeeze=False)[0]
    for axes, name in zip(panels, names, strict=True):
        _panel(posterior, name, axes)
    panels[0].set_ylabel("Strain amplitude, %")
    canvas.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=5)


def condition(posterior: MultistageFit, name: str, axes: "Axes") -> None:
    _panel(posterior, name, axes)
    axes.set_ylabel("Strain amplitude, %")
    axes.legend()


def _panel(posterior: MultistageFit, name: str, axes: "Axes") -> None:
    tests, some = posterior.tests, slice(None, None, max(1, len(posterior.draws) // _DRAWS))
    longest = 3 * tests.cycles.max()
    own, rows = tests.select(posterior.rows_of(name)), []
    ends = own.load.min(), own.load.max()
    grid = np.geomspace(*ends, _STRAINS).clip(*ends)
    for strain, log_load in zip(grid, np.log(grid), strict=True):
        values = posterior.values(posterior.loading(name, strain), some)
        growth = posterior.model.stages(values, log_load).log_growth
        life = posterior.model.modes(values, log_load)[0]
        lives = mixture_lives(life.log_cdf, np.array(1 / len(growth)))
        rows.append([*lives[:, 0], np.exp(np.median(growth))])
    low, median, high, small_crack = np.minimum(rows, 10 * longest).T
    axes.fill_betweenx(100 * grid, low, high, color=style.BAND, label="90 % of lives")
    axes.plot(median, 100 * grid, label="median", **style.stroke(0))
    axes.plot(small_crack, 100 * grid, label="crack growth alone", **style.stroke(1))
    axes.set(xscale="log", xlabel="Cycles", xlim=(tests.cycles.min() / 5, longest))
    points(axes, own.cycles, 100 * own.load, own.fractured)
    axes.set_title(style.label(name))


def transfer(held: Mapping[str, Any], canvas: "Canvas") -> None:
    """A held-out condition's lives against their prediction."""
    rows = held["specimens"]
    predicted = np.array([[life or np.inf for life in row["predicted"].values()] for row in rows])
    cycles, broke = (np.array([row[key] for row in rows]) for key in ("cycles", "fractured"))
    against_observed(canvas.subplots(), cycles, predicted.T, broke)
