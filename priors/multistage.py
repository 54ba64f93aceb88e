"""Priors for the constants of MultiStage Fatigue that lives can move, and for its discrepancy."""

from nitinol.priors.prior import JUDGEMENT, Prior

_PAPER = "Bagheri et al. 2022, Table 5, widened"


def _exponent(meaning: str, width: float) -> Prior:
    reason = "The model has the term, but the paper gives no value, so either sign is allowed."
    return Prior(0.0, width, meaning, reason, JUDGEMENT, "normal")


PRIORS = {
    "threshold_factor": Prior(
        0.29,
        0.25,
        "Median k_th: the threshold strain over S_u/(E(1 − R))",
        "Fatigue limits are a fifth to a half of the tensile strength.",
        "Bagheri et al. 2022, widened",
    ),
    "threshold_scatter": Prior(
        0.05,
        0.5,
        "Standard deviation of ln threshold between specimens",
        "Fatigue limits scatter by a few percent to a tenth.",
        JUDGEMENT,
    ),
    "notch_shear": Prior(
        1e-3,
        2.0,
        "Plastic shear β at the pore, at 0.2 % of strain above the threshold",
        "Covers the printed y₁ and q under either reading of the driving strain.",
        _PAPER,
    ),
    "notch_exponent": Prior(
        1.5,
        0.7,
        "Exponent q of that shear",
        "From well below linear to beyond the printed 2.9.",
        _PAPER,
    ),
    "stress_coefficient": Prior(
        0.2,
        1.0,
        "Coefficient C_II of small-crack growth",
        "Within a factor of 5 of the printed value.",
        _PAPER,
    ),
    "pore_exponent": _exponent("Exponent g of pore size² over spacing and grain size", 0.2),
    "grain_exponent": _exponent("Exponent w of grain size in small-crack growth", 0.5),
    "misorientation_exponent": _exponent("Exponent v of misorientation in that growth", 0.5),
    "life_factor": Prior(
        1.0,
        0.2,
        "Discrepancy: true life over the model's, averaged over conditions",
        "The calibrated constants take up most of a common factor.",
        JUDGEMENT,
    ),
    "curve_discrepancy": Prior(
        0.26,
        # A few strain levels cannot inform this, and a wider prior makes the sampler diverge.
        0.3,
        "Discrepancy: standard deviation of a smooth error in ln life along the strain axis",
        "The model is a reconstruction, so its curve may have the wrong shape.",
        JUDGEMENT,
    ),
    "scatter": Prior(
        0.4,
        0.5,
        "Standard deviation of ln life between specimens above their threshold",
        "Lives that start at large pores scatter by a factor between 1.2 and 2.5.",
        JUDGEMENT,
    ),
    "life_factor_between_groups": Prior(
        0.4,
        0.5,
        "Discrepancy: standard deviation of ln life between conditions",
        "The model may miss a heat treatment's effect on life by a factor of 2.",
        JUDGEMENT,
    ),
    "threshold_factor_between_groups": Prior(
        0.08,
        0.5,
        "Discrepancy: standard deviation of ln threshold between conditions",
        "The tensile strength predicts a fatigue limit to about a tenth.",
        JUDGEMENT,
    ),
}
