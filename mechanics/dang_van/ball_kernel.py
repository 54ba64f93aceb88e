"""The smallest ball around a deviatoric path, and the shear about its centre.

The centre is a weighted mean of at most six support points. An active-set method finds them: add
the farthest point, move the weights towards the centre of the sphere through the support, and
drop any point whose weight reaches zero. The weighted spread of the support is a lower bound on
the squared radius, so every answer comes with its own proof.
"""

import math

import numpy as np
from numpy.typing import NDArray

from nitinol.mechanics.compilation import compiled
from nitinol.mechanics.quantities import Flags, Floats

_ROOT_2 = math.sqrt(2.0)
_ROOT_6 = math.sqrt(6.0)


@compiled
def _towards_circumcentre(
    points: Floats, support: NDArray[np.int64], count: int, weights: Floats, work: Floats
) -> float:
    """Put a change of weights in the last row of `work`; return how much of it may be taken.

    If the newest point lies in the span of the others, the change leaves the centre where it is
    and may go on until a weight vanishes.
    """
    # Rows 0 to 5 hold an orthonormal basis of the edges, and rows 6 to 11 the triangular factor.
    edges, dependent = count - 1, False
    for edge in range(edges):
        length = remainder = 0.0
        for i in range(5):
            work[edge, i] = points[support[edge + 1], i] - points[support[0], i]
            length += work[edge, i] ** 2
        offset = length / 2
        for earlier in range(edge):
            overlap = 0.0
            for i in range(5):
                overlap += work[earlier, i] * work[edge, i]
            for i in range(5):
                work[edge, i] -= overlap * work[earlier, i]
            work[6 + earlier, edge] = overlap
            offset -= overlap * work[12, earlier + 1]
        for i in range(5):
            remainder += work[edge, i] ** 2
        if edge == edges - 1 and (edge == 5 or remainder <= 1e-24 * length):
            dependent = True
        else:
            work[6 + edge, edge] = remainder = math.sqrt(remainder)
            for i in range(5):
                work[edge, i] /= remainder
            work[12, edge + 1] = offset / remainder
    total = 0.0
    for edge in range(edges - 1, -1, -1):
        if dependent and edge == edges - 1:
            work[12, edge + 1] = 1.0
        else:
            value = 0.0 if dependent else work[12, edge + 1]
            for later in range(edge + 1, edges):
                value -= work[6 + edge, later] * work[12, later + 1]
            work[12, edge + 1] = value / work[6 + edge, edge]
        total += work[12, edge + 1]
    if dependent:
        work[12, 0] = -total
        return math.inf
    work[12, 0] = 1 - total
    for member in range(count):
        work[12, member] -= weights[member]
    return 1.0


@compiled
def _enclose(
    points: Floats, centre: Floats, support: NDArray[np.int64], weights: Floats, work: Floats
) -> tuple[float, bool]:
    """Fill `centre`; return the radius, and whether it is proved smallest."""
    count, support[0], weights[0] = 1, 0, 1.0
    largest = bound = 0.0
    for _ in range(1000):
        for i in range(5):
            centre[i] = 0.0
            for member in range(count):
                centre[i] += weights[member] * points[support[member], i]
        bound, largest, farthest = 0.0, 0.0, 0
        for member in range(count):
            for i in range(5):
                bound += weights[member] * (points[support[member], i] - centre[i]) ** 2
        for instant in range(len(points)):
            distance = 0.0
            for i in range(5):
                distance += (points[instant, i] - centre[i]) ** 2
            if distance > largest:
                largest, farthest = distance, instant
        finished = largest <= bound * (1 + 1e-13)
        for member in range(count):
            finished = finished or support[member] == farthest
        if finished:
            break
        support[count], weights[count] = farthest, 0.0
        count += 1
        while True:
            step, leaving = _towards_circumcentre(points, support, count, weights, work), -1
            for member in range(count):
                if work[12, member] < 0 and weights[member] < -step * work[12, member]:
                    step, leaving = -weights[member] / work[12, member], member
            for member in range(count):
                weights[member] = max(weights[member] + step * work[12, member], 0.0)
            if leaving < 0:
                break
            count -= 1
            for member in range(leaving, count):
                support[member], weights[member] = support[member + 1], weights[member + 1]
        if count > 6:
            return math.sqrt(largest), False
        total = 0.0
        for member in range(count):
            total += weights[member]
        for member in range(count):
            weights[member] /= total
    return math.sqrt(largest), largest <= bound * (1 + 1e-8)


@compiled
def mesoscopic_stresses(
    first: int,
    stop: int,
    stress: Floats,
    centres: Floats,
    radius: Floats,
    shear: Floats,
    hydrostatic: Floats,
    proved: Flags,
) -> None:
    instants = stress.shape[1]
    points, work, vectors = np.empty((instants, 5)), np.empty((13, 7)), np.empty((3, 7))
    centre, origin, weights = vectors[0], vectors[1], vectors[2]
    support = np.empty(7, dtype=np.int64)
    for point in range(first, stop):
        for instant in range(instants):
            x, y, z = (
                stress[point, instant, 0],
                stress[point, instant, 1],
                stress[point, instant, 2],
            )
            hydrostatic[point, instant] = (x + y + z) / 3
            # Five orthonormal coordinates of the deviator.
            points[instant, 0] = ((x - y) + (x - z)) / _ROOT_6
            points[instant, 1] = (y - z) / _ROOT_2
            for i in range(3):
                points[instant, 2 + i] = _ROOT_2 * stress[point, instant, 3 + i]
        # Measured from its first point, a small cycle on a large mean loses no digits.
        for i in range(5):
            origin[i] = points[0, i]
            for instant in range(instants):
                points[instant, i] -= origin[i]
        radius[point], proved[point] = _enclose(points, centre, support, weights, work)

        axial, lateral = (centre[0] + origin[0]) / _ROOT_6, (centre[1] + origin[1]) / _ROOT_2
        centres[point, 0] = 2 * axial
        centres[point, 1], centres[point, 2] = lateral - axial, -lateral - axial
        for i in range(3):
            centres[point, 3 + i] = (centre[2 + i] + origin[2 + i]) / _ROOT_2
        for instant in range(instants):
            axial = (points[instant, 0] - centre[0]) / _ROOT_6
            lateral = (points[instant, 1] - centre[1]) / _ROOT_2
            x, y, z = 2 * axial, lateral - axial, -lateral - axial
            xy = (points[instant, 2] - centre[2]) / _ROOT_2
            xz = (points[instant, 3] - centre[3]) / _ROOT_2
            yz = (points[instant, 4] - centre[4]) / _ROOT_2
            size = math.sqrt((x * x + y * y + z * z) / 2 + xy * xy + xz * xz + yz * yz)
            j3 = x * y * z + 2 * xy * xz * yz - x * yz * yz - y * xz * xz - z * xy * xy
            lode = min(math.sqrt(6.75) * abs(j3) / size**3, 1.0) if size**3 > 0 else 0.0
            shear[point, instant] = size * math.cos(math.asin(lode) / 3)
