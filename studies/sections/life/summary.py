"""The answers that a life posterior gives to a section's questions, in numbers and in words."""

from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.decision import Verdict
from nitinol.reliability.findings import Finding, gravest_first
from nitinol.reliability.life.answers import LifeAnswers
from nitinol.reliability.life.borrowing import Borrowing
from nitinol.reliability.life.laws.law import LEARNED, MODE_WORDS
from nitinol.reliability.life.posterior import LifePosterior
from nitinol.reliability.life.prediction import LONGEST_LIFE
from nitinol.reliability.life.quantities import Allowable, Risk
from nitinol.reliability.plots.style import load_axis
from nitinol.reliability.rounding import (
    cycles_text,
    mean_and_bound,
    median_and_bound,
    percent,
    supported,
)
from nitinol.reliability.units import (
    format_load,
    load_name,
    load_unit,
    parse_load,
    round_toward,
)
from nitinol.reliability.verdict.judgement import Judgement
from nitinol.studies.report.blocks import Block, Table
from nitinol.studies.report.grounds import estimates_caption
from nitinol.studies.sections.life.reading import load_keys
from nitinol.studies.sections.life.settings import Questions


@dataclass(frozen=True, eq=False)
class Answers:
    """Each is computed when it is first wanted."""

    posterior: LifePosterior
    criterion: Criterion
    questions: Questions

    @cached_property
    def checked(self) -> LifeAnswers:
        asked = self.questions
        conditions = asked.mean_strain, asked.pre_strain, asked.patient_scatter
        posterior = self.posterior.assuming(*(each.build() for each in asked.assumptions))
        return LifeAnswers(posterior, self.criterion, asked.for_group, *conditions)

    @property
    def allowable(self) -> Allowable:
        return self.checked.allowable

    @cached_property
    def design_load(self) -> float | None:
        stated = self.questions.design_load
        return None if stated is None else parse_load(stated, self.posterior.lives.kind)

    @cached_property
    def risks(self) -> list[Risk]:
        """At each load that was asked about, and at the design load; or else at the allowable."""
        loads = [parse_load(load, self.posterior.lives.kind) for load in self.questions.at]
        if self.design_load is not None and self.design_load not in loads:
            loads.append(self.design_load)
        if not loads and self.allowable.load:
            loads.append(float(f"{round_toward(self.allowable.load, 'down'):.3g}"))
        return list(map(self.checked.risk, loads))

    @cached_property
    def allowable_lives(self) -> list[float]:
        """At the load of each risk."""
        life = self.checked.posterior.allowable_life
        return [life(risk.load, self.criterion, **self.checked.population) for risk in self.risks]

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
        found = self.checked.findings(self.risks, [self.design] if self.design else [])
        found += self.borrowing.findings(self.verdict) if self.borrowing else []
        return list(gravest_first(found))

    @cached_property
    def borrowing(self) -> Borrowing | None:
        return Borrowing.of(self.checked, self.design_load)

    @cached_property
    def judgement(self) -> Judgement | None:
        return (
            self.checked.assessment.judge(self.design_load, self.criterion)
            if self.design_load
            else None
        )

    @property
    def verdict(self) -> Verdict | None:
        return self.judgement.verdict if self.judgement else None

    @property
    def population(self) -> str:
        """Which parts the answers concern, as words that follow "a specimen"."""
        draws, asked = self.posterior.draws, self.checked.prediction
        chosen = zip(draws.groups.items(), draws.levels_of(self.questions.for_group), strict=True)
        groups = [
            f"{name} '{levels[index[0]]}'" if index[0] < len(levels) else f"a new {name}"
            for (name, levels), index in chosen
        ]
        conditions = (
            ("at a mean strain", asked.mean_strain),
            ("after a pre-strain", asked.pre_strain),
            ("in patients whose loads have a scatter", asked.patient_scatter),
        )
        under = (f" {words} of {format_load(x, 'strain')}" for words, x in conditions if x)
        return f" from {' and '.join(groups)}" * bool(groups) + "".join(under)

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

    def question(self) -> str:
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
            return allowable + f", for a specimen{self.population}" * bool(self.population) + "."
        said = self.judgement.sentence(
            f"a specimen{self.population} at {self.load(self.design_load)}"
        )
        if self.judgement.met_by == "demonstration" or self.judgement.upper is None:
            return said
        if (margin := self.safety_factor) is None:
            return f"{said} {allowable}."
        return f"{said} {allowable}, a safety factor of {supported(margin, side='down')}."

    def tables(self) -> list[Block]:
        """The risk at each load."""
        if not self.risks:
            return []
        modes = list(self.risks[0].mode_shares) * (len(self.posterior.model.causes) > 1)
        rows = [
            (
                self.load(risk.load),
                *median_and_bound(risk)[::-1],
                mean_and_bound(risk)[0],
                *(percent(risk.mode_shares[mode]) for mode in modes),
                "> 1e15"
                if life > 0.99 * LONGEST_LIFE
                else cycles_text(supported(life, 0, "down", most=2)),
            )
            for risk, life in zip(self.risks, self.allowable_lives, strict=True)
        ]
        columns = (
            *("Amplitude", f"{100 * self.criterion.credibility:g} % upper bound", "Median", "Mean"),
            *(f"Share, {MODE_WORDS.get(mode, mode)}" for mode in modes),
            f"Life at {self.criterion.label}",
        )
        cycles = cycles_text(self.criterion.cycles, 6)
        return [Table(estimates_caption(self.judgement, f" within {cycles} cycles"), columns, rows)]

    def for_tested_groups(self, most: int) -> list[tuple[str, str, Allowable]]:
        """The allowable of each group, for the columns that have no more than so many."""
        return [
            (name, level, replace(self.checked, group={name: level}).allowable)
            for name, levels in self.posterior.draws.groups.items()
            for level in levels * (len(levels) <= most)
        ]

    def results(self) -> dict[str, Any]:
        lives = zip(self.risks, self.allowable_lives, strict=True)
        return {
            "model": self._model_results(),
            **load_keys(self.posterior.lives),
            "for_group": self.questions.for_group,
            "mean_strain": self.checked.prediction.mean_strain,
            "pre_strain": self.checked.prediction.pre_strain,
            "patient_scatter": self.checked.prediction.patient_scatter,
            "borrowing": self.borrowing,
            "risk": [asdict(risk) | {"allowable_life": life} for risk, life in lives],
            "allowable": self.allowable,
            "design_load": self.design_load,
            "safety_factor": self.safety_factor,
            "prior_set": self.posterior.priors.name,
            "priors": self.posterior.priors.priors,
        }

    def _model_results(self) -> dict[str, Any]:
        """``plateau`` is a stated load or null, so a learned one is told by ``learned``."""
        model = self.posterior.model
        options = model.options()
        learned = [option for option in model.learnable if options[option] == LEARNED]
        if isinstance(options.get("plateau"), str):
            options["plateau"] = None
        return {"name": model.name, **options, "learned": learned}
