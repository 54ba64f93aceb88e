"""A joint study: metallography and lives in one fit, and what it says of each melt."""

from collections.abc import Iterator
from dataclasses import replace
from typing import get_args

import numpy as np

from nitinol.reliability.data.inclusions.in_specimens import joint_columns
from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.errors import InputError
from nitinol.reliability.findings import Finding
from nitinol.reliability.inclusions.posterior import InclusionPosterior
from nitinol.reliability.joint.fitting import fit_joint
from nitinol.reliability.joint.posterior import JointPosterior
from nitinol.reliability.life import forms
from nitinol.reliability.units import format_load
from nitinol.studies.layout.blocks import Content
from nitinol.studies.sections.inclusions.settings import Settings as InclusionSettings
from nitinol.studies.sections.joint.melts import MeltAnswers
from nitinol.studies.sections.joint.settings import Form, Settings
from nitinol.studies.sections.life import analysis, reading
from nitinol.studies.sections.life.summary import life_result
from nitinol.studies.study.context import Context
from nitinol.studies.study.outcome import Outcome

_UNCALIBRATED = "Without lives, this is uncalibrated and rests on the priors. "


def analyse(settings: Settings, context: Context) -> Outcome:
    measured = context.study.sections.get("inclusions")
    if not isinstance(measured, InclusionSettings):
        raise InputError("[joint] needs the metallography.", "Add an [inclusions] section.")
    if "life" in context.study.sections:
        raise InputError("A study has one model of life.", "Keep [life] or [joint], not both.")
    alone = context.posteriors["inclusions"]
    assert isinstance(alone, InclusionPosterior)
    posterior = _fitted(settings, measured, alone, context)
    answers = life_result(posterior, context.criterion, settings)
    calibrated = bool(len(posterior.lives))
    compared = (
        get_args(Form) * settings.sensitivity if settings.compare is None else settings.compare
    )
    others = forms.variants(posterior.model, compared)
    found = analysis.with_sensitivity(answers, others * calibrated, settings.sensitivity, context)
    melts = MeltAnswers(answers, posterior, alone)
    found.findings += [*_input_findings(settings, posterior), *melts.findings()]

    def content() -> Content:
        from nitinol.studies.sections.joint.chapters import chapters

        return chapters(found, melts)

    life = analysis.outcome(found)
    return replace(
        life,
        title=life.title + (" (uncalibrated)" if not calibrated else ""),
        answer=f"{'' if calibrated else _UNCALIBRATED}{life.answer} {melts.sentence()}".strip(),
        summary=[*life.summary, *melts.tables()],
        results={**life.results, **melts.results()},
        content=content,
    )


def _fitted(
    settings: Settings, measured: InclusionSettings, alone: InclusionPosterior, context: Context
) -> JointPosterior:
    inclusions = alone.extremes.inclusions
    lives = Lives(np.zeros(0), np.zeros(0), np.zeros(0))
    if settings.file is not None:
        columns = joint_columns(inclusions.measure)
        lives = reading.read(settings, context, columns)
    analysis.check_questions(settings, lives)
    return context.posterior(
        "life",
        JointPosterior,
        lambda: fit_joint(
            inclusions,
            lives,
            size_at_risk=settings.size_at_risk,
            tested_melt=settings.tested_melt,
            hardness_HV=settings.hardness,
            modulus_MPa=settings.modulus,
            plateau=settings.plateau,
            smallest_size_um=settings.smallest_size,
            tail=measured.tail,
            method=measured.method,
            threshold=measured.threshold,
            scatter=settings.scatter,
            transition=settings.transition,
            priors=settings.priors,
            beliefs=(*measured.beliefs, *settings.beliefs),
            sampling=context.sampling,
            defects=settings.defects,
            exclude=settings.exclude,
        ),
    )


def _input_findings(settings: Settings, posterior: JointPosterior) -> Iterator[Finding]:
    model, lives = posterior.model, posterior.lives
    strained = lives.kind == "strain"
    borrowed = {
        f"hardness ({model.hardness_HV:g} HV)": not (settings.hardness or posterior.hardness_HV),
        f"modulus ({model.modulus_MPa:g} MPa)": strained and settings.modulus is None,
        f"plateau ({format_load(model.plateau or 0, 'strain')})": strained and not settings.plateau,
    }
    if names := [name for name, used in borrowed.items() if used]:
        message = f"These are taken from the wire of Weaver et al. 2023: {', '.join(names)}."
        yield Finding("assumed-constants", "warning", message)
    origins = lives.measured.get("origin_size", np.full(len(lives), np.nan))
    if unused := int(np.sum(np.isfinite(origins) & ~lives.exact)):
        message = f"{unused} origin sizes are not used: only fractures at a known cycle have one."
        yield Finding("reading", "note", message)
