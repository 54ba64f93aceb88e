"""What each mode does to the points of one device, under one or several load blocks."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.device.tabulation import Curve, tabulated
from nitinol.reliability.inference.roots import crossing
from nitinol.reliability.life.modes import Gated, Line, Mode
from nitinol.reliability.life.prediction import Prediction

Floats = NDArray[np.float64]
# A block's life over its count, in logs. Beyond the last, its Miner fraction is negligible.
_LIFE_RATIOS = np.array([0, 0.12, 0.25, 0.45, 0.7, 1.0, 1.4, 2.0, 2.8, 4.0, 5.5, 8.0, 14.0])
_TINY = 1e-300
_NOTHING = 750.0


def log_hazard(mode: Mode, log_life: Floats) -> Floats:
    """ln(−ln S), which stays smooth where S rounds to 1."""
    hazard = -mode.log_survival(log_life)
    logs: Floats = np.log(np.maximum(hazard, _TINY))
    if hazard.min() > 1e-9:
        return logs
    logs = np.where(hazard > 1e-9, logs, mode.log_cdf(log_life))
    # A light tail reaches logs of −1e17, which would swamp a spline. All such hazards are zero.
    return np.where(
        logs < -_NOTHING, -_NOTHING * (1 + np.log(np.abs(logs) / _NOTHING + _TINY)), logs
    )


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

    @cached_property
    def order(self) -> NDArray[np.intp]:
        """All the ranked blocks of all the points, by falling amplitude."""
        return np.argsort(-self.ranked.reshape(len(self.ranked), -1), axis=1, kind="stable")

    @cached_property
    def in_order(self) -> bool:
        return bool((self.order == np.arange(self.order.shape[1])).all())

    def ordered(self, values: Floats) -> Floats:
        flat = values.reshape(len(values), -1)
        return flat if self.in_order else np.take_along_axis(flat, self.order, axis=1)


@dataclass(frozen=True, eq=False)
class Damage:
    """One mode's hazard at each point, for a coupon's size, with a threshold of the point's own.

    A gated mode also has, for each ranked block, the share of thresholds below its amplitude, and
    the hazard that the block adds to those above it.
    """

    exposure: Exposure
    hazard: Floats
    opened: Floats | None = None
    added: Floats | None = None

    def failure(self, weight: Floats) -> Floats:
        """F (2, draws) of points with these sizes in coupons: thresholds independent, shared."""
        independent = -np.expm1(-np.sum(weight * self.hazard, axis=1))
        if self.opened is None:
            return np.stack([independent, independent])
        chances, steps = self._thresholds(weight)
        return np.stack([independent, -np.sum(chances * np.expm1(-steps.cumsum(axis=1)), axis=1)])

    def shares(self, weight: Floats, shared: NDArray[np.bool_]) -> Floats:
        """Each point's share (draws, points), with a shared threshold in the draws so marked."""
        parts = weight * self.hazard
        if self.opened is not None:
            chances, steps = self._thresholds(weight)
            totals = np.maximum(steps.cumsum(axis=1), _TINY)
            # At each threshold the points above it share the fractures by their hazards.
            worth = np.cumsum((-chances * np.expm1(-totals) / totals)[:, ::-1], axis=1)[:, ::-1]
            flat = np.take_along_axis(steps * worth, np.argsort(self.exposure.order), axis=1)
            parts = np.where(shared[:, None], flat.reshape(self.opened.shape).sum(axis=2), parts)
        return np.asarray(parts / np.maximum(parts.sum(axis=1, keepdims=True), _TINY))

    def _thresholds(self, weight: Floats) -> tuple[Floats, Floats]:
        """Going down the amplitudes: the chance of a threshold just below each, and its hazard."""
        assert self.opened is not None
        assert self.added is not None
        chances = -np.diff(self.exposure.ordered(self.opened), axis=1, append=0.0)
        return np.maximum(chances, 0.0), self.exposure.ordered(weight[..., None] * self.added)


@dataclass(frozen=True, eq=False)
class ModeHazard:
    """One mode over a batch of draws, with each block's log cycles.

    Given a ``span`` of log loads it is tabulated over that, and otherwise evaluated directly.
    """

    prediction: Prediction
    index: int
    log_cycles: Floats
    span: tuple[float, float] | None = None

    def damage(self, exposure: Exposure, shift: float | Floats = 0.0) -> Damage:
        """With every log load raised by ``shift``, which may be (draws, 1, 1)."""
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
            return Damage(exposure, cumulative[..., -1])
        odds = np.exp(np.clip(_at(self._log_odds, log_load), -700, 700))
        opened, closed = odds / (1 + odds), 1 / (1 + odds[..., 0])
        chances = opened if opened.shape[2] == 1 else -np.diff(opened, axis=2, append=0.0)
        failed = -np.sum(chances * np.expm1(-cumulative), axis=2)
        hazard = -np.log1p(-np.minimum(failed, 0.5))
        if (likely := failed > 0.5).any():
            spared = np.sum(chances[likely] * np.exp(-cumulative[likely]), axis=1)
            hazard[likely] = -np.log(closed[likely] + np.maximum(spared, 0.0))
        added = cumulative if opened.shape[2] == 1 else np.diff(cumulative, axis=2, prepend=0.0)
        return Damage(exposure, hazard, opened, added)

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
