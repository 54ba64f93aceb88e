"""Priors for a Paris law whose constants differ between specimens."""

from nitinol.priors.prior import JUDGEMENT, Prior

PRIORS = {
    "rate": Prior(
        2e-5,
        3.0,
        "Growth rate in mm per cycle at the tests' central ΔK",
        "Any rate that a crack-growth test can measure.",
        JUDGEMENT,
    ),
    "exponent": Prior(
        3.0,
        0.4,
        "Paris exponent m",
        "Covers the 2.53 and 3.25 of austenitic and martensitic NiTi, and most other metals.",
        "Sgambitterra et al. 2021, widened",
    ),
    "scatter": Prior(
        0.2,
        0.8,
        "Standard deviation of ln rate between the intervals of one specimen",
        "Uneven growth and reading errors move a rate by a few percent to a factor of 2.",
        JUDGEMENT,
    ),
    "rate_between_groups": Prior(
        0.2,
        0.7,
        "Standard deviation of ln rate between specimens, or between groups",
        "Like specimens differ in rate by a tenth to a factor of 2.",
        JUDGEMENT,
    ),
    "exponent_between_groups": Prior(
        0.06,
        0.6,
        "Standard deviation of ln m between specimens, or between groups",
        "Like specimens differ in slope by a few percent to a sixth.",
        JUDGEMENT,
    ),
}
