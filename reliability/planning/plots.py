"""The chance that each programme demonstrates the criterion, and its errors, against its cost."""

import math
from typing import TYPE_CHECKING, Any

from nitinol.reliability.planning.ranking import Ranking
from nitinol.reliability.plots import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_PLOTTED = 8
# The marker, and the factor on the machine-days that keeps the error bars apart.
_ERRORS = {"Passes if unsafe": ("x", 0.96), "Fails if sound": ("_", 1.04)}


def chances(ranking: Ranking, axes: "Axes") -> None:
    for index, each in enumerate(ranking.ranked[:_MOST_PLOTTED]):
        found = each.prospect
        days, marks = found.machine_days, style.marks(index)
        chance, error = 100 * found.probability, 100 * found.probability_mc_error
        axes.errorbar(days, chance, error, label=style.label(each.name), **marks)
        errors = (
            (found.consumer_risk, found.consumer_risk_mc_error),
            (found.producer_risk, found.producer_risk_mc_error),
        )
        for (risk, mc_error), (marker, aside) in zip(errors, _ERRORS.values(), strict=True):
            if risk is not None and mc_error is not None:
                own: dict[str, Any] = marks | {"marker": marker, "alpha": 0.6}
                axes.errorbar(aside * days, 100 * risk, 100 * mc_error, **own)
    for label, (marker, _) in _ERRORS.items():
        axes.plot([], [], marker=marker, ls="", color=style.GREY, label=label)
    axes.axvline(ranking.classical_days, color=style.GREY, ls="--", label="Success run")
    axes.set(xlabel="Machine-days", ylabel="Chance, %", xscale="log", ylim=(-3, 103))
    costs = [ranking.classical_days, *(each.prospect.machine_days for each in ranking.ranked)]
    axes.set_xlim(
        10 ** math.floor(math.log10(min(costs) / 1.2)),
        10 ** math.ceil(math.log10(1.2 * max(costs))),
    )
    style.legend_above(axes)
