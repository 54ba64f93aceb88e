"""An MSF study: the calibration, its test on other conditions, and each loading's life."""

import logging
from dataclasses import asdict
from functools import partial
from typing import Any

from nitinol.mechanics.multistage import Material
from nitinol.reliability.data.lives.cycle_measurements import STRESSES
from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.findings import Finding
from nitinol.reliability.inference.coverage import Coverage
from nitinol.reliability.inference.diagnostics import Sampling
from nitinol.reliability.inference.draws import describe
from nitinol.reliability.json_form import JsonObject
from nitinol.reliability.multistage.checks import LoadingAnswers, fit_findings
from nitinol.reliability.multistage.conditions import condition_named
from nitinol.reliability.multistage.posterior import MultistagePosterior, fit_multistage
from nitinol.reliability.multistage.propagation import Variation, propagate, sobol_indices
from nitinol.reliability.rounding import percent
from nitinol.reliability.units import format_load
from nitinol.studies.sections.cases.answers import (
    Case,
    CaseResults,
    check_unconverged,
    life_answer,
    name_of,
    quantiles,
)
from nitinol.studies.sections.cases.multistage.chapters import chapters
from nitinol.studies.sections.cases.multistage.settings import Loading, Settings
from nitinol.studies.sections.life import reading
from nitinol.studies.sections.life.settings import LivesFile
from nitinol.studies.study.context import Context
from nitinol.studies.study.outcome import Outcome

_log = logging.getLogger(__name__)


def analyse(settings: Settings, context: Context) -> Outcome:
    lives, criterion = _read(settings, context), context.criterion
    materials = {name: Material(**dict(given)) for name, given in settings.conditions.items()}
    for name in (*settings.hold_out, *(asked.condition for asked in settings.at)):
        condition_named(name, materials)
    spread = settings.propagation
    variation = Variation(
        spread.variation or Variation().shares, spread.distribution, spread.samples
    )
    posterior = context.posterior(
        "msf",
        MultistagePosterior,
        lambda: fit_multistage(
            lives,
            materials,
            strain_ratio=settings.strain_ratio,
            driving_strain=settings.driving_strain,
            beliefs=settings.beliefs,
            sampling=context.sampling,
        ),
    )
    cases = [
        _case(posterior, asked, name_of(asked, index), variation, context)
        for index, asked in enumerate(settings.at)
    ]
    transfers = [
        context.record(
            f"msf_hold_out_{index}", partial(_transfer, posterior, name, context.sampling)
        )
        for index, name in enumerate(settings.hold_out)
    ]
    findings = [*fit_findings(posterior), *reading.reading_findings(posterior.tests)]
    findings += [finding for transfer in transfers for finding in _transfer_findings(transfer)]
    answers = CaseResults(posterior.draws, criterion, criterion.cycles, findings, cases)
    results = reading.counts(lives) | {
        "conditions": posterior.conditions,
        "coverage": posterior.held_out.coverage,
        "hold_out": transfers,
    }
    tested = [
        f" Predicted from the others, the lives of {t['condition']} are "
        f"{Coverage(**t['coverage'])}."
        for t in transfers
    ]
    return answers.outcome(
        "MultiStage Fatigue",
        "How long does each material condition last, and what decides that?",
        f"The model is calibrated on {', '.join(posterior.conditions)} only.{''.join(tested)}",
        results,
        lambda: chapters(posterior, answers, transfers, variation),
        lives.simulated,
    )


def _read(settings: Settings, context: Context) -> Lives:
    shared = settings.model_dump(include=set(LivesFile.model_fields))
    groups = (settings.condition_column,) if settings.condition_column else ()
    return reading.read(LivesFile(**shared, groups=groups), context, STRESSES)


def _case(
    posterior: MultistagePosterior,
    asked: Loading,
    name: str,
    variation: Variation,
    context: Context,
) -> Case:
    loading = posterior.loading(
        asked.condition, asked.strain_amplitude, asked.stress_range, asked.strain_ratio
    )
    found, seed = LoadingAnswers(posterior, loading, context.criterion), context.sampling.seed
    results, cells = life_answer(found.lives, found.log_lives, context.criterion)
    spread = propagate(posterior, loading, variation, seed)
    results |= {
        "below_threshold": found.below_threshold,
        "incubation_share": describe(found.incubation_share),
        "propagation": {
            "life_ratio": quantiles(spread.life_ratio),
            "life": quantiles(spread.cycles),
        },
        "sobol": sobol_indices(posterior, loading, variation, seed),
    }
    strain = format_load(loading.strain_amplitude, "strain")
    stress = format_load(loading.stress_range_MPa, "stress")
    cells = {
        "Loading": f"{loading.condition}, {strain}, {stress}",
        **cells,
        "Below threshold": percent(max(found.below_threshold, 1e-9)),
    }
    judgement = found.judge(f"'{name}'", ways_on=asked.design)
    return Case(name, asked.design, judgement, found.log_lives, asdict(loading) | results, cells)


def _transfer(posterior: MultistagePosterior, name: str, sampling: Sampling) -> JsonObject:
    condition = condition_named(name, posterior.materials)
    _log.info("Calibrating without %s", condition)
    held_out, draws = posterior.predict_without(condition, sampling)
    own = posterior.tests.select(posterior.rows_of(condition))
    rows = zip(own.load, own.cycles, own.fractured, held_out.cycles.T, strict=True)
    return {
        "condition": condition,
        "coverage": held_out.coverage,
        "converged": not draws.diagnostics.failed,
        "specimens": [
            {"load": load, "cycles": cycles, "fractured": broke, "predicted": quantiles(lives)}
            for load, cycles, broke, lives in rows
        ],
    }


def _transfer_findings(transfer: dict[str, Any]) -> list[Finding]:
    name = transfer["condition"]
    findings = list(Coverage(**transfer["coverage"]).findings(f"held-out lives of {name}"))
    return findings + (
        [check_unconverged(f"the fit without {name}")] if not transfer["converged"] else []
    )
