"""The cross-section of a wire that turns under a fixed curvature.

Plane sections stay plane, so a fibre at radius r sees the strain ε₀ + κr·cos θ as it goes round.
Each ring of fibres runs its own hysteresis loop, and ε₀ makes their axial forces cancel.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from nitinol.mechanics import quantities as check
from nitinol.mechanics.constitutive import StableLoop, stable_loop, uniaxial_response
from nitinol.mechanics.constitutive.broadcasting import constants_shape, per_point, rearranged
from nitinol.mechanics.constitutive.laws import Law
from nitinol.mechanics.quantities import Floats
from nitinol.mechanics.roots import bracketed_root

_RINGS = 32
_ANGLES = 128
# The turning points of these revolutions settle the loops before the one that is integrated.
_SETTLING_TURNS = 12
_SECTIONS_AT_ONCE = 256


@dataclass(frozen=True)
class BentSection:
    """The steady state of a rotating wire's cross-section.

    Attributes
    ----------
    neutral_axis_shift
        The distance of the line of zero strain from the centre, towards the compressed side, over
        the wire's radius.
    mean_strain
        The strain at the centre, about which every fibre cycles, as a fraction.
    transforming_share
        The share of the area that transforms in every turn.
    martensite_share
        The share of the area that is martensite at any instant.
    surface
        The loop of a fibre at the surface.
    """

    neutral_axis_shift: Floats
    mean_strain: Floats
    transforming_share: Floats
    martensite_share: Floats
    surface: StableLoop


def bent_section(
    law: Law, strain_amplitude: ArrayLike, temperature_K: ArrayLike | None = None
) -> BentSection:
    """Solve the cross-section of a wire that turns under a fixed curvature, with no axial force.

    Parameters
    ----------
    law
        Either law. Its constants broadcast with the other arguments.
    strain_amplitude
        That of the surface, as a fraction: curvature times wire radius.
    temperature_K
        The temperature; by default, the law's own.

    Returns
    -------
    BentSection
        The steady state.
    """
    amplitude = check.positive_strain("strain_amplitude", strain_amplitude)
    shape = check.common_shape(
        strain_amplitude=amplitude.shape,
        constants=constants_shape(law),
        temperature_K=() if temperature_K is None else np.shape(temperature_K),
    )
    amplitude = np.broadcast_to(amplitude, shape)
    flat_law = rearranged(law, lambda constant: per_point(constant, shape))
    flat_temperature = (
        None
        if temperature_K is None
        else per_point(check.finite("temperature_K", temperature_K), shape)
    )

    def averages(shift: Floats, index: Floats) -> Floats:
        rows = index.astype(int)
        return _section_averages(
            rearranged(flat_law, lambda constant: constant[rows, None]),
            amplitude.flat[rows],
            shift,
            None if flat_temperature is None else flat_temperature[rows, None, None],
        )

    shift, martensite = np.empty(amplitude.size), np.empty(amplitude.size)
    for first in range(0, amplitude.size, _SECTIONS_AT_ONCE):
        block = slice(first, first + _SECTIONS_AT_ONCE)
        index = np.arange(amplitude.size, dtype=np.float64)[block]
        shift[block] = bracketed_root(
            "neutral axis", lambda x, i: averages(x, i)[0], -0.95, 0.95, index, tolerance=1e-10
        )
        martensite[block] = averages(shift[block], index)[1]

    mean = shift.reshape(shape) * amplitude
    return BentSection(
        neutral_axis_shift=shift.reshape(shape),
        mean_strain=mean,
        transforming_share=1 - _elastic_core(law, amplitude, mean, temperature_K) ** 2,
        martensite_share=martensite.reshape(shape),
        surface=stable_loop(law, amplitude, mean, temperature_K=temperature_K),
    )


def _section_averages(
    law: Law, amplitude: Floats, shift: Floats, temperature_K: Floats | None
) -> Floats:
    """Stress and martensite fraction, averaged over the area."""
    nodes, weights = np.polynomial.legendre.leggauss(_RINGS)
    radius = (nodes + 1) / 2
    turn = np.cos(2 * np.pi * np.arange(_ANGLES) / _ANGLES)
    cosine = np.concatenate([np.tile([1.0, -1.0], _SETTLING_TURNS), turn])
    strain = amplitude[:, None, None] * (shift[:, None, None] + radius[:, None] * cosine)
    response = uniaxial_response(law, strain, temperature_K)
    fields = (response.stress_MPa, response.martensite_fraction)
    return np.array([field[..., -_ANGLES:].mean(axis=-1) @ (weights * radius) for field in fields])


def _elastic_core(
    law: Law, amplitude: Floats, mean: Floats, temperature_K: ArrayLike | None
) -> Floats:
    """The radius, over the wire's, inside which fibres shake down. Found by bisection."""
    inside, outside = np.zeros(amplitude.shape), np.ones(amplitude.shape)
    for _ in range(40):
        middle = (inside + outside) / 2
        elastic = stable_loop(law, middle * amplitude, mean, 0.0, temperature_K).shakes_down
        inside, outside = np.where(elastic, middle, inside), np.where(elastic, outside, middle)
    return outside
