"""How a life model's answer moves under each alternative."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Unpack

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.frames import labelled_frame
from nitinol.reliability.life.alternatives import Alternative, every_alternative, quantiles
from nitinol.reliability.life.estimates import LifeEstimates
from nitinol.reliability.life.posterior import LifePosterior
from nitinol.reliability.life.prediction import Prediction
from nitinol.reliability.life.quantities import Allowable, Risk
from nitinol.reliability.life.question import Question, QuestionKeywords, takes_question
from nitinol.reliability.life.shifts import SpecimenShift

if TYPE_CHECKING:
    from pandas import DataFrame


def shifts(
    answers: LifeEstimates, design: Risk | None, alternatives: Sequence[Alternative]
) -> list[SpecimenShift]:
    criterion = answers.criterion

    def prediction(posterior: LifePosterior) -> Prediction:
        return answers.under(posterior).prediction

    def strengths(posterior: LifePosterior) -> NDArray[np.float64]:
        return prediction(posterior).log_strength(criterion.cycles, criterion.limit)

    ends = np.exp(quantiles(alternatives, strengths, 1 - criterion.credibility)).tolist()
    allowables = [Allowable.at(x, 0.0, criterion, answers.posterior.lives.kind).load for x in ends]
    uppers, flips = [None] * len(alternatives), [False] * len(alternatives)
    if design:
        logs = quantiles(
            alternatives,
            lambda p: prediction(p).log_probability(design.load, design.cycles)[:, 0],
            criterion.credibility,
        )
        uppers = np.exp(logs).tolist()
        flips = [(math.exp(x) > criterion.limit) != (design.upper > criterion.limit) for x in logs]
    return [
        SpecimenShift(a.kind, a.subject, a.change, a.reasonable, flip, allowable, upper)
        for a, allowable, upper, flip in zip(alternatives, allowables, uppers, flips, strict=True)
    ]


@takes_question
def sensitivity(
    posterior: LifePosterior,
    design_load: float | str | None = None,
    criterion: Criterion | None = None,
    **asked: Unpack[QuestionKeywords],
) -> "DataFrame":
    """Tabulate the answer under other priors and models, and without influential specimens.

    It fits each other form of the model, so it takes several times as long as the fit did.

    Parameters
    ----------
    posterior
        The fit to examine.
    design_load
        An amplitude at which to bound the probability of fracture, as a number or as text.
    criterion
        The acceptance criterion. By default, R99/C95 at 4e8 cycles.

    Returns
    -------
    DataFrame
        A row for each sensitivity case, with its ``allowable`` load, its ``upper`` bound at the
        design load, and whether it ``reverses`` that bound's side of the limit.
    """
    answers = LifeEstimates(posterior, criterion or Criterion(), Question(**asked))
    design = None if design_load is None else answers.risk(design_load)
    moved = shifts(answers, design, every_alternative(posterior, answers.log_strengths))
    return labelled_frame(map(vars, moved), posterior.simulated)
