"""A life study: the fit, its answers, and the evidence around them."""

import logging
from collections.abc import Sequence
from functools import partial
from typing import get_args

from nitinol.reliability.data.lives import Lives
from nitinol.reliability.errors import InputError
from nitinol.reliability.life.adequacy import influence_findings
from nitinol.reliability.life.laws import LAWS, LifeModel, life_model
from nitinol.reliability.life.laws.two_mode import NamedPlateau
from nitinol.reliability.life.maximum_likelihood import maximum_likelihood
from nitinol.reliability.life.posterior import LifePosterior, fit
from nitinol.reliability.units import fold, parse_load
from nitinol.studies.life import forms, reading, robustness, sensitivity
from nitinol.studies.life.answers import Answers
from nitinol.studies.life.examination import Examination
from nitinol.studies.life.settings import Questions, Settings
from nitinol.studies.report.blocks import Content
from nitinol.studies.study.context import Context
from nitinol.studies.study.outcome import Outcome

_log = logging.getLogger(__name__)


def analyse(settings: Settings, context: Context) -> Outcome:
    lives = reading.read(settings, context.input(settings.file))
    held_out = _held_out(settings, lives, context)
    model = _as_fitted(_model(settings, lives), lives, context)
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
        ),
    )
    lives = lives.without(posterior.exclusions.reasons) if posterior.exclusions else lives
    reading.require_same(lives, posterior.lives)
    names = LAWS if settings.compare is None else dict.fromkeys(settings.compare)
    others = [_as_fitted(life_model(name), lives, context) for name in names if name != model.name]
    others += forms.variants(model) * settings.sensitivity
    answers = Answers(posterior, context.criterion, settings)
    examination = examine(answers, others, settings.sensitivity, context)
    examination.held_out = held_out
    if lives.fractured.any():
        _log.info("Finding the maximum-likelihood fit")
        compiled = context.sampling.sampler != "pymc"
        search = partial(
            maximum_likelihood, lives, model, priors=settings.priors, compiled=compiled
        )
        examination.classical = context.record("maximum_likelihood", search)
    return outcome(examination)


def check_questions(questions: Questions, lives: Lives) -> None:
    """Refuse a mistyped load before any time goes into sampling."""
    for load in (*questions.at, questions.design_load):
        if load is not None:
            parse_load(load, lives.kind)


def examine(
    answers: Answers, others: Sequence[LifeModel], sensitive: bool, context: Context
) -> Examination:
    """Compare the fit with other models and, if ``sensitive``, with every other alternative.

    The alternatives are left in ``context.alternatives`` for the sections that follow.
    """
    main = answers.posterior
    found = Examination(answers, [*answers.findings, *reading.reading_findings(main.lives)])
    found.findings += influence_findings(main)
    fitted = forms.fit_forms(main, others, context)
    found.rankings = forms.compare(main, fitted)
    found.findings += forms.comparison_findings(main, fitted, found.rankings)
    if sensitive:
        _log.info("Finding how the answer moves")
        context.alternatives = [
            *sensitivity.other_forms(fitted, found.rankings),
            *sensitivity.other_priors(main, context),
            *sensitivity.without_specimens(main, answers.assessment.log_strengths, context),
        ]
        found.shifts = robustness.shifts(answers, context.alternatives)
        found.findings += robustness.reversal_findings(found.shifts)
    return found


def outcome(examination: Examination) -> Outcome:
    """The section's outcome, for any life posterior."""
    answers = examination.answers

    def content() -> Content:
        from nitinol.studies.life.chapters import chapters

        return chapters(examination)

    return Outcome(
        answers.title(),
        answers.question(),
        answers.sentence(),
        answers.tables(),
        examination.results(),
        examination.findings,
        content,
        answers.verdict,
        answers.posterior.lives.simulated,
        answers.judgement,
        bool(examination.shifts),
    )


def _as_fitted(model: LifeModel, lives: Lives, context: Context) -> LifeModel:
    """In format 1, an option that the study left open took its published choice."""
    return model.classical() if context.format == 1 else model.for_fit(lives)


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
    held = reading.read(named, context.input(named.file))
    if held.kind != lives.kind or list(held.groups) != list(lives.groups):
        problem = "The held-out tests need the same kind of load and the same grouping columns."
        raise InputError(problem, file=named.file)
    return held
