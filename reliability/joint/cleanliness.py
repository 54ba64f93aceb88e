"""The reverse question: how clean must a melt be to meet the criterion at a load?"""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.inclusions.law import LOCATION, SizeLaw
from nitinol.reliability.inference.roots import crossing
from nitinol.reliability.life.prediction import Prediction
from nitinol.reliability.probability import log_quantile

Floats = NDArray[np.float64]
_LOG_SIZES = (math.log(1e-3), math.log(1e4))


@dataclass(frozen=True)
class Cleanliness:
    """The largest inclusions that still meet a criterion; None if no cleanliness suffices.

    ``largest_um`` limits the size exceeded once on average in the size at risk (or in the control
    size, if that is larger). ``location_um`` and ``scale_um`` are the λ and δ of a melt just at
    that limit. ``low_cycle_upper`` is the credible bound on the risk with no inclusions at all.
    """

    load: float
    largest_um: float | None
    location_um: float | None
    scale_um: float | None
    low_cycle_upper: float
    largest_um_mc_error: float = 0.0


def with_largest(prediction: Prediction, log_largest: Floats | float) -> Prediction:
    """The same population, with all sizes scaled to give this largest in the size at risk."""
    values = prediction.values
    log_fields = max(values["log_size_at_risk"] - values["log_control_size"], 0.0)
    now = SizeLaw.of(values).characteristic_size(log_fields)
    scaled = values.log(LOCATION) + log_largest - np.log(now)
    return replace(prediction, values=values.given({LOCATION: scaled}))


def required_cleanliness(prediction: Prediction, load: float, criterion: Criterion) -> Cleanliness:
    """In each draw, the size at which the risk reaches the limit; then the cautious quantile."""
    log_limit = math.log(criterion.limit)
    by_patient = [
        math.log(share)
        + prediction.life(np.log([load]) + shift).modes[0].log_cdf(math.log(criterion.cycles))
        for shift, share in prediction.patients
    ]
    early = np.logaddexp.reduce(by_patient)[:, 0]
    without = log_quantile(np.maximum(early, -690.0), criterion.credibility)[0]
    if without >= criterion.limit:
        return Cleanliness(load, None, None, None, without)

    def excess(log_size: Floats) -> Floats:
        cleaner = with_largest(prediction, log_size)
        return cleaner.log_probability(load, criterion.cycles) - log_limit

    sizes = crossing(excess, *_LOG_SIZES, 1e-4)[:, 0]
    largest, error = log_quantile(sizes, 1 - criterion.credibility)
    law = SizeLaw.of(with_largest(prediction, math.log(largest)).values)
    location, scale = float(np.median(law.location)), float(np.median(law.scale))
    return Cleanliness(load, largest, location, scale, without, error)
