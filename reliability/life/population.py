"""Which parts are meant: of a tested lot, of one new lot, or of production over all lots."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.inference.draws import Group
from nitinol.reliability.inference.operations import Array
from nitinol.reliability.inference.problem import scatter_name
from nitinol.reliability.inference.values import effect_name
from nitinol.reliability.life.fitted import LifeFit
from nitinol.reliability.life.prediction import Prediction

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
# "coarse" integrates over three lots only, which is enough for a test of a few devices.
Lots = Literal["drawn", "integrated", "coarse"]
# Standard scores for the parameter that moves a mode most, which must reach the weakest lots.
_STRONGEST = np.arange(-5.6, 5.7, 0.7)
_SLIGHT_MOVE = 0.7
_PROBED_LOG_LOADS = np.log(np.geomspace(1e-4, 1e4, 200))
_PROBED_LOG_LIVES = np.log([1e4, 1e8])
_PROBED_DRAWS = 8


@dataclass(frozen=True, eq=False)
class Population:
    """A posterior's draws, or the ``chosen`` ones, for new groups unless ``group`` names them."""

    posterior: LifeFit
    group: Group = None
    lots: Lots = "drawn"
    chosen: Indices | None = field(default=None, repr=False)

    @property
    def draws(self) -> Indices:
        return np.arange(len(self.posterior.draws)) if self.chosen is None else self.chosen

    def thinned(self, count: int) -> "Population":
        """At least this many evenly spread draws, if there are so many."""
        return replace(self, chosen=self.draws[:: max(1, len(self.draws) // count)])

    @cached_property
    def new_factors(self) -> list[int]:
        """The grouping columns in which the device is from a group that was not tested."""
        draws = self.posterior.draws
        levels = zip(draws.levels_of(self.group), draws.groups.values(), strict=True)
        return [factor for factor, (level, known) in enumerate(levels) if level[0] == len(known)]

    @property
    def integrates(self) -> bool:
        return self.lots != "drawn" and bool(self.new_factors)

    def prediction(self, draws: Indices) -> Prediction:
        """For the drawn lot; or, if lots are integrated, for the average one."""
        prediction = self.posterior.prediction(self.group, draws=draws)
        return self._average(prediction) if self.integrates else prediction

    def another_lot(self, drawn: Prediction, rng: np.random.Generator) -> Prediction:
        """The same draws, with fresh effects for every group that was not tested."""
        if not self.new_factors:
            return drawn
        scatters = {name: self._scatter(drawn, name) for name in self._varying(drawn)}
        shifts = {name: s * rng.standard_normal(s.shape) for name, s in scatters.items()}
        return _shifted(self._average(drawn), shifts)

    def shifted_lot(self, prediction: Prediction, score: float) -> Prediction:
        """With every parameter that varies between lots moved by so many standard deviations."""
        names = self._varying(prediction) if self.new_factors else []
        return _shifted(prediction, {n: score * self._scatter(prediction, n) for n in names})

    def over_lots(
        self, prediction: Prediction, mode: int, log_cycles: Floats
    ) -> Iterator[tuple[float, Prediction]]:
        """Weights and lots, by quadrature over the parameters on which one mode depends.

        Given the load, the modes' survivals are independent, so each is averaged on its own.
        """
        if not self.integrates:
            yield 1.0, prediction
            return
        if self.lots == "coarse":
            for score, weight in zip(*np.polynomial.hermite_e.hermegauss(3), strict=True):
                yield weight / math.sqrt(2 * math.pi), self.shifted_lot(prediction, score)
            return
        anywhere, here = self._moves(mode, _PROBED_LOG_LIVES), self._moves(mode, log_cycles)
        names = sorted((name for name in here if anywhere[name] > 0), key=lambda name: -here[name])
        scatters = [self._scatter(prediction, name) for name in names]
        rules = [(_STRONGEST, np.exp(-(_STRONGEST**2) / 2))] + [
            np.polynomial.hermite_e.hermegauss(3 if here[name] < _SLIGHT_MOVE else 9)
            for name in names[1:]
        ]
        for node in product(*(zip(z, w / w.sum(), strict=True) for z, w in rules)):
            shifts = {n: z * s for n, s, (z, _) in zip(names, scatters, node, strict=False)}
            yield float(np.prod([weight for _, weight in node])), _shifted(prediction, shifts)

    def _average(self, drawn: Prediction) -> Prediction:
        sampled = drawn.values.sampled
        shifts = {
            name: -sum(sampled[effect_name(name, f)][:, -1:] for f in self.new_factors)
            for name in self._varying(drawn)
        }
        return _shifted(drawn, shifts)

    def _varying(self, prediction: Prediction) -> list[str]:
        return [
            name for name in prediction.model.varying if effect_name(name, 0) in prediction.values
        ]

    def _scatter(self, prediction: Prediction, name: str) -> Floats:
        variances = (prediction.values[scatter_name(name, f)] ** 2 for f in self.new_factors)
        return np.asarray(np.sqrt(sum(variances)))

    def _moves(self, mode: int, log_lives: Floats) -> dict[str, float]:
        """How far one standard deviation of each varying parameter can move a mode's ln F."""
        average = self.prediction(replace(self, chosen=None).thinned(_PROBED_DRAWS).draws)

        def log_cdfs(shifts: dict[str, Floats]) -> Floats:
            life = average.model.life(_shifted(average, shifts).values, _PROBED_LOG_LOADS).modes[
                mode
            ]
            return np.hstack([life.log_cdf(np.array([n])) for n in log_lives]).clip(-20, 0)

        base = log_cdfs({})
        return {
            name: float(np.abs(log_cdfs({name: self._scatter(average, name)}) - base).max(1).mean())
            for name in self._varying(average)
        }


def _shifted(prediction: Prediction, shifts: Mapping[str, Array]) -> Prediction:
    values = prediction.values
    moved = {name: values.sampled[name] + shift for name, shift in shifts.items()}
    return replace(prediction, values=values.given(moved))
