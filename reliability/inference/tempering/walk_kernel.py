"""Metropolis-Hastings steps that leave a mixture of t distributions unchanged before the test.

A step either draws afresh from the mixture, which crosses between peaks, or stays with one
component and keeps part of its offset (a preconditioned Crank-Nicolson step), which follows ridges
and leaves the places that the mixture underrates. Both are accepted on the same ratio.
"""

import math
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from nitinol.mechanics.compilation import compiled

Floats = NDArray[np.float64]


@intrinsic
def _evaluate(context: Any, address: Any, size: Any, points: Any, values: Any, layout: Any) -> Any:
    """Call a batched kernel. All but the size are addresses."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address, size, points, values, layout = arguments
        pointer = context.get_value_type(types.voidptr)
        kind = ir.FunctionType(size.type, [size.type, *[pointer] * 4])
        pointers = [builder.inttoptr(place, pointer) for place in (points, points, values, layout)]
        return builder.call(builder.inttoptr(address, kind.as_pointer()), [size, *pointers])

    return types.int64(*[types.int64] * 5), generate


@compiled
def walk(
    kernel: tuple[int, int],
    target: tuple[float, Floats, Floats],
    mixture: tuple[int, Floats, Floats, Floats, Floats, Floats, Floats],
    chance: tuple[Floats, Floats, Floats, Floats],
    states: Floats,
    visited: Floats,
) -> None:
    """Move ``states`` (batches, point and then log density, lanes), and copy them to ``visited``.

    The target is the density to the power ``heat``, times a normal to the remaining power, times
    the mixture's boost. Each
    step of each batch takes one row of ``chance``. A reach of 1 is a fresh draw.
    """
    address, layout = kernel
    heat, location, width = target
    freedom, weights, peaks, boosts, centres, factors, inverses = mixture
    reaches, squares, normals, uniforms = chance
    size, lanes, count = len(location), states.shape[2], len(weights)
    steps = len(reaches) // (len(states) * len(visited))
    proposed, heights, score = np.empty((size, lanes)), np.empty(lanes), np.empty(lanes)
    # By component, the squared distance and the weighted density; then the densities' total,
    # and that total without the boosts.
    distances, densities = np.empty((2, count, lanes)), np.ones((2, count + 2, lanes))
    standing, row = np.empty(lanes), 0
    for batch in range(len(states)):
        state = states[batch]
        # The step before the first only measures where the walkers stand.
        for step in range(-1, steps * len(visited)):
            for lane in range(lanes):
                if step < 0:
                    heights[lane] = state[size, lane]
                    for i in range(size):
                        proposed[i, lane] = state[i, lane]
                    continue
                reach, left, k = reaches[row, lane], uniforms[row, 0, lane], -1
                while left >= 0 and k < count - 1:
                    k += 1
                    own = densities[0, k, lane] / densities[0, count, lane]
                    left -= weights[k] if reach >= 1 else own
                spread = freedom + (0.0 if reach >= 1 else distances[0, k, lane])
                spread = reach * math.sqrt(spread / squares[row, lane])
                kept = math.sqrt(1 - reach * reach)
                for i in range(size):
                    noise = 0.0
                    for j in range(i + 1):
                        noise += factors[k, i, j] * normals[row, lane, j]
                    offset = kept * (state[i, lane] - centres[k, i]) + spread * noise
                    proposed[i, lane] = centres[k, i] + offset
            if step >= 0:
                _evaluate(address, size, proposed.ctypes.data, heights.ctypes.data, layout)
            densities[1, count:] = 1e-300
            for k in range(count):
                distances[1, k] = 0.0
                for i in range(size):
                    score[:] = 0.0
                    for j in range(i + 1):
                        factor, centre = inverses[k, i, j], centres[k, j]
                        for lane in range(lanes):
                            score[lane] += factor * (proposed[j, lane] - centre)
                    for lane in range(lanes):
                        distances[1, k, lane] += score[lane] * score[lane]
                for lane in range(lanes):
                    nearness = freedom / (freedom + distances[1, k, lane])
                    densities[1, k, lane] = peaks[k] * nearness ** ((freedom + size) // 2)
                    densities[1, count, lane] += densities[1, k, lane]
                    densities[1, count + 1, lane] += densities[1, k, lane] / boosts[k]
            for lane in range(lanes):
                merit = heat * heights[lane] - math.log(densities[1, count + 1, lane])
                for i in range(size if heat < 1 else 0):
                    merit -= (1 - heat) * ((proposed[i, lane] - location[i]) / width[i]) ** 2 / 2
                if step < 0 or math.log(uniforms[row, 1, lane]) < merit - standing[lane] < np.inf:
                    standing[lane], state[size, lane] = merit, heights[lane]
                    for i in range(size):
                        state[i, lane] = proposed[i, lane]
                    for k in range(count):
                        distances[0, k, lane] = distances[1, k, lane]
                    for k in range(count + 1):
                        densities[0, k, lane] = densities[1, k, lane]
            if step >= 0:
                row += 1
                for i in range((size + 1) * ((step + 1) % steps == 0)):
                    for lane in range(lanes):
                        visited[step // steps, batch, i, lane] = state[i, lane]
