"""What a report says of the forms that a fit learned: scatter, transition and plateau."""

import numpy as np

from nitinol.reliability.inference.draws import Draws, describe
from nitinol.reliability.units import LoadKind, format_load
from nitinol.studies.layout.blocks import Block, Equation, Paragraph

SCATTER_WORDS = {
    "learned": "of a shape that is learned, between lognormal and Weibull or beyond",
    "lognormal": "lognormal",
    "weibull": "Weibull",
}
_SHAPES = {
    "shape": "the scatter",
    "low_cycle_shape": "the scatter of the low-cycle mode",
    "high_cycle_shape": "the scatter of the ultra-high-cycle mode",
}
# The tests have taught little unless they narrow a prior to this share of its width.
_NARROWED = 0.8


def equations(draws: Draws) -> list[Block]:
    """The families within which the shapes were learned."""
    blocks: list[Block] = []
    if _SHAPES.keys() & draws.priors.keys():
        text = (
            "The shape λ of the scatter is fitted, so that the bounds carry that doubt. A standard "
            "score z has the distribution G, which is normal at λ = 0 and close to that of a "
            "Weibull's log at λ = 1. A larger λ means more early fractures."
        )
        formula = (
            r"G(z) = \Phi\left(\mathrm{sign}(z)\,"
            r"\dfrac{\sqrt{2\,(e^{\lambda z} - 1 - \lambda z)}}{|\lambda|}\right)"
        )
        blocks += [Paragraph(text), Equation(formula)]
    if "transition_tail" in draws.priors:
        text = (
            "The weight τ of the transition's tails is fitted too. At 1 the transition is "
            "logistic, and at 0.5 it is close to normal."
        )
        formula = (
            r"\ln\dfrac{\rho}{1 - \rho} = x\,\sqrt{\dfrac{1 + (x/6\tau)^2}{1 + (x/6)^2}}, \qquad "
            r"x = \dfrac{\ln(\varepsilon/\varepsilon_{50})}{q}"
        )
        blocks += [Paragraph(text), Equation(formula)]
    if "defect_odds" in draws.priors:
        text = "A share π of the parts has a defect that raises the load k times. Both are fitted."
        formula = r"1 - F_{all} = (1 - F(N \mid \varepsilon))\,(1 - \pi F(N \mid k\varepsilon))"
        blocks += [Paragraph(text), Equation(formula)]
    return blocks


def what_was_shown(draws: Draws, kind: LoadKind = "strain") -> list[Block]:
    """In plain words; nothing if every form was named."""
    said = [
        _reading(draws, name, f"the shape of {subject}", "λ", {"lognormal": 0.0, "Weibull": 1.0})
        for name, subject in _SHAPES.items()
        if name in draws.priors
    ]
    if "transition_tail" in draws.priors:
        forms = {"normal": 0.5, "logistic": 1.0}
        said.append(_reading(draws, "transition_tail", "the tail of the transition", "τ", forms))
    if "plateau_ratio" in draws.priors:
        plateau = describe(draws["transition_load"] * draws["plateau_ratio"])
        median, low, high = (format_load(plateau[key], kind) for key in ("median", "q05", "q95"))
        said.append(f"The plateau was not given, and is found at {median} ({low} to {high}).")
    if "defect_odds" in draws.priors:
        odds, factor = (np.quantile(draws[f"defect_{n}"], [0.05, 0.95]) for n in ("odds", "excess"))
        said.append(
            "From {:.2g} to {:.2g} % of parts have a defect, which raises the load {:.2f} to "
            "{:.2f} "
            "times.".format(*(100 * odds / (1 + odds)), *(1 + factor))
        )
    closing = "The ranges hold 90 % of the posterior, and every bound allows for all of it."
    return [Paragraph(" ".join([*said, closing]))] if said else []


def _reading(draws: Draws, name: str, subject: str, symbol: str, forms: dict[str, float]) -> str:
    low, high = np.quantile(draws[name], [0.05, 0.95])
    span = f"{symbol} from {low:.2f} to {high:.2f}".replace("-", "−")
    fitting = [form for form, value in forms.items() if low <= value <= high]
    (lighter, least), (heavier, most) = forms.items()
    if draws.values.sampled[name].std() > _NARROWED * draws.priors[name].width:
        return (
            f"The tests say little of {subject}, which stays nearly as its prior has it ({span})."
        )
    if len(fitting) == len(forms):
        verdict = f"cannot tell {lighter} from {heavier}"
    elif fitting:
        verdict = f"favour {fitting[0]} over {next(f for f in forms if f not in fitting)}"
    elif high < least or low > most:
        beyond = f"lighter than {lighter}" if high < least else f"heavier than {heavier}"
        verdict = f"show a tail {beyond}"
    else:
        verdict = f"show a form between {lighter} and {heavier}"
    return f"For {subject}, the tests {verdict} ({span})."
