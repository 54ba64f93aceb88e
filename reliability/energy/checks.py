"""How far the tests support an answer of the energy model."""

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.energy.fitted import EnergyFit
from nitinol.reliability.findings import Finding
from nitinol.reliability.inference import checks
from nitinol.reliability.inference.checks import evidence_of, outlier_check, prior_scores
from nitinol.reliability.inference.draws import Group
from nitinol.reliability.life.held_out import HeldOut
from nitinol.reliability.units import format_number
from nitinol.reliability.verdict.cases import CaseAssessment
from nitinol.reliability.verdict.judgement import Judgement


def format_energy(energy: float) -> str:
    """An energy density with its unit."""
    return f"{format_number(energy)} MJ/m³"


def fit_findings(posterior: EnergyFit) -> list[Finding]:
    """What holds for every answer from this posterior."""
    return [
        *posterior.tests.findings,
        *posterior.draws.findings(),
        *checks.no_fractures(posterior.tests.fractured),
        *HeldOut.of(posterior.line.specimens, fitted=True).findings(),
    ]


def judge_energy(
    posterior: EnergyFit,
    energy: float,
    criterion: Criterion,
    subject: str,
    group: Group = None,
) -> Judgement:
    """The verdict at one total energy. ``subject`` names it in the messages."""
    tests, line = posterior.tests, posterior.line
    prediction = line.prediction(group)

    def log_risks(energy: float, cycles: float) -> NDArray[np.float64]:
        return prediction.log_probability(energy, cycles)[:, 0]

    def others(energy: float, criterion: Criterion) -> list[Finding]:
        risk = posterior.risk(energy, criterion.cycles, criterion.credibility, group=group)
        return [
            *posterior.draws.findings(),
            *checks.no_fractures(tests.fractured),
            *checks.beyond_tested_probability(criterion, len(tests)),
            *checks.close_call(risk, criterion, subject),
            *checks.beyond_tested_range(
                "beyond-tested-load",
                "warning",
                f"The energy of {subject}",
                energy,
                line.lives.load,
                format_energy,
            ),
        ]

    evidence = evidence_of(line.lives, line.draws, group, format_energy)
    priors, outliers = prior_scores(line.draws), outlier_check(line.screening, line.lives)
    return CaseAssessment(priors, evidence, outliers, log_risks, others).judge(energy, criterion)


def answer_findings(
    posterior: EnergyFit,
    energy: float,
    criterion: Criterion,
    subject: str,
    group: Group = None,
) -> list[Finding]:
    """The findings on the probability of fracture at one energy.

    Parameters
    ----------
    posterior
        The energy fit.
    energy, subject
        The total energy of a cycle, in MJ/m³, and its name in the messages.
    criterion
        The acceptance criterion.
    group
        A tested group for each grouping column, as in ``{"lot": "A"}``. By default, a new one.

    Returns
    -------
    findings
        Those of the assessment at that energy.
    """
    return list(judge_energy(posterior, energy, criterion, subject, group).findings)
