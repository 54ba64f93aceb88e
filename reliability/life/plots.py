"""The plots of a life model."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.life import curves
from nitinol.reliability.life.conditions import Condition
from nitinol.reliability.life.estimates import LifeEstimates
from nitinol.reliability.life.laws.law import MODE_WORDS
from nitinol.reliability.life.quantities import Risk
from nitinol.reliability.plots import style
from nitinol.reliability.plots.lives import count_stacked

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Floats = NDArray[np.float64]
_DRAWS = 500
_MOST_MARKED_GROUPS = 6


def life_curve(answers: LifeEstimates, axes: "Axes") -> None:
    """The tests, the median curve with its band, and the design curve."""
    criterion = answers.criterion
    factor, cycles = _frame(axes, answers)
    low, middle, high, design = factor * curves.life_curves(answers, cycles, _DRAWS)
    axes.fill_between(cycles, low, high, color=style.BAND, lw=0, label="90 % credible band")
    axes.plot(cycles, middle, color=style.BLUE, label="Median")
    axes.plot(
        cycles,
        design,
        color=style.ORANGE,
        ls="--",
        label=criterion.label
        + (", over all patients" if answers.prediction.patient_scatter else ""),
    )
    axes.axvline(criterion.cycles, color=style.GREY, ls=":", label="Required life")
    if (earlier := answers.posterior.earlier) is not None:
        x, y, broke = earlier.cycles, factor * earlier.load, earlier.fractured
        axes.plot(x[broke], y[broke], "x", color=style.GREY, ms=4, label="Earlier tests")
        axes.plot(x[~broke], y[~broke], ">", color=style.GREY, mfc="white", ms=4)
        count_stacked(axes, x[~broke], y[~broke])
    _tests(axes, answers.posterior.lives, factor)
    style.legend_above(axes, 4)


def prior_curves(answers: LifeEstimates, axes: "Axes") -> None:
    """Median curves that the priors allow, behind the tests."""
    factor, cycles = _frame(axes, answers, margin=3.0)
    medians = factor * np.exp(
        replace(answers.prior_prediction(200), patient_scatter=0.0).log_strengths(cycles, 0.5)
    )
    band = np.quantile(medians, [0.05, 0.95], axis=0)
    axes.fill_between(cycles, *band, color=style.BAND, lw=0, label="90 % of prior curves")
    lines = axes.plot(cycles, medians[:15].T, color=style.BLUE, lw=0.5, alpha=0.7)
    lines[0].set_label("Single prior curves")
    _tests(axes, answers.posterior.lives, factor)
    style.legend_above(axes, 4)


def risk_curve(
    answers: LifeEstimates, shown: Sequence[Risk], design: Risk | None, axes: "Axes"
) -> None:
    """The probability of fracture against load, and each mode's part in it."""
    criterion, lives = answers.criterion, answers.posterior.lives
    factor, title = style.load_axis(lives.kind)
    prediction = answers.thinned(2 * _DRAWS)
    loads = curves.loads_of_interest(answers, [risk.load for risk in shown], 80)
    lower, median, upper, mean = curves.risk_curves(answers, loads, 2 * _DRAWS)
    bound = f"{100 * criterion.credibility:g} %"
    x = factor * loads
    axes.fill_between(x, lower, upper, color=style.BAND, lw=0, label=f"Between the {bound} bounds")
    axes.plot(x, median, color=style.BLUE, lw=1.8, label="Median")
    axes.plot(x, mean, color=style.BLUE, lw=0.8, ls="--", label="Mean")
    modes = prediction.life(np.log(loads)).modes
    apart = len(modes) > 1 and not prediction.patient_scatter
    for index, name in enumerate(answers.posterior.model.causes if apart else ()):
        alone = np.exp(modes[index].log_cdf(np.log([criterion.cycles]))).mean(axis=0)
        label = f"Mean, {MODE_WORDS.get(name, name)} alone"
        axes.plot(
            x, alone, color=style.INK, lw=0.9, ls=(":", "-.", (0, (1, 4)))[index], label=label
        )
    axes.axhline(criterion.limit, color=style.ORANGE, label="Limit")
    if design:
        point = factor * design.load, design.upper
        axes.plot(*point, "D", color=style.ORANGE, mec=style.INK, label="Bound at the design load")
    axes.set(xlabel=title, ylabel="Probability of fracture", yscale="log", xlim=(x[0], x[-1]))
    axes.set_ylim(min(max(upper[0] / 100, 1e-12), criterion.limit / 100), 1.5)
    style.legend_above(axes, 3)


