"""The acceptance checks that a pass by the model needs. Each is stated in its first sentence.

The last, that the sampler converged and the inputs were unambiguous, is ``Ground.of_fit``.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.findings import Finding, Remedy
from nitinol.reliability.rounding import cycles_text, probability
from nitinol.reliability.verdict.demonstration import WITNESSES
from nitinol.reliability.verdict.evidence import Evidence, Loading
from nitinol.reliability.verdict.judgement import Ground

Floats = NDArray[np.float64]
# Nitinol's late fractures come after so many cycles (Weaver et al. 2023).
LATE_FROM = 1e7
# Over all the specimens. Predictions are wider than the truth, so 1 right model in 20 has one.
FALSE_OUTLIER = 0.075
# A posterior this wide, against its prior, keeps half of the prior's variance.
_OPEN = 0.7
# Times the limit. A design at twice the limit gives so many survivors one time in eleven.
_DEVICES_WITHIN = 2.5
_TESTED_LIFE, _FRACTURES = "Tested life", "Fractures at the design load"


def reached_life(evidence: Evidence, loading: Loading, devices: int = 0) -> Ground:
    """Five specimens, or five surviving ``devices``, reached the life at the load or above."""
    cycles, tested = loading.cycles, evidence.tested_life(loading.peak)
    if devices >= WITNESSES:
        return Ground(_TESTED_LIFE, f"{devices} devices reached {cycles_text(cycles)} cycles")
    where = f"{evidence.written(loading.peak)} or above"
    detail = f"Five specimens reached {cycles_text(tested)} cycles at {where}"
    if not tested:
        detail = f"Fewer than five specimens were tested at {where}"
    if tested >= cycles:
        return Ground(_TESTED_LIFE, detail)
    finding = Finding(
        "beyond-tested-life",
        "warning" if tested >= evidence.life_to_reach(cycles) else "critical",
        f"{detail}, and the life asked for is {cycles_text(cycles)} cycles. Tests cannot show a "
        "mode of fracture that starts after they stopped.",
    )
    return Ground(_TESTED_LIFE, f"{detail}, of {cycles_text(cycles)}", (finding,))


def long_tests_alone(upper: float, criterion: Criterion) -> Ground:
    """The bound still holds if a mean strain or pre-strain with only short tests is untested."""
    rule = "Tested life at the design's strains"
    detail = (
        "If only the mean strains and pre-strains with long tests count as tested, the upper "
        f"bound is {probability(upper, side='up')}"
    )
    if upper <= criterion.limit:
        return Ground(rule, detail)
    if upper >= 1:
        detail = "Too few long tests were run near the design's mean strain and pre-strain"
    action = "Run five specimens to the full life at the design's mean strain and pre-strain."
    return Ground(rule, detail, (Finding("beyond-tested-life", "critical", f"{detail}.", action),))


def located_strength(lives: Lives) -> Ground:
    """At least five specimens fractured, so the tests and not the priors locate the strength."""
    rule, count = "Strength located", int(lives.fractured.sum())
    detail = f"{count} of {len(lives)} specimens fractured"
    if count >= WITNESSES:
        return Ground(rule, detail)
    message = f"Only {detail}, so the strength comes largely from the priors."
    action = "Test at higher loads until five have fractured."
    return Ground(rule, detail, (Finding("rests-on-prior", "critical", message, action),))


def enough_devices(bound: float, criterion: Criterion) -> bool:
    """Whether devices that demonstrate this bound are enough for the model to lean on.

    A few survivors cut off the worst of a wide prior, and so lower the model's bound. But an unsafe
    design would often have given them too.
    """
    return bound <= _DEVICES_WITHIN * criterion.limit


def few_devices(bound: float, passes_without: bool) -> Ground:
    """Devices that are not enough to lean on are not needed for the pass."""
    rule = "Not carried by a few devices"
    detail = f"The devices alone bound the probability at {probability(bound, side='up')}"
    if passes_without:
        return Ground(rule, f"{detail}, and the coupons pass without them")
    message = f"{detail}, which is far above the limit, and the coupons do not pass without them."
    return Ground(rule, detail, (Finding("too-few-devices", "critical", message),))


def unseen_late_mode(bound: float, criterion: Criterion) -> Ground:
    """Where no late fractures locate that mode, survivors alone rule out twice the limit in it.

    ``bound`` is what they demonstrate. Otherwise the prior of the late mode could grant a pass.
    """
    rule = "Late fractures ruled out"
    detail = (
        "Fewer than two specimens fractured late, and the survivors bound that mode's "
        f"probability at {probability(bound, side='up')}"
    )
    if bound <= 2 * criterion.limit:
        return Ground(rule, detail)
    message = f"{detail}. Any lower bound comes from the prior of the late mode."
    action = "Run more tests to the full life, or run them at a higher load."
    return Ground(rule, detail, (Finding("rests-on-prior", "critical", message, action),))


@dataclass(frozen=True, eq=False)
class PriorScores:
    """For each prior by its title, each draw's standard score under it."""

    scores: Mapping[str, Floats]
    effective_draws: float


