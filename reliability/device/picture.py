"""The points with which to draw a part of any size, and where its risk gathers."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.fields.field import Field
from nitinol.reliability.device.attribution import Attribution
from nitinol.reliability.device.device import Device

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
# Colours span so many powers of ten below the largest share.
DECADES = 6
_MOST_POINTS, _WORST_POINTS, _MOST_HOT_SPOTS = 12_000, 1000, 5
# A hot spot takes in the points within this share of the part's size, and is marked if it carries
# this share of the risk.
_SPOT_REACH, _LEAST_SPOT = 0.06, 0.03


@dataclass(frozen=True)
class HotSpot:
    """``share`` is that of the points around the worst one, whose name and place are given."""

    point: str
    place: list[float]
    amplitude: float
    share: float


@dataclass(frozen=True, eq=False)
class Picture:
    """``places`` (points, 3) and the log10 of their shares of the risk, the smallest first."""

    places: Floats
    log_shares: Floats
    hot_spots: list[HotSpot]

    @staticmethod
    def of(device: Device, shares: Attribution) -> "Picture | None":
        """Of the field that carries most risk, over its load cases; None without coordinates."""
        case = device.cases[int(np.argmax(shares.cases))]
        if (places := case.field.coordinates) is None:
            return None
        pairs = zip(device.cases, shares.points, strict=True)
        share = np.sum([each for other, each in pairs if other.field is case.field], axis=0)
        shown, top = _shown(case.field, share), max(float(share.max()), 1e-290)
        logs = np.log10(np.maximum(share[shown], top * 10.0**-DECADES))
        amplitudes = device.scale * case.amplitudes()
        return Picture(places[shown], logs, _hot_spots(case.field, places, share, amplitudes))


def _shown(field: Field, share: Floats) -> Indices:
    """Enough points to show the part's shape, and those that carry most risk."""
    worst = np.argpartition(-share, min(_WORST_POINTS, len(share) - 1))[:_WORST_POINTS]
    shown = np.union1d(_outline(field), worst)
    return shown[np.argsort(share[shown], kind="stable")]


@lru_cache(maxsize=2)
def _outline(field: Field) -> Indices:
    """The most loaded point in each cell of the finest grid that leaves few enough."""
    assert field.coordinates is not None
    places, order = (
        field.coordinates - field.coordinates.min(axis=0),
        np.argsort(-field.amplitude, kind="stable"),
    )
    size, cells = float(places.max()) or 1.0, 256
    while len(order) > _MOST_POINTS:
        keys = (places[order] * (cells / size)).astype(np.int64) @ (cells + 1) ** np.arange(3)
        order, cells = order[np.sort(np.unique(keys, return_index=True)[1])], cells * 2 // 3
    return order


def _hot_spots(field: Field, places: Floats, share: Floats, amplitudes: Floats) -> list[HotSpot]:
    reach = _SPOT_REACH * float(np.linalg.norm(np.ptp(places, axis=0)))
    left = np.flatnonzero(share >= share.max() * 10.0**-DECADES)
    spots: list[HotSpot] = []
    while len(left) and len(spots) < _MOST_HOT_SPOTS:
        worst = int(left[share[left].argmax()])
        near = np.linalg.norm(places[left] - places[worst], axis=1) <= reach
        if (total := float(share[left[near]].sum())) < _LEAST_SPOT and spots:
            break
        spots.append(
            HotSpot(field.label(worst), places[worst].tolist(), float(amplitudes[worst]), total)
        )
        left = left[~near]
    return sorted(spots, key=lambda spot: -spot.share)
