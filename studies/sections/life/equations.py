"""Each life law as a report states it."""

from nitinol.reliability.life.conditions import fitted_conditions
from nitinol.reliability.life.laws import LAWS, TwoMode
from nitinol.reliability.life.laws.law import LEARNED
from nitinol.reliability.life.posterior import LifePosterior
from nitinol.reliability.rounding import in_words
from nitinol.reliability.units import format_load, format_number, load_name
from nitinol.studies.layout.blocks import Block, Equation, Paragraph, Table
from nitinol.studies.sections.life import shapes

WEAVER = (
    "Weaver, Sena, Aycock, Roiko, Falk, Sivan and Berg (2023). Rotary bend fatigue of nitinol to "
    "one billion cycles. Shape Memory and Superelasticity 9, 50–73."
)
PASCUAL = (
    "Pascual and Meeker (1999). Estimating fatigue curves with the random fatigue-limit model. "
    "Technometrics."
)

_SCATTERS = {
    "lognormal": "G is Φ, so the scatter is lognormal.",
    "weibull": "G(z) = 1 − exp(−exp z), so the scatter is Weibull.",
    "learned": "G is given below.",
}
_CURVES = {"mean_strain": r"g(\varepsilon_m)", "pre_strain": r"p(\varepsilon_{pre})"}
_TRANSITIONS = {
    "logistic": r"\rho = \dfrac{1}{1 + (\varepsilon_{50}/\varepsilon)^{1/q}}",
    "normal": r"\rho = \Phi\left(\dfrac{\ln(\varepsilon/\varepsilon_{50})}{q\pi/\sqrt{3}}\right)",
}


def law_blocks(posterior: LifePosterior) -> list[Block]:
    """The law's own equations; none for the joint model, which its own section describes."""
    model = posterior.model
    if posterior.kind != "life":
        return []
    parts = model.explanation or (f"The law '{model.name}' states no equation.",)
    blocks: list[Block] = [
        Equation(p[1:-1]) if p[0] == p[-1] == "$" else Paragraph(p) for p in parts
    ]
    if model.name not in LAWS:
        return blocks
    symbols = (
        f"ε is the {load_name(posterior.lives.kind)} amplitude, N the life in cycles and Φ "
        "the standard "
        f"normal distribution function. {_SCATTERS[getattr(model, 'scatter', None) or 'lognormal']}"
    )
    if not isinstance(model, TwoMode):
        return [*blocks, Paragraph(symbols)]
    if model.transition != LEARNED:
        blocks += [Equation(_TRANSITIONS[model.transition or "logistic"])]
    blocks += [Paragraph(f"{symbols} ε₁ is ε. {_driver(model, posterior)}")]
    if material := model.options()["material"]:
        rows = [
            (in_words(k), v if isinstance(v, str) else format_number(v, 5))
            for k, v in material.items()
        ]
        blocks.append(Table("The constitutive law", ("Constant", "Value"), rows))
    return blocks


UNTESTED = Paragraph(
    "At a mean strain and pre-strain where no specimen was tested, the log strength has a further "
    "unknown effect: a Gaussian process that is zero at the tests. Far from them, its 95 % point "
    "is a loss of a factor of 2.2 for one strain and 2.8 for both. Past 8 %, and past the tests, "
    "each further 3 % of strain is also expected to cost a factor of 1.5."
)


def shared_blocks(posterior: LifePosterior) -> list[Block]:
    """Learned shapes, censoring, groups, conditions and earlier tests, which every law treats
    alike.
    """
    blocks: list[Block] = [
        *shapes.equations(posterior.draws),
        Paragraph(
            "A fracture enters the likelihood through the density of ln N, a runout through the "
            "probability of surviving, and a fracture between inspections through the probability "
            "of that interval. Specimens are taken as independent, and tests as stopped for "
            "reasons unrelated to their remaining life."
        ),
    ]
    if groups := posterior.draws.groups:
        text = (
            f"The logs of {', '.join(map(in_words, posterior.model.varying))} differ normally "
            "between the groups "
            f"of {' and of '.join(groups)}. A prediction for a new group includes that scatter."
        )
        blocks.append(Paragraph(text))
    if conditions := fitted_conditions(posterior.draws.priors):
        named = " and ".join(condition.words for condition in conditions)
        text = (
            f"The load acts as an equivalent amplitude, which depends on the {named}. Each curve "
            "is smooth, zero at zero, and free to rise or fall on either side. It shrinks to zero "
            "where the tests show no effect."
        )
        terms = [_CURVES[condition.name] for condition in conditions]
        blocks += [
            Paragraph(text),
            Equation(rf"\varepsilon_{{eq}} = \varepsilon\, \exp({' + '.join(terms)})"),
        ]
        if posterior.prediction(draws=slice(1)).departs:
            text = (
                "The late mode has a second such curve added to each. Only long tests inform it, "
                "so short ones cannot pass for knowledge of long lives."
            )
            blocks.append(Paragraph(text))
    blocks.append(UNTESTED)
    if posterior.earlier is not None:
        own = [n for n in posterior.model.unknowns if f"{n}_earlier" in posterior.draws.priors]
        text = (
            f"The specimens of {posterior.earlier.source} are of another form of the material. "
            "They share the slopes and any curves, and have their own "
            f"{', '.join(map(in_words, own))}. They count for no acceptance check."
        )
        blocks.append(Paragraph(text))
    return blocks


def _driver(model: TwoMode, posterior: LifePosterior) -> str:
    if model.material is not None:
        return (
            "ε₂ is the stress amplitude of the material's fully reversed stable loop at ε, over "
            "the austenite modulus."
        )
    if model.plateau == LEARNED:
        return (
            "ε₂ is the smaller of ε and the plateau, where stress stops rising. The plateau is "
            "fitted as a multiple of ε50, and its corner is rounded by 1.5 %."
        )
    if model.stated_plateau:
        plateau = format_load(model.stated_plateau, posterior.lives.kind, 5)
        return f"ε₂ is the smaller of ε and {plateau}, where stress stops rising on the plateau."
    return "ε₂ is ε, as published."
