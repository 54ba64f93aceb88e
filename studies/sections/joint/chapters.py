"""A joint study's part of each chapter: a life study's, and what the inclusions add to it."""

from copy import copy
from functools import partial

import numpy as np

from nitinol.reliability.data.inclusions.inclusions import EXTENT_UNIT, format_extent
from nitinol.reliability.joint.posterior import JointPosterior
from nitinol.reliability.life.plots import risk_curve
from nitinol.reliability.plots.drawing import on_canvas
from nitinol.reliability.units import format_load, format_number
from nitinol.studies.layout import posterior_tables as tables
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
from nitinol.studies.sections.joint import figures
from nitinol.studies.sections.joint.melts import MeltAnswers
from nitinol.studies.sections.life import chapters as life_chapters
from nitinol.studies.sections.life import equations, sensitivity, shapes
from nitinol.studies.sections.life.results import LifeStudy
from nitinol.studies.sections.life.summary import risk_tables

_LIMITS = (
    "Murakami's law was fitted to steels. The discrepancy terms carry it over to the tested melts; "
    "a melt made by another process may differ by more than they allow.",
    "Only the ultra-high-cycle mode grows with the size at risk. The low-cycle mode is that of the "
    "tested specimens.",
    "The required cleanliness scales all sizes together and treats them as known. A melt measured "
    "in few fields needs a margin for that.",
)


def chapters(found: LifeStudy, melts: MeltAnswers) -> Content:
    # The table of melts takes the place of the table of groups.
    found = copy(found)
    found.groups = found.groups[len(melts.melts) :]
    main = melts.posterior
    content = life_chapters.chapters(found) if len(main.lives) else _uncalibrated(found)
    content[Chapter.MODEL] = [*_model(main), *content.get(Chapter.MODEL, [])]
    caption = (
        f"The allowable amplitude of a specimen{found.answers.population}, were all its inclusions "
        "smaller or larger. Vertical lines mark the melts"
    )
    cleanliness = Figure(caption, partial(figures.allowable_against_cleanliness, melts), 3.2)
    added: Content = {
        Chapter.VALIDATION: _validation(melts),
        Chapter.RESULTS: ([Paragraph(melts.sentence())] if melts.sentence() else [])
        + [*melts.tables(), cleanliness],
        Chapter.LIMITATIONS: [Bullets(_LIMITS)],
        Chapter.DATA: _measurements(main),
    }
    return content | {name: [*content.get(name, []), *blocks] for name, blocks in added.items()}


def _uncalibrated(found: LifeStudy) -> dict[Chapter, list[Block]]:
    answers, draws = found.answers, found.answers.posterior.draws
    caption = f"The uncalibrated probability that a specimen{answers.population} breaks"
    derived = {"Allowable amplitude": answers.estimates.log_strengths}
    return {
        Chapter.MODEL: shapes.equations(draws),
        Chapter.PRIORS: [tables.priors_table(draws, caption="Priors of the joint model")],
        Chapter.TESTS: [Paragraph("Fatigue tests: not supplied.")],
        Chapter.SAMPLING: [tables.sampler_table(draws, derived)],
        Chapter.VALIDATION: [Paragraph("Without lives, no prediction of life can be validated.")],
        Chapter.RESULTS: [
            Paragraph(answers.sentence()),
            Figure(
                caption, on_canvas(risk_curve, answers.estimates, answers.risks, answers.design)
            ),
            *risk_tables(answers),
            tables.parameters_table(draws),
        ],
        Chapter.SENSITIVITY: sensitivity.blocks(answers, found.shifts) if found.shifts else [],
        Chapter.REFERENCES: [Bullets([equations.WEAVER])],
    }


