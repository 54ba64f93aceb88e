"""Priors for superelastic nitinol under strain control.

The centres are round numbers of the order that the cited work reports. The widths are our
judgement: wide enough to cover wire, tube and additive material.
"""

from nitinol.priors.life.forms import FORM_PRIORS
from nitinol.priors.life.parameters import group_priors, life_prior
from nitinol.priors.prior import JUDGEMENT, Prior, PriorSet

_WEAVER = "Judgement, after Weaver et al. 2023"
_MAHTABI = "Judgement, after Mahtabi and Shamsaei 2016"

# fmt: off
_PRIORS = [
    life_prior("low_cycle_life", 1e4, 1.5, _WEAVER,
               "Wire that transforms on every cycle lasts about 1e4 cycles at 1 %.", at_load=0.01),
    life_prior("low_cycle_slope", -3, 0.5, _WEAVER,
               "Life falls gently with strain while the material transforms."),
    life_prior("low_cycle_scatter", 0.4, 0.7, _WEAVER,
               "Early fractures at one strain lie within a factor of a few."),
    life_prior("high_cycle_life", 1e9, 2.5, _WEAVER,
               "Near 0.5 %, fractures from inclusions come past 1e8 cycles.", at_load=0.005),
    life_prior("high_cycle_slope", -12, 0.7, _WEAVER,
               "Without transformation, life changes steeply with strain."),
    life_prior("high_cycle_scatter", 1, 0.7, _WEAVER,
               "Inclusion sizes vary, so late fractures scatter more than early ones."),
    life_prior("transition_load", 0.0062, 0.25, _WEAVER,
               "Their wire starts to transform at 453 MPa / 72528 MPa = 0.62 %."),
    life_prior("transition_width", 0.04, 0.7, _WEAVER,
               "Early fractures go from rare to usual over 10 to 20 % of strain."),
    life_prior("life", 1e6, 3.5, JUDGEMENT,
               "At 0.6 % a specimen may last anything from 1e4 to 1e8 cycles.", at_load=0.006),
    life_prior("slope", -6, 0.8, JUDGEMENT,
               "One line may follow either mode, or run between them."),
    life_prior("scatter", 0.7, 1.0, JUDGEMENT, "One line through two modes scatters widely."),
    life_prior("elastic_load", 0.005, 0.5, _WEAVER,
               "Strength levels off below the start of transformation."),
    life_prior("elastic_exponent", -0.05, 1.0, _MAHTABI,
               "They give -0.085; wire tested to 1e9 cycles is flatter."),
    life_prior("plastic_load", 0.015, 1.0, _MAHTABI, "Their constants give 1.2 % at 1e3 cycles."),
    life_prior("plastic_exponent", -0.6, 0.6, _MAHTABI, "They give -0.679."),
    life_prior("strength_scatter", 0.08, 0.8, JUDGEMENT, "Strength varies by 2 to 30 %."),
    life_prior("finite_life", 1e4, 2.0, _WEAVER,
               "Wire lasts about 1e4 cycles at 1 %.", at_load=0.01),
    life_prior("finite_life_slope", -4, 0.7, JUDGEMENT, "A little steeper than early fractures."),
    life_prior("finite_life_scatter", 0.4, 0.8, JUDGEMENT, "As for early fractures."),
    life_prior("limit", 0.0045, 0.4, _WEAVER, "Runouts become usual between 0.3 and 0.6 %."),
    life_prior("limit_scatter", 0.08, 0.8, JUDGEMENT, "Strength varies by 2 to 30 %."),
]
# fmt: on


def transition_from_onset(onset_strain: float) -> tuple[str, Prior]:
    """The prior of ε50 for a material that starts to transform at this strain."""
    reason = (
        "Early fractures begin near the strain at which the given material starts to transform."
    )
    return life_prior("transition_load", onset_strain, 0.15, _WEAVER, reason)


def superelastic_nitinol() -> PriorSet:
    """Priors of the life models for superelastic nitinol under strain control.

    Returns
    -------
    PriorSet
        The set ``nitinol``, whose loads are strain amplitudes as fractions.
    """
    reason = "Lots often differ by a factor of two in life, or a tenth in strength."
    return PriorSet("nitinol", dict(_PRIORS) | FORM_PRIORS | group_priors(0.7, 0.1, reason))
