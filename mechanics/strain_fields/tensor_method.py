"""Alternating and mean values from differences of tensors, which stay right when axes turn."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nitinol.mechanics import tensors
from nitinol.mechanics.quantities import Floats

# Principal values this close, relative to the largest, are equal at the precision of an export.
_TIED = 1e-6


@dataclass(frozen=True)
class AlternatingAndMean:
    """Each point's cycle, in the unit of its path.

    Attributes
    ----------
    amplitude
        The largest magnitude of the alternating tensor's principal values, so never negative.
    mean
        The mean tensor's normal component along the direction of the amplitude.
    alternating_tensor, mean_tensor
        Half the difference and half the sum of the two defining tensors, of shape (..., 6).
    instants
        The indices of the two instants that define the cycle, of shape (..., 2).
    """

    amplitude: Floats
    mean: Floats
    alternating_tensor: Floats
    mean_tensor: Floats
    instants: NDArray[np.int64]


def alternating_and_mean(path: ArrayLike) -> AlternatingAndMean:
    """Reduce cycles of strain or stress to amplitude and mean, by the tensor method.

    The mean is the mean tensor's normal component along the direction of the amplitude. Where
    several directions share that amplitude, it is the most tensile among them.

    Parameters
    ----------
    path
        Tensors of shape (..., instants, 6), with tensor shears and at least two instants.

    Returns
    -------
    AlternatingAndMean
        From the two instants that give each point its largest amplitude.

    Examples
    --------
    A strain that runs from 1 % to 3 % has an amplitude of 1 % about a mean of 2 %.

    >>> cycle = alternating_and_mean([[0.01, 0, 0, 0, 0, 0], [0.03, 0, 0, 0, 0, 0]])
    >>> print(f"{cycle.mean:.4f} ± {cycle.amplitude:.4f}")
    0.0200 ± 0.0100
    """
    cycles = tensors.checked_path("path", path, 2)
    points = cycles.shape[:-2]
    cycles = cycles.reshape(-1, *cycles.shape[-2:])
    pair = _defining_instants(cycles)
    start, end = (cycles[np.arange(len(cycles)), pair[:, side]] for side in (0, 1))
    alternating, middle = (end - start) / 2, (end + start) / 2
    amplitude, mean = _along_largest_principal(alternating, middle)
    return AlternatingAndMean(
        amplitude.reshape(points),
        mean.reshape(points),
        alternating.reshape(*points, 6),
        middle.reshape(*points, 6),
        pair.reshape(*points, 2),
    )


def _defining_instants(cycles: Floats) -> NDArray[np.int64]:
    pair = np.tile(np.array([0, 1], dtype=np.int64), (len(cycles), 1))
    if cycles.shape[1] > 2:
        from nitinol.mechanics.compilation import over_points
        from nitinol.mechanics.strain_fields.pair_kernel import farthest_pair

        over_points(farthest_pair, len(cycles), cycles.shape[1] ** 2, cycles, pair)
    return pair


def _along_largest_principal(alternating: Floats, middle: Floats) -> tuple[Floats, Floats]:
    values, axes = np.linalg.eigh(tensors.to_matrix(alternating))
    amplitude = np.abs(values).max(axis=1)
    turned = np.swapaxes(axes, 1, 2) @ tensors.to_matrix(middle) @ axes
    critical = np.abs(values) >= (1 - _TIED) * amplitude[:, None]
    mean = np.where(critical, np.diagonal(turned, axis1=1, axis2=2), -np.inf).max(axis=1)

    # A repeated principal value has a whole plane of directions: search it.
    same_value = np.abs(values[:, :, None] - values[:, None, :]) <= _TIED * amplitude[:, None, None]
    shared = same_value & critical[:, :, None] & critical[:, None, :]
    repeated = shared.sum(axis=(1, 2)) > critical.sum(axis=1)
    block = np.where(shared[repeated], turned[repeated], 0)
    block += np.eye(3) * (~critical[repeated] * mean[repeated, None])[:, None, :]
    mean[repeated] = np.linalg.eigvalsh(block)[:, -1]
    return amplitude, mean
