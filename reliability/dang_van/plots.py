"""Plots of the Dang Van line."""

from typing import TYPE_CHECKING

import numpy as np

from nitinol.reliability.dang_van.checks import AusteniteEvidence, predicted_from_others
from nitinol.reliability.dang_van.fitted import DangVanFit
from nitinol.reliability.inference.coverage import LEVELS
from nitinol.reliability.inference.draws import Group
from nitinol.reliability.plots import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure as Canvas


def diagram(posterior: DangVanFit, group: Group, axes: "Axes") -> None:
    """Each test's worst instant, and the median line of full martensite with its 90 % band."""
    paths, broke = posterior.tested_paths, posterior.tests.fractured
    shear, pressure = paths.shear_MPa.max(axis=1), paths.hydrostatic_MPa.max(axis=1)
    grid = np.linspace(min(0.0, pressure.min()), 1.15 * np.abs(pressure).max(), 60)
    slope = posterior.draws.values["hydrostatic_sensitivity"]
    lines = posterior.limit_MPa(1.0, group=group) - slope * grid
    low, median, high = np.quantile(lines, LEVELS, axis=0)
    axes.fill_between(grid, low, high, color=style.BAND, label="90 % credible band")
    axes.plot(grid, median, color=style.BLUE, label="median line, martensite")
    partly = paths.martensite_fraction < 0.999
    for rows, marker, size, colour, label in (
        (~broke & ~partly, "o", 7, style.INK, "runout, martensite"),
        (~broke & partly, "s", 6, style.GREY, "runout, partly transformed"),
        (broke & ~partly, "x", 6, style.ORANGE, "fracture, martensite"),
        (broke & partly, "+", 7, style.ORANGE, "fracture, partly transformed"),
    ):
        if rows.any():
            x, y = pressure[rows], shear[rows]
            axes.plot(x, y, marker, color=colour, mfc="none", ms=size, label=label, clip_on=False)
    axes.set(xlabel="Hydrostatic stress p, MPa", ylabel="Mesoscopic shear τ, MPa")
    axes.set(xlim=(grid[0], grid[-1]), ylim=(0, 2 * shear.max() + 1))
    style.legend_above(axes)


def austenite(posterior: DangVanFit, evidence: AusteniteEvidence, canvas: "Canvas") -> None:
    """What the tests say of austenite's limit, beside what the prior says."""
    axes, prior = canvas.subplots(), posterior.draws.priors["austenite_ratio"]
    density = np.exp(-0.5 * ((np.log(evidence.ratio) - prior.location) / prior.width) ** 2)
    after = density * evidence.relative_likelihood
    axes.fill_between(evidence.ratio, after / after.max(), color=style.BAND, label="posterior")
    axes.plot(evidence.ratio, evidence.relative_likelihood, label="tests alone", **style.stroke(0))
    axes.plot(evidence.ratio, density, label="prior", **style.stroke(1))
    axes.set(xscale="log", xlabel="Limit b of austenite over that of martensite", ylim=(0, 1.05))
    axes.set_ylabel("Relative support")
    style.legend_above(axes)


def check(posterior: DangVanFit, canvas: "Canvas") -> None:
    """Each test's fracture probability as the other tests predict it."""
    axes, predicted = canvas.subplots(), predicted_from_others(posterior)
    number, broke = np.arange(1, len(predicted) + 1), posterior.tests.fractured
    axes.plot(number[broke], predicted[broke], "x", color=style.ORANGE, label="fracture")
    axes.plot(number[~broke], predicted[~broke], "o", color=style.INK, mfc="none", label="runout")
    axes.set(xlabel="Specimen", ylabel="Predicted probability of fracture", ylim=(-0.05, 1.05))
    axes.locator_params(axis="x", integer=True)
    style.legend_above(axes)
