"""A life study: the fit, its answers, and the evidence around them."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import get_args

from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.errors import InputError
from nitinol.reliability.findings import Finding
from nitinol.reliability.life import forms
from nitinol.reliability.life.alternatives import every_alternative
from nitinol.reliability.life.checks import influence_findings
from nitinol.reliability.life.laws import LAWS, LifeModel, life_model
from nitinol.reliability.life.laws.two_mode import NamedPlateau
from nitinol.reliability.life.maximum_likelihood import maximum_likelihood
from nitinol.reliability.life.posterior import LifePosterior, fit
from nitinol.reliability.life.result import LifeResult
from nitinol.reliability.life.sensitivity import shifts
from nitinol.reliability.life.shifts import reversal_findings
from nitinol.reliability.units import fold, parse_load
from nitinol.studies.layout.blocks import Content
from nitinol.studies.sections.life import reading
from nitinol.studies.sections.life.results import LifeStudy
from nitinol.studies.sections.life.settings import Questions, Settings
from nitinol.studies.sections.life.summary import life_result, risk_tables
from nitinol.studies.study.context import Context, NotSaved
from nitinol.studies.study.outcome import Outcome

_log = logging.getLogger(__name__)


def analyse(settings: Settings, context: Context) -> Outcome:
    lives = reading.read(settings, context)
    held_out = _held_out(settings, lives, context)
    earlier = reading.read(settings.earlier, context) if settings.earlier else None
    model = _model(settings, lives)
    check_questions(settings, lives)
    posterior = context.posterior(
        "life",
        LifePosterior,
        lambda: fit(
            lives,
            model,
            priors=settings.priors,
            beliefs=settings.beliefs,
            sampling=context.sampling,
            exclude=settings.exclude,
            earlier=earlier,
        ),
    )
    lives = lives.without(posterior.exclusions.reasons) if posterior.exclusions else lives
    reading.require_same(lives, posterior.lives, context)
    if earlier and posterior.earlier:
        reading.require_same(earlier, posterior.earlier, context)
    # In a replay, today's reader and defaults may give other lives and another model.
    lives, model = posterior.lives, posterior.model
    names = LAWS if settings.compare is None else dict.fromkeys(settings.compare)
    others = [life_model(name).for_fit(lives) for name in names if name != model.name]
    others += forms.variants(model) * settings.sensitivity
    answers = life_result(posterior, context.criterion, settings)
    studied = with_sensitivity(answers, others, settings.sensitivity, context)
    studied.held_out = held_out
    if "device" in context.study.sections and answers.judgement is None:
        studied.findings = _beside_a_device(studied.findings, answers)
    if lives.fractured.any():
        _log.info("Finding the maximum-likelihood fit")
        compiled = context.sampling.sampler != "pymc"
        search = partial(
            maximum_likelihood, lives, model, priors=settings.priors, compiled=compiled
        )
        studied.classical = context.record("maximum_likelihood", search)
    return outcome(studied)


def _beside_a_device(findings: Sequence[Finding], answers: LifeResult) -> list[Finding]:
    """The device has checks of its own, so what bars only the coupons' allowable load is a note."""
    of_fit = answers.estimates.assessment.fit_findings
    return [
        replace(f, severity="note", message=f"For the coupons' allowable load: {f.message}")
        if f.severity == "critical" and f not in of_fit
        else f
        for f in findings
    ]


def check_questions(questions: Questions, lives: Lives) -> None:
    """Refuse a mistyped load before any time goes into sampling."""
    for load in (*questions.at, questions.design_load):
        if load is not None:
            parse_load(load, lives.kind)


def with_sensitivity(
    answers: LifeResult, others: Sequence[LifeModel], sensitive: bool, context: Context
) -> LifeStudy:
    """Compare the fit with other models and, if ``sensitive``, with every other alternative.

    The alternatives are left in ``context.alternatives`` for the sections that follow.
    """
    main = answers.posterior
    found = LifeStudy(answers, [*answers.findings, *reading.reading_findings(main.lives)])
    found.findings += reading.reading_findings(main.earlier) if main.earlier else []
    found.findings += influence_findings(main)
    fitted = _fitted_forms(main, others, context)
    found.rankings = forms.compare(main, fitted)
    found.findings += forms.comparison_findings(main, fitted, found.rankings)
    if sensitive:
        _log.info("Finding how the answer moves")
        strengths = answers.estimates.log_strengths
        try:
            context.alternatives = every_alternative(main, strengths, context, fitted)
        except NotSaved:
            if not context.other_release:
                raise
            context.notices.append(
                "Today's sensitivity analysis needs a fit that the folder does not hold, so "
                "today's answers are given without it."
            )
            return found
        found.shifts = shifts(answers.estimates, answers.design, context.alternatives)
        found.findings += reversal_findings(found.shifts, "the specimen")
    return found


def outcome(studied: LifeStudy) -> Outcome:
    """The section's outcome, for any life posterior."""
    answers = studied.answers

    def content() -> Content:
        from nitinol.studies.sections.life.chapters import chapters

        return chapters(studied)

    return Outcome(
        answers.title(),
        answers.question_text(),
        answers.sentence(),
        risk_tables(answers),
        studied.results(),
        studied.findings,
        content,
        answers.verdict,
        answers.posterior.lives.simulated,
        answers.judgement,
        bool(studied.shifts) or bool(answers.judgement and not answers.judgement.uses_model),
    )


def _fitted_forms(
    main: LifePosterior, others: Sequence[LifeModel], context: Context
) -> dict[str, LifePosterior]:
    """Another release may have compared fewer models, and its replay makes do with those."""
    fitted: dict[str, LifePosterior] = {}
    unsaved = []
    for model in others:
        try:
            fitted |= forms.fit_forms(main, [model], context)
        except NotSaved:
            if not context.other_release:
                raise
            unsaved.append(model.label_beside(main.model))
    if unsaved:
        names = "; ".join(unsaved)
        context.notices.append(f"Today's comparison has fits that the folder lacks: {names}.")
    return fitted


def _model(settings: Settings, lives: Lives) -> LifeModel:
    plateau = settings.plateau
    if isinstance(plateau, str) and fold(plateau) in get_args(NamedPlateau):
        plateau = fold(plateau)
    elif plateau is not None:
        plateau = parse_load(plateau, lives.kind, "plateau")
    return life_model(
        settings.model,
        plateau=plateau,
        material=settings.material and settings.material.build(),
        scatter=settings.scatter,
        transition=settings.transition,
        defects=settings.defects,
    )


def _held_out(settings: Settings, lives: Lives, context: Context) -> Lives | None:
    if settings.held_out is None:
        return None
    named = settings.held_out.model_copy(
        update={"groups": settings.held_out.groups or settings.groups}
    )
    held = reading.read(named, context)
    if held.kind != lives.kind or list(held.groups) != list(lives.groups):
        problem = "The held-out tests need the same kind of load and the same grouping columns."
        raise InputError(problem, file=named.file)
    return held
