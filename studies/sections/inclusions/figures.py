"""The plots of an inclusion study."""

import math
from typing import TYPE_CHECKING

import numpy as np

from nitinol.reliability.inclusions import plots
from nitinol.reliability.inclusions.law import SizeLaw
from nitinol.reliability.inference.operations import NUMPY
from nitinol.reliability.inference.values import Values
from nitinol.reliability.life.simulation import prior_draws
from nitinol.reliability.plots import style
from nitinol.studies.sections.inclusions.answers import InclusionResults, Melt

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure as Canvas

MOST_PANELS, _COLUMNS = 12, 3


def panels_height(answers: InclusionResults) -> float:
    rows = math.ceil(min(len(answers.melts), MOST_PANELS) / _COLUMNS)
    return max(3.3, 0.9 + 1.6 * rows)


def gumbel_plot(answers: InclusionResults, canvas: "Canvas") -> None:
    """The dirtiest melts, on axes on which Gumbel's law is a straight line."""
    melts = answers.melts[-MOST_PANELS:]
    columns = min(len(melts), _COLUMNS)
    grid = canvas.subplots(math.ceil(len(melts) / columns), columns, squeeze=False)
    for axes, melt in zip(grid.flat, melts, strict=False):
        _panel(axes, answers, melt)
    for axes in grid.flat[len(melts) :]:
        axes.remove()
    canvas.supxlabel(plots.SIZE, fontsize="medium")
    canvas.supylabel(plots.VARIATE, fontsize="medium")
    legend = {
        label: handle
        for axes in canvas.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    canvas.legend(list(legend.values()), list(legend), loc="outside upper center", ncols=3)


def prior_lines(answers: InclusionResults, canvas: "Canvas") -> None:
    """Laws that the priors allow, behind the measurements."""
    axes, rng, draws = canvas.add_subplot(), np.random.default_rng(0), answers.posterior.draws
    sampled = {name: prior_draws(prior, 1000, rng) for name, prior in draws.priors.items()}
    law = SizeLaw.of(Values(NUMPY, sampled, draws.values.signs))
    points = [plots.plotting_positions(answers.posterior.extremes, m.name) for m in answers.melts]
    sizes, variates = np.concatenate(points, axis=1)
    grid = np.linspace(max(variates.min(), -2.0) - 0.3, max(variates.max(), 0.0) + 1, 40)
    curves = np.maximum(law.characteristic_size(grid), 1e-2)
    band = np.quantile(curves, [0.05, 0.95], axis=0)
    axes.fill_betweenx(grid, *band, color=style.BAND, lw=0, label="90 % of prior curves")
    axes.plot(curves[:15].T, grid, color=style.BLUE, lw=0.5)[0].set_label("Single prior curves")
    axes.plot(sizes, variates, "o", color=style.INK, ms=2.5, label="Measured")
    axes.set(xscale="log", xlabel=plots.SIZE, ylabel=plots.VARIATE, ylim=(grid[0], grid[-1]))
    axes.set_xlim(min(band.min(), sizes.min()) / 1.5, max(band.max(), sizes.max()) * 1.5)
    style.legend_above(axes)


def _panel(axes: "Axes", answers: InclusionResults, melt: Melt) -> None:
    at_risk = math.log(answers.sizes_at_risk[0] / answers.posterior.extremes.control_size)
    grid = plots.band(answers.posterior, melt.name, at_risk, axes)
    if fit := melt.classical:
        line = fit.location + fit.scale * grid
        axes.plot(line, grid, color=style.ORANGE, ls="--", lw=1, label="Maximum likelihood")
    axes.axhline(at_risk, color=style.GREY, ls=":", label=answers.extent(answers.sizes_at_risk[0]))
    axes.set_xlim(left=max(axes.get_xlim()[0], 0.0))
