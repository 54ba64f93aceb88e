"""From a bound and its findings to the verdict."""

from collections.abc import Iterable
from typing import Literal

from nitinol.reliability.findings import Finding
from nitinol.reliability.probability import Probability

Verdict = Literal["met", "not met", "inconclusive"]
DEMONSTRATED = "demonstrated"
# These say that the risk may be higher than the model has it, and never that it is lower.
_ONLY_BAR_A_PASS = {"fracture-at-design-load", "outlier", "pass-needs-priors", "dang-van-exceeded"}


def decide(risk: Probability, limit: float, findings: Iterable[Finding]) -> Verdict:
    """No critical finding may stand beside a pass. Beside most, only a clear failure is decided."""
    findings = list(findings)
    critical = {finding.code for finding in findings if finding.severity == "critical"}
    if risk.upper <= limit or any(finding.code == DEMONSTRATED for finding in findings):
        return "inconclusive" if critical else "met"
    clear = risk.lower > limit and "sampler-failed" not in critical
    return "not met" if clear or critical <= _ONLY_BAR_A_PASS else "inconclusive"


def worst(verdicts: Iterable[Verdict | None]) -> Verdict | None:
    """The verdict on several designs together."""
    given = set(verdicts)
    order: tuple[Verdict, ...] = ("not met", "inconclusive", "met")
    return next((verdict for verdict in order if verdict in given), None)
