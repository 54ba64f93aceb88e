"""The candidates of a plan, side by side."""

from nitinol.reliability.planning.ranking import Ranking
from nitinol.reliability.rounding import probability
from nitinol.reliability.units import format_number
from nitinol.studies.report.blocks import Table


def ranking_table(ranking: Ranking) -> Table:
    rows = [
        (
            each.name,
            str(sum(each.programme.specimens)),
            each.chance,
            probability(each.prospect.upper, side="up"),
            format_number(each.prospect.width, 2),
            format_number(each.prospect.machine_days, 2),
        )
        for each in ranking.ranked
    ]
    rows.append(
        (
            "Success run",
            str(ranking.classical_size),
            "",
            "",
            "",
            format_number(ranking.classical_days, 2),
        )
    )
    caption = f"From {ranking.simulations} simulations each. Width is the bound over the median"
    columns = (
        "Programme",
        "Specimens",
        "Chance to demonstrate",
        "Typical bound",
        "Width",
        "Machine-days",
    )
    return Table(caption, columns, rows)
