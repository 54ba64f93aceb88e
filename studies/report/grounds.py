"""A verdict's grounds, for page one, the terminal and the JSON."""

from typing import Any

from nitinol.reliability.findings import Finding
from nitinol.reliability.rounding import probability
from nitinol.reliability.verdict.judgement import Judgement
from nitinol.studies.report.blocks import Block, Paragraph, Table

UNEXAMINED = Finding(
    "sensitivity-not-run",
    "warning",
    "No sensitivity analysis was run, so another reasonable model or prior may reverse this pass.",
    "For lives and devices, run a study with its [life] or [joint] section, or use 'fit --report'.",
)


def judgement_blocks(judgement: Judgement | None) -> list[Block]:
    """The checklist; then what the count shows, the exclusions, and the ways on."""
    if judgement is None:
        return []
    upper, limit = judgement.risk.upper, judgement.criterion.limit
    bound = f"{probability(upper, side='up')}, against a limit of {limit:g}"
    rows = [("Upper bound", _yes(upper <= limit), bound)]
    rows += [(ground.rule, _yes(ground.holds), ground.detail) for ground in judgement.grounds]
    caption = f"The grounds of the verdict, which is for {judgement.population}"
    return [
        Table(caption, ("Check", "Passed", "Evidence"), rows),
        *map(Paragraph, _said(judgement)),
    ]


def judgement_results(judgement: Judgement | None) -> dict[str, Any] | None:
    if judgement is None:
        return None
    kept = (
        "population",
        "by_count",
        "met_up_to",
        "further_tests",
        "exclusions",
        "without_exclusions",
    )
    grounds = [{"rule": g.rule, "holds": g.holds, "text": g.detail} for g in judgement.grounds]
    return {"grounds": grounds} | {name: getattr(judgement, name) for name in kept}


def _said(judgement: Judgement) -> list[str]:
    said = [judgement.by_count.text if judgement.by_count else _NO_COUNT]
    if judgement.exclusions:
        reasons = "; ".join(f"{name} ({reason})" for name, reason in judgement.exclusions.items())
        said.append(
            f"Excluded: {reasons}. With nothing excluded, the verdict is: "
            f"{judgement.without_exclusions}."
        )
    if judgement.verdict == "met":
        return said
    ways = [judgement.met_up_to.text] if judgement.met_up_to else []
    if judgement.further_tests:
        tests = " ".join(tests.text for tests in judgement.further_tests)
        ways.append(f"The least further testing that the rules ask for: {tests}")
    if judgement.verdict == "inconclusive":
        ways.append("'nitinol plan' gives the chance that further coupons would bring a pass.")
    return [*said, " ".join(ways)] if ways else said


def _yes(holds: bool) -> str:
    return "yes" if holds else "NO"


_NO_COUNT = (
    "By count alone, no level tested at these very conditions shows any reliability at this life."
)
