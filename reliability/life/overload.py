"""What a life model says of overload: how fast each mode's hazard rises with the load."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from nitinol.priors.untested import FURTHER_SCATTER
from nitinol.reliability.inference.roots import crossing
from nitinol.reliability.inference.scores import ARTICLE_SCATTER, normal_scores
from nitinol.reliability.life.modes import Mode
from nitinol.reliability.life.population import Population
from nitinol.reliability.life.prediction import LOAD_RANGE, Prediction
from nitinol.reliability.life.stress_driver import log_plateau, without_plateau
from nitinol.reliability.verdict.response import Response

Floats = NDArray[np.float64]
RESPONSE_DRAWS = 400
_LOG_HAZARDS = np.array([-40, -28, -20, -15, -12, -10, -8.5, *np.arange(-7, 1.6, 0.5), 2.5, 4.0])
_USUAL = int(np.abs(_LOG_HAZARDS + 3).argmin())
_NOTHING = 750.0


def log_hazard(mode: Mode, log_life: Floats) -> Floats:
    """ln(−ln S), which stays smooth where S rounds to 1."""
    hazard = -mode.log_survival(log_life)
    logs: Floats = np.log(np.maximum(hazard, 1e-300))
    if hazard.min() > 1e-9:
        return logs
    logs = np.where(hazard > 1e-9, logs, mode.log_cdf(log_life))
    # A light tail reaches logs of −1e17, which would swamp a spline. All such hazards are zero.
    return np.where(
        logs < -_NOTHING, -_NOTHING * (1 + np.log(np.abs(logs) / _NOTHING + 1e-300)), logs
    )


def coupon_responses(population: Population, cycles: float) -> list[Response]:
    """A coupon's response in each mode, against the log of its equivalent amplitude."""
    drawn = population.prediction(population.draws)
    rising = replace(drawn, values=without_plateau(drawn.values))
    other_lot, log_life = population.shifted_lot(rising, 1.0), np.log([cycles])
    rows, found = np.zeros((len(population.draws), 1)), []
    for mode in range(len(drawn.model.causes)):

        def logs(prediction: Prediction, log_load: Floats, mode: int = mode) -> Floats:
            life = prediction.model.life(prediction.values, log_load)
            return log_hazard(life.modes[mode], log_life)

        def loads_at(prediction: Prediction, levels: Floats) -> Floats:
            low, high = np.log(LOAD_RANGE)
            return rows + crossing(lambda x: logs(prediction, x) - levels, low, high, 1e-3)

        loads = loads_at(rising, _LOG_HAZARDS)
        apart = rows
        if population.new_factors:
            apart = np.abs(loads_at(other_lot, _LOG_HAZARDS[[_USUAL]]) - loads[:, [_USUAL]])
        scatter = np.hypot(
            apart, FURTHER_SCATTER * normal_scores(population.draws, ARTICLE_SCATTER)
        )
        # The plateau limits the stress on inclusions, and not the transformation.
        early = mode < len(drawn.model.mode_names) - 1
        plateau = rows + (np.inf if early else log_plateau(drawn.values))
        found.append(Response(loads, logs(rising, loads), plateau[:, 0], scatter[:, 0]))
    return found
