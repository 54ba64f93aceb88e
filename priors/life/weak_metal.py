"""Weak priors for any metal, which take only their scale from the tests: a typical load."""

from nitinol.priors.life.forms import FORM_PRIORS
from nitinol.priors.life.parameters import group_priors, life_prior
from nitinol.priors.prior import JUDGEMENT, PriorSet

_ANY_LIFE = "Covers nearly every life that a laboratory can measure."
_ANY_SLOPE = "Covers welded joints (about -3) and polished high-strength alloys (beyond -20)."
_ANY_SCATTER = "Covers lives at one load that differ by a tenth, or by a hundredfold."
_ANY_STRENGTH_SCATTER = "Covers strengths that vary by 1 to 25 %."
_NEAR_THE_TESTS = "Tests are usually planned around this load."


def weak_metal(typical_load: float) -> PriorSet:
    """Weak priors of the life models for any metal, which take only their scale from the tests.

    Parameters
    ----------
    typical_load
        The geometric mean of the tests' load amplitudes, in their unit: strain as a fraction,
        stress in MPa, or a machine's own load.

    Returns
    -------
    PriorSet
        The set ``weak``.
    """
    load = typical_load
    rows = [
        ("low_cycle_life", 3e4, 3.0, "The earlier of two modes.", load),
        ("low_cycle_slope", -5, 0.9, _ANY_SLOPE, None),
        ("low_cycle_scatter", 0.5, 1.0, _ANY_SCATTER, None),
        ("high_cycle_life", 1e8, 4.0, "The later of two modes.", load),
        ("high_cycle_slope", -12, 0.9, _ANY_SLOPE, None),
        ("high_cycle_scatter", 0.8, 1.0, _ANY_SCATTER, None),
        ("transition_load", load, 0.6, _NEAR_THE_TESTS, None),
        ("transition_width", 0.04, 1.0, _ANY_STRENGTH_SCATTER, None),
        ("life", 1e6, 5.0, _ANY_LIFE, load),
        ("slope", -8, 1.0, _ANY_SLOPE, None),
        ("scatter", 0.5, 1.2, _ANY_SCATTER, None),
        ("elastic_load", 0.7 * load, 0.8, _NEAR_THE_TESTS, None),
        ("elastic_exponent", -0.09, 0.8, "Metals usually lie between -0.05 and -0.15.", None),
        ("plastic_load", load, 1.5, "May be negligible, or carry the short lives.", None),
        ("plastic_exponent", -0.6, 0.5, "Metals usually lie between -0.4 and -0.8.", None),
        ("strength_scatter", 0.05, 1.0, _ANY_STRENGTH_SCATTER, None),
        ("finite_life", 3e5, 5.0, _ANY_LIFE, 1.1 * load),
        ("finite_life_slope", -8, 1.0, _ANY_SLOPE, None),
        ("finite_life_scatter", 0.4, 1.0, _ANY_SCATTER, None),
        ("limit", 0.65 * load, 0.6, "A limit lies below most of the loads tested.", None),
        ("limit_scatter", 0.05, 1.0, _ANY_STRENGTH_SCATTER, None),
    ]
    priors = dict(life_prior(name, m, s, JUDGEMENT, why, at) for name, m, s, why, at in rows)
    reason = "Allows groups to differ severalfold in life, or by a third in strength."
    return PriorSet("weak", priors | FORM_PRIORS | group_priors(1.0, 0.15, reason))
