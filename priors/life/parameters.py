"""What each life-model parameter means, for every prior set to share."""

from nitinol.priors.prior import JUDGEMENT, Prior, Quantity, group_scatter

_MEANINGS: dict[str, tuple[str, Quantity]] = {
    "low_cycle_life": ("Median life in the low-cycle mode", "cycles"),
    "low_cycle_slope": ("Slope m₁ of log life on log load, low-cycle mode", "number"),
    "low_cycle_scatter": ("Standard deviation s₁ of ln life, low-cycle mode", "number"),
    "high_cycle_life": ("Median life in the ultra-high-cycle mode", "cycles"),
    "high_cycle_slope": ("Slope m₂ of log life on log load, ultra-high-cycle mode", "number"),
    "high_cycle_scatter": ("Standard deviation s₂ of ln life, ultra-high-cycle mode", "number"),
    "transition_load": ("Load ε50 at which half the specimens can break early", "load"),
    "transition_width": ("Width q of that transition, in ln load", "number"),
    "life": ("Life on the fitted line (median; the 63 % point for Weibull)", "cycles"),
    "slope": ("Slope of log life on log load", "number"),
    "scatter": ("Standard deviation of ln life (1/shape for Weibull)", "number"),
    "elastic_load": ("Elastic term of the median strength at 1e6 cycles", "load"),
    "elastic_exponent": ("Exponent b of the elastic term", "number"),
    "plastic_load": ("Plastic term of the median strength at 1e3 cycles", "load"),
    "plastic_exponent": ("Exponent c of the plastic term", "number"),
    "strength_scatter": ("Standard deviation of ln strength", "number"),
    "finite_life": ("Median life of a specimen with the median fatigue limit", "cycles"),
    "finite_life_slope": ("Slope of log life on log load where that life is stated", "number"),
    "finite_life_scatter": ("Standard deviation σ of ln life for a given limit", "number"),
    "limit": ("Median fatigue limit γ", "load"),
    "limit_scatter": ("Standard deviation of ln γ between specimens", "number"),
}
_LIVES = ("low_cycle_life", "high_cycle_life", "life", "finite_life")
_STRENGTHS = ("transition_load", "elastic_load", "plastic_load", "limit")


def life_prior(
    name: str, median: float, width: float, source: str, reason: str, at_load: float | None = None
) -> tuple[str, Prior]:
    """A lognormal prior on a life-model parameter, with its name."""
    meaning, quantity = _MEANINGS[name]
    return name, Prior(median, width, meaning, reason, source, "lognormal", quantity, at_load)


_MEAN_STRAIN_EFFECT = Prior(
    0.0,
    0.5,
    "Size of the mean-strain curve g (standard deviation of ln equivalent amplitude)",
    "Mean strain may halve or double the strength, and studies disagree on the sign.",
    "Judgement, after Mahtabi and Shamsaei 2016",
    "half-normal",
)
_PRE_STRAIN_EFFECT = Prior(
    0.0,
    0.3,
    "Size of the pre-strain curve (standard deviation of ln equivalent amplitude)",
    "Crimping has been seen to take a third off the strength, and in the other sense to add to it.",
    "Judgement, after Gupta et al. 2015 and Senthilnathan et al. 2019",
    "half-normal",
)


def _late_departure(condition: str) -> Prior:
    return Prior(
        0.0,
        0.3,
        f"Size of the late mode's departure from the {condition} curve",
        "What moves the threshold of transformation need not move fracture from inclusions.",
        JUDGEMENT,
        "half-normal",
    )


CURVE_PRIORS = {
    "mean_strain_effect": _MEAN_STRAIN_EFFECT,
    "pre_strain_effect": _PRE_STRAIN_EFFECT,
    "late_mean_strain_effect": _late_departure("mean-strain"),
    "late_pre_strain_effect": _late_departure("pre-strain"),
}


def earlier_prior(name: str, prior: Prior) -> Prior:
    """On a parameter's value in another form of the material, over its value in ours."""
    meaning = f"The earlier tests' {name.replace('_', ' ')}, over that of these specimens"
    if name.endswith(("scatter", "width")):
        reason = "One form may scatter a third as much as another, or three times as much."
        return Prior(1.0, 0.7, meaning, reason, JUDGEMENT)
    reason = "Wire, tube and sheet may differ by a third in strength, or twentyfold in life."
    return Prior(1.0, 2.0 if prior.quantity == "cycles" else 0.2, meaning, reason, JUDGEMENT)


def group_priors(life_scale: float, strength_scale: float, reason: str) -> dict[str, Prior]:
    """Priors on how far lives and strengths differ between groups."""
    scales = dict.fromkeys(_LIVES, life_scale) | dict.fromkeys(_STRENGTHS, strength_scale)
    return {
        f"{name}_between_groups": group_scatter(scale, name.replace("_", " "), reason)
        for name, scale in scales.items()
    }


def any_group_prior(name: str, prior: Prior) -> Prior:
    """For a parameter of a new law, as the set ``weak`` has it for a life or a strength."""
    scale = 1.0 if prior.quantity == "cycles" else 0.15
    return group_scatter(scale, name.replace("_", " "), "The default for a law's own parameter.")
