"""The Souza-Auricchio law under a tensor history, starting from unstressed austenite."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from nitinol.mechanics import quantities as check
from nitinol.mechanics import tensors
from nitinol.mechanics.constitutive.broadcasting import per_point, with_step_axis
from nitinol.mechanics.constitutive.laws import SouzaAuricchio
from nitinol.mechanics.errors import NoSolution
from nitinol.mechanics.quantities import Flags, Floats
from nitinol.mechanics.strain_fields import alternating_and_mean

UNIAXIAL_STRESS = ("22", "33", "12", "13", "23")
"""The components whose stress is zero in a uniaxial test."""

_DEFAULT_STEP = 2e-4
# A longer step may land in another minimum of the step's potential, which is not convex.
_LONGEST_STEP = 4e-3
# Travel of the transformation strain in one cycle, over its limit, that counts as none.
_NO_TRANSFORMATION = 1e-7


@dataclass(frozen=True)
class MultiaxialResponse:
    """The state at each instant of a path.

    Attributes
    ----------
    strain, stress_MPa, transformation_strain
        Tensors of shape (..., instants, 6).
    martensite_fraction
        From 0 to 1, of shape (..., instants).
    dissipation_MJ_per_m3
        Accumulated along the path, of shape (..., instants).
    """

    strain: Floats
    stress_MPa: Floats
    transformation_strain: Floats
    martensite_fraction: Floats
    dissipation_MJ_per_m3: Floats


@dataclass(frozen=True)
class StableCycle:
    """The last cycle computed. All but the tensors have one value for each point.

    Attributes
    ----------
    strain, stress_MPa
        Tensors at the cycle's instants, of shape (..., instants, 6).
    stress_amplitude_MPa, mean_stress_MPa
        Those of the stresses at the given instants, by the tensor method.
    martensite_fraction, fraction_swing
        The largest fraction in the cycle, and the largest less the smallest.
    loop_energy_MJ_per_m3
        The energy dissipated in the cycle.
    shakes_down
        Whether the cycle is elastic.
    settled
        False where the state was still drifting when the cycles ran out.
    """

    strain: Floats
    stress_MPa: Floats
    stress_amplitude_MPa: Floats
    mean_stress_MPa: Floats
    martensite_fraction: Floats
    fraction_swing: Floats
    loop_energy_MJ_per_m3: Floats
    shakes_down: Flags
    settled: Flags


def multiaxial_response(
    law: SouzaAuricchio,
    path: ArrayLike,
    temperature_K: ArrayLike | None = None,
    *,
    stress_controlled: Collection[str] = (),
    max_step: float = _DEFAULT_STEP,
) -> MultiaxialResponse:
    """Follow tensor paths from unstressed austenite, with straight legs between the instants.

    Parameters
    ----------
    law
        Its constants broadcast against the leading axes of `path`.
    path
        Of shape (..., instants, 6). A component is a strain as a fraction, with tensor shears, or a
        stress in MPa if `stress_controlled` names it.
    temperature_K
        It broadcasts against (..., instants). By default it is the law's own.
    stress_controlled
        Any of "11", "22", "33", "12", "13" and "23", such as `UNIAXIAL_STRESS`.
    max_step
        Legs are cut so that no step moves the strain deviator by more than this, which may be at
        most 0.004.

    Returns
    -------
    MultiaxialResponse
        The state at each instant.
    """
    targets = tensors.checked_path("path", path, 1)
    states, _ = _follow(law, targets, temperature_K, stress_controlled, max_step, 0, 1)
    return MultiaxialResponse(
        states[..., :6], states[..., 6:12], states[..., 12:18], states[..., 18], states[..., 19]
    )


def stable_cycle(
    law: SouzaAuricchio,
    cycle: ArrayLike,
    preload: ArrayLike | None = None,
    temperature_K: ArrayLike | None = None,
    *,
    stress_controlled: Collection[str] = (),
    max_step: float = _DEFAULT_STEP,
    max_cycles: int = 200,
) -> StableCycle:
    """Follow the path `preload`, then repeat the closed path `cycle` until it is periodic.

    Parameters
    ----------
    law
        Its constants broadcast against the leading axes of the paths.
    cycle, preload
        Paths of shape (..., instants, 6), as in `multiaxial_response`. The cycle needs at least two
        instants.
    temperature_K
        One value for each point; by default, the law's own.
    stress_controlled, max_step
        As in `multiaxial_response`.
    max_cycles
        The most cycles to compute, at least 2.

    Returns
    -------
    StableCycle
        The last cycle, and whether it had settled.
    """
    check.require(max_cycles >= 2, "max_cycles must be at least 2", max_cycles)
    loop = tensors.checked_path("cycle", cycle, 2)
    lead_in = np.zeros((0, 6)) if preload is None else tensors.checked_path("preload", preload, 1)
    points = check.common_shape(cycle=loop.shape[:-2], preload=lead_in.shape[:-2])
    targets = np.concatenate(
        [np.broadcast_to(part, (*points, *part.shape[-2:])) for part in (lead_in, loop)], axis=-2
    )
    if temperature_K is not None:
        temperature_K = check.finite("temperature_K", temperature_K)[..., None]
    start = lead_in.shape[-2]
    states, outcome = _follow(
        law, targets, temperature_K, stress_controlled, max_step, start, int(max_cycles)
    )
    stress = states[..., start:, 6:12]
    cyclic = alternating_and_mean(stress)
    elastic = outcome[..., 2] < _NO_TRANSFORMATION
    return StableCycle(
        strain=states[..., start:, :6],
        stress_MPa=stress,
        stress_amplitude_MPa=cyclic.amplitude,
        mean_stress_MPa=cyclic.mean,
        martensite_fraction=outcome[..., 1],
        fraction_swing=np.where(elastic, 0, outcome[..., 1] - outcome[..., 0]),
        loop_energy_MJ_per_m3=np.where(elastic, 0, states[..., -1, 19]),
        shakes_down=elastic,
        settled=elastic | (outcome[..., 3] > 0),
    )


def _follow(
    law: SouzaAuricchio,
    path: Floats,
    temperature_K: ArrayLike | None,
    stress_controlled: Collection[str],
    max_step: float,
    cycle_start: int,
    most_passes: int,
) -> tuple[Floats, Floats]:
    from nitinol.mechanics.compilation import over_points
    from nitinol.mechanics.constitutive.multiaxial_kernel import follow_path

    if not isinstance(law, SouzaAuricchio):
        raise TypeError(f"only SouzaAuricchio has a 3D form; got {type(law).__name__}")
    check.require(
        set(stress_controlled) <= set(tensors.COMPONENTS),
        f"stress_controlled must be a list drawn from {tensors.COMPONENTS}",
    )
    check.require(
        0 < max_step <= _LONGEST_STEP, f"max_step must lie in (0, {_LONGEST_STEP}]", max_step
    )
    by_stress = np.array([name in stress_controlled for name in tensors.COMPONENTS])
    check.strain("a strain-controlled component", np.where(by_stress, 0, path))
    table = law.table()
    thermal = with_step_axis(law).thermal_stress_MPa(temperature_K)
    *leading, instants = check.common_shape(
        path=path.shape[:-1], constants=(*table.shape[:-1], 1), temperature_K=thermal.shape
    )
    check.require(
        thermal >= table[..., 4:5],
        "temperature_K is too low: the 3D law covers the superelastic range only, "
        "where the thermal stress is at least elastic_radius_MPa",
    )
    points = tuple(leading)
    paths = per_point(path, points, instants, 6)
    states, outcome = np.empty((len(paths), instants, 20)), np.empty((len(paths), 5))
    over_points(
        follow_path,
        len(paths),
        500 * instants,
        per_point(table, points, 6),
        paths,
        per_point(thermal, points, instants),
        by_stress,
        float(max_step),
        cycle_start,
        most_passes,
        states,
        outcome,
    )
    if not (outcome[:, 4].all() and np.isfinite(states).all()):
        raise NoSolution(
            "no strain carries the prescribed stress. Under stress control, a plateau needs a "
            "positive hardening_MPa"
        )
    return states.reshape(*points, instants, 20), outcome.reshape(*points, 5)
