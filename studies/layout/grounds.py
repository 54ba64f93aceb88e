"""How a verdict was reached, for page one, the terminal and the JSON."""

from nitinol.reliability.json_form import JsonObject
from nitinol.reliability.rounding import probability
from nitinol.reliability.verdict.judgement import Demonstration, Judgement
from nitinol.studies.layout.blocks import Block, Paragraph, Table

_KEYS = (
    *("met_by", "upper", "demonstration", "population", "by_count", "met_up_to", "programme"),
    *("further_tests", "exclusions", "without_exclusions", "assumptions", "without_assumptions"),
)


def judgement_blocks(judgement: Judgement | None) -> list[Block]:
    """The way in which it was met, or the checks; then the user's choices and the next steps."""
    if judgement is None:
        return []
    shown = judgement.demonstration
    if shown and judgement.met_by == "demonstration":
        how = (
            "The fit to the coupons supplies how fast the risk rises with the load."
            if shown.uses_model
            else "No model was used."
        )
        blocks: list[Block] = [Paragraph(f"Met by demonstration: {shown.text} {how}")]
    else:
        blocks = [_checks(judgement), *map(Paragraph, _by_test(judgement, shown))]
    return [*blocks, *map(Paragraph, [*choices(judgement), *_next_steps(judgement)])]


def judgement_results(judgement: Judgement | None) -> JsonObject | None:
    if judgement is None:
        return None
    grounds = [{"rule": g.rule, "holds": g.holds, "text": g.detail} for g in judgement.grounds]
    return {"grounds": grounds} | {name: getattr(judgement, name) for name in _KEYS}


def estimates_caption(judgement: Judgement | None, within: str = "") -> str:
    """For a table of the model's risks, which must not be taken for a verdict's bound."""
    if judgement and judgement.met_by == "demonstration":
        return f"The model's estimate of the probability of fracture{within}, for information"
    if judgement and judgement.upper is None:
        return f"The model's unsupported estimate of the probability of fracture{within}"
    return f"Probability of fracture{within}"


def choices(judgement: Judgement) -> list[str]:
    """What the user excluded or assumed, each with the verdict without it."""
    said = []
    if judgement.exclusions:
        reasons = "; ".join(f"{name} ({reason})" for name, reason in judgement.exclusions.items())
        said.append(
            f"Excluded: {reasons}. With nothing excluded, the verdict is: "
            f"{judgement.without_exclusions}."
        )
    if judgement.assumptions:
        said.append(
            f"Assumed by the engineer: {' '.join(judgement.assumptions)} With nothing assumed, "
            f"the verdict is: {judgement.without_assumptions}."
        )
    return said


def _checks(judgement: Judgement) -> Table:
    upper, limit = judgement.risk.upper, judgement.criterion.limit
    bound = f"{probability(upper, side='up')}, against a limit of {limit:g}"
    rows = [(ground.rule, _yes(ground.holds), ground.detail) for ground in judgement.grounds]
    if judgement.upper is None:
        rows.append(("Upper bound", "NO", "Not established, since a check above fails"))
    else:
        rows.insert(0, ("Upper bound", _yes(upper <= limit), bound))
    lead = "Met by the model" if judgement.met_by else "The model's acceptance checks"
    return Table(f"{lead}, for {judgement.population}", ("Check", "Passed", "Evidence"), rows)


def _by_test(judgement: Judgement, shown: Demonstration | None) -> list[str]:
    if shown is None or (judgement.met_by and judgement.by_count):
        return [judgement.by_count.text] if judgement.by_count else []
    what = f"only {shown.written(judgement.criterion)}" if shown.upper < 1 else "none"
    return [f"{shown.text} The upper bound that these tests demonstrate is {what}."]


def _next_steps(judgement: Judgement) -> list[str]:
    steps = [each.text for each in (judgement.programme, judgement.met_up_to) if each]
    if judgement.verdict == "inconclusive" and judgement.programme is None:
        steps.insert(
            0, "No further tests can bring a pass until the critical findings are settled."
        )
    return [f"Next steps: {' '.join(steps)}"] if steps else []


def _yes(holds: bool) -> str:
    return "yes" if holds else "NO"
