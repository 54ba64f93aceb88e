"""The plots that only a joint study has."""

import math
from typing import TYPE_CHECKING

import numpy as np

from nitinol.reliability.joint.cleanliness import with_largest
from nitinol.reliability.joint.origins import Origins
from nitinol.reliability.life.quantities import Allowable
from nitinol.reliability.plots import style
from nitinol.studies.sections.joint.melts import MeltAnswers

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Canvas

_MOST_MARKED = 8
_DRAWS = 2000


def allowable_against_cleanliness(melts: MeltAnswers, canvas: "Canvas") -> None:
    """What a cleaner melt would gain, up to the ceiling that the low-cycle mode sets."""
    axes, answers, main = canvas.add_subplot(), melts.answers, melts.posterior
    criterion = answers.criterion
    factor, title = style.load_axis(main.lives.kind)
    prediction = answers.estimates.thinned(_DRAWS)
    size = max(main.size_at_risk, main.model.control_size)
    names = [melt.melt for melt in melts.melts[:_MOST_MARKED]] or [""]
    known = [float(np.median(main.inclusions.characteristic_sizes(size, name))) for name in names]
    grid = np.geomspace(min(known) / 3, max(known) * 2, 20)
    strengths = [
        with_largest(prediction, math.log(x)).log_strength(criterion.cycles, criterion.limit)
        for x in grid
    ]
    bound = [
        factor * (Allowable.of(logs, criterion, main.lives.kind).load or 0.0) for logs in strengths
    ]
    median = factor * np.exp(np.median(strengths, axis=1))
    axes.plot(grid, bound, color=style.BLUE, lw=1.8, label=f"Allowable, {criterion.label}")
    axes.plot(grid, median, color=style.BLUE, lw=0.8, ls="--", label="Posterior median")
    if answers.design_load:
        axes.axhline(factor * answers.design_load, color=style.ORANGE, label="Design load")
    for index, (name, largest) in enumerate(zip(names, known, strict=True)):
        look = style.stroke(index + 2) | {"lw": 0.9}
        axes.axvline(largest, **look, label=style.label(name) or "Measured")
    axes.set(xscale="log", xlim=(grid[0], grid[-1]), ylabel=title)
    axes.set_xlabel(f"Characteristic largest inclusion in {melts.judged_size}, µm")
    canvas.legend(loc="outside upper center", ncols=3)


def origin_sizes(origins: Origins, canvas: "Canvas") -> None:
    """The distribution of the measured origins, and of those predicted for the same fractures."""
    axes, sizes = canvas.add_subplot(), np.sort(origins.sizes)
    grid = np.linspace(0.6 * sizes[0], 1.25 * sizes[-1], 40)
    below = np.array([1 - origins.shares_above(size, 200).mean(axis=1) for size in grid])
    low, middle, high = np.quantile(below, [0.05, 0.5, 0.95], axis=1)
    axes.fill_between(grid, low, high, color=style.BAND, lw=0, label="90 % credible band")
    axes.plot(grid, middle, color=style.BLUE, ls="--", label="Predicted")
    steps = [grid[0], *sizes, grid[-1]], [*np.linspace(0, 1, len(sizes) + 1), 1.0]
    axes.step(*steps, where="post", color=style.INK, lw=1, label="Measured")
    axes.set(xlabel="Root-area at the origin, µm", ylabel="Share smaller", xlim=(grid[0], grid[-1]))
    style.legend_above(axes)
