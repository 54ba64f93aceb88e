"""Exact steps of both uniaxial laws. A monotonic leg of any length is one step.

The state is the martensite fraction, signed by the direction of its strain, and for the Abaqus
law the fractions at which the present loading and unloading windows were anchored.
"""

import math

from nitinol.mechanics.compilation import compiled
from nitinol.mechanics.quantities import Flags, Floats

# Fraction, loading anchor, unloading anchor, stress, and transformation work of the step.
Step = tuple[float, float, float, float, float]
# Scalars, since an array would be reference-counted at every call, by all threads at once.
Constants = tuple[float, float, float, float, float, float, float, float]

_SETTLED = 1e-13
_MOST_CYCLES = 100_000
_GAUSS_NODES = (0.0694318442029737, 0.3300094782075719, 0.6699905217924281, 0.9305681557970263)
_GAUSS_WEIGHTS = (0.1739274225687269, 0.3260725774312731, 0.3260725774312731, 0.1739274225687269)


@compiled
def _constants(row: Floats) -> Constants:
    if len(row) < 8:  # The Souza-Auricchio law has fewer.
        return row[0], row[1], row[2], row[3], row[4], 0.0, 0.0, 0.0
    return row[0], row[1], row[2], row[3], row[4], row[5], row[6], row[7]


@compiled
def _souza_plateau(
    strain: float, low: float, high: float, force: float, constants: Constants
) -> float:
    """The fraction between `low` and `high` that comes closest to carrying `strain`."""
    compliance, limit = 1 / constants[0], constants[2]
    softening = 1 / constants[1] - compliance
    hardening = constants[3] * limit
    floor, ceiling = low, high
    fraction = low
    for _ in range(100):
        drive = force + hardening * fraction
        root = math.sqrt(1 + 2 * softening * drive / limit)
        mixed = compliance + softening * fraction
        excess = limit * fraction + 2 * drive / (1 + root) * mixed - strain
        if excess > 0:
            high = fraction
        else:
            low = fraction
        trial = fraction - excess / (limit * root + hardening * mixed / root)
        trial = min(max(trial, floor), ceiling)
        if abs(trial - fraction) < 1e-8:  # The error left is of the order of its square.
            return trial
        fraction = trial if low <= trial <= high else 0.5 * (low + high)
    return fraction


@compiled
def _souza_step(strain: float, signed: float, thermal: float, constants: Constants) -> Step:
    limit, radius = constants[2], constants[4]
    before = signed
    if signed != 0:
        side, fraction = math.copysign(1.0, signed), abs(signed)
        compliance = 1 / constants[0]
        softening = 1 / constants[1] - compliance
        drive = thermal - radius + constants[3] * limit * fraction
        reverse = 2 * drive / (1 + math.sqrt(1 + 2 * softening * drive / limit))
        if side * strain < limit * fraction + reverse * (compliance + softening * fraction):
            signed = side * _souza_plateau(
                side * strain, 0.0, fraction, thermal - radius, constants
            )
    side = math.copysign(1.0, signed if signed != 0 else strain)
    fraction = abs(signed)
    # A step that reverts only part of the martensite cannot also form any.
    if fraction == 0 or (signed == before and fraction < 1):
        fraction = _souza_plateau(side * strain, fraction, 1.0, thermal + radius, constants)
    signed = side * fraction
    mixed = (1 - fraction) / constants[0] + fraction / constants[1]
    return (
        signed,
        0.0,
        0.0,
        (strain - limit * signed) / mixed,
        radius * limit * abs(signed - before),
    )


@compiled
def _abaqus_plateau(
    strain: float,
    fraction: float,
    stress: float,
    slope: float,
    limit: float,
    modulus: float,
    stiffening: float,
) -> tuple[float, float]:
    """Move along a plateau that passes through (fraction, stress): new fraction, and work."""
    stiffness = modulus + stiffening * fraction
    elastic = strain - limit * fraction
    a = -limit * stiffening
    b = elastic * stiffening - limit * stiffness - slope
    c = elastic * stiffness - stress
    discriminant = b * b - 4 * a * c
    change = math.copysign(1.0, c)
    if discriminant >= 0 and (b < 0 or a != 0):
        root = math.sqrt(discriminant)
        change = 2 * c / (root - b) if b < 0 else -(b + root) / (2 * a)
        if change * c < 0:  # The root lies behind us: the whole plateau is crossed.
            change = math.copysign(1.0, c)
    reached = min(max(fraction + change, 0.0), 1.0)
    change = reached - fraction
    work = 0.0
    for node in range(4):
        local = stress + slope * change * _GAUSS_NODES[node]
        elastic = local / (stiffness + stiffening * change * _GAUSS_NODES[node])
        work += _GAUSS_WEIGHTS[node] * (local * limit - 0.5 * stiffening * elastic * elastic)
    return reached, work * change


