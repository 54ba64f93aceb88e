"""Priors for the sizes of the largest inclusions, in areas and volumes alike."""

from nitinol.priors.prior import JUDGEMENT, Prior, group_scatter

_WEAVER = "Judgement, after Weaver et al. 2023"


def inclusion_priors() -> dict[str, Prior]:
    """The scale δ is stated relative to λ, because a dirtier melt has more of both."""
    return {
        "inclusion_location": Prior(
            5.0,
            1.2,
            "Most likely largest inclusion λ in the control size (root-area)",
            "Their wire has 3.7 µm. The range reaches from the cleanest melts to additive pores.",
            _WEAVER,
            quantity="length",
        ),
        "inclusion_spread": Prior(
            0.17,
            0.7,
            "Gumbel scale δ as a share of λ",
            "Their wire has 0.15. It is larger in small fields and smaller in large ones.",
            _WEAVER,
        ),
        "inclusion_shape": Prior(
            0.0,
            0.15,
            "Tail shape ξ of inclusion sizes (0 is Gumbel, above 0 is heavier)",
            "Centred on Gumbel's law. Beyond 0.5, sizes would have no variance.",
            JUDGEMENT,
            "normal",
        ),
        "inclusion_location_between_groups": Prior(
            0.3,
            0.7,
            "Scatter of λ between melts (standard deviation of its log)",
            "Melts of one grade differ by a tenth, and grades by a factor of two or three.",
            JUDGEMENT,
        ),
        "inclusion_spread_between_groups": group_scatter(
            0.25, "δ/λ", "Melts differ more in the size of their inclusions than in its spread."
        ),
    }
