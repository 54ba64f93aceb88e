"""Life from the total energy of a cycle, and its comparison with the mean-stress models."""

from nitinol.reliability.data.cycle_measurements import ENERGIES
from nitinol.reliability.energy.assessment import answer_findings
from nitinol.reliability.energy.comparison import compare
from nitinol.reliability.energy.posterior import EnergyPosterior, fit_energy

__all__ = ["ENERGIES", "EnergyPosterior", "answer_findings", "compare", "fit_energy"]
