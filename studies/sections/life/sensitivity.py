"""How the headline of a life study moves under each alternative."""

import math
from collections.abc import Sequence
from functools import partial
from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np

from nitinol.reliability.life.quantities import Allowable
from nitinol.reliability.life.result import LifeResult
from nitinol.reliability.life.shifts import SpecimenShift
from nitinol.reliability.plots import style
from nitinol.reliability.rounding import probability
from nitinol.studies.layout.blocks import Block, Figure, Paragraph, Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Canvas

_PRIOR_DRAWS = 4000


def prior_chance(answers: LifeResult) -> float | None:
    """The probability, before any test, that the design or allowable load meets the limit."""
    if not (load := answers.design_load or answers.allowable.load):
        return None
    logs = answers.estimates.prior_prediction(_PRIOR_DRAWS).log_probability(
        load, answers.criterion.cycles
    )
    return float(np.mean(logs <= math.log(answers.criterion.limit)))


def blocks(answers: LifeResult, moved: Sequence[SpecimenShift]) -> list[Block]:
    """The method, one figure and one table."""
    subjects = [list(group) for _, group in groupby(moved, lambda shift: shift.label)]
    subjects.sort(key=lambda group: (group[0].kind, -_reach(answers, group)))
    error, criterion = answers.allowable.load_mc_error, vars(answers.criterion)

    def allowable(shift: SpecimenShift) -> str:
        return answers.allowable_text(Allowable(shift.allowable, **criterion, load_mc_error=error))

    def row(group: list[SpecimenShift]) -> list[str]:
        bounds = [probability(s.upper, side="up") for s in group if s.upper is not None]
        remarks = ["reverses the verdict"] if any(s.reverses for s in group) else []
        remarks += ["not supported"] if any(not s.reasonable for s in group) else []
        cells = [[group[0].label], [s.change for s in group], list(map(allowable, group))]
        return [*(" / ".join(cell) for cell in [*cells, bounds] if cell), "; ".join(remarks)]

    at_design = [f"Upper bound at {answers.load(answers.design.load)}"] if answers.design else []
    method = (
        "Each prior is moved down and up by one standard deviation (a scatter's scale by a factor "
        "of two), by importance weights where they are reliable and otherwise by refitting. Each "
        "other form of model is fitted to the same lives. The three specimens that move the "
        "allowable load most are left out in turn. An alternative is not supported if the tests "
        "speak clearly against it or its sampler failed."
    )
    caption = "The allowable amplitude under each alternative. Open marks are not supported"
    return [
        Paragraph(method),
        Figure(caption, partial(_draw, answers, subjects), 1.0 + 0.2 * len(subjects)),
        Table(
            "The headline under each alternative",
            ["Alternative", "Change", "Allowable", *at_design, "Remark"],
            [row(group) for group in subjects],
        ),
    ]


def _reach(answers: LifeResult, group: Sequence[SpecimenShift]) -> float:
    return max(abs((shift.allowable or 0.0) - (answers.allowable.load or 0.0)) for shift in group)


def _draw(
    answers: LifeResult, subjects: Sequence[Sequence[SpecimenShift]], canvas: "Canvas"
) -> None:
    axes = canvas.add_subplot()
    factor, title = style.load_axis(answers.posterior.lives.kind)
    base = factor * (answers.allowable.load or 0.0)
    for place, group in enumerate(subjects):
        for shift in group:
            if shift.allowable is None:
                continue
            marker = {"lower": "v", "higher": "^"}.get(shift.change, "o")
            face = style.BLUE if shift.reasonable else "white"
            axes.plot([base, factor * shift.allowable], [place, place], color=style.GREY)
            axes.plot(factor * shift.allowable, place, marker, color=style.BLUE, mfc=face)
    axes.axvline(base, color=style.INK, label="Reported")
    if answers.design_load:
        axes.axvline(factor * answers.design_load, color=style.ORANGE, ls="--", label="Design load")
    axes.plot([], [], "v", color=style.BLUE, label="Prior lower")
    axes.plot([], [], "^", color=style.BLUE, label="Prior higher")
    axes.set_yticks(range(len(subjects)), [group[0].label for group in subjects])
    axes.set(xlabel=f"Allowable {title[0].lower()}{title[1:]}", ylim=(len(subjects) - 0.4, -0.6))
    canvas.legend(loc="outside upper right", ncols=4)
