"""A crack-growth study: the law, its checks, and each flaw's remaining life."""

import logging
from dataclasses import replace

from nitinol.mechanics.crack import TransformingTip
from nitinol.reliability.crack import checks
from nitinol.reliability.crack.fitted import SMALLEST_FLAW_UM
from nitinol.reliability.crack.geometry import Coupon, FlawLoading
from nitinol.reliability.crack.posterior import CrackPosterior, fit_cracks
from nitinol.reliability.crack.remaining_life import RemainingLife
from nitinol.reliability.criterion import Criterion
from nitinol.reliability.findings import Finding
from nitinol.reliability.inference.coverage import Coverage
from nitinol.reliability.inference.diagnostics import Sampling
from nitinol.reliability.inference.draws import Group, describe
from nitinol.reliability.json_form import JsonObject
from nitinol.reliability.rounding import supported
from nitinol.reliability.units import format_load, format_number
from nitinol.reliability.verdict.judgement import Judgement
from nitinol.studies.sections.cases.answers import (
    Case,
    CaseResults,
    check_unconverged,
    life_answer,
    name_of,
    quantiles,
)
from nitinol.studies.sections.cases.chapters import interval_text
from nitinol.studies.sections.cases.crack import reading
from nitinol.studies.sections.cases.crack.chapters import chapters
from nitinol.studies.sections.cases.crack.settings import Crack, Flaw, Settings
from nitinol.studies.study.context import Context
from nitinol.studies.study.outcome import Outcome

_log = logging.getLogger(__name__)


def analyse(settings: Settings, context: Context) -> Outcome:
    tests, coupon = reading.read(settings, context.input(settings.file)), _coupon(settings)
    criterion, group = context.criterion, settings.for_group
    for flaw in settings.flaws:
        _loading(flaw).growth(flaw.size, coupon.tip)
    posterior = context.posterior(
        "crack",
        CrackPosterior,
        lambda: fit_cracks(tests, coupon, beliefs=settings.beliefs, sampling=context.sampling),
    )
    cases = [
        *(
            _flaw(posterior, f, name_of(f, i, "flaw"), criterion, group)
            for i, f in enumerate(settings.flaws)
        ),
        *(
            _crack(posterior, c, name_of(c, i, "crack"), criterion, group)
            for i, c in enumerate(settings.cracks)
        ),
    ]
    ranks, forecast = checks.held_out_ranks(posterior), None
    findings = checks.fit_findings(posterior, ranks) + reading.reading_findings(tests)
    if settings.forecast:
        forecast = context.record("crack_forecast", lambda: _forecast(posterior, context.sampling))
    if forecast:
        findings += Coverage(**forecast["coverage"]).findings("forecasts of a record's end")
        findings += [check_unconverged("the forecast")] if not forecast["converged"] else []
    answers = CaseResults(posterior.draws, criterion, criterion.cycles, findings, cases)
    constants = posterior.conventional()
    results = reading.counts(tests) | {
        "constants": {name: describe(draws) for name, draws in constants.items()},
        "central_intensity_range": posterior.intervals.central_intensity_range,
        "coverage": checks.rate_coverage(ranks),
        "forecast": forecast,
    }
    coefficient = f" and C is {interval_text(constants['coefficient_mm_per_cycle'])} mm per cycle"
    return answers.outcome(
        "Crack growth",
        "How long does each crack take to reach its final size?",
        f"For the average specimen, Paris' m is {interval_text(constants['exponent'])}"
        f"{coefficient * posterior.has_units}, as medians with 90 % intervals.",
        results,
        lambda: chapters(posterior, answers, ranks, forecast),
        tests.simulated,
    )


def _coupon(settings: Settings) -> Coupon:
    return Coupon(
        settings.geometry,
        settings.width,
        settings.thickness,
        settings.max_load,
        settings.stress_range,
        settings.geometry_factor,
        settings.load_ratio,
        TransformingTip(**dict(settings.tip)) if settings.tip else None,
    )


def _loading(flaw: Flaw) -> FlawLoading:
    return FlawLoading(flaw.max_stress, flaw.stress_ratio, flaw.final_size, flaw.toughness)


def _flaw(
    posterior: CrackPosterior, flaw: Flaw, name: str, criterion: Criterion, group: Group
) -> Case:
    loading = _loading(flaw)
    life = posterior.flaw_life(flaw.size, loading, group=group)
    judgement = checks.judge_flaw(posterior, flaw.size, loading, criterion, f"'{name}'", group)
    findings: list[Finding] = []
    tolerable = posterior.tolerable_flaw(loading, criterion, group=group)
    text = f"none from {SMALLEST_FLAW_UM:g} µm"
    if tolerable.size_um is not None:
        text = f"{supported(tolerable.size_um, tolerable.size_um_mc_error, 'down', 2)} µm"
        findings += checks.tolerable_findings(posterior, tolerable.size_um, loading, f"'{name}'")
    case = _case(life, name, flaw.design, judgement)
    last = loading.last_size_um(posterior.coupon.tip)
    growth = f"{format_number(flaw.size)} to {format_number(last)} µm"
    return replace(
        case,
        advice=findings,
        results={
            "size_um": flaw.size,
            "final_size_um": last,
            **case.results,
            "tolerable_flaw": tolerable,
        },
        cells={
            "Growth": f"{growth} at {format_load(flaw.max_stress, 'stress')}",
            **case.cells,
            f"Tolerable flaw at {criterion.label}": text,
        },
    )


def _crack(
    posterior: CrackPosterior, crack: Crack, name: str, criterion: Criterion, group: Group
) -> Case:
    life = posterior.coupon_life(crack.length, crack.final_length, group=group)
    judgement = checks.judge_crack(
        posterior, crack.length, crack.final_length, criterion, f"'{name}'", group
    )
    case = _case(life, name, crack.design, judgement)
    growth = f"{format_number(crack.length)} to {format_number(crack.final_length)} mm"
    return replace(
        case,
        results={"length_mm": crack.length, "final_length_mm": crack.final_length, **case.results},
        cells={"Growth": growth, **case.cells},
    )


def _case(life: RemainingLife, name: str, design: bool, judgement: Judgement) -> Case:
    criterion = judgement.criterion
    margin = life.log_lives(criterion.limit)
    return Case(name, design, judgement, margin, *life_answer(life.cycles, margin, criterion))


def _forecast(posterior: CrackPosterior, sampling: Sampling) -> JsonObject | None:
    _log.info("Forecasting the end of each record")
    made, failed = checks.forecasts(posterior, sampling)
    specimens = [
        {"specimen": f.specimen, "cycles": f.cycles, "predicted": quantiles(f.predicted)}
        for f in made
    ]
    coverage = checks.forecast_coverage(made)
    return {"coverage": coverage, "converged": not failed, "specimens": specimens} if made else None
