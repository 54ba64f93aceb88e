"""A field of any size as a few hundred points that carry the same risk.

Points are first merged into fine cells. Those are then grouped, more coarsely the further they lie
below the peak, and each group is replaced by the two-point Gauss rule of its sizes in ln amplitude.
Nothing here depends on the order of the points or on how they are split.
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.device.device import LoadCase
from nitinol.reliability.device.gauss_pairs import gauss_pairs
from nitinol.reliability.device.hazards import Exposure
from nitinol.reliability.errors import InputError
from nitinol.reliability.life.prediction import Prediction

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
# Amplitudes further below the peak than this, in logs, are raised to it: 1/3000 of the peak.
_DEEPEST = 8.0
_FINE_CELL, _CELL = 2e-4, 2e-3
_MEAN_BINS, _EDGE_BINS, _NARROWEST_MEANS = 80, 640, 0.01
_SAMPLED_POINTS, _USUAL_SLOPE, _SINGLED_OUT = 2000, 10.0, 3.0
_LARGEST_DENSE_KEY = 4_000_000
_VALUES_AT_ONCE = 200_000


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Log amplitudes and mean strains (points, fields), and sizes.

    Each block has a log rate and a log scale. It has a field of its own, unless there is only one.
    With ``again_by_draw``, the points are paired once more when each draw has shifted them.
    """

    log_load: Floats
    mean: Floats | None
    size: Floats
    log_rates: Floats
    log_scales: Floats
    again_by_draw: bool = False

    @staticmethod
    def of_points(case: LoadCase, with_mean: bool) -> "Spectrum":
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
        means = [field.mean_strain for field in fields]
        mean = None
        if with_mean and any(m is not None for m in means):
            mean = np.stack([np.zeros(len(size)) if m is None else m for m in means], axis=1)
        rates, scales = np.log([(block.rate, block.scale) for block in case.blocks]).T
        return Spectrum(load, mean, size, rates, scales)

    @property
    def one_field(self) -> bool:
        return bool(self.log_load.shape[1] == 1)

    def cells(self) -> tuple["Spectrum", Indices]:
        """Nearly equal points merged at their centroid, and the cell of each point."""
        width = _FINE_CELL if self.mean is None and self.one_field else _CELL
        keys = [((column.max() - column) / width).astype(np.intp) for column in self.log_load.T]
        keys += [] if self.mean is None else [_mean_bin(column) for column in self.mean.T]
        cell = _compact(keys[0])
        for key in keys[1:]:
            cell = _compact(cell * (key.max() + 1) + key)
        return self._centroids(cell), cell

    def condensed(self) -> "Spectrum":
        points = self if self.size.min() > 0 else self._select(np.flatnonzero(self.size))
        if not self.one_field:
            return points.cells()[0]._sampled()
        if points.mean is None:
            return points.cells()[0]._paired()
        # With one threshold per device the highest point can decide alone, and the mean-strain
        # curve decides which that is. So the upper edge of the cloud is kept as it is.
        column = _compact(_mean_bin(points.mean[:, 0], _EDGE_BINS))
        tops = np.full(column.max() + 1, -np.inf)
        np.maximum.at(tops, column, points.log_load[:, 0])
        on_edge = points.log_load[:, 0] == tops[column]
        parts = [points._select(np.flatnonzero(on_edge))._centroids(column[on_edge])]
        if not on_edge.all():
            cells = points._select(np.flatnonzero(~on_edge)).cells()[0]
            bins = _mean_bin(cells._means)
            parts += [cells._select(np.flatnonzero(bins == b))._paired() for b in np.unique(bins)]
        joined = {
            n: np.concatenate([getattr(p, n) for p in parts]) for n in ("log_load", "mean", "size")
        }
        return replace(self, **joined, again_by_draw=True)

    def exposure(self, prediction: Prediction) -> Exposure:
        """The equivalent amplitudes in each draw."""
        if self.mean is None:
            return Exposure(self.log_load[None] + self.log_scales, self.size[None])
        shift = np.atleast_2d(prediction.log_equivalent_factor(self.mean.ravel()))
        log_load = (self.log_load.ravel() + shift).reshape(-1, *self.log_load.shape)
        if not self.again_by_draw:
            return Exposure(log_load + self.log_scales, self.size[None])
        parts = np.array_split(log_load[..., 0], min(len(shift), 1 + shift.size // _VALUES_AT_ONCE))
        pairs = [gauss_pairs(part, self.size)[:2] for part in parts]
        width = max(lead.shape[1] for lead, _ in pairs)
        lead = np.concatenate([_padded(lead, width, "edge") for lead, _ in pairs])
        size = np.concatenate([_padded(size, width, "constant") for _, size in pairs])
        return Exposure(lead[..., None] + self.log_scales, size)

    def peak(self, prediction: Prediction) -> Exposure:
        """The worst point alone, where one field makes it plain which that is."""
        every = replace(self, again_by_draw=False).exposure(prediction)
        if not self.one_field:
            return every
        return Exposure(every.log_load.max(axis=1, keepdims=True), np.ones((1, 1)))

    @property
    def _means(self) -> Floats:
        return np.zeros(len(self.size)) if self.mean is None else self.mean[:, 0]

    def _centroids(self, cell: Indices) -> "Spectrum":
        weights = self.size if self.size.min() > 0 else np.maximum(self.size, 1e-200)
        size = np.asarray(np.bincount(cell, weights), dtype=float)

        def averages(columns: Floats) -> Floats:
            return np.stack([np.bincount(cell, weights * c) / size for c in columns.T], axis=1)

        mean = None if self.mean is None else averages(self.mean)
        return replace(self, log_load=averages(self.log_load), mean=mean, size=size)

    def _select(self, rows: Indices, size: Floats | None = None) -> "Spectrum":
        mean = None if self.mean is None else self.mean[rows]
        size = self.size[rows] if size is None else size
        return replace(self, log_load=self.log_load[rows], mean=mean, size=size)

    def _paired(self) -> "Spectrum":
        lead, size, mean = (a[0] for a in gauss_pairs(self.log_load.T, self.size, self._means))
        means = None if self.mean is None else mean[size > 0, None]
        return replace(self, log_load=lead[size > 0, None], mean=means, size=size[size > 0])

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


def _mean_bin(mean: Floats, count: int = _MEAN_BINS) -> Indices:
    width = max(float(np.ptp(mean)), _NARROWEST_MEANS) / count
    return np.asarray((mean - mean.min()) / width, dtype=np.intp)


def _compact(key: Indices) -> Indices:
    """Each key's rank among the distinct keys."""
    if key.max() > _LARGEST_DENSE_KEY:
        return np.unique(key, return_inverse=True)[1]
    return np.asarray((np.cumsum(np.bincount(key) > 0) - 1)[key])


def _padded(values: Floats, width: int, mode: Literal["edge", "constant"]) -> Floats:
    return np.pad(values, [(0, 0), (0, width - values.shape[1])], mode)
