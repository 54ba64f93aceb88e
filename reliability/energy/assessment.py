"""How far the tests support an answer of the energy model."""

import numpy as np

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.energy.posterior import EnergyPosterior, Group
from nitinol.reliability.findings import Finding
from nitinol.reliability.inference import reliance
from nitinol.reliability.units import format_number


def format_energy(energy: float) -> str:
    """An energy density with its unit."""
    return f"{format_number(energy)} MJ/m³"


def answer_findings(
    posterior: EnergyPosterior,
    energy: float,
    criterion: Criterion,
    subject: str,
    group: Group = None,
) -> list[Finding]:
    """For the risk at one energy. ``subject`` names it in the messages."""
    tests, tested = posterior.tests, posterior.cycles.energy_MJ_per_m3
    log_lives = posterior.line.prediction(group).log_life(energy, criterion.limit)
    risk = posterior.risk(energy, criterion.cycles, criterion.credibility, group=group)
    return [
        *reliance.rests_on_prior(posterior.draws, log_lives, subject),
        *reliance.beyond_tested_life(criterion.cycles, float(tests.cycles.max())),
        *reliance.beyond_tested_probability(criterion, len(tests)),
        *reliance.close_call(risk, criterion, subject),
        *reliance.beyond_tested_range(
            "beyond-tested-load",
            # Below the tests, a straight line promises ever longer lives.
            "critical" if energy < np.min(tested) else "warning",
            f"The energy of {subject}",
            energy,
            tested,
            format_energy,
        ),
    ]
