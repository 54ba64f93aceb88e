"""Return mapping of the 3D Souza-Auricchio law, under strain or mixed control.

Tensors are in Mandel form here (shears times √2), so dot products are double contractions.
The new transformation strain lies in the plane of the old one and the strain deviator, so the
nested roots work on two scalars: `along` the old direction and `across` it.
"""

import math

import numpy as np

from nitinol.mechanics.compilation import compiled
from nitinol.mechanics.quantities import Flags, Floats

# Austenite shear modulus, J/ε_L, ε_L, h, R and τ, as 3D values.
Material = tuple[float, float, float, float, float, float]
# The newest point, the other end of the bracket and the point last dropped, with their residuals.
Bracket = tuple[float, float, float, float, float, float]

_STRESS_TOLERANCE_MPA = 1e-8
_SETTLED = 1e-10
# Trial strains stay this close to the last state, where the step's potential is convex enough.
_LONGEST_TRIAL = 0.01


@compiled
def _narrow(bracket: Bracket, x: float, residual: float) -> tuple[Bracket, float]:
    """One step of Chandrupatla's root finder: the new bracket, and the next point to try.

    The next point is `x` itself once the bracket has closed.
    """
    a, fa, b, fb, _, _ = bracket
    c, fc = a, fa
    if (residual > 0) != (fa > 0):
        c, fc, b, fb = b, fb, a, fa
    a, fa = x, residual
    least = 1e-15 * abs(a) / abs(b - a)
    if residual == 0 or not least < 0.5:
        return (a, fa, b, fb, c, fc), x
    share = 0.5
    xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
    if phi * phi < xi and (1 - phi) ** 2 < 1 - xi:
        share = fa / (fb - fa) * fc / (fb - fc)
        share += (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
    return (a, fa, b, fb, c, fc), a + min(max(share, least), 1 - least) * (b - a)


@compiled
def _flowed(
    compliance: float, along: float, across: float, old: float, radius: float
) -> tuple[float, float]:
    """The transformation strain that the force (along, across) drives against a spring."""
    pull = along - old / compliance
    size = math.sqrt(pull * pull + across * across)
    if size <= radius:
        return old, 0.0
    share = (1 - radius / size) * compliance
    return old + share * pull, share * across


@compiled
def _imbalance(
    size: float, along: float, across: float, old: float, growing: bool, material: Material
) -> tuple[float, float, float]:
    """The force that would enlarge a transformation strain of this size, and that strain."""
    shear, softening, _, hardening, radius, thermal = material
    stiffness = 2 / (1 / shear + softening * size)
    pull, side = stiffness * along, stiffness * across
    force = math.sqrt(pull * pull + side * side)
    # The spring constant k satisfies k·size = ‖force − R·flow direction‖, which brackets it.
    soft = max(0.5 * abs(force - radius) / size, 1e-9 * shear)
    stiff = 2 * (force + radius) / size
    if old > 0 and abs(side) < radius:
        # Between these two constants nothing flows. The root lies on the side we are heading for.
        slack = math.sqrt(radius * radius - side * side)
        if growing and pull > slack:
            stiff = min(stiff, (pull - slack) / old)
        elif not growing and pull + slack > 0:
            soft = max(soft, (pull + slack) / old)
    low, high = 1 / stiff, 1 / soft
    e1, e2 = _flowed(high, pull, side, old, radius)
    at_high = math.sqrt(e1 * e1 + e2 * e2) - size
    if at_high < -1e-12 * size:  # Out of reach.
        return -radius, e1, e2
    compliance = high
    if at_high > 0:
        e1, e2 = _flowed(low, pull, side, old, radius)
        at_low = math.sqrt(e1 * e1 + e2 * e2) - size
        compliance = low
        if at_low < 0:
            bracket = (low, at_low, high, at_high, high, at_high)
            compliance = low + (high - low) * at_low / (at_low - at_high)
            for _ in range(200):
                e1, e2 = _flowed(compliance, pull, side, old, radius)
                excess = math.sqrt(e1 * e1 + e2 * e2) - size
                bracket, trial = _narrow(bracket, compliance, excess)
                if trial == compliance or abs(excess) < 1e-15 * size:
                    break
                compliance = trial
    release = softening / 4 * stiffness**2 * ((along - e1) ** 2 + (across - e2) ** 2)
    return (1 / compliance - stiffness - hardening) * size - thermal + release, e1, e2


@compiled
def _return_map(along: float, across: float, old: float, material: Material) -> tuple[float, float]:
    shear, softening, limit, hardening, radius, thermal = material
    stiffness = 2 / (1 / shear + softening * old)
    pull, side = stiffness * (along - old), stiffness * across
    release = softening / 4 * (pull * pull + side * side)
    drive = pull - thermal - hardening * old + release
    if old == 0:
        if drive <= radius:
            return 0.0, 0.0
    else:
        blocked = old >= limit * (1 - 1e-12) and drive > 0
        if math.hypot(0.0 if blocked else drive, side) <= radius:
            return old, 0.0
        pull, side = 2 * shear * along, 2 * shear * across
        if math.hypot(pull + radius, side) + softening / 4 * (pull**2 + side**2) <= thermal:
            return 0.0, 0.0

    least = 1e-10 * limit
    start = min(max(old, least), limit)
    slack_squared = radius**2 - (stiffness * across) ** 2
    if old > 0 and slack_squared > 0 and stiffness * along + math.sqrt(slack_squared) > 0:
        # The residual jumps at the old size; take its limit from the side we are heading for.
        at_start, e1, e2 = drive - math.copysign(math.sqrt(slack_squared), drive), old, 0.0
    else:
        at_start, e1, e2 = _imbalance(start, along, across, old, True, material)
    growing = at_start > 0
    if at_start == 0 or (growing and start >= limit * (1 - 1e-12)):
        return e1, e2

    # The root is usually near, so widen the bracket from an elastic estimate.
    reach = abs(at_start) / stiffness
    end, at_end = start, at_start
    for _ in range(200):
        start, at_start = end, at_end
        reach *= 2
        end = min(start + reach, limit) if growing else max(start - reach, least)
        if end == start and least < end < limit:
            continue
        at_end, e1, e2 = _imbalance(end, along, across, old, growing, material)
        if (at_end > 0) != growing:
            break
        if end == limit:
            return e1, e2
        if end == least:
            return 0.0, 0.0
    bracket = (start, at_start, end, at_end, end, at_end)
    size = start + (end - start) * at_start / (at_start - at_end)
    for _ in range(200):
        residual, e1, e2 = _imbalance(size, along, across, old, growing, material)
        bracket, trial = _narrow(bracket, size, residual)
        if trial == size or abs(residual) < 1e-11:
            break
        size = trial
    return e1, e2


@compiled
def _update(
    strain: Floats, old: Floats, bulk: float, material: Material, new: Floats, stress: Floats
) -> float:
    """One backward-Euler step. Fills `new` and `stress`; returns the martensite fraction."""
    mean = (strain[0] + strain[1] + strain[2]) / 3
    size = along = norm = across = 0.0
    for i in range(6):
        stress[i] = strain[i] - mean if i < 3 else strain[i]  # The deviator, for now.
        size += old[i] * old[i]
        along += old[i] * stress[i]
        norm += stress[i] * stress[i]
    size = math.sqrt(size)
    along = along / size if size > 0 else math.sqrt(norm)
    if size > 0:
        for i in range(6):
            across += (stress[i] - along * old[i] / size) ** 2
        across = math.sqrt(across)
    e1, e2 = _return_map(along, across, size, material)
    reached = math.hypot(e1, e2)
    stiffness = 2 / (1 / material[0] + material[1] * reached)
    for i in range(6):
        if size == 0:
            new[i] = e1 * stress[i] / along if e1 != 0 else 0.0
        else:
            new[i] = e1 / size * old[i]
            if e2 != 0:
                new[i] += e2 * (stress[i] - along * old[i] / size) / across
        stress[i] = stiffness * (stress[i] - new[i]) + (3 * bulk * mean if i < 3 else 0.0)
    return min(reached / material[2], 1.0)


@compiled
def _deviatoric_distance(one: Floats, other: Floats) -> float:
    mean = (one[0] - other[0] + one[1] - other[1] + one[2] - other[2]) / 3
    total = 0.0
    for i in range(6):
        total += (one[i] - other[i] - (mean if i < 3 else 0.0)) ** 2
    return math.sqrt(total)


@compiled
def _equilibrate(
    target: Floats,
    by_stress: Flags,
    previous: Floats,
    old: Floats,
    bulk: float,
    material: Material,
    strain: Floats,
    new: Floats,
    stress: Floats,
    scratch: Floats,
) -> float:
    """Find the free strains that meet the stress targets: the fraction there, or −1.

    This minimises the step's potential by BFGS. The line search carries it across the kinks at
    the ends of a plateau, between which Newton's method would cycle.
    """
    inverse, residual, direction, origin, change = (
        scratch[:6],
        scratch[6],
        scratch[7],
        scratch[8],
        scratch[9],
    )
    for i in range(6):
        strain[i] = previous[i] if by_stress[i] else target[i]
        for j in range(6):
            inverse[i, j] = 0.0
        inverse[i, i] = 1 / max(3 * bulk, 2 * material[0])
    fraction = _update(strain, old, bulk, material, new, stress)
    for _ in range(100):
        worst = slope = 0.0
        for i in range(6):
            residual[i] = stress[i] - target[i] if by_stress[i] else 0.0
            worst = max(worst, abs(residual[i]))
        if worst < _STRESS_TOLERANCE_MPA:
            return fraction
        for i in range(6):
            origin[i], direction[i] = strain[i], 0.0
            for j in range(6):
                direction[i] -= inverse[i, j] * residual[j]
            slope += direction[i] * residual[i]

        length, short, at_short, bracketed = 1.0, 0.0, slope, False
        bracket = (0.0, slope, 0.0, slope, 0.0, slope)
        at_length = slope
        for _ in range(100):
            for i in range(6):
                strain[i] = origin[i] + length * direction[i]
            if not _deviatoric_distance(strain, previous) < _LONGEST_TRIAL:
                return -1.0
            fraction = _update(strain, old, bulk, material, new, stress)
            at_length = 0.0
            for i in range(6):
                at_length += direction[i] * (stress[i] - target[i])
            if abs(at_length) <= -0.1 * slope:
                break
            if bracketed:
                bracket, trial = _narrow(bracket, length, at_length)
                if trial == length:
                    break
                length = trial
            elif at_length > 0:
                bracket = (short, at_short, length, at_length, length, at_length)
                bracketed = True
                length = short + (length - short) * at_short / (at_short - at_length)
            else:
                short, at_short, length = length, at_length, 3 * length

        curvature = length * (at_length - slope)
        if not curvature > 0:
            return -1.0
        weight = 0.0
        for i in range(6):
            residual[i] = stress[i] - target[i] - residual[i] if by_stress[i] else 0.0
            direction[i] = strain[i] - origin[i]
        for i in range(6):
            change[i] = 0.0
            for j in range(6):
                change[i] += inverse[i, j] * residual[j]
            weight += change[i] * residual[i]
        for i in range(6):
            for j in range(6):
                inverse[i, j] += (
                    (1 + weight / curvature) * direction[i] * direction[j]
                    - change[i] * direction[j]
                    - direction[i] * change[j]
                ) / curvature
    return -1.0


@compiled
def follow_path(
    first: int,
    stop: int,
    table: Floats,
    path: Floats,
    thermal: Floats,
    by_stress: Flags,
    max_step: float,
    cycle_start: int,
    most_passes: int,
    states: Floats,
    outcome: Floats,
) -> None:
    """Follow the path once, then repeat it from `cycle_start` until the state is periodic.

    `states` gets strain, stress, transformation strain, fraction and running dissipation at each
    instant of the last pass. `outcome` gets that pass's least and greatest fraction and travel
    of the fraction tensor, whether it was periodic, and whether equilibrium was always found.
    """
    work = np.zeros((19, 6))
    strain, previous, stress, old, new = work[0], work[1], work[2], work[3], work[4]
    target, behind, ahead, at_pass_start, scratch = work[5], work[6], work[7], work[8], work[9:]
    for point in range(first, stop):
        modulus, poisson = table[point, 0], table[point, 5]
        bulk, shear = modulus / (3 - 6 * poisson), modulus / (2 + 2 * poisson)
        limit = math.sqrt(1.5) * table[point, 2]
        softening = 3 * (1 / table[point, 1] - 1 / modulus) / limit
        hardening, radius = table[point, 3] / 1.5, table[point, 4] / math.sqrt(1.5)
        for i in range(6):
            previous[i] = old[i] = behind[i] = 0.0
        tau_behind, fraction, solved, periodic = thermal[point, 0], 0.0, True, False
        least = greatest = travel = 0.0
        for sweep in range(most_passes):
            least, greatest, travel = fraction, fraction, 0.0
            for i in range(6):
                at_pass_start[i] = old[i]
            for instant in range(cycle_start if sweep else 0, path.shape[1]):
                tau_ahead = thermal[point, instant]
                for i in range(6):
                    ahead[i] = path[point, instant, i] * (1.0 if i < 3 else math.sqrt(2.0))
                    target[i] = behind[i] + (ahead[i] - behind[i]) * (0.0 if by_stress[i] else 1.0)
                leg = _deviatoric_distance(target, behind) + abs(tau_ahead - tau_behind) / shear
                done, share = 0.0, 1 / max(math.ceil(leg / max_step - 1e-9), 1)
                longest = share
                while done < 1 and solved:
                    reach = done + share if done + share < 1 - 1e-12 else 1.0
                    for i in range(6):
                        target[i] = behind[i] + reach * (ahead[i] - behind[i])
                    tau = (tau_behind + reach * (tau_ahead - tau_behind)) / math.sqrt(1.5)
                    material = (shear, softening, limit, hardening, radius, tau)
                    found = _equilibrate(
                        target,
                        by_stress,
                        previous,
                        old,
                        bulk,
                        material,
                        strain,
                        new,
                        stress,
                        scratch,
                    )
                    moved = _deviatoric_distance(strain, previous)
                    if found < 0 or moved > max_step * (1 + 1e-6):
                        share *= 0.25 if found < 0 else 0.9 * max_step / moved
                        solved = share > 1e-12
                        continue
                    travel += _deviatoric_distance(new, old)
                    for i in range(6):
                        previous[i], old[i] = strain[i], new[i]
                    done, fraction = reach, found
                    least, greatest = min(least, fraction), max(greatest, fraction)
                    if moved < 0.5 * max_step:
                        share = min(2 * share, longest)
                tau_behind = tau_ahead
                for i in range(6):
                    behind[i] = ahead[i]
                    scale = 1.0 if i < 3 else math.sqrt(0.5)
                    states[point, instant, i] = scale * previous[i]
                    states[point, instant, 6 + i] = scale * stress[i]
                    states[point, instant, 12 + i] = scale * old[i]
                states[point, instant, 18] = fraction
                states[point, instant, 19] = radius * travel
            periodic = sweep > 0 and _deviatoric_distance(old, at_pass_start) < _SETTLED * limit
            if periodic or not solved:
                break
        outcome[point, 0], outcome[point, 1], outcome[point, 2] = least, greatest, travel / limit
        outcome[point, 3], outcome[point, 4] = periodic, solved
