"""How a life model's answer moves under each alternative."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.findings import Finding
from nitinol.reliability.frames import labelled_frame
from nitinol.reliability.inference.draws import Group
from nitinol.reliability.life.alternatives import Alternative, every_alternative, quantiles
from nitinol.reliability.life.answers import LifeAnswers
from nitinol.reliability.life.fitted import Strain
from nitinol.reliability.life.posterior import LifePosterior
from nitinol.reliability.life.prediction import Prediction
from nitinol.reliability.life.quantities import Allowable, Risk
from nitinol.reliability.rounding import in_words

if TYPE_CHECKING:
    from pandas import DataFrame

_MOST_NAMED = 3


@dataclass(frozen=True)
class Shift:
    """The allowable load, and the bound on the risk at the design load, under one alternative."""

    kind: str
    subject: str
    change: str
    allowable: float | None
    upper: float | None
    reasonable: bool
    reverses: bool

    @property
    def label(self) -> str:
        return f"prior of {in_words(self.subject)}" if self.kind == "prior" else self.subject


def shifts(
    answers: LifeAnswers, design: Risk | None, alternatives: Sequence[Alternative]
) -> list[Shift]:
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
        Shift(a.kind, a.subject, a.change, allowable, upper, a.reasonable, flip)
        for a, allowable, upper, flip in zip(alternatives, allowables, uppers, flips, strict=True)
    ]


def reversal_findings(moved: Sequence[Shift]) -> list[Finding]:
    names = [f"{s.label} {s.change}" for s in moved if s.reverses and s.reasonable]
    if not names:
        return []
    more = f"; and {len(names) - _MOST_NAMED} more" * (len(names) > _MOST_NAMED)
    message = (
        "A reasonable alternative puts the bound on the other side of the limit, and so reverses "
        f"the verdict: {'; '.join(names[:_MOST_NAMED])}{more}."
    )
    return [Finding("verdict-sensitive", "warning", message, "Add margin, or test more.")]


def sensitivity(
    posterior: LifePosterior,
    design_load: float | str | None = None,
    criterion: Criterion | None = None,
    *,
    group: Group = None,
    mean_strain: Strain = None,
    pre_strain: Strain = None,
    patient_scatter: float | str = 0.0,
) -> "DataFrame":
    """The allowable load, and the bound at a design load, under other priors, forms and specimens.

    It fits each other form of the model, so it takes several times as long as the fit did.
    """
    asked = criterion or Criterion()
    answers = LifeAnswers(posterior, asked, group, mean_strain, pre_strain, patient_scatter)
    design = None if design_load is None else answers.risk(design_load)
    moved = shifts(answers, design, every_alternative(posterior, answers.log_strengths))
    return labelled_frame(map(vars, moved), posterior.simulated)
