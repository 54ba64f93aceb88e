"""An MSF study's part of each chapter of the report."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from nitinol.reliability.inference.coverage import Coverage
from nitinol.reliability.multistage import plots
from nitinol.reliability.multistage.model import PROPERTIES
from nitinol.reliability.multistage.posterior import MultistagePosterior
from nitinol.reliability.multistage.propagation import Variation
from nitinol.reliability.rounding import in_words, percent
from nitinol.studies.layout.blocks import (
    Block,
    Bullets,
    Chapter,
    Content,
    Equation,
    Figure,
    Paragraph,
    Table,
)
from nitinol.studies.sections.cases.answers import Case, CaseResults, life_span
from nitinol.studies.sections.cases.chapters import held_out_blocks, with_shared_chapters
from nitinol.studies.sections.life.reading import levels_table, specimens_table

_MODEL = (
    Paragraph(
        "Life is the incubation of a crack at a pore, plus its growth as a small crack. Bagheri et "
        "al. (2022) do not close their model, so this is a reconstruction. Constants without a "
        "prior keep the values of their Table 5, and small cracks never arrest."
    ),
    Equation(
        r"N_{inc} = (C_{inc}/\beta)^{1/|\alpha|}, \qquad \beta = y_1\,(e - \epsilon_{th})^q\,"
        r"(1 + \psi\zeta)\,(D^2/(NND \cdot GS))^g"
    ),
    Equation(r"da/dN = \chi\,f\,M\,C_{II}\,(\Delta\sigma/((1 - R)\,S_u))^n\,a"),
    Equation(r"\ln N = \ln(N_{inc} + N_{sc}) + \delta_{condition} + \delta(\epsilon_a) + s\,z"),
    Paragraph(
        "The threshold is lognormal between specimens. Only a specimen whose threshold lies below "
        "the driving strain e can break. The excess of e over those thresholds is taken as "
        "lognormal, with its true mean and variance, which adds to s near the threshold. "
        "The discrepancy has three parts: a factor on each condition's life, a factor on each "
        "condition's threshold, and a smooth curve in strain."
    ),
)
_LIMITS = (
    "Below its threshold the model gives no life. That is where it ends, and no safe load.",
    "The calibration does not carry over to another kind of material, such as from deposited to "
    "wrought NiTi, nor to another strain ratio.",
    "The effects of pore spacing, grain size and misorientation come from their priors unless the "
    "tested conditions differ in them.",
    "Stresses are taken as exact, and do not change when a property is varied.",
)
_BAGHERI = (
    "Bagheri, Yadollahi, Mahtabi, Paudel, Vance, Shamsaei and Horstemeyer (2022). Microstructure-"
    "based multistage fatigue modeling of NiTi alloy fabricated via direct energy deposition (DED)."
)


def chapters(
    posterior: MultistagePosterior,
    answers: CaseResults,
    transfers: Sequence[Mapping[str, Any]],
    variation: Variation,
) -> Content:
    tests, materials = posterior.tests, posterior.materials
    rows = [(in_words(p), *(f"{getattr(m, p):g}" for m in materials.values())) for p in PROPERTIES]
    stresses = {"Stress range, MPa": [f"{stress:g}" for stress in tests.measured["stress_range"]]}
    caption = "Life against strain amplitude"
    caption += (
        ", for the first four conditions" if len(posterior.conditions) > plots.MOST_PANELS else ""
    )
    own: dict[Chapter, Sequence[Block]] = {
        Chapter.DEVICE: [Table("Material conditions", ("Property", *materials), rows)],
        Chapter.MODEL: [
            *_MODEL,
            Paragraph(f"The driving strain is the {posterior.model.driving_strain}."),
        ],
        Chapter.TESTS: [levels_table(tests)],
        Chapter.VALIDATION: [
            *held_out_blocks(tests, posterior.held_out),
            *(block for transfer in transfers for block in _transfer(transfer)),
        ],
        Chapter.RESULTS: [
            Figure(caption, partial(plots.strain_life, posterior), 2.8),
            *([_split(answers.cases)] if answers.cases else []),
        ],
        Chapter.SENSITIVITY: _variation(answers.cases, variation) if answers.cases else [],
        Chapter.LIMITATIONS: [Bullets(_LIMITS)],
        Chapter.REFERENCES: [Bullets([_BAGHERI])],
        Chapter.DATA: [specimens_table(tests, stresses)],
    }
    return with_shared_chapters(answers, own)


def _transfer(transfer: Mapping[str, Any]) -> list[Block]:
    name = transfer["condition"]
    text = (
        f"The model was calibrated again without {name}, and asked for that condition's lives from "
        f"its properties and stresses. Fractures: {Coverage(**transfer['coverage'])}."
    )
    caption = f"{name} as predicted from the other conditions: medians and 90 % intervals"
    return [Paragraph(text), Figure(caption, partial(plots.transfer, transfer))]


def _share(summary: Mapping[str, float]) -> str:
    median, low, high = (percent(summary[key]) for key in ("median", "q05", "q95"))
    return f"{median} ({low} to {high})"


def _split(cases: Sequence[Case]) -> Table:
    caption = "Incubation's share of the life; growth takes the rest. Lives alone say little of it"
    rows = [(case.name, _share(case.results["incubation_share"])) for case in cases]
    return Table(caption, ("Case", "Median (90 % interval)"), rows)


def _variation(cases: Sequence[Case], variation: Variation) -> list[Block]:
    kind = "uniform half-widths" if variation.distribution == "uniform" else "lognormal scatters"
    shares = ", ".join(
        f"{in_words(name)} {100 * share:g} %" for name, share in variation.shares.items()
    )
    text = (
        f"The properties were varied independently over {variation.samples:,} samples, with these "
        f"{kind}: {shares}. The tests' scatter already holds the variation between their own "
        "specimens, so the last column errs wide."
    )
    spread = [
        (
            case.name,
            "{q05:.2f} to {q95:.2f}".format(**case.results["propagation"]["life_ratio"]),
            life_span(*(case.results["propagation"]["life"][q] for q in ("q05", "q95"))),
        )
        for case in cases
    ]
    indices = [
        (case.name, in_words(name), _share(index.first_order), _share(index.total))
        for case in cases
        for name, index in case.results["sobol"].items()
    ]
    columns = ("Case", "Factor on life from the variation alone", "Life with every uncertainty")
    caption = "Sobol indices of ln life above the threshold: medians and 90 % credible intervals"
    return [
        Paragraph(text),
        Table("90 % intervals under that variation", columns, spread),
        Table(caption, ("Case", "Property", "First order", "Total"), indices),
    ]
