"""Priors for the Dang Van line. None of them uses the tests of Pelton 2011."""

from nitinol.priors.prior import JUDGEMENT, Prior, group_scatter

PRIORS = {
    "hydrostatic_sensitivity": Prior(
        0.5,
        0.7,
        "Slope a of the Dang Van line",
        "Covers a metal that hardly feels a mean stress, and one ruled by its peak stress.",
        JUDGEMENT,
    ),
    "strength": Prior(
        500.0,
        0.6,
        "Median peak stress, in MPa, that martensite survives at the fractures' stress ratio",
        "From the lower plateau to the tensile strength.",
        JUDGEMENT,
    ),
    "austenite_ratio": Prior(
        1.0,
        0.5,
        "Limit of austenite over that of martensite",
        "Either phase may be twice as strong as the other.",
        JUDGEMENT,
    ),
    "limit_scatter": Prior(
        0.08,
        0.6,
        "Standard deviation s of ln b between specimens",
        "Fatigue strengths scatter by a few percent to a fifth.",
        JUDGEMENT,
    ),
    "strength_between_groups": group_scatter(
        0.15, "the limit", "Lots and finishes differ in strength by up to a third."
    ),
}
