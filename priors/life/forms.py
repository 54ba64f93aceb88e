"""Priors on the form of a life law: the shape of its scatter, its transition and its plateau."""

import math

from nitinol.priors.prior import JUDGEMENT, Prior


def _shape(of: str) -> Prior:
    return Prior(
        0.6,
        0.5,
        f"Shape λ of the scatter{of} (0 is lognormal, 1 about Weibull)",
        "Fatigue lives are fitted by either, and a weakest link leans toward Weibull.",
        JUDGEMENT,
        "normal",
    )


# A few dozen tests say little of these. They stand where a fixed form would be an assumption, and
# modelled defects only add to the risk. So no answer is called prior-dominated for them.
TAIL_PRIORS = {
    "shape": _shape(""),
    "low_cycle_shape": _shape(", low-cycle mode"),
    "high_cycle_shape": _shape(", ultra-high-cycle mode"),
    "transition_tail": Prior(
        1.0,
        0.5,
        "Weight τ of the transition's tails (1 is logistic, 0.5 about normal)",
        "Covers the two usual forms, and tails heavier than either.",
        JUDGEMENT,
    ),
    "defect_odds": Prior(
        0.02,
        1.0,
        "Odds that a part has a defect",
        "Defects are modelled once a few dozen tests have shown one or two.",
        JUDGEMENT,
    ),
    "defect_excess": Prior(
        0.5,
        0.6,
        "Share by which a defect raises the load",
        "A scratch or a notch may raise the strain by a fifth, or more than double it.",
        JUDGEMENT,
    ),
}
FORM_PRIORS = TAIL_PRIORS | {
    "plateau_ratio": Prior(
        math.exp(0.1),
        0.12,
        "Load at which stress stops rising, over ε50",
        "Specimens start to break early a little before the whole section transforms.",
        "Judgement, after Weaver et al. 2023",
    ),
}
