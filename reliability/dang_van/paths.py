"""Stable stress cycles, reduced to what the Dang Van criterion needs of them."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nitinol.mechanics import quantities as check
from nitinol.mechanics import tensors
from nitinol.mechanics.constitutive import stable_loop
from nitinol.mechanics.constitutive.laws import Law
from nitinol.mechanics.dang_van import mesoscopic_path

Floats = NDArray[np.float64]
# The second invariant, over the squared norm, from which a stress is no longer uniaxial.
_MULTIAXIAL_FROM = 0.05


@dataclass(frozen=True, eq=False)
class StressPaths:
    """Stable stress cycles for the Dang Van criterion, from ``of_stress`` or ``of_strain``.

    Attributes
    ----------
    shear_MPa, hydrostatic_MPa
        The mesoscopic shear τ and the hydrostatic stress p, of shape (paths, instants).
    martensite_fraction
        That of each path, from 0 to 1.
    shakes_down, multiaxial
        Whether each path's material stops transforming, and whether its stress is multiaxial.
    prestrain
        That of each path, as a fraction. It is known only for paths that were made from strains.
    """

    shear_MPa: Floats
    hydrostatic_MPa: Floats
    martensite_fraction: Floats
    shakes_down: NDArray[np.bool_]
    multiaxial: NDArray[np.bool_]
    # Known only for paths that were made from strains.
    prestrain: Floats | None = None

    @staticmethod
    def of_stress(
        stress_MPa: ArrayLike, martensite_fraction: ArrayLike, shakes_down: ArrayLike = True
    ) -> "StressPaths":
        """Make paths from cycles of stress tensors.

        Parameters
        ----------
        stress_MPa
            Of shape (..., instants, 6), with the components 11, 22, 33, 12, 13, 23.
        martensite_fraction
            That of each cycle, from 0 to 1.
        shakes_down
            False where the material keeps transforming from cycle to cycle.

        Returns
        -------
        StressPaths
            One path for each cycle, with the leading axes flattened.
        """
        stress = tensors.checked_path("stress_MPa", stress_MPa, 2)
        fraction = check.fraction("martensite_fraction", martensite_fraction)
        elastic = np.asarray(shakes_down, dtype=bool)
        shape = check.common_shape(
            paths=stress.shape[:-2], martensite_fraction=fraction.shape, shakes_down=elastic.shape
        )
        stress = np.broadcast_to(stress, shape + stress.shape[-2:]).reshape(-1, *stress.shape[-2:])
        path = mesoscopic_path(stress)
        return StressPaths(
            path.shear_MPa,
            path.hydrostatic_MPa,
            np.broadcast_to(fraction, shape).flatten(),
            np.broadcast_to(elastic, shape).flatten(),
            # A large mean stress would hide a small cycle in torsion.
            _multiaxial(stress) | _multiaxial(stress - stress[:, :1]),
        )

    @staticmethod
    def of_strain(
        law: Law, amplitude: ArrayLike, mean_strain: ArrayLike = 0.0, prestrain: ArrayLike = 0.0
    ) -> "StressPaths":
        """Make paths from uniaxial strain cycles, which the material follows until they repeat.

        Parameters
        ----------
        law
            The material's constitutive law.
        amplitude, mean_strain, prestrain
            Strains as fractions. They broadcast against each other.

        Returns
        -------
        StressPaths
            One path for each cycle.
        """
        loop = stable_loop(law, amplitude, mean_strain, prestrain)
        ends = np.stack([loop.min_stress_MPa, loop.max_stress_MPa], axis=-1)
        paths = StressPaths.of_stress(
            tensors.uniaxial(ends), loop.martensite_fraction, loop.shakes_down
        )
        return replace(paths, prestrain=np.full(ends.shape[:-1], prestrain, dtype=float).flatten())

    def __len__(self) -> int:
        return len(self.martensite_fraction)

    def select(self, rows: Any) -> "StressPaths":
        """Take some of the paths.

        Parameters
        ----------
        rows
            A slice, a mask or an array of indices.

        Returns
        -------
        StressPaths
            Those paths.
        """
        return replace(self, **{name: c[rows] for name, c in vars(self).items() if c is not None})

    def demand_MPa(self, sensitivity: Floats) -> Floats:
        """The Dang Van equivalent stress: the largest τ + a·p along each path.

        Parameters
        ----------
        sensitivity
            The hydrostatic sensitivity a, of shape (draws, 1).

        Returns
        -------
        stress_MPa
            Of shape (draws, paths).
        """
        demand = np.full((len(sensitivity), len(self)), -np.inf)
        for shear, hydrostatic in zip(self.shear_MPa.T, self.hydrostatic_MPa.T, strict=True):
            np.maximum(demand, shear + sensitivity * hydrostatic, out=demand)
        return demand


def _multiaxial(stress: Floats) -> NDArray[np.bool_]:
    squared_norm = stress**2 @ np.array([1.0, 1, 1, 2, 2, 2])
    invariant = np.abs(stress[..., :3].sum(axis=-1) ** 2 - squared_norm) / 2
    return np.asarray(invariant.max(axis=1) > _MULTIAXIAL_FROM * squared_norm.max(axis=1))
