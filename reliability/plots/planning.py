"""The chance that each programme demonstrates the criterion, against its cost."""

import math
from typing import TYPE_CHECKING

from nitinol.reliability.planning.ranking import Ranking
from nitinol.reliability.plots import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_PLOTTED = 8


def chances(ranking: Ranking, axes: "Axes") -> None:
    for index, each in enumerate(ranking.ranked[:_MOST_PLOTTED]):
        found = each.prospect
        chance, error = 100 * found.probability, 100 * found.probability_mc_error
        axes.errorbar(
            found.machine_days, chance, error, label=style.label(each.name), **style.marks(index)
        )
    axes.axvline(ranking.classical_days, color=style.GREY, ls="--", label="Success run")
    axes.set(xlabel="Machine-days", ylabel="Chance to demonstrate, %", xscale="log", ylim=(-3, 103))
    days = [ranking.classical_days, *(each.prospect.machine_days for each in ranking.ranked)]
    axes.set_xlim(
        10 ** math.floor(math.log10(min(days) / 1.2)), 10 ** math.ceil(math.log10(1.2 * max(days)))
    )
    style.legend_above(axes)
