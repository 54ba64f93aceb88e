"""A plan's part of the report."""

from nitinol.reliability.planning.ranking import Ranking
from nitinol.reliability.plots.drawing import on_canvas
from nitinol.reliability.plots.planning import chances
from nitinol.reliability.rounding import cycles_text, percent
from nitinol.reliability.units import format_load, format_number
from nitinol.studies.report.blocks import (
    Block,
    Bullets,
    Chapter,
    Equation,
    Figure,
    Paragraph,
    Table,
)
from nitinol.studies.sections.planning.tables import ranking_table

_METHOD = (
    "In each simulation, one draw of the posterior stands for the truth. The programme is run on "
    "it, its results are added to the tests so far, and the model is fitted again. It demonstrates "
    "the criterion if the new upper bound is within the limit, the sampler converged, and the "
    "life model raises no critical finding. The classical success run, which uses no model, needs "
    "n parts to survive the full life:"
)
_LIMITS = (
    "The chances hold if the model is right. No programme can be likelier to demonstrate the "
    "criterion, other than falsely, than the criterion is to be true.",
    "Machine-days count cycles at the stated frequency, with one specimen to a machine and no "
    "time for setting up.",
)


def chapters(ranking: Ranking) -> dict[Chapter, list[Block]]:
    caption = "The chance of demonstrating the criterion against its cost, ± one Monte Carlo error"
    return {
        Chapter.MODEL: [Paragraph(_METHOD), Equation(r"n = \ln(1 - C) \,/\, \ln R")],
        Chapter.RESULTS: [
            Paragraph(ranking.sentence()),
            ranking_table(ranking),
            Figure(caption, on_canvas(chances, ranking), 3.0),
            _programmes(ranking),
        ],
        Chapter.LIMITATIONS: [Bullets(_LIMITS)],
    }


def _programmes(ranking: Ranking) -> Table:
    kind = ranking.goal.posterior.lives.kind
    rows = [
        (
            r.name,
            ", ".join(
                f"{count} at {format_load(level, kind)}"
                for level, count in zip(r.programme.levels, r.programme.specimens, strict=True)
            ),
            cycles_text(r.programme.runout),
            format_number(r.programme.frequency),
            format_number(r.prospect.fractures, 2),
            percent(r.prospect.false_pass),
            percent(r.prospect.inconclusive),
        )
        for r in ranking.ranked
    ]
    columns = ("Programme", "Specimens", "Runout", "Hz", "Fractures", "False pass", "Inconclusive")
    return Table("Each programme, and what else to expect of it", columns, rows)
