"""The candidates of a plan, side by side."""

from nitinol.reliability.planning.ranking import Ranking
from nitinol.reliability.units import format_number
from nitinol.studies.layout.blocks import Table


def ranking_table(ranking: Ranking) -> Table:
    rows = [
        (
            each.name,
            f"{sum(each.programme.specimens)} {each.programme.parts}",
            each.chance,
            each.passes_unsafe,
            each.fails_sound,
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
    caption = (
        f"From {ranking.simulations} simulations each, and at least half as many of an unsafe "
        "design and of a sound one"
    )
    columns = (
        "Programme",
        "Parts",
        "Chance to demonstrate",
        "Passes if unsafe",
        "Fails if sound",
        "Machine-days",
    )
    return Table(caption, columns, rows)
