"""The questions of a section with their answers, and the outcome that they add up to."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability import rounding
from nitinol.reliability.criterion import Criterion
from nitinol.reliability.decision import Verdict, worst
from nitinol.reliability.findings import Finding
from nitinol.reliability.inference.draws import Draws
from nitinol.reliability.life.prediction import LONGEST_LIFE
from nitinol.reliability.probability import Probability, log_quantile
from nitinol.reliability.rounding import cycles_text
from nitinol.reliability.verdict.judgement import Judgement
from nitinol.studies.layout import posterior_tables
from nitinol.studies.layout.blocks import Block, Content, Table
from nitinol.studies.layout.grounds import judgement_results
from nitinol.studies.sections.cases.settings import Question
from nitinol.studies.study.outcome import Outcome

Floats = NDArray[np.float64]
NO_LIFE = "beyond the model"


@dataclass(frozen=True, eq=False)
class Case:
    """One question. ``results`` go to JSON, and ``cells`` to the table, by their column's title.

    ``margin`` is, in each draw, the quantity whose quantile decides the criterion.
    """

    name: str
    design: bool
    judgement: Judgement
    margin: Floats
    results: Mapping[str, Any]
    cells: Mapping[str, str]
    advice: Sequence[Finding] = ()

    @property
    def risk(self) -> Probability:
        return self.judgement.risk

    @property
    def findings(self) -> list[Finding]:
        return [*self.judgement.findings, *self.advice]

    @property
    def objections(self) -> str:
        """The codes of its critical findings, which are shown wherever its risk is."""
        return ", ".join(dict.fromkeys(f.code for f in self.findings if f.severity == "critical"))


def name_of(question: Question, index: int, noun: str = "case") -> str:
    """The user's name for a question, or else its number."""
    return question.name or f"{noun} {index + 1}"


def life_text(cycles: float) -> str:
    """A life, which never reads as infinite."""
    return cycles_text(cycles, 2) if cycles < LONGEST_LIFE else NO_LIFE


def life_span(low: float, high: float) -> str:
    """The two ends of an interval of lives."""
    return f"{life_text(low)} to {life_text(high)}" if low < LONGEST_LIFE else NO_LIFE


def quantiles(values: Sequence[float] | Floats) -> dict[str, float]:
    """The 5, 50 and 95 % points under their JSON keys."""
    return dict(zip(("q05", "median", "q95"), map(float, values), strict=True))


def life_answer(
    lives: Floats, log_lives: Floats, criterion: Criterion
) -> tuple[dict[str, Any], dict[str, str]]:
    """Results and cells for the predicted 5, 50 and 95 % lives, and the life at R/C."""
    allowed, error = log_quantile(log_lives, 1 - criterion.credibility)
    exists = allowed < 0.99 * LONGEST_LIFE
    results = {
        "life": quantiles(lives),
        "allowable_life": allowed if exists else None,
        "allowable_life_mc_error": error if exists else None,
    }
    span = life_span(lives[0], lives[2])
    cells = {
        "Median life (90 % interval)": (
            span if span == NO_LIFE else f"{life_text(lives[1])} ({span})"
        ),
        f"Life at {criterion.label}": (
            cycles_text(rounding.supported(allowed, error, "down", 2)) if exists else NO_LIFE
        ),
    }
    return results, cells


@dataclass(frozen=True, eq=False)
class CaseResults:
    """A fit with its findings, and the questions put to it. The risks are for ``cycles``."""

    draws: Draws
    criterion: Criterion
    cycles: float
    fit_findings: Sequence[Finding]
    cases: Sequence[Case]

    def verdict_of(self, case: Case) -> Verdict | None:
        return case.judgement.verdict if case.design else None

    def findings(self) -> list[Finding]:
        """Beside a design case, what is critical only to another case is a warning."""
        judged = any(case.design for case in self.cases)
        grave = {f for case in self.cases if case.design or not judged for f in case.findings}
        grave |= set(self.fit_findings)
        return [
            *self.fit_findings,
            *(
                replace(f, severity="warning") if f.severity == "critical" and f not in grave else f
                for case in self.cases
                for f in case.findings
            ),
        ]

    def tables(self) -> list[Block]:
        """One table of the risks, and one of whatever else each kind of case gives."""
        if not self.cases:
            return [posterior_tables.parameters_table(self.draws, "stress")]
        doubted = any(case.objections for case in self.cases)
        rows = [
            (
                case.name,
                *rounding.median_and_bound(case.risk)[::-1],
                rounding.mean_and_bound(case.risk)[0],
                self.verdict_of(case) or "not judged",
                *([case.objections] if doubted else []),
            )
            for case in self.cases
        ]
        bound = f"{100 * self.criterion.credibility:g} % upper bound"
        caption = f"Probability of fracture within {cycles_text(self.cycles)} cycles"
        columns = (
            "Case",
            bound,
            "Median",
            "Mean",
            "Verdict",
            *(["Not to be relied on"] if doubted else []),
        )
        tables: list[Block] = [Table(caption, columns, rows)]
        for titles in dict.fromkeys(tuple(case.cells) for case in self.cases):
            alike = [(c.name, *c.cells.values()) for c in self.cases if tuple(c.cells) == titles]
            tables.append(Table("Each case in detail", ("Case", *titles), alike))
        return tables

    def sentence(self) -> str:
        """The answer for the worst design case, or else for the worst of all."""
        if not self.cases:
            return ""
        case = max(self.cases, key=lambda case: (case.design, case.risk.upper))
        median, bound = rounding.median_and_bound(case.risk)
        verdict, doubt = self.verdict_of(case), case.objections
        return (
            f"For '{case.name}' the probability of fracture within {cycles_text(self.cycles)} "
            f"cycles has a {100 * self.criterion.credibility:g} % upper bound of {bound}, and a "
            f"median of {median}."
            + (f" The tests do not support these figures ({doubt})." if doubt else "")
            + (f" {self.criterion}: {verdict}." if verdict else "")
        )

    def outcome(
        self,
        title: str,
        question: str,
        law: str,
        results: Mapping[str, Any],
        content: Callable[[], Content],
        simulated: bool,
    ) -> Outcome:
        """``law`` is a sentence on what was fitted."""
        cases = [
            {
                "name": case.name,
                "risk": {"cycles": self.cycles} | asdict(case.risk),
                "verdict": self.verdict_of(case),
                **case.results,
                "findings": list(
                    dict.fromkeys(
                        finding.code
                        for finding in case.findings
                        if finding not in self.fit_findings
                    )
                ),
                "judgement": judgement_results(case.judgement) if case.design else None,
            }
            for case in self.cases
        ]
        verdict = worst(map(self.verdict_of, self.cases))
        fit = {"parameters": self.draws.summary(), "diagnostics": self.draws.diagnostics}
        return Outcome(
            title,
            question,
            f"{self.sentence()} {law}".strip(),
            self.tables(),
            {"cases": cases, **results, **fit},
            self.findings(),
            content,
            verdict,
            simulated,
            next(
                (c.judgement for c in self.cases if c.design and c.judgement.verdict == verdict),
                None,
            ),
        )


def check_unconverged(what: str) -> Finding:
    """For a refit that serves only a check or a comparison."""
    message = f"The sampler did not converge for {what}, so that result is rough."
    return Finding("check-unconverged", "warning", message)