def pessimistic_priors(
    priors: PriorScores, log_risks: Floats, criterion: Criterion, rows: NDArray[np.intp] | slice
) -> list[Ground]:
    """The bound still holds if any prior that the data left open moves by a standard deviation.

    ``rows`` are the draws that the risks belong to.
    """
    rule, limit = "Holds under pessimistic priors", math.log(criterion.limit)
    if np.quantile(log_risks, criterion.credibility) > limit:
        return []
    exceeds, effective = log_risks > limit, max(priors.effective_draws, 1.0)
    repeats = max(len(exceeds) / effective, 1.0)

    def reverses(score: Floats, errors: int) -> bool:
        """With every estimate raised by so many Monte Carlo errors."""
        if score.std() * (1 + errors / math.sqrt(2 * effective)) <= _OPEN:
            return False
        weights = np.exp(np.outer([-1, 1], score[rows]))
        weights /= weights.sum(axis=1, keepdims=True)
        share = weights @ exceeds
        error = math.sqrt(repeats) * np.linalg.norm(weights * (exceeds - share[:, None]), axis=1)
        return bool(np.any(share + errors * error > 1 - criterion.credibility))

    if names := [name for name, score in priors.scores.items() if reverses(score, 0)]:
        message = (
            f"The tests say little of {', '.join(names)}. With such a prior moved by one "
            "standard deviation, the upper bound is above the limit."
        )
        found = Finding("pass-needs-priors", "critical", message)
        return [Ground(rule, f"Not if the prior of {names[0]} moves", (found,))]
    if names := [name for name, score in priors.scores.items() if reverses(score, 2)]:
        message = f"With another seed, moving the prior of {', '.join(names)} might bar the pass."
        found = Finding("close-call", "warning", message)
        return [Ground(rule, "Only within Monte Carlo error", (found,))]
    return [Ground(rule, "With any open prior moved by one standard deviation")]


def fractures(evidence: Evidence, loading: Loading, devices: int = 0) -> Ground:
    """No specimen, and none of the ``devices``, fractured within the life at the load or below."""
    rows = evidence.fractures(loading)
    where = (
        f"within {cycles_text(loading.cycles)} cycles at or below {evidence.written(loading.peak)}"
    )
    if not (len(rows) or devices):
        return Ground(_FRACTURES, f"None {where}")
    which = f"{devices} of the tested devices" if devices else evidence.lives.named(rows)
    finding = Finding(
        "fracture-at-design-load",
        "critical",
        f"Fracture {where}, give or take 5 %: {which}. No model may explain that away.",
    )
    return Ground(_FRACTURES, f"{devices or len(rows)} {where}", (finding,))


def early_outliers(
    chances: Sequence[tuple[int, float]], doubtful: Sequence[int], lives: Lives
) -> Ground:
    """No specimen fractured far earlier than the others predict, since many parts may be like it.

    ``chances`` give the chance of so early a fracture by row; for the ``doubtful`` it is unknown.
    """
    early = [row for row, chance in chances if chance < FALSE_OUTLIER / len(lives)]
    findings = []
    if early:
        message = f"The other tests can hardly explain the early fracture of {lives.named(early)}."
        action = (
            "Check the test records and the fracture surfaces. Exclude a specimen only for a "
            "cause that you can state, or model defects."
        )
        findings.append(
            Finding("outlier", "critical", message, action, Remedy("exclude", "Exclude a specimen"))
        )
    if doubtful:
        message = (
            f"The fit leans so heavily on the early fracture of {lives.named(doubtful)} "
            "that only a converged fit without it can tell whether it is an outlier."
        )
        findings.append(Finding("outlier", "critical", message, "Fit the lives again."))
    detail = f"See {lives.named([*early, *doubtful])}" if findings else "None"
    return Ground("Early outliers", detail, tuple(findings))
