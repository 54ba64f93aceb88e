"""How much likelier an overloaded article is to fracture than the design is in service."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
_SCORES = np.arange(-4.0, 7.01, 0.25)
_CHANCES = np.exp(-(_SCORES**2) / 2) / np.exp(-(_SCORES**2) / 2).sum()
# A curve is continued in a straight line this far, in ln load, beyond its last points.
_FAR = 50.0


@dataclass(frozen=True, eq=False)
class Patients:
    """The design load of each kind of patient, with the share of patients of that kind.

    ``scatter`` is the standard deviation of the log load within a kind.
    """

    loads: Floats
    shares: Floats = field(default_factory=lambda: np.ones(1))
    scatter: float = 0.0

    def share_above(self, loads: Floats, with_scatter: bool = True) -> Floats:
        """The share of patients whose load is above each of these."""
        from scipy.special import ndtr

        excess = np.log(self.loads / loads[:, None])
        above = ndtr(excess / self.scatter) if self.scatter and with_scatter else excess > 1e-9
        return np.asarray(above @ self.shares)

    def least_risk_at(self, loads: Floats, risk: float) -> Floats:
        """The lowest that the risk at each load can be, if the patients' is ``risk``.

        That is where every patient above the load has a fracture. It needs no model.
        """
        above = self.share_above(loads)
        below = np.maximum(self.shares.sum() - above, 1e-300)
        return np.asarray(np.clip(risk - above, 0.0, below) / below)


@dataclass(frozen=True, eq=False)
class Response:
    """One mode's log hazard at rising log loads, as (draws, points), with no plateau.

    The rest are (draws,): the log load above which overload adds no stress, and the standard
    deviation of the log strength between articles, beyond what the curve holds.
    """

    log_load: Floats
    log_hazard: Floats
    log_plateau: Floats
    article_scatter: Floats
    _averaged: dict[bytes, "Response"] = field(default_factory=dict, init=False, repr=False)

    def risk_at(self, loads: Floats, patients: Patients, limit: float) -> Floats:
        """(draws, loads), with each draw's strength set so that the patients' risk is ``limit``."""
        design = np.log(patients.loads[0])
        offsets = np.log(patients.loads) - design
        in_service = self._average(offsets, patients.shares, patients.scatter)
        on_bench = self._average(np.zeros(1), np.ones(1), 0.0)
        target = np.full((len(self.log_load), 1), np.log(-np.log1p(-limit)))
        failing = interpolated(target, in_service.log_hazard, in_service.log_load)
        plateau = self.log_plateau[:, None]
        overload = np.minimum(np.log(loads), plateau) - np.minimum(design, plateau)
        return _risk(interpolated(failing + overload, on_bench.log_load, on_bench.log_hazard))

    def _average(self, offsets: Floats, shares: Floats, scatter: float) -> "Response":
        """Over the articles and these patients. It holds at any design load, so is kept."""
        key = np.round([*offsets, *shares, scatter], 9).tobytes()
        if key not in self._averaged:
            spread = np.hypot(scatter, self.article_scatter)[:, None]
            middle = self.log_load[:, np.abs(np.median(self.log_hazard, axis=0)).argmin(), None]
            around = np.linspace(
                -offsets.max() - 7 * spread, 3 * spread - offsets.min(), 30, axis=1
            )
            grid = np.sort(np.hstack([self.log_load, middle + around[..., 0]]), axis=1)
            risk = np.zeros(grid.shape)
            for offset, share in zip(offsets, shares, strict=True):
                loads = grid[..., None] + offset + spread[..., None] * _SCORES
                risk += (
                    share * _risk(interpolated(loads, self.log_load, self.log_hazard)) @ _CHANCES
                )
            log_hazard = np.log(-np.log1p(-np.clip(risk, 1e-300, 1 - 1e-12)))
            self._averaged[key] = Response(grid, log_hazard, self.log_plateau, self.article_scatter)
        return self._averaged[key]


def interpolated(at: Floats, x: Floats, y: Floats) -> Floats:
    """Each row of ``at`` on that row's rising curve, which is continued in a straight line."""
    ramp = 1e-9 * np.arange(x.shape[1])
    x, y = (np.maximum.accumulate(each, axis=1) + ramp for each in (x, y))
    first, last = (
        np.minimum((y[:, [b]] - y[:, [a]]) / (x[:, [b]] - x[:, [a]]), 1e3)
        for a, b in ((0, 1), (-2, -1))
    )
    x = np.hstack([x[:, :1] - _FAR, x, x[:, -1:] + _FAR])
    y = np.hstack([y[:, :1] - _FAR * first, y, y[:, -1:] + _FAR * last])
    return np.array([np.interp(*row) for row in zip(at, x, y, strict=True)])


def _risk(log_hazard: Floats) -> Floats:
    return np.asarray(-np.expm1(-np.exp(np.minimum(log_hazard, 50.0))))
