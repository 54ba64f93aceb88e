"""What each mode does to the points of one device, under one or several load blocks."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.device.tabulation import Curve, tabulated
from nitinol.reliability.inference.roots import crossing
from nitinol.reliability.life.modes import Gated, Line, Mode
from nitinol.reliability.life.overload import log_hazard
from nitinol.reliability.life.prediction import Prediction

Floats = NDArray[np.float64]
# A block's life over its count, in logs. Beyond the last, its Miner fraction is negligible.
_LIFE_RATIOS = np.array([0, 0.12, 0.25, 0.45, 0.7, 1.0, 1.4, 2.0, 2.8, 4.0, 5.5, 8.0, 14.0])


@dataclass(frozen=True, eq=False)
class Exposure:
    """Log equivalent amplitudes (rows, points, blocks) and sizes (rows, points).

    There is one row, or one for each draw where mean strain makes them differ.
    """

    log_load: Floats
    size: Floats

    @cached_property
    def ranks(self) -> NDArray[np.intp]:
        """Each point's blocks, by falling amplitude."""
        return np.argsort(-self.log_load, axis=2, kind="stable")

    @cached_property
    def ranked(self) -> Floats:
        return np.take_along_axis(self.log_load, self.ranks, axis=2)


@dataclass(frozen=True, eq=False)
class ModeHazard:
    """One mode over a batch of draws, with each block's log cycles.

    Given a ``span`` of log loads it is tabulated over that, and otherwise evaluated directly.
    """

    prediction: Prediction
    index: int
    log_cycles: Floats
    span: tuple[float, float] | None = None

    def at_points(self, exposure: Exposure, shift: float | Floats = 0.0) -> Floats:
        """The hazard (draws, points) that each point would have as a coupon.

        Every log load is raised by ``shift``, which may be (draws, 1, 1).
        """
        log_load = exposure.ranked + shift
        if len(self.log_cycles) > 1 and not self.is_line:
            # Only defects gate such a mode, and they do so at every load alike.
            total = self._equal_rank_miner(exposure.log_load + shift)
            cumulative = np.repeat(
                total[..., None], len(self.log_cycles) if self.gated else 1, axis=2
            )
        else:
            cumulative = self._cumulative(log_load, self.log_cycles[exposure.ranks])
        if not self.gated:
            return cumulative[..., -1]
        odds = np.exp(np.clip(_at(self._log_odds, log_load), -700, 700))
        opened, closed = odds / (1 + odds), 1 / (1 + odds[..., 0])
        chances = opened if opened.shape[2] == 1 else -np.diff(opened, axis=2, append=0.0)
        failed = -np.sum(chances * np.expm1(-cumulative), axis=2)
        hazard = -np.log1p(-np.minimum(failed, 0.5))
        if (likely := failed > 0.5).any():
            spared = np.sum(chances[likely] * np.exp(-cumulative[likely]), axis=1)
            hazard[likely] = -np.log(closed[likely] + np.maximum(spared, 0.0))
        return np.asarray(hazard)

    @cached_property
    def gated(self) -> bool:
        return isinstance(self._mode(np.zeros(1)), Gated)

    @cached_property
    def is_line(self) -> bool:
        """Whether the scatter of ln N is the same at every load."""
        return isinstance(self._ungated(np.zeros(1)), Line)

    def _cumulative(self, log_load: Floats, log_cycles: Floats) -> Floats:
        """The hazard of each point's first block, its first two, and so on, by Miner's rule."""
        if len(self.log_cycles) == 1:
            return np.exp(_at(self._log_hazard, log_load))
        fractions = np.logaddexp.accumulate(log_cycles - _at(self._location, log_load), axis=2)
        unit = replace(self._line(np.zeros(1)), location=0.0)
        return -_at(unit.log_survival, fractions)

    def _equal_rank_miner(self, log_load: Floats) -> Floats:
        """The hazard h at which Σ n/N(h) = 1: each specimen, or inclusion, uses its own lives."""
        logs = np.array(
            [
                [_at(c, log_load[..., [b]])[..., 0] for c in row]
                for b, row in enumerate(self._by_life)
            ]
        )
        rises = np.maximum(np.diff(logs, axis=1), 1e-12)
        low = logs[:, 0].max(axis=0)
        enough = np.searchsorted(_LIFE_RATIOS, np.log(len(logs)))
        high = np.maximum(logs[:, enough].max(axis=0), low)

        def unused(place: Floats) -> Floats:
            passed = np.clip((low + place * (high - low) - logs[:, :-1]) / rises, 0, 1)
            ratios = np.tensordot(np.diff(_LIFE_RATIOS), passed, (0, 1))
            return np.asarray(1 - np.exp(-ratios).sum(axis=0))

        return np.asarray(np.exp(low + crossing(unused, 0.0, 1.0, 5e-4) * (high - low)))

    def _mode(self, log_load: Floats) -> Mode:
        return self.prediction.model.life(self.prediction.values, log_load).modes[self.index]

    def _ungated(self, log_load: Floats) -> Mode:
        mode = self._mode(log_load)
        return mode.mode if isinstance(mode, Gated) else mode

    def _line(self, log_load: Floats) -> Line:
        mode = self._ungated(log_load)
        assert isinstance(mode, Line)
        return mode

    def _curve(self, function: Curve) -> Curve:
        return tabulated(function, *self.span) if self.span else function

    def _hazard_by(self, log_life: float) -> Curve:
        return self._curve(lambda x: log_hazard(self._ungated(x), np.array([log_life])))

    @cached_property
    def _log_hazard(self) -> Curve:
        return self._hazard_by(self.log_cycles[0])

    @cached_property
    def _location(self) -> Curve:
        return self._curve(lambda x: np.asarray(self._line(x).location))

    @cached_property
    def _by_life(self) -> list[list[Curve]]:
        return [[self._hazard_by(count + r) for r in _LIFE_RATIOS] for count in self.log_cycles]

    @cached_property
    def _log_odds(self) -> Curve:
        def log_odds(log_load: Floats) -> Floats:
            mode = self._mode(log_load)
            assert isinstance(mode, Gated)
            return np.asarray(mode.log_open - mode.log_closed + np.zeros_like(log_load))

        return self._curve(log_odds)


def _at(curve: Callable[[Floats], Floats], values: Floats) -> Floats:
    """A curve of (rows, loads), on (rows, points, blocks)."""
    return curve(values.reshape(len(values), -1)).reshape(-1, *values.shape[1:])
