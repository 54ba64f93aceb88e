"""How the device's headline moves with each prior, form of model and influential specimen."""

import math
from collections.abc import Sequence
from functools import cache
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.device.bench import AppliedLoad, BenchUpdate
from nitinol.reliability.device.weakest_link import WeakestLink
from nitinol.reliability.inference.summaries import weighted_quantile
from nitinol.reliability.life.alternatives import Alternative
from nitinol.reliability.life.posterior import LifePosterior
from nitinol.reliability.life.shifts import DeviceShift

Floats = NDArray[np.float64]
_OTHER_DRAWS = 1000


def shifts(
    link: WeakestLink,
    criterion: Criterion,
    upper: float,
    alternatives: Sequence[Alternative],
    bench: Sequence[AppliedLoad],
) -> list[DeviceShift]:
    """``link`` is the device before any bench test, and ``upper`` the bound that is reported."""

    @cache
    def in_draws(posterior: LifePosterior) -> tuple[NDArray[np.intp], Floats, Floats]:
        main = posterior is link.population.posterior
        under = link if main else link.under(posterior).thinned(_OTHER_DRAWS)
        logs = under.log_probability(criterion.cycles)[:, 0]
        weights = BenchUpdate.of(under, bench).log_weights if bench else np.zeros(len(logs))
        return under.population.draws, logs, weights

    moved = []
    for other in alternatives:
        draws, logs, weights = in_draws(other.posterior)
        if other.log_weights is not None:
            own = np.full(len(other.posterior.draws), -np.inf)
            own[other.rows or slice(None)] = other.log_weights
            weights = weights + own[draws]
        kept = np.isfinite(weights)
        bound = math.exp(weighted_quantile(logs[kept], weights[kept], criterion.credibility))
        reverses = (bound > criterion.limit) != (upper > criterion.limit)
        moved.append(
            DeviceShift(other.kind, other.subject, other.change, other.reasonable, reverses, bound)
        )
    return moved


def by_subject(moved: Sequence[DeviceShift], base: float) -> list[list[DeviceShift]]:
    """The alternatives to each prior, form or specimen together, the furthest-reaching first."""
    groups = [list(group) for _, group in groupby(moved, lambda shift: shift.label)]
    return sorted(
        groups, key=lambda g: (g[0].kind, -max(max(s.upper / base, base / s.upper) for s in g))
    )