def constant_life(answers: LifeEstimates, condition: Condition, axes: "Axes") -> None:
    """The amplitude for the required life against mean strain, or against pre-strain."""
    criterion, lives = answers.criterion, answers.posterior.lives
    factor, title = style.load_axis(lives.kind)
    tested = condition.of(lives)
    means = np.linspace(min(tested.min(), 0.0), max(tested.max(), 0.0) + 0.15 * np.ptp(tested), 40)
    prediction = answers.thinned(2 * _DRAWS)
    median, design = (
        factor * np.exp(each.constant_life(means, criterion.cycles, probability, condition.name))
        for each, probability in (
            (replace(prediction, patient_scatter=0.0), 0.5),
            (prediction, criterion.limit),
        )
    )
    low, middle, high = np.quantile(median, [0.05, 0.5, 0.95], axis=0)
    allowable = np.quantile(design, 1 - criterion.credibility, axis=0)
    axes.fill_between(100 * means, low, high, color=style.BAND, lw=0, label="90 % credible band")
    axes.plot(100 * means, middle, color=style.BLUE, label="Median")
    axes.plot(100 * means, allowable, color=style.ORANGE, ls="--", label=criterion.label)
    for rows, face, name in (
        (lives.fractured, style.INK, "Fracture"),
        (~lives.fractured, "none", "Runout"),
    ):
        point = 100 * tested[rows], factor * lives.load[rows]
        axes.plot(*point, "o", color=style.INK, mfc=face, label=name)
    axes.set(xlabel=f"{condition.words.capitalize()}, %", ylabel=title, ylim=(0, None))
    count_stacked(axes, 100 * tested[~lives.fractured], factor * lives.load[~lives.fractured])
    style.legend_above(axes, 5)


def _frame(axes: "Axes", answers: LifeEstimates, margin: float = 1.3) -> tuple[float, Floats]:
    """Set up load against life. Gives the factor to plotted loads, and the lives to draw at."""
    lives = answers.posterior.lives
    factor, title = style.load_axis(lives.kind)
    cycles = curves.lives_of_interest(answers, 48)
    lowest = min(lives.load.min(), max(answers.allowable.load or 0.0, lives.load.min() / 10))
    axes.set(xscale="log", yscale="log", xlabel="Cycles", ylabel=title, xlim=cycles[[0, -1]])
    axes.set_ylim(factor * lowest / margin, factor * lives.load.max() * margin)
    return factor, cycles


def _tests(axes: "Axes", lives: Lives, factor: float) -> None:
    """Fractures as filled marks, by group if there are few; runouts as open arrowheads."""
    labels = np.array(next(iter(lives.groups.values()), ["Fracture"] * len(lives)))
    if len(set(labels)) > _MOST_MARKED_GROUPS:
        labels = np.full(len(lives), "Fracture")
    for index, label in enumerate(names := list(dict.fromkeys(labels))):
        look = style.marks(index if len(names) > 1 else 0)
        look |= {} if len(names) > 1 else {"color": style.INK}
        broke, stopped = (labels == label) & lives.fractured, (labels == label) & ~lives.fractured
        axes.plot(lives.cycles[broke], factor * lives.load[broke], **look, label=style.label(label))
        look |= {"marker": ">", "mfc": "white", "ms": 5}
        axes.plot(lives.cycles[stopped], factor * lives.load[stopped], **look)
    count_stacked(axes, lives.cycles[~lives.fractured], factor * lives.load[~lives.fractured])
    axes.plot([], [], ">", color=style.INK, mfc="white", ms=5, label="Runout")
    if (ranged := lives.fractured & ~lives.exact).any():
        ends = np.maximum(lives.intact_at[ranged], 1.0), lives.broken_at[ranged]
        axes.hlines(factor * lives.load[ranged], *ends, style.GREY, lw=0.6, label="Broke within")
