"""Life from the total energy of a cycle, and its comparison with the mean-stress models."""

from nitinol.reliability.data.lives.cycle_measurements import ENERGIES
from nitinol.reliability.energy.comparison import compare
from nitinol.reliability.energy.posterior import EnergyPosterior, fit_energy
from nitinol.reliability.released import aliases

__all__ = ["ENERGIES", "EnergyPosterior", "compare", "fit_energy"]
_released, __getattr__ = aliases(__name__)
__all__ += _released
