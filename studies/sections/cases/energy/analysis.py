"""An energy study: the line, its standing among the mean-stress models, and its answers."""

import logging
from dataclasses import replace
from typing import Any

import numpy as np

from nitinol.mechanics import UnphysicalInput
from nitinol.priors.materials import mahtabi2016
from nitinol.reliability.criterion import Criterion
from nitinol.reliability.data.lives.cycle_measurements import ENERGIES
from nitinol.reliability.energy import comparison
from nitinol.reliability.energy.checks import fit_findings, format_energy, judge_energy
from nitinol.reliability.energy.posterior import EnergyPosterior, fit_energy
from nitinol.reliability.findings import Finding
from nitinol.reliability.inference.draws import Group, describe
from nitinol.reliability.life.held_out import HeldOut, mixture_lives
from nitinol.studies.sections.cases.answers import (
    Case,
    CaseResults,
    check_unconverged,
    life_answer,
    name_of,
)
from nitinol.studies.sections.cases.chapters import interval_text
from nitinol.studies.sections.cases.energy.chapters import chapters
from nitinol.studies.sections.cases.energy.settings import Cycle, Settings
from nitinol.studies.sections.life import reading
from nitinol.studies.study.context import Context
from nitinol.studies.study.outcome import Outcome

_log = logging.getLogger(__name__)


def analyse(settings: Settings, context: Context) -> Outcome:
    tests = reading.read(settings, context, ENERGIES)
    posterior = context.posterior(
        "energy",
        EnergyPosterior,
        lambda: fit_energy(
            tests,
            modulus_MPa=settings.modulus,
            law=settings.material.build() if settings.material else None,
            prestrain=settings.prestrain,
            scatter=settings.scatter,
            beliefs=settings.beliefs,
            sampling=context.sampling,
        ),
    )
    cases = [
        _case(posterior, asked, name_of(asked, index), context.criterion, settings.for_group)
        for index, asked in enumerate(settings.at)
    ]
    held_out = HeldOut.of(posterior.line.specimens, fitted=True)
    ranked, findings = _compare(posterior, settings, context) if settings.compare else (None, [])
    findings += fit_findings(posterior)
    # The energy is the load here, so the reader's note on strain against stress does not apply.
    findings += [f for f in reading.reading_findings(tests) if "The load is the" not in f.message]
    criterion, constants = context.criterion, posterior.conventional()
    answers = CaseResults(posterior.draws, criterion, criterion.cycles, findings, cases)
    results = reading.counts(tests) | {
        "energies": "computed" if posterior.law else "measured",
        "constants": {name: describe(draws) for name, draws in constants.items()},
        "coverage": held_out.coverage,
        "comparison": ranked,
    }
    return answers.outcome(
        "Energy-based life",
        "How long does a specimen last at each total energy per cycle?",
        f"In W = A·(2N)^B, A is {interval_text(constants['coefficient_MJ_per_m3'])} MJ/m³ and B is "
        f"{interval_text(constants['exponent'])}, as medians with 90 % intervals.",
        results,
        lambda: chapters(posterior, answers, held_out, ranked, settings.for_group),
        tests.simulated,
    )


def _case(
    posterior: EnergyPosterior, asked: Cycle, name: str, criterion: Criterion, group: Group
) -> Case:
    if asked.strain_amplitude is not None:
        energy = posterior.energy_of_strain(asked.strain_amplitude, asked.mean_strain or 0.0)
    elif asked.loop_energy is not None:
        energy = posterior.energy_of_loop(asked.loop_energy, asked.max_stress or 0.0)
    else:
        energy = asked.total_energy or 0.0
    judgement = judge_energy(posterior, energy, criterion, f"'{name}'", group)
    prediction = posterior.line.prediction(group)
    margin = prediction.log_life(energy, criterion.limit)
    lives = mixture_lives(prediction.life(np.log([energy])).log_cdf, np.array(1 / len(margin)))
    results, cells = life_answer(lives[:, 0], margin, criterion)
    return Case(
        name,
        asked.design,
        judgement,
        margin,
        {"total_energy_MJ_per_m3": energy} | results,
        {"Total energy": format_energy(energy)} | cells,
    )


def _compare(
    posterior: EnergyPosterior, settings: Settings, context: Context
) -> tuple[dict[str, Any] | None, list[Finding]]:
    stated = settings.strain_life.model_dump(exclude_none=True)
    curve = replace(mahtabi2016.STRAIN_LIFE.value, **stated)
    if not comparison.can_compare(posterior):
        return _not_compared("they need each test's strain, stress amplitude and maximum stress")
    try:
        comparison.classical_reversals(posterior, curve)
    except UnphysicalInput as error:
        return _not_compared(str(error))
    _log.info("Comparing with the classical models")
    ranked = context.record(
        "energy_comparison", lambda: comparison.compare(posterior, curve, context.sampling)
    )
    findings = [check_unconverged(f"the model '{name}'") for name in ranked["unconverged"]]
    own = next(row for row in ranked["all_tests"] if row["model"] == "energy")
    if own["difference"] < 0:
        clear = own["difference"] < -2 * own["difference_se"]
        findings.append(
            Finding(
                "other-model-predicts-better",
                "warning" if clear else "note",
                f"The model '{ranked['all_tests'][0]['model']}' predicts these lives better than "
                f"the energy does, by {-own['difference']:.1f} ± {own['difference_se']:.1f} in log "
                "score." + (" The tests cannot tell the two apart." if not clear else ""),
            )
        )
    return ranked, findings


def _not_compared(reason: str) -> tuple[None, list[Finding]]:
    message = f"The classical models were not compared: {reason}."
    return None, [Finding("not-compared", "note", message)]
