"""Either law under a uniaxial strain history, starting from unstressed austenite."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from nitinol.mechanics import quantities as check
from nitinol.mechanics.constitutive.broadcasting import per_point, with_step_axis
from nitinol.mechanics.constitutive.laws import Law, SouzaAuricchio
from nitinol.mechanics.errors import NoSolution
from nitinol.mechanics.quantities import Flags, Floats

# A change of martensite fraction per cycle that is only rounding.
_NO_TRANSFORMATION = 1e-9


@dataclass(frozen=True)
class UniaxialResponse:
    """The state at each step of a strain history.

    Attributes
    ----------
    stress_MPa, martensite_fraction
        Of shape (..., steps). The fraction runs from 0 to 1.
    """

    stress_MPa: Floats
    martensite_fraction: Floats


@dataclass(frozen=True)
class StableLoop:
    """The cycle that repeats itself. Each array has one value for each point.

    Attributes
    ----------
    min_stress_MPa, max_stress_MPa
        The stresses at the two ends of the loop.
    martensite_fraction, fraction_swing
        The largest fraction in the cycle, and the largest less the smallest.
    loop_energy_MJ_per_m3
        The area of the hysteresis loop.
    shakes_down
        True where the point cycles elastically. Any other point keeps transforming.
    """

    min_stress_MPa: Floats
    max_stress_MPa: Floats
    martensite_fraction: Floats
    fraction_swing: Floats
    loop_energy_MJ_per_m3: Floats
    shakes_down: Flags

    @property
    def stress_amplitude_MPa(self) -> Floats:
        return (self.max_stress_MPa - self.min_stress_MPa) / 2

    @property
    def mean_stress_MPa(self) -> Floats:
        return (self.max_stress_MPa + self.min_stress_MPa) / 2


def uniaxial_response(
    law: Law, strain: ArrayLike, temperature_K: ArrayLike | None = None
) -> UniaxialResponse:
    """Follow uniaxial strain histories from unstressed austenite.

    Parameters
    ----------
    law
        Either law. Its constants broadcast against the leading axes of `strain`.
    strain
        Fractions, of shape (..., steps). Turning points suffice: each leg is exact.
    temperature_K
        By default, the law's own. It broadcasts against `strain`, so it may change along the
        history; resolve such changes in several steps.

    Returns
    -------
    UniaxialResponse
        The stress and the martensite fraction at each step.
    """
    from nitinol.mechanics.compilation import over_points
    from nitinol.mechanics.constitutive.uniaxial_kernel import follow_history

    history = check.strain("strain", strain)
    check.require(history.ndim >= 1 and history.shape[-1] > 0, "strain needs an axis of steps")
    table = law.table()
    upper, lower = _thermal_terms(with_step_axis(law), temperature_K)
    shape = check.common_shape(
        strain=history.shape, constants=(*table.shape[:-1], 1), temperature_K=upper.shape
    )
    leading = shape[:-1]
    histories = per_point(history, leading, shape[-1])
    stress, fraction = np.empty(histories.shape), np.empty(histories.shape)
    over_points(
        follow_history,
        len(histories),
        shape[-1],
        isinstance(law, SouzaAuricchio),
        per_point(table, leading, table.shape[-1]),
        histories,
        per_point(upper, leading, upper.shape[-1]),
        per_point(lower, leading, upper.shape[-1]),
        stress,
        fraction,
    )
    return UniaxialResponse(stress.reshape(shape), fraction.reshape(shape))


def stable_loop(
    law: Law,
    strain_amplitude: ArrayLike,
    mean_strain: ArrayLike = 0.0,
    prestrain: ArrayLike = 0.0,
    temperature_K: ArrayLike | None = None,
) -> StableLoop:
    """Load to `prestrain`, then cycle about `mean_strain` until the loop repeats.

    Parameters
    ----------
    law
        Either law. Its constants broadcast with the other arguments.
    strain_amplitude, mean_strain, prestrain
        Uniaxial strains, as fractions.
    temperature_K
        The temperature; by default, the law's own.

    Returns
    -------
    StableLoop
        The stresses, martensite fraction and energy of the repeating loop.

    Examples
    --------
    A cycle from 0 to 6 % transforms fully. With equal moduli, its peak stress is
    50,000 × (0.06 − 0.04) MPa, and its area is 0.04 times the 250 MPa between the plateaus.

    >>> from nitinol.mechanics.constitutive import Superelastic
    >>> law = Superelastic(
    ...     austenite_modulus_MPa=50_000,
    ...     martensite_modulus_MPa=50_000,
    ...     transformation_strain=0.04,
    ...     loading_start_MPa=400,
    ...     loading_end_MPa=450,
    ...     unloading_start_MPa=200,
    ...     unloading_end_MPa=150,
    ... )
    >>> loop = stable_loop(law, strain_amplitude=0.03, mean_strain=0.03)
    >>> print(f"{loop.max_stress_MPa:.1f} MPa, {loop.loop_energy_MJ_per_m3:.2f} MJ/m³")
    1000.0 MPa, 10.00 MJ/m³
    """
    from nitinol.mechanics.compilation import over_points
    from nitinol.mechanics.constitutive.uniaxial_kernel import settle_loop

    amplitude = check.non_negative(
        "strain_amplitude", check.strain("strain_amplitude", strain_amplitude)
    )
    mean, peak = check.strain("mean_strain", mean_strain), check.strain("prestrain", prestrain)
    table = law.table()
    upper, lower = _thermal_terms(law, temperature_K)
    shape = check.common_shape(
        strain_amplitude=amplitude.shape,
        mean_strain=mean.shape,
        prestrain=peak.shape,
        constants=table.shape[:-1],
        temperature_K=upper.shape,
    )
    loads = np.stack(
        np.broadcast_arrays(peak, mean - amplitude, mean + amplitude, upper, lower), -1
    )
    loads = per_point(loads, shape, 5)
    loop, settled = np.empty(loads.shape), np.zeros(len(loads), dtype=bool)
    constants = per_point(table, shape, table.shape[-1])
    over_points(
        settle_loop, len(loads), 6, isinstance(law, SouzaAuricchio), constants, loads, loop, settled
    )
    if not settled.all():
        raise NoSolution(f"the loop does not settle at {np.sum(~settled)} points")

    low_stress, high_stress, at_valley, at_peak, area = loop.T.reshape(5, *shape)
    largest = np.maximum(np.abs(at_valley), np.abs(at_peak))
    # Between tensile and compressive martensite the material passes through austenite.
    smallest = np.where(at_valley * at_peak > 0, np.minimum(np.abs(at_valley), np.abs(at_peak)), 0)
    elastic = np.abs(at_peak - at_valley) < _NO_TRANSFORMATION
    return StableLoop(
        min_stress_MPa=low_stress,
        max_stress_MPa=high_stress,
        martensite_fraction=largest,
        fraction_swing=np.where(elastic, 0, largest - smallest),
        loop_energy_MJ_per_m3=np.where(elastic, 0, area),
        shakes_down=elastic,
    )


def _thermal_terms(law: Law, temperature_K: ArrayLike | None) -> tuple[Floats, Floats]:
    if isinstance(law, SouzaAuricchio):
        thermal = law.thermal_stress_MPa(temperature_K)
        return thermal, thermal
    upper, lower = np.broadcast_arrays(*law.plateau_shifts_MPa(temperature_K))
    return upper, lower
