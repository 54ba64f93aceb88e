"""The plots of a device study."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.device.attribution import Attribution
from nitinol.reliability.device.device import Device
from nitinol.reliability.device.estimates import DeviceEstimates
from nitinol.reliability.device.sensitivity import by_subject
from nitinol.reliability.device.sweeps import SWEEP_TITLES, Swept
from nitinol.reliability.life.shifts import DeviceShift
from nitinol.reliability.plots import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure as Canvas

    from nitinol.reliability.device.dang_van import DangVanField

Floats = NDArray[np.float64]
_CLOUD_CELLS = 90
_CARRIED = 0.9
_MOST_TICKS = 7
_SMALLEST_PLOTTED = 1e-15


def risk_against_cycles(answers: DeviceEstimates, axes: "Axes") -> None:
    criterion = answers.criterion
    cycles = criterion.cycles * 10 ** np.arange(-5, 0.7, 0.2)
    cycles = cycles[cycles >= 1]
    link = answers.link.stratified(answers.log_risks, 200)
    risks = np.stack([link.probability(n)[..., 0] for n in cycles], axis=-1)
    levels = [1 - criterion.credibility, 0.5, criterion.credibility]
    lower, median, upper = np.quantile(risks, levels, axis=0)
    bound = f"{100 * criterion.credibility:g} %"
    axes.fill_between(
        cycles, lower, upper, color=style.BAND, lw=0, label=f"Between the {bound} bounds"
    )
    axes.plot(cycles, median, color=style.BLUE, lw=1.8, label="Median")
    axes.axhline(criterion.limit, color=style.ORANGE, ls="--", label="Limit")
    point = criterion.cycles, answers.headline.upper
    axes.plot(*point, "D", color=style.ORANGE, mec=style.INK, label="Bound at the required life")
    axes.set(xlabel="Cycles", ylabel="Probability of fracture", xscale="log", yscale="log")
    axes.set_xlim(cycles[0], cycles[-1])
    floor = max(min(answers.headline.lower / 100, criterion.limit / 1000), _SMALLEST_PLOTTED)
    axes.set_ylim(floor, min(1.5, 10 * max(upper.max(), criterion.limit)))
    style.legend_above(axes, 2)


def constant_life(
    answers: DeviceEstimates,
    device: Device,
    shares: Attribution,
    tested: tuple[float, float],
    axes: "Axes",
) -> None:
    """The point cloud of the load case that carries most risk, under the coupons' curves."""
    posterior = answers.link.population.posterior
    criterion, lives = answers.criterion, posterior.lives
    index = int(np.argmax(shares.cases))
    block, share = device.cases[index].blocks[0], shares.points[index]
    factor, title = style.load_axis(lives.kind)
    amplitude = factor * device.scale * block.scale * block.field.amplitude
    mean = 100 * (
        np.zeros(len(share)) if block.field.mean_strain is None else block.field.mean_strain
    )
    order = np.argsort(-share, kind="stable")
    carrying = order[: 1 + np.searchsorted(np.cumsum(share[order]), _CARRIED * share.sum())]
    shown = _one_in_each_cell(mean, amplitude, np.arange(len(share)))
    axes.plot(
        mean[shown],
        amplitude[shown],
        ".",
        color=style.INK,
        alpha=0.6,
        ms=3,
        mew=0,
        label="Points of the field",
    )
    shown = _one_in_each_cell(mean, amplitude, carrying)
    axes.plot(
        mean[shown],
        amplitude[shown],
        "o",
        color=style.ORANGE,
        mec=style.INK,
        ms=4.5,
        mew=0.4,
        label="Points with 90 % of the risk",
    )
    low, high = min(mean.min(), 100 * tested[0]), max(mean.max(), 100 * tested[1])
    means = np.linspace(low - 0.25, high + 0.25, 60)
    population = replace(answers.link.population, lots="drawn").thinned(500)
    known = answers.link.coupon_conditions
    pre_strain = float(known.at("pre_strain", block.field)[order[0]])
    prediction = replace(population.prediction(population.draws), pre_strain=pre_strain)
    prediction = replace(prediction, tested=known.tested)
    curves = (
        (0.5, 0.5, "-", "Coupon, median"),
        (criterion.limit, 1 - criterion.credibility, "--", f"Coupon, {criterion.label}"),
    )
    for risk, level, dash, name in curves:
        logs = prediction.constant_life(means / 100, criterion.cycles, risk)
        axes.plot(
            means,
            factor * np.exp(np.quantile(logs, level, axis=0)),
            color=style.BLUE,
            ls=dash,
            label=name,
        )
    covered = 100 * tested[0] - 0.05, 100 * tested[1] + 0.05
    axes.axvspan(*covered, color=style.BAND, alpha=0.5, lw=0, zorder=0, label="Mean strains tested")
    axes.set(xlabel="Mean strain, %", ylabel=title, ylim=(0, None), xlim=(means[0], means[-1]))
    style.legend_above(axes, 3)


