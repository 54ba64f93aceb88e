"""Every finding on a life posterior's answers: the checks' own, and advice that bars nothing."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.decision import DEMONSTRATED
from nitinol.reliability.findings import Finding
from nitinol.reliability.inference import checks
from nitinol.reliability.inference.draws import Group
from nitinol.reliability.life.assessment import SpecimenAssessment
from nitinol.reliability.life.conditions import CONDITIONS
from nitinol.reliability.life.fitted import LifeFit
from nitinol.reliability.life.prediction import Prediction
from nitinol.reliability.life.quantities import Allowable, Risk
from nitinol.reliability.life.question import Question
from nitinol.reliability.life.simulation import prior_values
from nitinol.reliability.units import format_load, parse_load

Floats = NDArray[np.float64]
_LOAD_TOLERANCE = 1.02


@lru_cache(maxsize=4)
def assessment(posterior: LifeFit, question: Question) -> SpecimenAssessment:
    """Further requests about one population find what was worked out for the last."""
    return SpecimenAssessment(posterior, question)


@dataclass(frozen=True, eq=False)
class LifeEstimates:
    """The standing of answers to one criterion, for one population."""

    posterior: LifeFit
    criterion: Criterion
    question: Question = field(default_factory=Question)

    def findings(self, risks: Sequence[Risk] = (), designs: Sequence[Risk] = ()) -> list[Finding]:
        """For the fit, the allowable load and these risks, of which the ``designs`` are judged.

        Beside a design, what stands only against the allowable load is a warning.
        """
        judged = [
            self.assessment.judge(design.load, self.criterion, next_steps=False)
            for design in designs
        ]
        findings = [f for each in judged for f in each.findings]
        if not judged:
            findings = [*self.assessment.fit_findings, *self.assessment.untested_findings]
        elif len(judged) > 1:
            # One design's demonstration must not pass for another's.
            findings = [f for f in findings if f.code != DEMONSTRATED]
        grounds = self.assessment.checks_at(self.load_in_question(), self.criterion)
        of_allowable = [finding for ground in grounds for finding in ground.findings]
        said = {f.code for each in judged for g in each.grounds if not g.holds for f in g.findings}
        findings += [
            replace(f, severity="warning", message=f"For the allowable load: {f.message}")
            if designs
            else f
            for f in of_allowable
            if not designs or (f.severity == "critical" and f.code not in said)
        ]
        return findings + self.advice(risks, designs)

    def advice(self, risks: Sequence[Risk] = (), designs: Sequence[Risk] = ()) -> list[Finding]:
        """The findings that no verdict depends on."""
        findings = [*self._priors(risks), *self._precision(risks, designs)]
        load = designs[0].load if designs else self.allowable.load
        findings += self.posterior.own_answer_findings(
            self.question.group, load, self.criterion.cycles
        )
        if len(self.posterior.lives):
            findings += [*self._loads(risks), *self._probability(risks)]
        return findings

    @cached_property
    def assessment(self) -> SpecimenAssessment:
        return assessment(self.posterior, self.question)

    def thinned(self, count: int) -> Prediction:
        """On about so many draws, for curves."""
        return self.posterior.predict(self.question, self.posterior.thinned(count))

    def risk(self, load: float | str) -> Risk:
        kind = self.posterior.lives.kind
        return Risk.at(self.prediction, parse_load(load, kind), self.criterion, kind)

    def in_group(self, group: Group) -> "LifeEstimates":
        return replace(self, question=replace(self.question, group=group))

    def under(self, other: LifeFit) -> "LifeEstimates":
        """The same question, put to another fit. Its own usual strains may differ, so are fixed."""
        strains = {each.name: getattr(self.prediction, each.name) for each in CONDITIONS}
        posterior = other.assuming(*self.posterior.assumptions)
        return LifeEstimates(posterior, self.criterion, replace(self.question, **strains))

    @property
    def prediction(self) -> Prediction:
        return self.assessment.prediction

    @cached_property
    def log_strengths(self) -> Floats:
        """In each draw, the log load at which the risk reaches the criterion's limit."""
        return self.prediction.log_strength(self.criterion.cycles, self.criterion.limit)

    @cached_property
    def allowable(self) -> Allowable:
        return Allowable.of(self.log_strengths, self.criterion, self.posterior.lives.kind)

    def prior_prediction(self, count: int) -> Prediction:
        """The model with draws from its priors alone."""
        main = self.posterior
        values = prior_values(main.model, main.priors.priors, len(main.draws.groups), count, seed=0)
        return Prediction(main.model, values, patient_scatter=self.prediction.patient_scatter)

    def load_in_question(self) -> float:
        """The allowable load; or the lowest that was tested, if no load is allowable."""
        return self.allowable.load or float(self.posterior.lives.load.min(initial=np.inf))

    @property
    def smallest_shown(self) -> float:
        """The binomial bound that all the specimens would give, had none of them fractured."""
        return checks.smallest_shown(self.criterion, len(self.posterior.lives))

    def _load(self, load: float) -> str:
        return format_load(load, self.posterior.lives.kind)

    def _priors(self, risks: Sequence[Risk]) -> Iterator[Finding]:
        """A load far below a well-known allowable is safe, however little its own risk is known."""
        logs = {
            self._load(risk.load): self.prediction.log_probability(risk.load, risk.cycles)[:, 0]
            for risk in risks
            if risk.lower < 0.5
        }
        return checks.rests_on_prior(self.posterior.draws, logs, "warning")

    def _loads(self, risks: Sequence[Risk]) -> Iterator[Finding]:
        tested = self.posterior.lives.load
        low, high = float(tested.min()), float(tested.max())
        loads = {self._load(risk.load): risk.load for risk in risks}
        if self.allowable.load:
            loads["the allowable load"] = self.allowable.load
        inside = (low / _LOAD_TOLERANCE, high * _LOAD_TOLERANCE)
        if outside := [name for name, load in loads.items() if not inside[0] <= load <= inside[1]]:
            yield Finding(
                "beyond-tested-load",
                "warning",
                f"The tests ran from {self._load(low)} to {self._load(high)}. Outside that, at "
                f"{', '.join(outside)}, the answer rests on the shape of the model.",
            )

    def _probability(self, risks: Sequence[Risk]) -> Iterator[Finding]:
        bounds = [risk.upper for risk in risks]
        return checks.beyond_tested_probability(self.criterion, len(self.posterior.lives), bounds)

    def _precision(self, risks: Sequence[Risk], designs: Sequence[Risk]) -> Iterator[Finding]:
        yield from checks.few_draws_carry_mean({self._load(risk.load): risk for risk in risks})
        for check in (checks.mean_above_limit, checks.close_call):
            # Several designs share one finding.
            yield from {f for each in designs for f in check(each, self.criterion, "the design")}
