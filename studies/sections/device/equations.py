"""The equations and assumptions that take a coupon's model to a device."""

from nitinol.priors.untested import SIZE_EXPONENTS, WEAKEST_LINK_SHARE
from nitinol.reliability.device.risk import DeviceRisk
from nitinol.studies.layout.blocks import Block, Equation, Paragraph


def blocks(found: DeviceRisk) -> list[Block]:
    link = found.answers.link
    parts: list[Block] = _weakest_link(found) if link.coupons else [_WORST_POINT]
    if any(len(case.blocks) > 1 for case in found.device.cases):
        parts += _MINER
    if link.patient_scatter or len(link.spectra) > 1:
        parts += _PATIENTS
    if link.strain_error:
        text = (
            "The true amplitudes are each field's times an unknown factor of its own, whose log is "
            f"normal with a standard deviation of {link.field_error:g}. The coupons' strains err "
            f"independently, by {link.coupon_error:.2g}, which includes any interpolation in a "
            "strain table. Each draw has its own factors, so this uncertainty widens the bound."
        )
        parts.append(Paragraph(text))
    if link.coupon_conditions.tested.coupon:
        parts.append(_COUPON_FIELD)
    if found.bench:
        parts += [DEMONSTRATION, _UNDER_OVERLOAD]
    if link.population.new_factors:
        parts.append(Paragraph(_LOTS[link.population.lots]))
    return parts


def _weakest_link(found: DeviceRisk) -> list[Block]:
    parts: list[Block] = [
        Paragraph(
            "With h = −ln S the coupon's cumulative hazard in one mode, v the size of a point, V "
            "the coupon's effective size and k the symmetry factor, the device's hazard is:"
        ),
        Equation(r"H = \left(k \sum_i (v_i/V)\, h_i^{1/\theta}\right)^{\theta}"),
        Paragraph(
            "The size exponent θ is 1 if the points fracture independently, as a weakest link, "
            "and near 0 if all scatter belongs to the whole part. Coupons of one size cannot tell "
            "which. Unless it is assumed, each mode's θ is 1 with a probability of "
            f"{WEAKEST_LINK_SHARE:g}, and otherwise uniform from {SIZE_EXPONENTS[0]:g} to 1."
        ),
    ]
    if not found.answers.link.coupons[0].is_uniform:
        parts += [
            Paragraph(
                "The strain varies over the coupon's section. V is therefore computed in each "
                "draw, at the nominal amplitude that breaks one coupon in 1000:"
            ),
            Equation(
                r"V = \int h(N, \varepsilon(x))\, dv \;/\; h(N, \varepsilon_{\mathrm{nominal}})"
            ),
            Paragraph(
                "At other amplitudes V is corrected, for each mode, so that a device that is the "
                "coupon has the coupon's risk at every load."
            ),
        ]
    if found.posterior.kind == "joint":
        parts.append(Paragraph("For the inclusion mode, V is the joint model's own size at risk."))
    return parts


_WORST_POINT = Paragraph(
    "The field has no sizes, so the device's risk cannot be summed. Each answer is that of one "
    "coupon under the load of the worst point."
)
_COUPON_FIELD = Paragraph(
    "The coupon's field is scaled so that its peak amplitude is the nominal load. Its other points "
    "did no worse than the coupon did. So the effect of their mean strain and pre-strain is at "
    "most the ratio of the peak amplitude to their own."
)
DEMONSTRATION = Paragraph(
    "The criterion is demonstrated if a design that only just failed it would have done as well on "
    "the bench with a probability of at most 1 − C. Only devices that ran the whole life at the "
    "design load or above count as survivors, and every fracture counts. Results are ordered by "
    "their fractures at the lowest load, then at the next, so no favourable group can be picked. "
    "For one group at the design load, this is the exact binomial test."
)
WITHOUT_A_MODEL = Paragraph(
    "No model is used. An overloaded device counts for no more than one at the design load, and "
    "every patient whose load is above a test's counts as a fracture."
)
_UNDER_OVERLOAD = Paragraph(
    "Under overload the fit supplies only how fast the risk rises with the load. In each draw, "
    "and for each mode alone, the strength is lowered until the patients' risk equals the limit. "
    "The chance of the result is averaged over the draws, and the worse mode decides. Overload "
    "above the plateau adds nothing to the late mode. A load block that no test applied adds the "
    "model's own upper bound, which must pass its acceptance checks."
)
_MINER: list[Block] = [
    Paragraph(
        "Load blocks are assumed to add by Miner's rule within each mode, whatever their order: a "
        "point breaks when its blocks' counts n, over its own lives N, sum to 1. In the low-cycle "
        "mode, a block counts only above the threshold."
    ),
    Equation(r"\sum_b n_b / N_b = 1"),
]
_PATIENTS: list[Block] = [
    Paragraph(
        "Each patient has one load case c, with the weight w, and one lognormal factor s on every "
        "amplitude. They are integrated out within each draw, so the bound is on the population's "
        "rate:"
    ),
    Equation(r"F_{\mathrm{population}} = \sum_c w_c \int F_c(s)\, p(s)\, ds"),
]
_LOTS = {
    "drawn": "A device comes from one lot. That lot is drawn anew in each draw, so the bound is on "
    "the rate of one new lot.",
    "integrated": "A device comes from one lot. Lots are integrated out within each draw, so the "
    "bound is on the rate of all production.",
}
