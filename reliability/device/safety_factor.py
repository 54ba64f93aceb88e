"""The factor on all amplitudes at which a device just meets a criterion."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.device.weakest_link import WeakestLink
from nitinol.reliability.probability import log_quantile

Floats = NDArray[np.float64]
# Logs of the factors tried: first widely, on a few draws, and then closely, on all.
_WIDE = np.arange(-7.0, 7.01, 0.25)
_CLOSE = np.linspace(-0.09, 0.09, 10)
_REACH = math.log(1000)
_PILOT_DRAWS = 50
_MOVES = 40


@dataclass(frozen=True)
class SafetyFactor:
    """``value`` is None if no factor from 0.001 to 1000 brings the bound to the limit."""

    value: float | None
    mc_error: float = 0.0


def safety_factor(link: WeakestLink, criterion: Criterion) -> SafetyFactor:
    level = 1 - criterion.credibility
    pilot = link.thinned(_PILOT_DRAWS)
    median_patient = replace(pilot, patient_scatter=0.0)
    centre = float(np.quantile(_crossings(median_patient, criterion, _WIDE), level))
    if link.patient_scatter and abs(centre) < _REACH:
        near = centre + np.arange(-0.1 - 5 * link.patient_scatter, 0.2, 0.04)
        centre = float(np.quantile(_crossings(pilot, criterion, near), level))
    for _ in range(_MOVES):
        if abs(centre) > _REACH:
            break
        # Draws that cross beyond these factors are placed at the ends, which the quantile ignores.
        logs = _crossings(link, criterion, centre + _CLOSE)
        found = float(np.quantile(logs, level))
        if abs(found - centre) < _CLOSE[-2]:
            return SafetyFactor(*log_quantile(logs, level))
        centre = found + math.copysign(0.03, found - centre)
    return SafetyFactor(None)


def _crossings(link: WeakestLink, criterion: Criterion, grid: Floats) -> Floats:
    """In each draw, the log factor at which the risk first reaches the limit."""
    risks = np.maximum.accumulate(link.probability(criterion.cycles, np.exp(grid)), 1)
    logs = np.log(-np.log1p(-np.clip(risks, 1e-300, 1 - 1e-16)))
    target = math.log(-math.log1p(-criterion.limit))
    steps = np.clip((target - logs[:, :-1]) / np.maximum(np.diff(logs, axis=1), 1e-12), 0, 1)
    return np.asarray(grid[0] + steps @ np.diff(grid))