def shifts(answers: DeviceEstimates, moved: Sequence[DeviceShift], axes: "Axes") -> None:
    subjects = by_subject(moved, answers.headline.upper)
    base = max(answers.headline.upper, _SMALLEST_PLOTTED)
    for place, group in enumerate(subjects):
        for shift in group:
            marker = {"lower": "v", "higher": "^"}.get(shift.change, "o")
            bound = max(shift.upper, _SMALLEST_PLOTTED)
            axes.plot([base, bound], [place, place], color=style.GREY)
            face = style.BLUE if shift.reasonable else "white"
            axes.plot(bound, place, marker, color=style.BLUE, mfc=face)
    axes.axvline(base, color=style.INK, label="Reported")
    axes.axvline(answers.criterion.limit, color=style.ORANGE, ls="--", label="Limit")
    axes.plot([], [], "v", color=style.BLUE, label="Prior lower")
    axes.plot([], [], "^", color=style.BLUE, label="Prior higher")
    axes.set_yticks(range(len(subjects)), [group[0].label for group in subjects])
    axes.set(xlabel="Upper bound on the device's risk", xscale="log")
    axes.set_ylim(len(subjects) - 0.4, -0.6)
    style.legend_above(axes, 4)


def dang_van(field: "DangVanField", limit: float, axes: "Axes") -> None:
    """Each point at the instant of its largest shear plus hydrostatic stress."""
    paths, judged = field.paths, field.probability
    instant = (paths.shear_MPa + paths.hydrostatic_MPa).argmax(axis=1)[:, None]
    x, y = (
        np.take_along_axis(v, instant, 1)[:, 0] for v in (paths.hydrostatic_MPa, paths.shear_MPa)
    )
    kinds = {
        "Mean probability within the limit": (judged <= limit, ".", style.GREY),
        "Above the limit": (judged > limit, "o", style.ORANGE),
        "Keeps transforming": (np.isnan(judged), "x", style.INK),
    }
    for name, (mask, marker, colour) in kinds.items():
        shown = _one_in_each_cell(x, y, np.flatnonzero(mask))
        axes.plot(x[shown], y[shown], marker, color=colour, ms=3.5, label=name)
    axes.set(
        xlabel="Hydrostatic stress, MPa", ylabel="Mesoscopic shear stress, MPa", ylim=(0, None)
    )
    style.legend_above(axes, 3)


def _one_in_each_cell(x: Floats, y: Floats, among: NDArray[np.intp]) -> NDArray[np.intp]:
    """Enough points to show a cloud of any size, with its outermost ones."""
    among = among[np.argsort(-y[among], kind="stable")]
    column, row = (
        (_CLOUD_CELLS * (v[among] - v.min()) / (np.ptp(v) or 1)).astype(int) for v in (x, y)
    )
    return among[np.unique(column * (_CLOUD_CELLS + 1) + row, return_index=True)[1]]


def sweep_groups(swept: Sequence[Swept]) -> list[list[Swept]]:
    return [list(group) for _, group in groupby(swept, lambda each: each.over)]


def sweeps(answers: DeviceEstimates, swept: Sequence[Swept], canvas: "Canvas") -> None:
    groups = sweep_groups(swept)
    columns = min(len(groups), 2)
    for place, group in enumerate(groups, 1):
        axes = canvas.add_subplot(-(-len(groups) // columns), columns, place)
        sweep_panel(answers, group, axes)
    canvas.legend(*canvas.axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)


def sweep_panel(answers: DeviceEstimates, group: list[Swept], axes: "Axes") -> None:
    over = group[0].over
    named = isinstance(group[0].value, str)
    group = group if named else sorted(group, key=lambda swept: swept.value)
    x = list(range(len(group))) if named else [float(swept.value) for swept in group]
    line = "none" if named else "-"
    for key, marker, face, name in (
        ("upper", "^", style.BLUE, "Upper bound"),
        ("median", "o", "white", "Median"),
    ):
        risks = [max(getattr(swept, key), _SMALLEST_PLOTTED) for swept in group]
        axes.plot(x, risks, marker=marker, ls=line, color=style.BLUE, mfc=face, label=name)
    axes.axhline(answers.criterion.limit, color=style.ORANGE, ls="--", label="Limit")
    axes.axhline(
        max(answers.headline.upper, _SMALLEST_PLOTTED),
        color=style.GREY,
        ls=":",
        label="Reported bound",
    )
    axes.set(xlabel=SWEEP_TITLES[over], ylabel="Probability of fracture", yscale="log")
    if named:
        labels = [style.label(swept.label) for swept in group]
        crowded = sum(map(len, labels)) > 36
        axes.set_xticks(x, labels, rotation=40 * crowded, ha="right" if crowded else "center")
        axes.set_xlim(-0.6, len(group) - 0.4)
    elif over != "scale":
        axes.set_xscale("log")
        shown = group[:: 1 + len(group) // _MOST_TICKS]
        axes.set_xticks([float(s.value) for s in shown], [s.label for s in shown])
        axes.set_xticks([], minor=True)