def _model(main: JointPosterior) -> list[Block]:
    model, kind = main.model, main.lives.kind
    load = f"min(ε, {format_load(model.plateau, kind, 5)})" if model.plateau else "ε"
    stress = f"{model.modulus_MPa:g} MPa × {load}" if kind == "strain" else load
    heavy = " The tail shape ξ is not below 0, and u rises if it lies under λ − 0.75δ/ξ."
    return [
        Paragraph(
            "A specimen breaks in whichever of two modes comes first. Mode 1 is the low-cycle mode "
            f"of Weaver et al. (2023): F₁ scatters about a line in log load, and is "
            f"{shapes.SCATTER_WORDS[model.scatter or 'lognormal']}. It is open to a share ρ of the "
            f"specimens, which rises with log load along a {model.transition or 'logistic'} curve. "
            "In mode 2 the weakest inclusion breaks. H is the expected number of inclusions "
            "whose strength has fallen below the stress σ."
        ),
        Equation(r"F(N \mid \varepsilon) = 1 - (1 - \rho F_1)\,\exp(-H)"),
        Equation(
            r"H = \dfrac{A}{A_0} \int_u^\infty -\dfrac{d\Lambda_0}{dx}\;"
            r"\Phi\left(\dfrac{\ln \sigma - \ln \sigma_w(N, x)}{s}\right) dx"
        ),
        Equation(
            r"\sigma_w = k\,\dfrac{1.43\,(HV + 120)}{(10\,D(10^8))^{1/6}}"
            r"\left(\dfrac{10}{x}\right)^{p} \left(\dfrac{D(10^8)}{D(N)}\right)^{\gamma/6}"
        ),
        Equation(r"D(N) = 1.236 - 0.4542\,\log_{10} N + 0.08237\,(\log_{10} N)^2"),
        Paragraph(
            "With k = γ = 1, p = 1/6 and s = 0 this is Murakami's strength for steel, in MPa for x "
            "in µm; all four are fitted. Below 1e5 cycles ln D continues linearly in ln N. Here "
            f"A = {format_extent(model.size_at_risk, main.measure)}, "
            f"u = {model.smallest_size_um:g} µm and σ = {stress}. The hardness is "
            f"{model.hardness_HV:.4g} HV unless a melt or a specimen has its own, and is taken as "
            f"exact.{heavy if model.tail == 'gev' else ''}"
        ),
        Paragraph(
            "The metallography enters the same likelihood. A measured fracture origin is the "
            "inclusion that broke in mode 2, and is assumed to be the specimen's largest in mode "
            "1. Which origins were measured is assumed not to depend on their size."
        ),
    ]


def _validation(melts: MeltAnswers) -> list[Block]:
    main, blocks = melts.posterior, list[Block]()
    if not len(main.lives):
        return blocks
    if melts.origins:
        p = {key: format_number(value, 2) for key, value in melts.origins.p_values().items()}
        caption = (
            f"The {len(melts.origins.sizes)} measured fracture origins against the fit. Origins as "
            f"unlike the prediction have a probability of {p['p_shape']}, and one as far into its "
            f"upper tail has {p['p_largest']}"
        )
        blocks.append(Figure(caption, partial(figures.origin_sizes, melts.origins), 2.7))
    else:
        blocks.append(Paragraph("Sizes of fracture origins: not supplied."))
    rows = []
    for name in [melt for melt in main.tested_melts if melt in melts.alone.melts] or [""]:
        fits = (fit.largest(main.size_at_risk, name) for fit in (melts.alone, main.inclusions))
        cells = (f"{x.size_um:.3g} ({x.lower_um:.3g} to {x.upper_um:.3g})" for x in fits)
        rows.append((name or "all", *cells))
    caption = (
        "How the fatigue tests moved the characteristic largest inclusion, in µm with 90 % "
        "intervals. A large move means that they contradict the metallography"
    )
    return [*blocks, Table(caption, ("Melt", "Metallography alone", "Joint fit"), rows)]


def _measurements(main: JointPosterior) -> list[Block]:
    titles = {
        "origin_size": "Origin, µm",
        "size_at_risk": f"Size at risk, {EXTENT_UNIT[main.measure]}",
        "hardness": "Hardness, HV",
    }
    if not (
        given := {
            titles[role]: values for role, values in main.lives.measured.items() if role in titles
        }
    ):
        return []
    rows = [
        (str(number), *("" if np.isnan(value) else format_number(value, 4) for value in values))
        for number, values in enumerate(zip(*given.values(), strict=True), 1)
        if np.isfinite(values).any()
    ]
    return [Table("Further measurements of the specimens", ("No.", *given), rows)] if rows else []
