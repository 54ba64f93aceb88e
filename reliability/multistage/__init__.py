"""MultiStage Fatigue, calibrated on censored lives across material conditions."""

from nitinol.reliability.data.lives.cycle_measurements import STRESSES
from nitinol.reliability.multistage.posterior import MultistagePosterior, fit_multistage
from nitinol.reliability.multistage.propagation import Variation, propagate, sobol_indices
from nitinol.reliability.released import aliases

__all__ = [
    "STRESSES",
    "MultistagePosterior",
    "Variation",
    "fit_multistage",
    "propagate",
    "sobol_indices",
]
_released, __getattr__ = aliases(__name__)
__all__ += _released
