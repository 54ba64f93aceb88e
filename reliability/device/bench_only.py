"""The verdict from a bench test alone, with no coupons and no model."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.decision import Verdict
from nitinol.reliability.device.bench import BenchTest, conflicts, listed
from nitinol.reliability.errors import InputError
from nitinol.reliability.findings import Finding, Findings
from nitinol.reliability.rounding import cycles_text
from nitinol.reliability.units import parse_scatter
from nitinol.reliability.verdict.demonstration import AttributeTest, reliability_by_count
from nitinol.reliability.verdict.judgement import Demonstration
from nitinol.reliability.verdict.programme import (
    OVERLOADS,
    FurtherTests,
    TestProgramme,
    recommended,
)
from nitinol.reliability.verdict.response import Patients


@dataclass(frozen=True, repr=False)
class BenchResult:
    """What ``demonstrate`` gives. The ``programme`` would pass a design that is inconclusive."""

    verdict: Verdict
    criterion: Criterion
    demonstration: Demonstration
    findings: Findings
    programme: TestProgramme | None

    def sentence(self) -> str:
        if self.demonstration.upper < 1 and self.verdict != "not met":
            return self.demonstration.sentence("a device", self.criterion)
        life = f"within {cycles_text(self.criterion.cycles, 6)} cycles"
        if self.verdict == "not met":
            return f"The tests show that over {self.criterion.limit:g} of devices fracture {life}."
        return f"The tests do not bound the probability that a device fractures {life}."

    def __repr__(self) -> str:
        steps = f" {self.programme.text}" if self.programme else ""
        return f"{self.sentence()} Verdict: {self.verdict}.{steps}"


def demonstrate(
    bench: BenchTest | Sequence[BenchTest],
    criterion: Criterion | None = None,
    *,
    patient_scatter: float | str = 0.0,
) -> BenchResult:
    """Assess a design on its bench tests alone, as a success-run (binomial) demonstration.

    With no model, an overloaded device counts for no more than one at the design load, and every
    patient whose load is above a test's counts as a fracture.

    Parameters
    ----------
    bench
        One group of tested devices, or several. None of them may have a ``field``.
    criterion
        The acceptance criterion. By default, R99/C95 at 4e8 cycles.
    patient_scatter
        The standard deviation of the log of the load between patients.

    Returns
    -------
    BenchResult
        The ``verdict``, the ``demonstration`` with its ``upper`` bound on the probability of
        fracture, the ``findings``, and any ``programme`` of further tests that would bring a pass.

    Examples
    --------
    In this simulated test, 59 survivors bound the probability of fracture at 1 − 0.05^(1/59).

    >>> from nitinol.reliability import Criterion
    >>> from nitinol.reliability.device import BenchTest, demonstrate
    >>> bench = BenchTest(devices=59, fractures=0, cycles=4e8)
    >>> result = demonstrate(bench, Criterion(4e8, reliability=0.95, credibility=0.95))
    >>> result.verdict, round(result.demonstration.upper, 4)
    ('met', 0.0495)
    """
    tests, asked = listed(bench), criterion or Criterion()
    if not tests or any(test.field is not None for test in tests):
        remedy = "Give each group's load as a scale, or add the coupons and the design's field."
        raise InputError("A demonstration without a model needs groups with no field.", remedy)
    patients = Patients(np.ones(1), scatter=parse_scatter(patient_scatter, "patient scatter"))
    test = AttributeTest([each.group(each.scale, asked.cycles) for each in tests], patients)
    findings = conflicts([(each, each.scale) for each in tests])
    upper = 1.0 if findings else test.bound(asked.credibility)
    shown = Demonstration(upper, False, "; ".join(map(str, tests)) + ".")
    if shown.holds(asked):
        return BenchResult("met", asked, shown, Findings(), None)
    if findings:
        return BenchResult("inconclusive", asked, shown, Findings(findings), None)
    if _clearly_fails(tests, asked):
        return BenchResult("not met", asked, shown, Findings(), None)
    finding = Finding(
        "not-demonstrated",
        "critical",
        f"{test.survivors} devices survived the life at the design load or above, which does not "
        f"demonstrate {asked.label}.",
    )
    return BenchResult("inconclusive", asked, shown, Findings([finding]), _programme(test, asked))


def _clearly_fails(tests: Sequence[BenchTest], criterion: Criterion) -> bool:
    """Whether the lower confidence bound, from the tests within the design, is above the limit."""
    within = [test for test in tests if test.scale <= 1 and test.cycles <= criterion.cycles]
    fractures = sum(test.fractures for test in within)
    others = sum(test.devices for test in within) - fractures
    return reliability_by_count(fractures, others, criterion.credibility) > criterion.limit


def _programme(test: AttributeTest, criterion: Criterion) -> TestProgramme | None:
    candidates = []
    for overload in OVERLOADS:
        if count := test.survivors_needed(overload, criterion.limit, criterion.credibility):
            text = (
                f"Run {count} more device{'s' if count > 1 else ''} to "
                f"{cycles_text(criterion.cycles)} cycles at {overload:g} times the design load."
            )
            tests = FurtherTests(count, "devices", overload, criterion.cycles, None, text)
            candidates.append(TestProgramme.of([tests], None))
    return recommended(candidates, lambda _: True)
