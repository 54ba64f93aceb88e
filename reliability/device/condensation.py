"""A field of any size as a few hundred points that carry the same risk.

Points are first merged into fine cells. Those are then grouped, more coarsely the further they lie
below the peak, and each group is replaced by the two-point Gauss rule of its sizes in ln amplitude.
Nothing here depends on the order of the points or on how they are split.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial, reduce
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.device.coupon_conditions import CouponConditions
from nitinol.reliability.device.device import LoadCase
from nitinol.reliability.device.gauss_pairs import gauss_pairs
from nitinol.reliability.device.hazards import Exposure
from nitinol.reliability.errors import InputError
from nitinol.reliability.inference.operations import Array
from nitinol.reliability.inference.scores import error_of, normal_scores, untested_effect_in
from nitinol.reliability.life.conditions import CONDITIONS
from nitinol.reliability.life.prediction import Prediction
from nitinol.reliability.life.untested import Departure

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
# Amplitudes further below the peak than this, in logs, are raised to it: 1/3000 of the peak.
_DEEPEST = 8.0
_FINE_CELL, _CELL = 2e-4, 2e-3
# Along each condition, and at most so many times that in all where there are two.
_BINS, _EDGE_BINS, _MOST_BINS, _NARROWEST_SPAN = 80, 640, 2, 0.01
_SAMPLED_POINTS, _USUAL_SLOPE, _SINGLED_OUT = 2000, 10.0, 3.0
_LARGEST_DENSE_KEY = 4_000_000
_VALUES_AT_ONCE = 200_000


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Log amplitudes (points, fields), sizes, and the ``conditions`` that bear on the life.

    Those are the mean strain and the pre-strain, by name and each in the amplitudes' shape.

    Each block has a log rate and a log scale. It has a field of its own, unless there is only one.
    ``sources`` number those fields within the device, since each has its own uncertainties. With
    ``again_by_draw``, the points are paired once more when each draw has shifted them.
    """

    log_load: Floats
    conditions: Mapping[str, Floats]
    size: Floats
    log_rates: Floats
    log_scales: Floats
    sources: tuple[int, ...] = (0,)
    again_by_draw: bool = False

    @staticmethod
    def of_points(
        case: LoadCase, known: CouponConditions, sources: tuple[int, ...] = (0,)
    ) -> "Spectrum":
        """Every point as it is. Without sizes, each counts as one."""
        size = np.ones(len(case.field)) if case.field.size is None else case.field.size
        fields = [block.field for block in case.blocks]
        fields = fields[:1] if all(field is case.field for field in fields) else fields
        load = np.stack([field.amplitude for field in fields], axis=1)
        peak = load.max(initial=0.0, where=size[:, None] > 0)
        if not peak > 0:
            problem = "No point of the field has both a size and an amplitude above zero."
            raise InputError(problem, "Check the export.", file=case.field.source or None)
        np.log(np.clip(load, peak * np.exp(-_DEEPEST), peak, out=load), out=load)
        conditions = {
            name: np.stack([known.at(name, field) for field in fields], axis=1)
            for name in (condition.name for condition in CONDITIONS)
            if any(known.matters(name, field) for field in fields)
        }
        rates, scales = np.log([(block.rate, block.scale) for block in case.blocks]).T
        return Spectrum(load, conditions, size, rates, scales, sources[: len(fields)])

    @property
    def one_field(self) -> bool:
        return bool(self.log_load.shape[1] == 1)

    def only(self, blocks: Sequence[int]) -> "Spectrum":
        """The same points under some of the blocks."""
        columns = [0] if self.one_field else list(blocks)
        columns = columns[:1] if len({self.sources[c] for c in columns}) == 1 else columns
        return replace(
            self,
            log_load=self.log_load[:, columns],
            conditions={name: values[:, columns] for name, values in self.conditions.items()},
            log_rates=self.log_rates[list(blocks)],
            log_scales=self.log_scales[list(blocks)],
            sources=tuple(self.sources[column] for column in columns),
            again_by_draw=bool(self.conditions) and len(columns) == 1,
        )

    def rows(self, known: CouponConditions) -> Floats:
        """(points, fields, 2): each point's mean strain and pre-strain."""
        flat = {name: values.ravel() for name, values in self.conditions.items()}
        return known.rows(flat, self.log_load.size).reshape(*self.log_load.shape, 2)

    def cells(self) -> tuple["Spectrum", Indices]:
        """Nearly equal points merged at their centroid, and the cell of each point."""
        width = _FINE_CELL if not self.conditions and self.one_field else _CELL
        keys = [((column.max() - column) / width).astype(np.intp) for column in self.log_load.T]
        keys += [_bin(column, _BINS) for each in self.conditions.values() for column in each.T]
        cell = _compact(keys[0])
        for key in keys[1:]:
            cell = _compact(cell * (key.max() + 1) + key)
        return self._centroids(cell), cell

    def condensed(self) -> "Spectrum":
        points = self if self.size.min() > 0 else self._select(np.flatnonzero(self.size))
        if not self.one_field:
            return points.cells()[0]._sampled()
        if not points.conditions:
            return points.cells()[0]._paired()
        # With a low size exponent the highest point can decide alone, and the
        # curves decide which that is. So the upper edge of the cloud is kept as it is.
        column = points._bins(_EDGE_BINS)
        tops = np.full(column.max() + 1, -np.inf)
        np.maximum.at(tops, column, points.log_load[:, 0])
        on_edge = points.log_load[:, 0] == tops[column]
        parts = [points._select(np.flatnonzero(on_edge))._centroids(column[on_edge])]
        if not on_edge.all():
            cells = points._select(np.flatnonzero(~on_edge)).cells()[0]
            bins = cells._bins(_BINS)
            parts += [cells._select(np.flatnonzero(bins == b))._paired() for b in np.unique(bins)]
        return replace(
            self,
            log_load=np.concatenate([part.log_load for part in parts]),
            size=np.concatenate([part.size for part in parts]),
            conditions={
                n: np.concatenate([p.conditions[n] for p in parts]) for n in self.conditions
            },
            again_by_draw=True,
        )

    def exposures(
        self,
        prediction: Prediction,
        known: CouponConditions,
        peak: bool = False,
        field_error: float = 0.0,
        typical: bool = False,
    ) -> list[Exposure]:
        """Each mode's equivalent amplitudes in each draw.

        With ``peak``, of the worst point alone, where one field makes it plain which that is.
        ``field_error`` is applied only if there are several fields: one alone is merely scaled.
        """

        def scores(unknown: Callable[[int], int]) -> Floats:
            own = np.hstack([normal_scores(prediction.draws, unknown(s)) for s in self.sources])
            return own if self.one_field else np.tile(own, len(self.size))

        errors = field_error * scores(error_of) if field_error and not self.one_field else 0.0
        count = len(prediction.model.causes)
        if not self.conditions:
            return [self._exposure(np.atleast_2d(errors), peak)] * count
        departure = _departure(self, known)
        score = np.zeros((len(prediction.draws), 1)) if typical else scores(untested_effect_in)

        def factor(late: bool) -> Array:
            return departure.log_factor(partial(prediction.curve, late=late), score) + errors

        if not prediction.departs:
            return [self._exposure(np.atleast_2d(factor(False)), peak)] * count
        return [self._exposure(prediction.in_mode(mode, factor), peak) for mode in range(count)]

    def _exposure(self, shift: Floats, peak: bool) -> Exposure:
        log_load = (self.log_load.ravel() + shift).reshape(-1, *self.log_load.shape)
        if peak and self.one_field:
            return Exposure(log_load.max(axis=1, keepdims=True) + self.log_scales, np.ones((1, 1)))
        if not self.again_by_draw:
            return Exposure(log_load + self.log_scales, self.size[None])
        parts = np.array_split(log_load[..., 0], min(len(shift), 1 + shift.size // _VALUES_AT_ONCE))
        pairs = [gauss_pairs(part, self.size)[:2] for part in parts]
        width = max(lead.shape[1] for lead, _ in pairs)
        lead = np.concatenate([_padded(lead, width, "edge") for lead, _ in pairs])
        size = np.concatenate([_padded(size, width, "constant") for _, size in pairs])
        return Exposure(lead[..., None] + self.log_scales, size)

    def _bins(self, count: int) -> Indices:
        """Each point's bin of like conditions. They widen until few enough are filled."""
        most = _MOST_BINS * (count + 1)
        while True:
            keys = [_bin(values[:, 0], count) for values in self.conditions.values()]
            bins = _compact(reduce(lambda a, b: a * (count + 1) + b, keys))
            if bins.max() < most:
                return bins
            count = count * 3 // 4

    def _centroids(self, cell: Indices) -> "Spectrum":
        weights = self.size if self.size.min() > 0 else np.maximum(self.size, 1e-200)
        size = np.asarray(np.bincount(cell, weights), dtype=float)

        def averages(columns: Floats) -> Floats:
            return np.stack([np.bincount(cell, weights * c) / size for c in columns.T], axis=1)

        conditions = {name: averages(values) for name, values in self.conditions.items()}
        return replace(self, log_load=averages(self.log_load), conditions=conditions, size=size)

    def _select(self, rows: Indices, size: Floats | None = None) -> "Spectrum":
        conditions = {name: values[rows] for name, values in self.conditions.items()}
        size = self.size[rows] if size is None else size
        return replace(self, log_load=self.log_load[rows], conditions=conditions, size=size)

    def _paired(self) -> "Spectrum":
        carried = [values[:, 0] for values in self.conditions.values()]
        lead, size, *means = (a[0] for a in gauss_pairs(self.log_load.T, self.size, *carried))
        conditions = {n: m[size > 0, None] for n, m in zip(self.conditions, means, strict=True)}
        return replace(
            self, log_load=lead[size > 0, None], conditions=conditions, size=size[size > 0]
        )

    def _sampled(self) -> "Spectrum":
        """Unrelated fields have no common order. Keep as many points from each tenfold of size."""
        if len(self.size) <= _SAMPLED_POINTS:
            return self
        # Any usual slope ranks the points much as their Miner sums do.
        damage = np.logaddexp.reduce(
            _USUAL_SLOPE * (self.log_load + self.log_scales) + self.log_rates, 1
        )
        above = np.empty((len(self.size), len(self.log_rates) + 1))
        for block, column in enumerate([damage, *self.log_load.T]):
            order = np.argsort(-column, kind="stable")
            above[order, block] = np.cumsum(self.size[order])
        merit = self.size / above.min(axis=1)
        chance = np.minimum(merit * _SAMPLED_POINTS / merit.sum(), 1.0)
        # A point is ranked by its damage, unless one block's amplitude singles it out.
        lead = (above * [1.0, *[_SINGLED_OUT] * len(self.log_rates)]).argmin(axis=1)
        order = np.lexsort((above[np.arange(len(lead)), lead], lead, chance == 1))
        rows = order[np.diff(np.floor(np.cumsum(chance[order]) + 0.5), prepend=0.0) > 0]
        return self._select(rows, self.size[rows] / chance[rows])


@lru_cache(maxsize=8)
def _departure(spectrum: Spectrum, known: CouponConditions) -> Departure:
    return known.tested.departure(spectrum.rows(known).reshape(-1, 2))


def _bin(values: Floats, count: int) -> Indices:
    width = max(float(np.ptp(values)), _NARROWEST_SPAN) / count
    return np.asarray((values - values.min()) / width, dtype=np.intp)


def _compact(key: Indices) -> Indices:
    """Each key's rank among the distinct keys."""
    if key.max() > _LARGEST_DENSE_KEY:
        return np.unique(key, return_inverse=True)[1]
    return np.asarray((np.cumsum(np.bincount(key) > 0) - 1)[key])


def _padded(values: Floats, width: int, mode: Literal["edge", "constant"]) -> Floats:
    return np.pad(values, [(0, 0), (0, width - values.shape[1])], mode)
