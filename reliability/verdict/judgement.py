"""A verdict, how it was reached, and what to do if it is no pass."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.decision import DEMONSTRATED, Verdict, decide
from nitinol.reliability.findings import UNEXAMINED, Finding, gravest_first
from nitinol.reliability.probability import Probability
from nitinol.reliability.rounding import cycles_text, median_and_bound, probability
from nitinol.reliability.verdict.programme import FurtherTests, MetUpTo, TestProgramme


@dataclass(frozen=True)
class Ground:
    """The outcome of one acceptance check. It holds unless one of its findings is critical."""

    rule: str
    detail: str
    findings: tuple[Finding, ...] = ()

    @property
    def holds(self) -> bool:
        return all(finding.severity != "critical" for finding in self.findings)

    @staticmethod
    def of_fit(findings: Iterable[Finding]) -> "Ground":
        """The last check: the sampler converged, and the inputs were not ambiguous."""
        found = gravest_first(findings)
        codes = dict.fromkeys(finding.code for finding in found if finding.severity == "critical")
        detail = f"Critical: {', '.join(codes)}" if codes else "No other finding is critical"
        return Ground("The fit and its inputs", detail, found)


@dataclass(frozen=True)
class Count:
    """What one tested level shows with no model: an exact binomial bound on the reliability."""

    load: float
    survivors: int
    fractures: int
    reliability: float
    text: str


@dataclass(frozen=True)
class Demonstration:
    """The confidence bound that the tests in ``text`` give on the fracture probability."""

    upper: float
    uses_model: bool
    text: str

    def holds(self, criterion: Criterion) -> bool:
        return self.upper <= criterion.limit

    def sentence(self, subject: str, criterion: Criterion) -> str:
        return (
            f"The tests demonstrate, with {100 * criterion.credibility:g} % confidence, that the "
            f"probability that {subject} fractures within {cycles_text(criterion.cycles, 6)} "
            f"cycles is at most {self.written(criterion)}."
        )

    def written(self, criterion: Criterion) -> str:
        """Rounded up, but never past a limit that it meets."""
        text = probability(self.upper, side="up")
        rounded = float(text.lstrip("<> "))
        return f"{criterion.limit:g}" if self.upper <= criterion.limit < rounded else text


@dataclass(frozen=True, repr=False)
class Judgement:
    """``risk`` and ``grounds`` are the model's, also where the pass is by demonstration.

    ``exclusions`` gives the reason for each specimen or point that was left out, and
    ``assumptions`` states each of the engineer's with its reason.
    """

    verdict: Verdict
    risk: Probability
    criterion: Criterion
    population: str
    grounds: tuple[Ground, ...]
    findings: tuple[Finding, ...]
    by_count: Count | None = None
    met_up_to: MetUpTo | None = None
    exclusions: Mapping[str, str] = field(default_factory=dict)
    without_exclusions: Verdict | None = None
    demonstration: Demonstration | None = None
    programme: TestProgramme | None = None
    assumptions: tuple[str, ...] = ()
    without_assumptions: Verdict | None = None

    def __repr__(self) -> str:
        way = f" by {'the model' if self.met_by == 'model' else self.met_by}" if self.met_by else ""
        lines = [f"{self.criterion}: {self.verdict}{way}.", self.sentence("the design")]
        lines += [f"[{'holds' if g.holds else 'fails'}] {g.rule}: {g.detail}" for g in self.grounds]
        lines += [
            each.text for each in (self.demonstration, self.met_up_to, self.programme) if each
        ]
        if self.without_exclusions:
            lines.append(f"Without the exclusions: {self.without_exclusions}.")
        if self.without_assumptions:
            lines.append(f"Without the assumptions: {self.without_assumptions}.")
        return "\n".join(lines)

    @staticmethod
    def of(
        risk: Probability,
        criterion: Criterion,
        population: str,
        grounds: Sequence[Ground],
        others: Iterable[Finding],
        by_count: Count | None = None,
    ) -> "Judgement":
        """The verdict by the model. ``others`` are the findings on the fit and the inputs."""
        every = (*grounds, Ground.of_fit(others))
        findings = gravest_first(finding for ground in every for finding in ground.findings)
        verdict = decide(risk, criterion.limit, findings)
        return Judgement(verdict, risk, criterion, population, every, findings, by_count)

    def given(self, demonstration: Demonstration | None) -> "Judgement":
        """A demonstration is a pass of its own. What bars the model's pass then only warns."""
        if demonstration is None or not demonstration.holds(self.criterion):
            return replace(self, demonstration=demonstration)
        findings = [
            replace(f, severity="warning", message=f"For the model's estimate: {f.message}")
            if f.severity == "critical"
            else f
            for f in self.findings
        ]
        findings.append(Finding(DEMONSTRATED, "note", "The criterion is met by demonstration."))
        return replace(
            self, verdict="met", findings=gravest_first(findings), demonstration=demonstration
        )

    @property
    def met_by(self) -> Literal["demonstration", "model"] | None:
        if self.verdict != "met":
            return None
        shown = self.demonstration is not None and self.demonstration.holds(self.criterion)
        return "demonstration" if shown else "model"

    @property
    def uses_model(self) -> bool:
        shown = self.demonstration
        return shown is None or shown.uses_model or self.met_by != "demonstration"

    @property
    def upper(self) -> float | None:
        """The bound that the verdict rests on; None where the data are insufficient for one."""
        if self.demonstration and self.met_by == "demonstration":
            return self.demonstration.upper
        return None if self.verdict == "inconclusive" else self.risk.upper

    @property
    def further_tests(self) -> tuple[FurtherTests, ...]:
        return self.programme.tests if self.programme else ()

    def sentence(self, subject: str) -> str:
        """The answer, led by the number that the verdict rests on."""
        if self.demonstration and self.met_by == "demonstration":
            return self.demonstration.sentence(subject, self.criterion)
        if self.verdict != "inconclusive":
            return risk_sentence(self.risk, self.criterion, subject)
        failed = [ground.rule.lower() for ground in self.grounds if not ground.holds]
        return (
            f"The data are insufficient to bound the probability that {subject} fractures within "
            f"{cycles_text(self.criterion.cycles, 6)} cycles. The model's estimates fail the "
            f"check{'s' if len(failed) > 1 else ''} on: {'; '.join(failed)}."
        )


def risk_sentence(risk: Probability, criterion: Criterion, subject: str) -> str:
    median, upper = median_and_bound(risk)
    return (
        f"The probability that {subject} fractures within {cycles_text(criterion.cycles, 6)} "
        f"cycles has a {100 * criterion.credibility:g} % upper bound of {upper}, and a median of "
        f"{median}."
    )


def unexamined(judgement: Judgement | None) -> list[Finding]:
    """For a verdict with no sensitivity analysis: a warning, if it is a pass that uses a model."""
    return [UNEXAMINED] if judgement and judgement.verdict == "met" and judgement.uses_model else []
