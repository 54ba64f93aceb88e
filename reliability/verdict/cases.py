"""The rules for the models that answer a list of cases: energy, MultiStage, Dang Van and cracks."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.findings import Finding
from nitinol.reliability.inference.draws import Draws, Screening
from nitinol.reliability.inference.summaries import Probability
from nitinol.reliability.verdict import rules
from nitinol.reliability.verdict.evidence import Evidence
from nitinol.reliability.verdict.judgement import Judgement, met_up_to
from nitinol.reliability.verdict.prior_rules import UnlearntPriors

_OF_A_MILD_CASE = ("below-threshold", "beyond-tested-intensity", "rests-on-prior")


@dataclass(frozen=True, eq=False)
class CaseRules:
    """``evidence`` has the tests with the model's own measure of damage as their load.

    ``log_risks`` gives ln F in each draw at a load and a life, and ``others`` the findings of the
    fit and of the case there. None of these models has a late mode.
    """

    draws: Draws
    evidence: Evidence
    screening: Screening
    log_risks: Callable[[float, float], NDArray[np.float64]]
    others: Callable[[float, Criterion], Iterable[Finding]]

    def judge(self, load: float, criterion: Criterion, ways_on: bool = True) -> Judgement:
        """With ``ways_on``, also search for what is met."""
        evidence, logs = self.evidence, self.log_risks(load, criterion.cycles)
        grounds = [
            rules.tested_life(evidence, load, criterion.cycles, 0.0),
            rules.fractures(evidence, load, criterion, 0.0),
            rules.early_outliers(self.screening, evidence.lives),
            *UnlearntPriors(self.draws).can_move(logs, criterion),
        ]
        risk, by_count = (
            Probability.of(logs, criterion.credibility),
            evidence.by_count(load, criterion, 0.0),
        )
        found = Judgement.of(
            risk, criterion, evidence.population, grounds, self.others(load, criterion), by_count
        )
        if not ways_on or found.verdict != "inconclusive":
            return found

        def met(load: float, cycles: float) -> bool:
            return self.judge(load, replace(criterion, cycles=cycles), False).verdict == "met"

        tested = [evidence.tested_life(load, 0.0)]
        return replace(
            found, met_up_to=met_up_to(met, load, criterion.cycles, tested, evidence.written, 0.02)
        )


def excused_by_a_worse_case(
    findings: list[Finding],
    criterion: Criterion,
    worse: Iterable[tuple[Probability, list[Finding]]],
) -> list[Finding]:
    """A case that is too mild for the model to judge passes where one of these worse ones does."""
    mild = [f for f in findings if f.severity == "critical" and f.code in _OF_A_MILD_CASE]
    if not (mild and any(criterion.verdict(risk, own) == "met" for risk, own in worse)):
        return findings
    note = " A worse case that lies within the tests is within the limit."
    return [
        replace(f, severity="warning", message=f.message + note) if f in mild else f
        for f in findings
    ]