@compiled
def _abaqus_step(
    strain: float,
    signed: float,
    loading_anchor: float,
    unloading_anchor: float,
    upper_shift: float,
    lower_shift: float,
    constants: Constants,
) -> Step:
    modulus = constants[0]
    stiffening = constants[1] - modulus
    asymmetry = constants[7] / constants[3]
    fraction, work = abs(signed), 0.0
    side = math.copysign(1.0, signed)
    if fraction > 0:
        scale = 1.0 if side > 0 else asymmetry
        limit = constants[2] / scale
        slope = scale * (constants[5] - constants[6]) / unloading_anchor
        stress = scale * (constants[6] + lower_shift) + slope * fraction
        if (side * strain - limit * fraction) * (modulus + stiffening * fraction) < stress:
            fraction, work = _abaqus_plateau(
                side * strain, fraction, stress, slope, limit, modulus, stiffening
            )
            loading_anchor = fraction
    if fraction == 0:
        side = math.copysign(1.0, strain)
    scale = 1.0 if side > 0 else asymmetry
    limit = constants[2] / scale
    if fraction < 1:
        slope = scale * (constants[4] - constants[3]) / (1 - loading_anchor)
        stress = scale * (constants[3] + upper_shift) + slope * (fraction - loading_anchor)
        if (side * strain - limit * fraction) * (modulus + stiffening * fraction) > stress:
            fraction, forward_work = _abaqus_plateau(
                side * strain, fraction, stress, slope, limit, modulus, stiffening
            )
            unloading_anchor = fraction
            work += forward_work
    stress = (strain - side * limit * fraction) * (modulus + stiffening * fraction)
    return side * fraction, loading_anchor, unloading_anchor, stress, work


@compiled
def _step(
    souza: bool, strain: float, state: Step, upper: float, lower: float, constants: Constants
) -> Step:
    if souza:
        return _souza_step(strain, state[0], upper, constants)
    return _abaqus_step(strain, state[0], state[1], state[2], upper, lower, constants)


@compiled
def follow_history(
    first: int,
    stop: int,
    souza: bool,
    table: Floats,
    strain: Floats,
    upper: Floats,
    lower: Floats,
    stress: Floats,
    fraction: Floats,
) -> None:
    """`upper` and `lower` hold the thermal terms, with one column or one for each step."""
    varying = upper.shape[1] > 1
    for point in range(first, stop):
        constants = _constants(table[point])
        state = (0.0, 0.0, 0.0, 0.0, 0.0)
        for step in range(strain.shape[1]):
            at = step if varying else 0
            state = _step(
                souza, strain[point, step], state, upper[point, at], lower[point, at], constants
            )
            stress[point, step] = state[3]
            fraction[point, step] = abs(state[0])


@compiled
def settle_loop(
    first: int, stop: int, souza: bool, table: Floats, loads: Floats, loop: Floats, settled: Flags
) -> None:
    """From rows of (pre-strain, valley, peak, upper, lower) to the loop's ends and its area."""
    for point in range(first, stop):
        constants = _constants(table[point])
        upper, lower = loads[point, 3], loads[point, 4]
        valley = (0.0, 0.0, 0.0, 0.0, 0.0)
        valley = _step(souza, loads[point, 0], valley, upper, lower, constants)
        valley = _step(souza, loads[point, 1], valley, upper, lower, constants)
        peak = valley
        for _ in range(_MOST_CYCLES):
            before = valley[0]
            peak = _step(souza, loads[point, 2], valley, upper, lower, constants)
            valley = _step(souza, loads[point, 1], peak, upper, lower, constants)
            if abs(valley[0] - before) < _SETTLED:
                settled[point] = True
                break
        loop[point, 0], loop[point, 1] = valley[3], peak[3]
        loop[point, 2], loop[point, 3] = valley[0], peak[0]
        loop[point, 4] = peak[4] + valley[4]
