"""A life study's part of each chapter of the report."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.decision import Verdict
from nitinol.reliability.inference.loo import Ranking
from nitinol.reliability.life import plots
from nitinol.reliability.life.borrowing import Borrowing
from nitinol.reliability.life.conditions import CONDITIONS
from nitinol.reliability.life.forms import clearly_worse
from nitinol.reliability.life.result import LifeResult
from nitinol.reliability.life.validation import leave_one_out_coverage
from nitinol.reliability.plots.drawing import on_canvas
from nitinol.reliability.probability import Probability
from nitinol.reliability.rounding import (
    cycles_text,
    in_words,
    median_and_bound,
    percent,
    probability,
)
from nitinol.reliability.units import format_load, format_number
from nitinol.studies.layout import posterior_tables as tables
from nitinol.studies.layout.blocks import Block, Bullets, Chapter, Figure, Paragraph, Table
from nitinol.studies.sections.life import check_figures, equations, reading, sensitivity, shapes
from nitinol.studies.sections.life.results import LifeStudy
from nitinol.studies.sections.life.summary import risk_tables

_LIMITS = (
    "The answers hold for specimens like those tested: the same material, surface, size, "
    "pre-strain, temperature and kind of loading.",
    "The credible bounds cover uncertainty in the parameters, given the model. They do not cover "
    "a wrong model, errors in the stated loads, or a way of breaking that the tests did not show.",
)


def chapters(found: LifeStudy) -> dict[Chapter, list[Block]]:
    answers, main = found.answers, found.answers.posterior
    models = {main.model.name, *(ranking.model for ranking in found.rankings)}
    cited = [equations.WEAVER, *([equations.PASCUAL] if "fatigue-limit" in models else [])]
    total = reading.counts(main.lives)
    summary = (
        f"{main.lives.source} holds {total['specimens']} specimens: {total['fractures']} "
        f"fractures and {total['runouts']} runouts. The analysis leaves none of them out."
    )
    if main.exclusions:
        reasons = "; ".join(f"{name} ({why})" for name, why in main.exclusions.reasons.items())
        summary = (
            f"Of the specimens of {main.lives.source}, these are excluded: {reasons}. That leaves "
            f"{total['fractures']} fractures and {total['runouts']} runouts."
        )
    return {
        Chapter.MODEL: [*equations.law_blocks(main), *equations.shared_blocks(main)],
        Chapter.PRIORS: _priors(found),
        Chapter.TESTS: [Paragraph(summary), reading.levels_table(main.lives)],
        Chapter.SAMPLING: [tables.sampler_table(main.draws, _derived(answers))],
        Chapter.VALIDATION: _validation(found),
        Chapter.RESULTS: _results(found),
        Chapter.SENSITIVITY: [
            *(sensitivity.blocks(answers, found.shifts) if found.shifts else []),
            _extrapolation(answers),
        ],
        Chapter.LIMITATIONS: [Bullets(_LIMITS)],
        Chapter.REFERENCES: [Bullets(cited)],
        Chapter.DATA: _data(found),
    }


def _priors(found: LifeStudy) -> list[Block]:
    answers, main = found.answers, found.answers.posterior
    text = f"The priors are the set '{main.priors.name}', with any that the user stated."
    if found.prior_chance is not None:
        load = format_load(answers.design_load or answers.allowable.load or 0.0, main.lives.kind)
        text += (
            f" Before any test, they give a probability of {percent(found.prior_chance)} that the "
            f"risk at {load} is within the limit."
        )
    caption = "Prior predictive check: median curves drawn from the priors alone, and the tests"
    return [
        Paragraph(text),
        tables.priors_table(main.draws, main.lives.kind),
        Figure(caption, on_canvas(plots.prior_curves, answers.estimates), 3.1),
    ]


def _derived(answers: LifeResult) -> dict[str, NDArray[np.float64]]:
    prediction = answers.estimates.prediction
    return {"Allowable amplitude": answers.estimates.log_strengths} | {
        f"Risk at {answers.load(r.load)}": prediction.log_probability(r.load, r.cycles)[:, 0]
        for r in answers.risks
    }


def _validation(found: LifeStudy) -> list[Block]:
    main = found.answers.posterior
    coverages = {"Each specimen, from the others": leave_one_out_coverage(main)}
    if found.held_out_coverage:
        coverages["Held-out tests"] = found.held_out_coverage
    rows = [(name, *map(str, c.summary().values())) for name, c in coverages.items()]
    by_level = "Fitted against observed lives at each load level. Open arrowheads are runouts"
    if np.any(main.lives.fractured & ~main.lives.exact):
        by_level += "; a fracture between inspections is drawn at the later one"
    return [
        Figure(
            by_level,
            partial(check_figures.distributions, main),
            check_figures.panels_height(main.lives),
        ),
        Figure(
            "Predictions of lives that the fit had not seen. A censored life is spread over the "
            "range in which it lies, which draws the curve toward the diagonal",
            partial(check_figures.ranks, coverages),
            2.7,
        ),
        Table(
            "Unseen lives that certainly lie outside their 90 % prediction interval. A right "
            "model leaves about 5 % on each side, or fewer where lives are censored",
            ("Prediction", "Specimens", "Earlier", "Later"),
            rows,
        ),
        *([] if found.held_out else [Paragraph("Independent held-out tests: not supplied.")]),
        *([comparison_table(found.rankings)] if found.rankings else []),
    ]


def _results(found: LifeStudy) -> list[Block]:
    answers, main = found.answers, found.answers.posterior
    cycles, whom = cycles_text(answers.criterion.cycles, 6), f"a specimen{answers.population}"
    blocks: list[Block] = [
        Paragraph(answers.sentence()),
        Figure(
            f"The tests, and the fitted curves for {whom}",
            on_canvas(plots.life_curve, answers.estimates),
            3.9,
        ),
        Figure(
            f"The probability that {whom} breaks within {cycles} cycles",
            on_canvas(plots.risk_curve, answers.estimates, answers.risks, answers.design),
        ),
        *risk_tables(answers),
    ]
    for condition in (each for each in CONDITIONS if each.varies(main.lives)):
        caption = (
            f"The amplitude for {cycles} cycles against {condition.words}. The tests ended at "
            "various lives"
        )
        blocks.append(Figure(caption, on_canvas(plots.constant_life, answers.estimates, condition)))
    if lent := answers.borrowing:
        margins = [
            answers.allowable_text(replace(answers.allowable, load=x))
            for x in (answers.allowable.load, lent.margin)
        ]
        blocks.append(borrowing_table(lent, "Allowable", margins, answers.design, answers.verdict))
    if found.groups:
        rows = [(column, name, answers.allowable_text(a)) for column, name, a in found.groups]
        caption = f"The allowable amplitude of each tested group, for {answers.criterion}"
        blocks.append(Table(caption, ("Column", "Group", "Allowable"), rows))
    blocks += shapes.what_was_shown(main.draws, main.lives.kind)
    blocks.append(tables.parameters_table(main.draws, main.lives.kind))
    return [*blocks, classical_table(found.classical, answers)] if found.classical else blocks


def classical_table(fit: dict[str, Any], answers: LifeResult) -> Table:
    """The maximum-likelihood fit, from its JSON form."""
    priors, kind = answers.posterior.priors.priors, answers.posterior.lives.kind

    def shown(name: str, value: float | None) -> str:
        if value is None:
            return "unbounded"
        if name in priors:
            return tables.parameter_value(value, priors[name], kind, 4)
        return format_number(value, 5)

    rows = [
        (
            tables.sentence_case(in_words(name)),
            shown(name, value)
            + (" (at the edge of the search)" if name in fit["unbounded"] else ""),
            " to ".join(shown(name, end) for end in fit["intervals"].get(name, ())),
        )
        for name, value in fit["parameters"].items()
    ]
    caption = (
        f"Maximum likelihood, for checking against other tools: log-likelihood "
        f"{fit['log_likelihood']:.3f} for the density of ln N, with groups pooled, mean "
        "strain and pre-strain "
        "ignored, and any learned form as published (lognormal, logistic, no plateau). "
        "Intercepts are for strains as fractions, and other loads in their unit"
    )
    return Table(caption, ("Parameter", "Estimate", "95 % profile interval"), rows)


def _extrapolation(answers: LifeResult) -> Table:
    checked, lives = answers.estimates, answers.posterior.lives
    load = answers.design_load or answers.allowable.load or float(lives.load.min())
    low, high = float(lives.load.min()), float(lives.load.max())
    tested = checked.assessment.evidence.tested_life(load)
    risk = answers.design.upper if answers.design else answers.criterion.limit

    def beyond(factor: float) -> str:
        return f"by a factor of {format_number(factor, 2)}" if factor > 1.02 else "no"

    rows = [
        (
            "Cycles",
            cycles_text(answers.criterion.cycles),
            f"five reached {cycles_text(tested)}" if tested else "fewer than five at that load",
            beyond(answers.criterion.cycles / tested) if tested else "yes",
        ),
        (
            "Amplitude",
            format_load(load, lives.kind),
            " to ".join(format_load(end, lives.kind) for end in (low, high)),
            beyond(max(low / load, load / high)),
        ),
        (
            "Probability",
            probability(risk, side="up"),
            f"down to {probability(checked.smallest_shown, side='up')} as a binomial test",
            beyond(checked.smallest_shown / max(risk, 1e-15)),
        ),
        ("Size", "one specimen", "one specimen", "no"),
    ]
    return Table("How far the answer extrapolates", ("In", "Answer", "Tests", "Extrapolated"), rows)


def _data(found: LifeStudy) -> list[Block]:
    further = {}
    if "low_cycle" in found.modes:
        early = found.modes["low_cycle"]
        further["Chance of low-cycle mode"] = [
            "" if np.isnan(p) else percent(np.clip(p, 1e-3, 0.999)) for p in early
        ]
    main = found.answers.posterior
    others = (reading.specimens_table(lives) for lives in (found.held_out, main.earlier) if lives)
    return [reading.specimens_table(main.lives, further), *others]


def borrowing_table(
    lent: Borrowing,
    margin: str,
    margins: Sequence[str],
    risk: Probability | None,
    verdict: Verdict | None,
) -> Table:
    """The answer with the earlier tests, and without."""
    rows = [["With the earlier tests", margins[0]], ["Without them", margins[1]]]
    columns = ["Evidence", margin]
    if risk and lent.risk:
        columns += ["Median risk", "Upper bound"]
        rows = [
            [*row, *median_and_bound(r)] for row, r in zip(rows, (risk, lent.risk), strict=True)
        ]
    if verdict:
        columns.append("Verdict")
        rows = [[*row, str(v)] for row, v in zip(rows, (verdict, lent.verdict), strict=True)]
    caption = (
        f"What is borrowed from the {lent.specimens} specimens of {lent.source}: they remove "
        f"{percent(lent.share)} of the variance of the log strength"
    )
    return Table(caption, columns, rows)


def comparison_table(rankings: list[Ranking]) -> Table:
    rows = [
        (
            r.model,
            f"{r.elpd:.1f} ± {r.elpd_se:.1f}",
            f"{r.difference:.1f} ± {r.difference_se:.1f}" if r.difference else "best",
            "clearly worse" if clearly_worse(r) else "plausible",
            f"approximate for {r.unreliable_points}" if r.unreliable_points else "yes",
            f"{r.largest_pareto_k:.2f}",
        )
        for r in rankings
    ]
    caption = (
        "Models compared by how well they predict each specimen from the others (PSIS-LOO; higher "
        "is better; ± one standard error). A specimen's score is reliable up to a Pareto k of 0.7"
    )
    return Table(
        caption, ("Model", "Score", "Difference", "Reading", "Reliable", "Largest k"), rows
    )
