"""Priors on how far nitinol departs from Murakami's law, which was fitted to steels."""

from nitinol.priors.prior import JUDGEMENT, Prior, group_scatter

_STEEL = "Judgement, centred on Murakami's law as Weaver et al. 2023 state it"


def murakami_priors() -> dict[str, Prior]:
    """The discrepancy terms, and the tail shape as the joint model allows it."""
    return {
        "strength_factor": Prior(
            1.0,
            0.4,
            "Strength of a 10 µm inclusion at 1e8 cycles, as a multiple of Murakami's",
            "1 for steel. Nitinol may have half or twice that strength.",
            _STEEL,
        ),
        "growth_power": Prior(
            1.0,
            1.0,
            "Power γ on the defect's growth D(N)",
            "1 for steel. At 4, life changes with strain as steeply as the two-mode prior has it.",
            _STEEL,
        ),
        "inclusion_strength_scatter": Prior(
            0.05,
            0.7,
            "Standard deviation s of ln strength between inclusions of one size",
            "Shape, depth and the grains around it change an inclusion's strength by 2 to 15 %.",
            JUDGEMENT,
        ),
        "size_exponent": Prior(
            1 / 6,
            0.35,
            "Exponent p by which strength falls with inclusion size",
            "1/6 for small defects in steel. A long crack would have 1/2.",
            _STEEL,
        ),
        "inclusion_shape": Prior(
            0.0,
            0.15,
            "Tail shape ξ of inclusion sizes (0 is Gumbel, above 0 is heavier)",
            "Never below 0: an upper limit on size, inferred from a small sample, is unsafe.",
            JUDGEMENT,
            "half-normal",
        ),
        "strength_factor_between_groups": group_scatter(
            0.05,
            "the strength factor",
            "Processing and surface finish change strength in ways that metallography cannot see.",
        ),
    }
