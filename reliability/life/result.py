"""A life model's result: the numbers, the findings and the verdict that every route shows."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.decision import Verdict
from nitinol.reliability.findings import Finding, gravest_first
from nitinol.reliability.inference.checks import population_of
from nitinol.reliability.life.borrowing import Borrowing
from nitinol.reliability.life.estimates import LifeEstimates
from nitinol.reliability.life.posterior import LifePosterior
from nitinol.reliability.life.quantities import Allowable, Risk, allowable_life
from nitinol.reliability.life.question import Question
from nitinol.reliability.plots.style import load_axis
from nitinol.reliability.rounding import (
    cycles_text,
    percent,
    supported,
)
from nitinol.reliability.units import (
    format_load,
    load_name,
    load_unit,
    round_toward,
)
from nitinol.reliability.verdict.judgement import Judgement


@dataclass(frozen=True, eq=False)
class LifeResult:
    """Only a ``design_load`` is judged. Each answer is computed when it is first wanted."""

    posterior: LifePosterior
    criterion: Criterion
    question: Question
    design_load: float | None = None
    other_loads: Sequence[float] = ()

    @cached_property
    def estimates(self) -> LifeEstimates:
        return LifeEstimates(self.posterior, self.criterion, self.question)

    @property
    def allowable(self) -> Allowable:
        return self.estimates.allowable

    @cached_property
    def risks(self) -> list[Risk]:
        """At each load that was asked about, and at the design load; or else at the allowable."""
        loads = list(self.other_loads)
        if self.design_load is not None and self.design_load not in loads:
            loads.append(self.design_load)
        if not loads and self.allowable.load:
            loads.append(float(f"{round_toward(self.allowable.load, 'down'):.3g}"))
        return list(map(self.estimates.risk, loads))

    @cached_property
    def allowable_lives(self) -> list[float]:
        """At the load of each risk."""
        prediction = self.estimates.prediction
        return [allowable_life(prediction, risk.load, self.criterion) for risk in self.risks]

    @property
    def design(self) -> Risk | None:
        return next((risk for risk in self.risks if risk.load == self.design_load), None)

    @property
    def safety_factor(self) -> float | None:
        if not self.design_load or self.allowable.unbounded:
            return None
        return (self.allowable.load or 0.0) / self.design_load

    @cached_property
    def findings(self) -> list[Finding]:
        found = self.estimates.findings(self.risks, [self.design] if self.design else [])
        found += self.borrowing.findings(self.verdict) if self.borrowing else []
        return list(gravest_first(found))

    @cached_property
    def borrowing(self) -> Borrowing | None:
        return Borrowing.of(self.estimates, self.design_load)

    @cached_property
    def judgement(self) -> Judgement | None:
        return (
            self.estimates.assessment.judge(self.design_load, self.criterion)
            if self.design_load
            else None
        )

    @property
    def verdict(self) -> Verdict | None:
        return self.judgement.verdict if self.judgement else None

    @property
    def population(self) -> str:
        """Which parts the answers concern, as words that follow "a specimen"."""
        draws, asked = self.posterior.draws, self.estimates.prediction
        groups = f" from {population_of(draws, self.question.group)}" if draws.groups else ""
        conditions = (
            ("at a mean strain", asked.mean_strain),
            ("after a pre-strain", asked.pre_strain),
            ("in patients whose loads have a scatter", asked.patient_scatter),
        )
        under = (f" {words} of {format_load(x, 'strain')}" for words, x in conditions if x)
        return groups + "".join(under)

    def load(self, load: float) -> str:
        """A load that was asked about."""
        return format_load(load, self.posterior.lives.kind, 5)

    def allowable_text(self, allowable: Allowable) -> str:
        """An allowable load, rounded down."""
        if allowable.load is None:
            return allowable.lacking
        factor = load_axis(self.posterior.lives.kind)[0]
        number = supported(factor * allowable.load, factor * allowable.load_mc_error, "down")
        return f"{number} {load_unit(self.posterior.lives.kind)}"

    def title(self) -> str:
        main = self.posterior
        return f"Fatigue life: {main.model.label} model, '{main.priors.name}' priors"

    def question_text(self) -> str:
        kind, cycles = load_name(self.posterior.lives.kind), cycles_text(self.criterion.cycles, 6)
        at = f" at the {kind} amplitude {self.load(self.design.load)}" if self.design else ""
        return (
            f"How likely is a specimen{self.population} to fracture within {cycles} cycles{at}, "
            f"and up to which amplitude does it meet {self.criterion.label}?"
        )

    def sentence(self) -> str:
        if (lent := self.borrowing) is None:
            return self._own_sentence()
        alone = Allowable(
            lent.margin, **vars(self.criterion), load_mc_error=self.allowable.load_mc_error
        )
        return (
            f"{self._own_sentence()} That borrows {percent(lent.share)} of its precision from "
            f"{lent.source}; without those tests the allowable is {self.allowable_text(alone)}."
        )

    def _own_sentence(self) -> str:
        allowable = (
            f"The allowable {load_name(self.posterior.lives.kind)} amplitude for "
            f"{self.criterion} is "
            f"{self.allowable_text(self.allowable)}"
        )
        if self.judgement is None or self.design_load is None:
            whom = f", for a specimen{self.population}" if self.population else ""
            return f"{allowable}{whom}."
        said = self.judgement.sentence(
            f"a specimen{self.population} at {self.load(self.design_load)}"
        )
        if self.judgement.met_by == "demonstration" or self.judgement.upper is None:
            return said
        if (margin := self.safety_factor) is None:
            return f"{said} {allowable}."
        return f"{said} {allowable}, a safety factor of {supported(margin, side='down')}."

    def for_tested_groups(self, most: int) -> list[tuple[str, str, Allowable]]:
        """The allowable of each group, for the columns that have no more than so many."""
        return [
            (name, level, self.estimates.in_group({name: level}).allowable)
            for name, levels in self.posterior.draws.groups.items()
            if len(levels) <= most
            for level in levels
        ]
