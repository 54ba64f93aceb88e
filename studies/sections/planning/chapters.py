"""A plan's part of the report."""

from nitinol.reliability.planning.goal import FEWEST_TRUTHS
from nitinol.reliability.planning.plots import chances
from nitinol.reliability.planning.ranking import Ranking
from nitinol.reliability.plots.drawing import on_canvas
from nitinol.reliability.rounding import cycles_text, percent, probability
from nitinol.reliability.units import format_load, format_number
from nitinol.studies.layout.blocks import (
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
    "In each simulation, one draw of the posterior stands for the truth, and the programme is run "
    "on it. Specimens are added to the test data and the model is fitted again; devices are added "
    "to the bench tests. The programme demonstrates the criterion if the verdict is then 'met'.",
    "A design is unsafe if its true risk is above the limit, and sound otherwise. The consumer's "
    "risk is the chance of 'met' given an unsafe design. The producer's risk is the chance of any "
    "other verdict given a sound one. Further truths are drawn from either side for these. Where "
    f"a side has fewer than {FEWEST_TRUTHS} draws, the nearest draws of the other side make up "
    "that number, with their strength changed until their risk is just past the limit.",
    "The classical success run, which uses no model, needs n parts to survive the full life:",
)
_LIMITS = (
    "The chances hold if the model is right. No programme can be likelier to demonstrate the "
    "criterion, other than falsely, than the criterion is to be true.",
    "Machine-days count cycles at the stated frequency, with one part to a machine and no time "
    "for setting up. Every device keeps its machine until the runout.",
)


def chapters(ranking: Ranking) -> dict[Chapter, list[Block]]:
    caption = "The chance of a pass and both errors against the cost, ± one Monte Carlo error"
    return {
        Chapter.MODEL: [*map(Paragraph, _METHOD), Equation(r"n = \ln(1 - C) \,/\, \ln R")],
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
                f"{count} at {level:g} times the design load"
                if r.programme.parts == "devices"
                else f"{count} at {format_load(level, kind)}"
                for level, count in zip(r.programme.levels, r.programme.specimens, strict=True)
            ),
            cycles_text(r.programme.runout),
            format_number(r.programme.frequency),
            format_number(r.prospect.fractures, 2),
            probability(r.prospect.upper, side="up"),
            format_number(r.prospect.width, 2),
            percent(r.prospect.false_pass),
            percent(r.prospect.inconclusive),
        )
        for r in ranking.ranked
    ]
    columns = ("Programme", "Parts", "Runout", "Hz", "Fractures", "Model's bound", "Width")
    caption = "What else to expect of each programme. Width is the model's bound over its median"
    return Table(caption, (*columns, "False pass", "Inconclusive"), rows)
