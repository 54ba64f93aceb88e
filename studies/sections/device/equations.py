"""The equations and assumptions that take a coupon's model to a device."""

from nitinol.reliability.device.risk import DeviceRisk
from nitinol.studies.report.blocks import Block, Equation, Paragraph


def blocks(found: DeviceRisk) -> list[Block]:
    link = found.answers.link
    parts: list[Block] = _weakest_link(found) if link.coupons else [_WORST_POINT]
    if any(len(case.blocks) > 1 for case in found.device.cases):
        parts += _MINER
    if link.patient_scatter or len(link.spectra) > 1:
        parts += _PATIENTS
    if link.field_error:
        text = (
            "The true amplitudes are the field's times one unknown factor, whose log is "
            "normal. Its "
            f"standard deviation is {found.device.field_error:g} for the device's field and "
            f"{found.coupons.field_error:g} for the coupons' strains, which are taken to err "
            "independently. Each draw has its own factor, so this doubt widens the bound."
        )
        parts.append(Paragraph(text))
    if link.tested.envelopes:
        parts.append(_COUPON_FIELD)
    if link.population.new_factors:
        parts.append(Paragraph(_LOTS[link.population.lots]))
    return parts


def _weakest_link(found: DeviceRisk) -> list[Block]:
    parts: list[Block] = [
        Paragraph(
            "A device breaks when its weakest point does. With h = −ln S the coupon's cumulative "
            "hazard, v the size of a point, V the coupon's effective size and k the symmetry "
            "factor:"
        ),
        Equation(
            r"F = 1 - \exp\left(-k \sum_i (v_i/V)\, "
            r"h(N, \varepsilon_i, \varepsilon_{m,i})\right)"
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
    if found.answers.has_thresholds:
        parts += [
            Paragraph(
                "That sum gives each point a threshold of its own for the low-cycle mode, which "
                "dilutes a small hot spot. With one threshold ε* for the whole device, distributed "
                "as ρ, that mode's probability is instead:"
            ),
            Equation(
                r"\mathrm{E}\left[1 - \exp\left(k \sum_{\varepsilon_i > \varepsilon^*} "
                r"(v_i/V) \ln(1 - F_1(N, \varepsilon_i))\right)\right]"
            ),
            Paragraph(
                "Coupons cannot tell the two apart. The headline, the verdict and the safety "
                "factor use the larger in every draw."
            ),
        ]
    return parts


_WORST_POINT = Paragraph(
    "The field has no sizes, so the device's risk cannot be summed. Each answer is that of one "
    "coupon under the load of the worst point."
)
_COUPON_FIELD = Paragraph(
    "The coupon's field is scaled so that its peak amplitude is the nominal load. The mean strains "
    "and pre-strains of its points above 80 % of that peak count as tested. Any other of its "
    "points "
    "vouches only for amplitudes up to its own, in a coupon at the allowable load."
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
