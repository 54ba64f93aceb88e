"""Irwin's correction for a trilinear material, re-derived from continuity and equilibrium."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from nitinol.mechanics import quantities as check
from nitinol.mechanics.crack.constraint import Plane, is_plane_strain
from nitinol.mechanics.errors import NoSolution
from nitinol.mechanics.quantities import Floats


@dataclass(frozen=True)
class TransformationZone:
    """Distances ahead of the crack tip.

    Attributes
    ----------
    finish_radius_mm, start_radius_mm
        The material is fully transformed inside the first, and untransformed outside the second.
    elastic_radius_mm
        Where an elastic material would reach the start stress.
    """

    finish_radius_mm: Floats
    start_radius_mm: Floats
    elastic_radius_mm: Floats

    @property
    def tip_shift_mm(self) -> Floats:
        return self.start_radius_mm - self.elastic_radius_mm


@dataclass(frozen=True, kw_only=True)
class TransformingTip:
    """The material at a crack tip, with a trilinear stress-strain curve.

    Parameters
    ----------
    initial_modulus_MPa, final_modulus_MPa
        Young's moduli before and after the plateau.
    poisson_ratio
        At least 0, and below 0.5.
    start_stress_MPa, finish_stress_MPa
        The uniaxial stresses at the two ends of the plateau.
    plateau_strain
        The whole strain length of the plateau as a fraction, elastic part included. It is longer
        than the `transformation_strain` of the constitutive laws.
    plane
        "stress" for plane stress, or "strain" for plane strain.
    """

    initial_modulus_MPa: ArrayLike
    final_modulus_MPa: ArrayLike
    poisson_ratio: ArrayLike
    start_stress_MPa: ArrayLike
    finish_stress_MPa: ArrayLike
    plateau_strain: ArrayLike
    plane: Plane

    def __post_init__(self) -> None:
        self._field()

    def zone(self, effective_intensity: ArrayLike) -> TransformationZone:
        """The extent of the transformation ahead of the tip.

        Parameters
        ----------
        effective_intensity
            The effective stress intensity factor K_e, in MPa√m.

        Returns
        -------
        TransformationZone
            Its radii, which grow as K_e².
        """
        start, finish, strength, offset = self._field()
        scale = 1e3 * check.non_negative("effective_intensity", effective_intensity) ** 2
        # In metres, for a unit stress intensity.
        inner = (strength / (finish + offset)) ** 2
        elastic = 1 / (2 * np.pi * start**2)
        inner_force = 2 * strength * np.sqrt(inner) - offset * inner
        outer = inner + 2 * (2 * start * elastic - inner_force) / (start + finish)
        if np.any(outer < inner * (1 - 1e-9)):
            raise NoSolution(
                "the transformed core alone carries more than the elastic field, so no zone is in "
                "equilibrium: plateau_strain is too short for this final_modulus_MPa"
            )
        return TransformationZone(scale * inner, scale * np.maximum(outer, inner), scale * elastic)

    def opening_stress_MPa(self, effective_intensity: ArrayLike, distance_mm: ArrayLike) -> Floats:
        """The stress normal to the crack plane, straight ahead of the tip.

        Parameters
        ----------
        effective_intensity
            The effective stress intensity factor K_e, in MPa√m.
        distance_mm
            The distance from the tip, above zero.

        Returns
        -------
        stress
            In MPa.
        """
        intensity = check.positive("effective_intensity", effective_intensity)
        distance = check.positive("distance_mm", distance_mm)
        start, finish, strength, offset = self._field()
        zone = self.zone(intensity)
        inner, outer = zone.finish_radius_mm, zone.start_radius_mm
        transformed = strength * intensity / np.sqrt(1e-3 * distance) - offset
        progress = (distance - inner) / np.where(outer > inner, outer - inner, 1)
        shifted = np.maximum(distance, outer) - zone.tip_shift_mm
        return np.select(
            [distance <= inner, distance < outer],
            [transformed, finish + progress * (start - finish)],
            intensity / np.sqrt(2e-3 * np.pi * shifted),
        )

    def lengthening_mm(self) -> Floats:
        """λ in a_e = a + λK_e². It is held at zero or more: no credit for a shorter crack."""
        return np.maximum(self.zone(1.0).tip_shift_mm, 0)

    def _field(self) -> tuple[Floats, Floats, Floats, Floats]:
        """Opening stresses at start and finish; and A, B of the core's stress A·K/√r − B."""
        modulus = check.positive("initial_modulus_MPa", self.initial_modulus_MPa)
        ratio = check.positive("final_modulus_MPa", self.final_modulus_MPa) / modulus
        poisson = check.poisson_ratio(self.poisson_ratio)
        start = check.positive("start_stress_MPa", self.start_stress_MPa)
        finish = check.finite("finish_stress_MPa", self.finish_stress_MPa)
        plateau = check.non_negative(
            "plateau_strain", check.strain("plateau_strain", self.plateau_strain)
        )
        check.require(
            finish >= start, "finish_stress_MPa must not be below start_stress_MPa", finish
        )
        check.require(
            modulus * plateau >= (finish - start) * (1 - 1e-12),
            "plateau_strain must be at least the elastic strain between the two stresses",
            plateau,
        )
        lateral = 2 * poisson if is_plane_strain(self.plane) else np.zeros_like(poisson)
        compliance = (1 - lateral) / ratio + (1 + lateral) * (1 - 2 * poisson)
        strength = 2 * (1 - poisson - lateral * poisson) / (np.sqrt(2 * np.pi) * compliance)
        offset = (modulus * plateau + start - finish / ratio) / compliance
        return start / (1 - lateral), finish / (1 - lateral), strength, offset
