"""The verdict on a specimen at a load, under a life model."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial

import numpy as np

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.findings import Finding
from nitinol.reliability.inference.draws import Group
from nitinol.reliability.inference.summaries import Probability
from nitinol.reliability.life.checks import fit_findings
from nitinol.reliability.life.fitted import LifeFit, Strain
from nitinol.reliability.life.prediction import Prediction
from nitinol.reliability.units import format_load
from nitinol.reliability.verdict import rules
from nitinol.reliability.verdict.evidence import Evidence
from nitinol.reliability.verdict.judgement import Ground, Judgement, met_up_to
from nitinol.reliability.verdict.prior_rules import Strengths, UnlearntPriors

# The late mode has been seen once it has broken so many specimens, past so many cycles.
_LATE_FRACTURES, _LATE_FROM = 2, 1e7
_LATE = ("high_cycle_", "plateau_")
_fit_findings = lru_cache(maxsize=2)(fit_findings)


@dataclass(frozen=True, eq=False)
class SpecimenRules:
    """For one population under its conditions. ``written`` is for loads in a unit of their own."""

    posterior: LifeFit
    group: Group = None
    mean_strain: Strain = None
    written: Callable[[float], str] | None = None
    pre_strain: Strain = None
    patient_scatter: float | str = 0.0

    def judge(self, load: float, criterion: Criterion, ways_on: bool = True) -> Judgement:
        """With ``ways_on``, also search for what is met, and judge without any exclusions."""
        judgement = self._judged(load, criterion)
        if not ways_on:
            return judgement
        if judgement.verdict != "met":
            tested = self.evidence.tested_life(load, self.prediction.mean_strain)

            def met(load: float, cycles: float) -> bool:
                return self._judged(load, replace(criterion, cycles=cycles)).verdict == "met"

            reach = met_up_to(met, load, criterion.cycles, [tested], self.evidence.written)
            judgement = replace(judgement, met_up_to=reach)
        if excluded := self.posterior.exclusions:
            whole = replace(self, posterior=excluded.whole)._judged(load, criterion)
            judgement = replace(
                judgement,
                exclusions={f"specimen {name}": why for name, why in excluded.reasons.items()},
                without_exclusions=whole.verdict,
            )
        return judgement

    def at_load(self, load: float, criterion: Criterion) -> list[Ground]:
        """The rules on the tests, whatever the bound at that load may be."""
        if not len(self.posterior.lives):
            return []
        evidence, mean = self.evidence, self.prediction.mean_strain
        return [
            *rules.tested_conditions(evidence, load, mean),
            rules.tested_life(evidence, load, criterion.cycles, mean),
            rules.fractures(evidence, load, criterion, mean),
            *self.at_any_load(criterion),
        ]

    def at_any_load(self, criterion: Criterion) -> list[Ground]:
        return [self._outliers, self._strengths.known_from_tests(criterion)]

    @cached_property
    def evidence(self) -> Evidence:
        main = self.posterior
        late = main.probable_modes().get("high_cycle", np.zeros(len(main.lives))) > 0.5
        seen = np.sum(late & (main.lives.intact_at >= _LATE_FROM)) >= _LATE_FRACTURES
        written = self.written or partial(format_load, kind=main.lives.kind)
        evidence = Evidence.of(main.lives, main.draws, self.group, written, bool(seen))
        return evidence.after(self.prediction.pre_strain)

    @cached_property
    def prediction(self) -> Prediction:
        return self.posterior.prediction(
            self.group,
            self.mean_strain,
            pre_strain=self.pre_strain,
            patient_scatter=self.patient_scatter,
        )

    @cached_property
    def unlearnt(self) -> UnlearntPriors:
        return UnlearntPriors(self.posterior.draws, () if self.evidence.late_mode_seen else _LATE)

    @cached_property
    def fit_findings(self) -> list[Finding]:
        return _fit_findings(self.posterior)

    def _judged(self, load: float, criterion: Criterion) -> Judgement:
        logs = self.prediction.log_probability(load, criterion.cycles)[:, 0]
        return Judgement.of(
            Probability.of(logs, criterion.credibility),
            criterion,
            self.evidence.population,
            [*self.at_load(load, criterion), *self.unlearnt.can_move(logs, criterion)],
            self.fit_findings,
            self.evidence.by_count(load, criterion, self.prediction.mean_strain),
        )

    @cached_property
    def _outliers(self) -> Ground:
        return rules.early_outliers(self.posterior.screening, self.posterior.lives)

    @cached_property
    def _strengths(self) -> Strengths:
        counts = {mode: float(np.nansum(p)) for mode, p in self.posterior.probable_modes().items()}
        evidence = self.evidence
        longest = evidence.tested_life(evidence.telling_load(evidence.lives.load.max()), None)
        idle_up_to = 0.0 if evidence.late_mode_seen else longest
        one_patient = replace(self.prediction, patient_scatter=0.0)
        return Strengths(self.posterior.draws, one_patient, counts, idle_up_to)
