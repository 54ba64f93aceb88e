"""A Dang Van study: the line, and the risk of each stated path."""

from dataclasses import replace

import numpy as np

from nitinol.mechanics.constitutive import Law
from nitinol.reliability.criterion import Criterion
from nitinol.reliability.dang_van import checks
from nitinol.reliability.dang_van.paths import StressPaths
from nitinol.reliability.dang_van.posterior import DangVanPosterior, fit_dang_van
from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.data.lives.pass_fail import read_pass_fail
from nitinol.reliability.errors import InputError
from nitinol.reliability.inference.draws import Group, describe
from nitinol.reliability.probability import log_quantile
from nitinol.reliability.rounding import supported
from nitinol.reliability.units import format_number
from nitinol.studies.sections.cases.answers import Case, CaseResults, name_of
from nitinol.studies.sections.cases.chapters import interval_text
from nitinol.studies.sections.cases.dang_van.chapters import FRACTIONS, chapters
from nitinol.studies.sections.cases.dang_van.settings import Path, Settings
from nitinol.studies.sections.life.reading import counts, reading_findings
from nitinol.studies.study.context import Context
from nitinol.studies.study.outcome import Outcome


def analyse(settings: Settings, context: Context) -> Outcome:
    tests, law, criterion = _read(settings, context), settings.material.build(), context.criterion
    paths = [_path(asked, law, tests) for asked in settings.at]
    posterior = context.posterior(
        "dang_van",
        DangVanPosterior,
        lambda: fit_dang_van(tests, law, beliefs=settings.beliefs, sampling=context.sampling),
    )
    cases = [
        _case(posterior, path, asked, name_of(asked, index), criterion, settings.for_group)
        for index, (asked, path) in enumerate(zip(settings.at, paths, strict=True))
    ]
    findings = checks.fit_findings(posterior) + checks.life_findings(posterior, criterion)
    findings += reading_findings(tests)
    answers = CaseResults(posterior.draws, criterion, posterior.cycles, findings, cases)
    limits = posterior.limit_MPa(FRACTIONS, group=settings.for_group)
    evidence = checks.AusteniteEvidence.of(posterior)
    results = counts(posterior.tests) | {
        "cycles": posterior.cycles,
        "limit_MPa": [
            {"martensite_fraction": z} | describe(b)
            for z, b in zip(FRACTIONS, limits.T, strict=True)
        ],
        "austenite_limit": {
            "bounded_below": evidence.bounded_below,
            "bounded_above": evidence.bounded_above,
        },
        "predicted_from_others": checks.predicted_from_others(posterior),
    }
    life = format_number(posterior.cycles)
    return answers.outcome(
        "Dang Van fatigue limit",
        f"How likely is each stress cycle to break a specimen within {life} cycles?",
        f"For full martensite, a is {interval_text(posterior.draws['hydrostatic_sensitivity'])} "
        f"and b is {interval_text(limits[:, -1])} MPa, as medians with 90 % intervals. "
        f"The line holds for {life} cycles only.",
        results,
        lambda: chapters(posterior, answers, evidence, settings.for_group),
        tests.simulated,
    )


def _read(settings: Settings, context: Context) -> Lives:
    path = context.input(settings.file)
    tests = read_pass_fail(
        path,
        settings.cycles,
        options=settings.options,
        **settings.model_dump(
            include={"prestrain", "groups", "columns", "units", "fracture_flag", "simulated"}
        ),
    )
    return replace(tests, source=path.name)


def _path(asked: Path, law: Law, tests: Lives) -> StressPaths:
    if asked.strain_amplitude is None:
        return StressPaths.of_stress(asked.stress, asked.martensite_fraction or 0.0)
    tested = tests.measured["prestrain"]
    if asked.prestrain is None and np.ptp(tested) > 0:
        raise InputError("The tests' pre-strains differ.", "Give each case its 'prestrain'.")
    prestrain = tested[0] if asked.prestrain is None else asked.prestrain
    return StressPaths.of_strain(law, asked.strain_amplitude, asked.mean_strain or 0.0, prestrain)


def _case(
    posterior: DangVanPosterior,
    path: StressPaths,
    asked: Path,
    name: str,
    criterion: Criterion,
    group: Group,
) -> Case:
    judgement = checks.judge_path(posterior, path, criterion, f"'{name}'", group)
    margin, factor, error = np.zeros(len(posterior.draws)), None, 0.0
    if path.shakes_down[0]:
        margin = posterior.log_safety_factor(path, criterion.limit, group=group)[:, 0]
        factor, error = log_quantile(margin, 1 - criterion.credibility)
    fraction = float(path.martensite_fraction[0])
    results = {
        "martensite_fraction": fraction,
        "shakes_down": path.shakes_down[0],
        "safety_factor": factor,
        "safety_factor_mc_error": error,
    }
    cells = {
        "Martensite fraction": f"{fraction:.2f}",
        "Largest shear τ": f"{format_number(path.shear_MPa.max())} MPa",
        "Largest hydrostatic p": f"{format_number(path.hydrostatic_MPa.max())} MPa",
        f"Safety factor on stress at {criterion.label}": (
            "none: no shakedown" if factor is None else supported(factor, error, "down")
        ),
    }
    return Case(name, asked.design, judgement, margin, results, cells)
