"""MultiStage Fatigue, calibrated on censored lives across material conditions."""

from nitinol.reliability.data.cycle_measurements import STRESSES
from nitinol.reliability.multistage.assessment import Assessment, fit_findings
from nitinol.reliability.multistage.posterior import MultistagePosterior, fit_multistage
from nitinol.reliability.multistage.propagation import Variation, propagate, sobol_indices

__all__ = [
    "STRESSES",
    "Assessment",
    "MultistagePosterior",
    "Variation",
    "fit_findings",
    "fit_multistage",
    "propagate",
    "sobol_indices",
]
