"""Groups of points, each replaced by two that keep three moments of its log amplitude."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
# A group spans 0.25 × (0.03 + depth) in ln amplitude, or a growth in cumulative size of e^0.7.
_WIDENING, _SHALLOW, _GROWTH = 0.25, 0.03, 0.7


def gauss_pairs(log_load: Floats, size: Floats, *carried: Floats) -> tuple[Floats, ...]:
    """For each row of log loads: falling log loads, their sizes, and the means of ``carried``."""
    order = np.argsort(-log_load, axis=1)
    load, weight = np.take_along_axis(log_load, order, axis=1), size[order]
    grade = np.log(_SHALLOW + load[:, :1] - load) / _WIDENING + np.log(weight.cumsum(1)) / _GROWTH
    level = np.ceil(grade - grade[:, :1])
    group = np.cumsum(np.diff(level, axis=1, prepend=0.0) > 0, axis=1)
    shape = (len(load), int(group.max()) + 1)
    group = (group + shape[1] * np.arange(shape[0])[:, None]).ravel()

    def total(values: Floats) -> Floats:
        sums = np.bincount(group, values.ravel(), shape[0] * shape[1])
        return np.asarray(sums, dtype=float).reshape(shape)

    mass = total(weight)
    filled = np.where(mass > 0, mass, 1.0)
    centre = np.where(mass > 0, total(weight * load) / filled, load[:, -1:])
    offset = load - centre.ravel()[group].reshape(load.shape)
    squares = weight * offset * offset
    variance = total(squares) / filled + 1e-24
    lean = total(squares * offset) / filled / variance / 2
    reach = np.sqrt(lean**2 + variance)
    upper = np.where(reach > 1e-9, np.clip((1 - lean / reach) / 2, 0.0, 1.0), 1.0)
    loads = np.stack([centre + lean + reach, centre + lean - reach], axis=2)
    sizes = np.stack([mass * upper, mass * (1 - upper)], axis=2)
    means = (np.repeat(total(weight * each[order]) / filled, 2, axis=1) for each in carried)
    return loads.reshape(len(load), -1), sizes.reshape(len(load), -1), *means
