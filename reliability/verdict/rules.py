"""The rules that every design must pass: the tested life, fractures, and early outliers."""

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.findings import Finding
from nitinol.reliability.inference.draws import Screening
from nitinol.reliability.life.conditions import MEAN_STRAIN, PRE_STRAIN
from nitinol.reliability.rounding import cycles_text
from nitinol.reliability.units import format_load, format_number
from nitinol.reliability.verdict.evidence import WITNESSES, Evidence, survivors_needed
from nitinol.reliability.verdict.judgement import FurtherTests, Ground

# Over all the specimens. Predictions are wider than the truth, so about 1 right model in 20 has
# one.
FALSE_OUTLIER = 0.075
_WAYS_ON = "Exclude a specimen only for a cause that you can state, or model defects."


def tested_life(evidence: Evidence, load: float, cycles: float, mean: float | None) -> Ground:
    """Rule 1. Five specimens must have reached the life, at the load or above and its mean strain.

    A tenth of the life will do if the tests have seen the model's late mode. Without that, nitinol
    may yet break in a way that starts after they stopped (Weaver et al. 2023).
    """
    tested, needed = evidence.tested_life(load, mean), evidence.life_to_reach(cycles)
    where = f"{evidence.written(load)} or above{_at(evidence, mean)}"
    detail = f"Five specimens reached {cycles_text(tested)} cycles at {where}"
    if not tested:
        detail = f"Fewer than five specimens were tested at {where}"
    if tested >= cycles:
        return Ground("Tested life", detail)
    further: tuple[FurtherTests, ...] = ()
    if tested < needed:
        missing = WITNESSES - evidence.reached(load, needed, mean)
        further = (more_specimens(evidence, missing, load, needed, mean),)
    short = (
        f", and {cycles_text(cycles)} is {format_number(cycles / tested, 2)} times that"
        if tested
        else ""
    )
    why = "The tests cannot show a way of breaking that starts later."
    if not evidence.late_mode_seen:
        why = "They have seen no late mode of this model, and nitinol has one past 1e8 cycles."
    finding = Finding(
        "beyond-tested-life",
        "critical" if further else "warning",
        f"{detail}{short}. {why if tested else ''}".strip(),
        further[0].text if further else "Run specimens to the full life.",
    )
    return Ground("Tested life", detail + short, (finding,), further)


def tested_conditions(evidence: Evidence, load: float, mean: float) -> list[Ground]:
    """The part of rule 1 that no longer test elsewhere can mend."""
    if evidence.has_mean_strain(load, mean):
        return []
    condition, asked = MEAN_STRAIN, mean
    if evidence.pre_strain is not None and evidence.after(None).has_mean_strain(load, mean):
        condition, asked = PRE_STRAIN, evidence.pre_strain
    tested, at = condition.of(evidence.lives), format_load(asked, "strain")
    ends = " to ".join(
        dict.fromkeys(format_load(x, "strain") for x in (tested.min(), tested.max()))
    )
    message = (
        f"The answer is for a {condition.words} of {at}. The tests ran at "
        f"{ends}, and fewer than five at that one or closely on both sides of it."
    )
    code = f"beyond-tested-{condition.name.replace('_', '-')}"
    finding = Finding(code, "critical", message, f"Test at that {condition.words}.")
    return [Ground(f"Tested {condition.words}", f"Not tested at {at}", (finding,))]


def fractures(evidence: Evidence, load: float, criterion: Criterion, mean: float) -> Ground:
    """Rule 2. No model explains away a fracture within the life, at or below the design load.

    Survivors at or above that load must then show the criterion by their count.
    """
    rule, life = "Fractures at the design load", cycles_text(criterion.cycles)
    rows = evidence.fractures(load, criterion.cycles, mean)
    where = f"within {life} cycles at or below {evidence.written(load)}"
    if not len(rows):
        return Ground(rule, f"None broke {where}")
    survivors = evidence.reached(load, criterion.cycles, mean, own=True)
    needed = survivors_needed(len(rows), criterion)
    detail = f"{len(rows)} broke {where}; {survivors} survived at or above it, of {needed} needed"
    if survivors >= needed:
        return Ground(rule, detail)
    further = more_specimens(evidence, needed - survivors, load, criterion.cycles, mean)
    message = (
        f"Fracture {where}, give or take 5 %: {evidence.lives.named(rows)}. A pass then needs "
        f"{needed} survivors of that life at that load or above, and there are {survivors}."
    )
    action = (
        f"{further.text} Or lower the load, or exclude a specimen for a cause that you can state."
    )
    return Ground(
        rule, detail, (Finding("fracture-at-design-load", "critical", message, action),), (further,)
    )


def early_outliers(screening: Screening, lives: Lives) -> Ground:
    """Rule 2, at any load. A specimen that broke far too early may be one of many such parts."""
    early = [row for row, chance in screening.chances if chance < FALSE_OUTLIER / len(lives)]
    findings = []
    if early:
        message = f"The other tests can hardly explain the early fracture of {lives.named(early)}."
        action = f"Check the test records and the fracture surfaces. {_WAYS_ON}"
        findings.append(Finding("outlier", "critical", message, action))
    if screening.doubtful:
        message = (
            f"The fit leans so heavily on the early fracture of {lives.named(screening.doubtful)} "
            "that only a converged fit without it can tell whether it is an outlier."
        )
        findings.append(Finding("outlier", "critical", message, "Fit the lives again."))
    detail = f"See {lives.named([*early, *screening.doubtful])}" if findings else "None"
    return Ground("Early outliers", detail, tuple(findings))


def more_specimens(
    evidence: Evidence, count: int, load: float, cycles: float, mean: float | None
) -> FurtherTests:
    text = (
        f"Run {count} more specimen{'s' * (count > 1)} to {cycles_text(cycles)} cycles at "
        f"{evidence.written(load)} or above{_at(evidence, mean)}."
    )
    return FurtherTests(count, "specimens", load, cycles, mean, text)


def _at(evidence: Evidence, mean: float | None) -> str:
    named = (("at a mean strain", mean), ("after a pre-strain", evidence.pre_strain))
    return "".join(f", {words} of {format_load(x, 'strain')}" for words, x in named if x)
