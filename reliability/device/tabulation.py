"""Splines in place of formulas that would be evaluated at very many loads."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Curve = Callable[[Floats], Floats]
_FIRST_STEP = 0.25
_HALVINGS = 9
_TOLERANCE = 2e-3
# Logs of this size belong to probabilities so small, or so near 1, that they may be rougher.
_REMOTE_LOG = 25.0


def tabulated(function: Curve, low: float, high: float) -> Curve:
    """A stand-in for a function from (1, loads) or (draws, loads) to (draws, loads).

    Intervals are halved until, in every draw, the spline foretells the value at their middle.
    """
    from scipy.interpolate import CubicSpline

    nodes = np.linspace(low - 0.01, high + 0.01, 5 + int((high - low) / _FIRST_STEP))
    values = function(nodes)
    trials, reach = (nodes[1:] + nodes[:-1]) / 2, (nodes[1] - nodes[0]) / 2
    for _ in range(_HALVINGS):
        exact = function(trials)
        foretold = values @ CubicSpline(nodes, np.eye(len(nodes)))(trials).T
        allowed = _TOLERANCE * (1 + np.square(np.square(exact / _REMOTE_LOG)))
        missed = trials[(np.abs(foretold - exact) > allowed).any(axis=0)]
        order = np.argsort(nodes := np.concatenate([nodes, trials]))
        nodes, values = nodes[order], np.concatenate([values, exact], axis=1)[:, order]
        if not len(missed):
            break
        reach /= 2
        trials = np.concatenate([missed - reach, missed + reach])
    basis = CubicSpline(nodes, np.eye(len(nodes)))

    @cache
    def coefficients() -> Floats:
        return np.asarray(values @ np.swapaxes(basis.c, 1, 2))

    def spline(log_load: Floats) -> Floats:
        if len(log_load) == 1:
            return np.asarray(values @ basis(log_load[0]).T)
        interval = np.clip(np.searchsorted(nodes, log_load) - 1, 0, len(nodes) - 2)
        offset = log_load - nodes[interval]
        interval = interval + (len(nodes) - 1) * np.arange(len(values))[:, None]
        result: Floats = coefficients()[0].take(interval)
        for power in coefficients()[1:]:
            result *= offset
            result += power.take(interval)
        return result

    return spline
