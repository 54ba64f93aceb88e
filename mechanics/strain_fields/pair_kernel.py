"""The two instants of a cycle that lie farthest apart."""

import math

import numpy as np
from numpy.typing import NDArray

from nitinol.mechanics.compilation import compiled
from nitinol.mechanics.quantities import Floats


@compiled
def farthest_pair(first: int, stop: int, path: Floats, pair: NDArray[np.int64]) -> None:
    """Distance is the largest eigenvalue of the difference, in magnitude."""
    d = np.empty(6)
    for point in range(first, stop):
        best = -1.0
        for one in range(path.shape[1]):
            for other in range(one):
                for i in range(6):
                    d[i] = path[point, one, i] - path[point, other, i]
                mean = (d[0] + d[1] + d[2]) / 3
                x, y, z = d[0] - mean, d[1] - mean, d[2] - mean
                j2 = (x * x + y * y + z * z) / 2 + d[3] ** 2 + d[4] ** 2 + d[5] ** 2
                radius = 2 * math.sqrt(j2 / 3)
                if abs(mean) + radius <= best:
                    continue
                distance = abs(mean)
                if radius**3 > 0:
                    j3 = x * y * z + 2 * d[3] * d[4] * d[5]
                    j3 -= x * d[5] ** 2 + y * d[4] ** 2 + z * d[3] ** 2
                    angle = math.acos(min(max(4 * j3 / radius**3, -1.0), 1.0)) / 3
                    distance = max(
                        mean + radius * math.cos(angle),
                        -mean - radius * math.cos(angle + 2 * math.pi / 3),
                    )
                # The margin keeps the earliest of tied pairs, whatever the rounding.
                if distance > best * (1 + 1e-7):
                    best = distance
                    pair[point, 0], pair[point, 1] = other, one
