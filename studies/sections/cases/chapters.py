"""The parts of a report that these models have alike."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.inference.draws import describe
from nitinol.reliability.inference.summaries import prior_shares
from nitinol.reliability.life.held_out import HeldOut
from nitinol.reliability.plots.lives import against_observed
from nitinol.reliability.rounding import percent
from nitinol.reliability.units import format_number
from nitinol.studies.layout import posterior_tables
from nitinol.studies.layout.blocks import Block, Chapter, Content, Figure, Paragraph, Table
from nitinol.studies.sections.cases.answers import CaseResults

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Canvas

Floats = NDArray[np.float64]


def with_shared_chapters(answers: CaseResults, own: Mapping[Chapter, Sequence[Block]]) -> Content:
    """A model's own chapters, with its priors, convergence, answers and sensitivity."""
    draws, margins = answers.draws, {case.name: case.margin for case in answers.cases}
    derived = {f"Margin of '{name}'": margin for name, margin in margins.items()}
    shared: dict[Chapter, list[Block]] = {
        Chapter.PRIORS: [posterior_tables.priors_table(draws, "stress")],
        Chapter.SAMPLING: [posterior_tables.sampler_table(draws, derived)],
        Chapter.RESULTS: [
            *(answers.tables() if margins else []),
            posterior_tables.parameters_table(draws, "stress"),
        ],
    }
    rows = [
        (
            name,
            percent(min(sum(shares.values()), 1.0)),
            draws.title(max(shares, key=shares.__getitem__)),
        )
        for name, margin in margins.items()
        if (shares := prior_shares(draws, margin))
    ]
    if rows:
        caption = "How much of each answer's uncertainty comes from the priors"
        shared[Chapter.SENSITIVITY] = [Table(caption, ("Case", "Share", "Mostly from"), rows)]
    return {
        chapter: blocks
        for chapter in Chapter
        if (blocks := [*own.get(chapter, ()), *shared.get(chapter, ())])
    }


def interval_text(draws: Floats) -> str:
    """The median and the central 90 % interval."""
    median, low, high = (format_number(describe(draws)[key]) for key in ("median", "q05", "q95"))
    return f"{median} ({low} to {high})"


def held_out_blocks(lives: Lives, held_out: HeldOut) -> list[Block]:
    """The predictive check of a model of lives."""
    caption = "Predictive check: each life against the median and 90 % interval from the others"
    return [
        Paragraph(
            f"Each life was predicted from the other specimens. Fractures: {held_out.coverage}."
        ),
        Figure(caption, partial(_held_out_figure, lives, held_out)),
    ]


def _held_out_figure(lives: Lives, held_out: HeldOut, canvas: "Canvas") -> None:
    against_observed(canvas.subplots(), lives.cycles, held_out.cycles, lives.fractured)
