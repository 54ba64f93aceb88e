"""A round wire wrapped on a mandrel (Weaver et al. 2023)."""

import numpy as np
from numpy.typing import ArrayLike

from nitinol.mechanics import quantities as check
from nitinol.mechanics.quantities import Floats


def strain_amplitude(wire_diameter_mm: ArrayLike, mandrel_radius_mm: ArrayLike) -> Floats:
    """The nominal surface strain d/(d + 2ρ) of a wire on a mandrel.

    Parameters
    ----------
    wire_diameter_mm, mandrel_radius_mm
        The wire's diameter d, and the mandrel's own radius ρ.

    Returns
    -------
    amplitude
        As a fraction.

    Examples
    --------
    >>> float(strain_amplitude(wire_diameter_mm=0.5, mandrel_radius_mm=49.75))  # 0.5/100
    0.005
    """
    diameter = check.positive("wire_diameter_mm", wire_diameter_mm)
    radius = check.positive("mandrel_radius_mm", mandrel_radius_mm)
    return diameter / (diameter + 2 * radius)


def mandrel_radius_mm(wire_diameter_mm: ArrayLike, strain_amplitude: ArrayLike) -> Floats:
    """The mandrel that gives a nominal strain amplitude.

    Parameters
    ----------
    wire_diameter_mm
        The wire's diameter d.
    strain_amplitude
        The surface strain ε, as a fraction.

    Returns
    -------
    radius
        The mandrel's own radius d(1 − ε)/(2ε), in mm.
    """
    diameter = check.positive("wire_diameter_mm", wire_diameter_mm)
    amplitude = check.positive_strain("strain_amplitude", strain_amplitude)
    return diameter * (1 - amplitude) / (2 * amplitude)


def area_at_risk_mm2(
    wire_diameter_mm: ArrayLike, mandrel_radius_mm: ArrayLike, arc_deg: ArrayLike
) -> Floats:
    """Wire surface π·d·ρ·θ over the arc θ that reaches the nominal strain.

    Parameters
    ----------
    wire_diameter_mm, mandrel_radius_mm
        The wire's diameter d, and the mandrel's own radius ρ.
    arc_deg
        θ, at most 360°. For a quarter-turn wrap, Weaver et al. estimate it at 33° to 60°.

    Returns
    -------
    area
        In mm².
    """
    diameter = check.positive("wire_diameter_mm", wire_diameter_mm)
    radius = check.positive("mandrel_radius_mm", mandrel_radius_mm)
    arc = check.positive("arc_deg", arc_deg)
    check.require(arc <= 360, "arc_deg must be at most 360", arc)
    return np.asarray(np.pi * diameter * radius * np.radians(arc))
