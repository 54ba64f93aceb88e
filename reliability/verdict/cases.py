"""The checks for the models that answer a list of cases: energy, MultiStage and Dang Van."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.findings import Finding
from nitinol.reliability.probability import Probability
from nitinol.reliability.rounding import cycles_text
from nitinol.reliability.verdict import checks
from nitinol.reliability.verdict.demonstration import success_run
from nitinol.reliability.verdict.evidence import Evidence, Loading
from nitinol.reliability.verdict.judgement import Ground, Judgement
from nitinol.reliability.verdict.programme import FurtherTests, TestProgramme, met_up_to

_OF_A_MILD_CASE = ("below-threshold", "beyond-tested-intensity", "rests-on-prior")


@dataclass(frozen=True, eq=False)
class CaseAssessment:
    """``evidence`` has the tests with the model's own measure of damage as their load.

    ``log_risks`` gives ln F in each draw at a load and a life, and ``others`` the findings of the
    fit and of the case there. None of these models has a late mode.
    """

    priors: checks.PriorScores
    evidence: Evidence
    outliers: Ground
    log_risks: Callable[[float, float], NDArray[np.float64]]
    others: Callable[[float, Criterion], Iterable[Finding]]

    def judge(self, load: float, criterion: Criterion, next_steps: bool = True) -> Judgement:
        """With ``next_steps``, also find what would pass."""
        evidence, logs = self.evidence, self.log_risks(load, criterion.cycles)
        loading = Loading.of(load, criterion.cycles)
        grounds = [
            checks.reached_life(evidence, loading),
            checks.fractures(evidence, loading),
            checks.located_strength(evidence.lives),
            self.outliers,
            *checks.pessimistic_priors(self.priors, logs, criterion, slice(None)),
        ]
        found = Judgement.of(
            Probability.of(logs, criterion.credibility),
            criterion,
            evidence.population,
            grounds,
            self.others(load, criterion),
            evidence.by_count(loading, criterion),
        )
        if not next_steps or found.verdict != "inconclusive":
            return found

        def met(load: float, cycles: float) -> bool:
            return self.judge(load, replace(criterion, cycles=cycles), False).verdict == "met"

        tested, count = [evidence.tested_life(load)], success_run(criterion)
        text = (
            f"Run {count} parts to {cycles_text(criterion.cycles)} cycles under this loading, and "
            "judge them with 'nitinol demonstrate'."
        )
        tests = FurtherTests(count, "specimens", load, criterion.cycles, None, text)
        return replace(
            found,
            met_up_to=met_up_to(met, load, criterion.cycles, tested, evidence.written, 0.02),
            programme=TestProgramme.of([tests], None),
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
