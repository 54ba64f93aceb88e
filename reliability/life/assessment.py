"""The verdict on a specimen at a load: a life model's numbers, put to the acceptance checks."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache, partial
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.findings import Finding
from nitinol.reliability.inference.checks import evidence_of, outlier_check, prior_scores
from nitinol.reliability.life.checks import fit_findings, untested_findings
from nitinol.reliability.life.fitted import LifeFit
from nitinol.reliability.life.overload import RESPONSE_DRAWS, coupon_responses
from nitinol.reliability.life.population import Population
from nitinol.reliability.life.prediction import Prediction
from nitinol.reliability.life.question import Question
from nitinol.reliability.probability import Probability
from nitinol.reliability.rounding import cycles_text
from nitinol.reliability.units import format_load, round_toward
from nitinol.reliability.verdict import checks
from nitinol.reliability.verdict.demonstration import AttributeTest
from nitinol.reliability.verdict.evidence import Evidence, Loading
from nitinol.reliability.verdict.judgement import Demonstration, Ground, Judgement
from nitinol.reliability.verdict.programme import (
    OVERLOADS,
    FurtherTests,
    TestProgramme,
    met_up_to,
    recommended,
    worth_running,
)
from nitinol.reliability.verdict.response import Patients, Response

Floats = NDArray[np.float64]
Reasons = Mapping[str, str]
_LATE_FRACTURES = 2
# Further specimens are fitted with the rest, which moves the model's response a little.
_REFIT_MARGIN = 0.7
_fit_findings = lru_cache(maxsize=2)(fit_findings)


@dataclass(frozen=True, eq=False)
class SpecimenAssessment:
    """For one population under its conditions."""

    posterior: LifeFit
    question: Question = field(default_factory=Question)

    def judge(self, load: float, criterion: Criterion, next_steps: bool = True) -> Judgement:
        """With ``next_steps``, also find what would pass, and judge without what the user chose."""
        judgement, main = self._judged(load, criterion), self.posterior
        if not next_steps:
            return judgement
        if judgement.verdict != "met":

            def met(load: float, cycles: float) -> bool:
                return self._judged(load, replace(criterion, cycles=cycles)).verdict == "met"

            tested = [self.evidence.tested_life(load)]
            judgement = replace(
                judgement,
                met_up_to=met_up_to(met, load, criterion.cycles, tested, self.evidence.written),
                programme=worth_running(
                    self._programme(load, criterion, judgement), judgement.verdict
                ),
            )

        def judged_on(other: LifeFit, _: Reasons | None) -> Judgement:
            return replace(self, posterior=other)._judged(load, criterion)

        return with_choices(judgement, main, judged_on)

    def checks_at(self, load: float, criterion: Criterion) -> list[Ground]:
        """The checks on the tests, whatever the bound at that load may be."""
        if not len(self.posterior.lives):
            return []
        loading = self._loading(load, criterion.cycles)
        grounds = [checks.reached_life(self.evidence, loading)]
        if self.late_mode_is_open(loading):
            grounds.append(self.late_mode_check(loading, criterion))
        return [*grounds, checks.fractures(self.evidence, loading), *self.standing_checks]

    @cached_property
    def standing_checks(self) -> list[Ground]:
        """Those that no design changes."""
        lives = self.posterior.lives
        return [checks.located_strength(lives), outlier_check(self.posterior.screening, lives)]

    @cached_property
    def trusted(self) -> bool:
        """Whether the model may say what an overload is worth."""
        grounds = (*self.standing_checks, Ground.of_fit(self.fit_findings))
        return all(ground.holds for ground in grounds)

    def late_mode_is_open(self, loading: Loading) -> bool:
        """Whether the life reaches into a late mode that the tests have not located."""
        has_one = "high_cycle" in self.posterior.model.mode_names
        return has_one and loading.cycles > checks.LATE_FROM and not self.evidence.late_mode_seen

    def late_mode_check(
        self, loading: Loading, criterion: Criterion, by_devices: float = 1.0
    ) -> Ground:
        """``by_devices`` is the bound that device tests demonstrate for this load."""
        asked = replace(criterion, cycles=loading.cycles)
        test = AttributeTest(self.evidence.groups(asked, None), Patients(np.array([loading.peak])))
        if test.survivors:
            late = self.responses(loading.cycles)[self.posterior.model.causes.index("high_cycle")]
            test = replace(test, responses=[late])
        return checks.unseen_late_mode(min(test.bound(asked.credibility), by_devices), criterion)

    @cached_property
    def responses(self) -> Callable[[float], list[Response]]:
        """For a life, each mode's response to the load at this specimen's conditions."""
        population = Population(self.posterior, self.question.group).thinned(RESPONSE_DRAWS)
        shared, late = population.prediction(population.draws).fitted_factors(self._conditions)

        @lru_cache(maxsize=16)
        def at_life(cycles: float) -> list[Response]:
            factor = np.ravel(shared + (0.0 if late is None else late))
            responses = coupon_responses(population, cycles)
            return [replace(each, log_plateau=each.log_plateau - factor) for each in responses]

        return at_life

    @cached_property
    def evidence(self) -> Evidence:
        main = self.posterior
        late = main.probable_modes().get("high_cycle", np.zeros(len(main.lives))) > 0.5
        seen = np.sum(late & (main.lives.intact_at >= checks.LATE_FROM)) >= _LATE_FRACTURES
        written = partial(format_load, kind=main.lives.kind)
        return evidence_of(main.lives, main.draws, self.question.group, written, bool(seen))

    @cached_property
    def prediction(self) -> Prediction:
        return self.posterior.predict(self.question)

    @cached_property
    def prior_scores(self) -> checks.PriorScores:
        return prior_scores(self.posterior.draws)

    @cached_property
    def fit_findings(self) -> list[Finding]:
        return _fit_findings(self.posterior)

    @cached_property
    def untested_findings(self) -> list[Finding]:
        return list(untested_findings(self.posterior.tested, self._conditions))

    @property
    def _conditions(self) -> Floats:
        return np.array([[self.prediction.mean_strain, self.prediction.pre_strain]])

    def _loading(self, load: float, cycles: float) -> Loading:
        return Loading(np.array([load]), self._conditions, cycles)

    def _judged(self, load: float, criterion: Criterion) -> Judgement:
        loading, evidence = self._loading(load, criterion.cycles), self.evidence
        logs = self.prediction.log_probability(load, criterion.cycles)[:, 0]
        risk = Probability.of(logs, criterion.credibility)
        grounds = self.checks_at(load, criterion)
        if grounds and grounds[0].holds and risk.upper <= criterion.limit:
            grounds += self._long_tests_check(loading, criterion)
        grounds += checks.pessimistic_priors(self.prior_scores, logs, criterion, slice(None))
        others = [*self.fit_findings, *self.untested_findings]
        by_count = evidence.by_count(loading, criterion)
        by_model = Judgement.of(risk, criterion, evidence.population, grounds, others, by_count)
        # Where the model passes, its own bound says more than an overload would.
        return by_model.given(self._demonstration(load, criterion, by_model.verdict != "met"))

    def _long_tests_check(self, loading: Loading, criterion: Criterion) -> list[Ground]:
        lives, long = self.posterior.lives, self.evidence.with_long_tests(loading)
        if long[lives.at_telling_loads].all():
            return []
        upper = 1.0
        if long.any():
            tested = self.posterior.tested.only(lives.conditions[long])
            prediction = replace(self.prediction, tested=tested)
            logs = prediction.log_probability(loading.peak, criterion.cycles)[:, 0]
            upper = Probability.of(logs, criterion.credibility).upper
        return [checks.long_tests_alone(upper, criterion)]

    def _attribute_test(self, load: float, criterion: Criterion) -> AttributeTest | None:
        """None if the reader doubts that the specimens are one population."""
        if not Ground.of_fit(self.posterior.lives.findings).holds:
            return None
        patients = Patients(np.array([load]), scatter=self.prediction.patient_scatter)
        return AttributeTest(self.evidence.groups(criterion, self._conditions[0]), patients)

    def _demonstration(
        self, load: float, criterion: Criterion, with_model: bool
    ) -> Demonstration | None:
        test = self._attribute_test(load, criterion)
        if test is None or not test.survivors:
            return None
        upper, uses_model = test.bound(criterion.credibility), False
        if upper > criterion.limit and with_model and self.trusted:
            test = replace(test, responses=self.responses(criterion.cycles))
            upper, uses_model = test.bound(criterion.credibility), True
        text = (
            f"{test.survivors} specimens survived {cycles_text(criterion.cycles)} cycles at "
            f"{self.evidence.written(load)} or above."
        )
        return Demonstration(upper, uses_model, text)

    def _programme(
        self, load: float, criterion: Criterion, judgement: Judgement
    ) -> TestProgramme | None:
        test = self._attribute_test(load, criterion)
        if test is None or judgement.risk.lower > criterion.limit:
            return None
        main, candidates = self.posterior, []
        doubt = np.exp(NormalDist().inv_cdf(criterion.credibility) * main.lives.strain_error)
        assisted = replace(test, responses=self.responses(criterion.cycles) if self.trusted else ())
        one_patient = replace(self.prediction, patient_scatter=0.0)
        for overload in OVERLOADS:
            level = load * overload * doubt
            level = level if level == load else round_toward(level, "up")
            counts = [
                each.survivors_needed(level / doubt, limit, criterion.credibility)
                for each, limit in (
                    (test, criterion.limit),
                    (assisted, _REFIT_MARGIN * criterion.limit),
                )
            ]
            if count := min(filter(None, counts), default=0):
                risks = np.exp(one_patient.log_probability(level, criterion.cycles))
                chance = float(np.mean((1 - risks) ** count)) if self.trusted else None
                candidates.append(TestProgramme.of([self._tests(count, level, criterion)], chance))
        return recommended(candidates, lambda _: True)

    def _tests(self, count: int, load: float, criterion: Criterion) -> FurtherTests:
        mean, pre_strain = self._conditions[0].tolist()
        named = (("at a mean strain", mean), ("after a pre-strain", pre_strain))
        text = (
            f"Run {count} more specimen{'s' if count > 1 else ''} to "
            f"{cycles_text(criterion.cycles)} cycles at {self.evidence.written(load)}"
            + "".join(f", {words} of {format_load(x, 'strain')}" for words, x in named if x)
        )
        return FurtherTests(
            count, "specimens", load, criterion.cycles, mean, f"{text}.", pre_strain
        )


def with_choices(
    judgement: Judgement,
    posterior: LifeFit,
    judged_on: Callable[[LifeFit, Reasons | None], Judgement],
    points: Reasons | None = None,
) -> Judgement:
    """The judgement with the user's exclusions and assumptions, and the verdict without each.

    ``points`` are those that are excluded from a field.
    """
    if (excluded := posterior.exclusions) or points:
        whole = excluded.whole.assuming(*posterior.assumptions) if excluded else posterior
        specimens = excluded.reasons if excluded else {}
        judgement = replace(
            judgement,
            exclusions={f"specimen {n}": why for n, why in specimens.items()} | dict(points or {}),
            without_exclusions=judged_on(whole, None).verdict,
        )
    if posterior.assumptions:
        judgement = replace(
            judgement,
            assumptions=tuple(map(str, posterior.assumptions)),
            without_assumptions=judged_on(posterior.assuming(), points).verdict,
        )
    return judgement
