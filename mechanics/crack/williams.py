"""Mode I stress intensity from measured displacements, by the Williams series.

The crack grows along +x. Coordinates and displacements are in mm.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from nitinol.mechanics import quantities as check
from nitinol.mechanics.crack.constraint import Plane, is_plane_strain
from nitinol.mechanics.errors import NoSolution
from nitinol.mechanics.quantities import Flags, Floats

# The first amplitude, in MPa√mm, for a stress intensity of 1 MPa√m.
_AMPLITUDE_PER_INTENSITY = math.sqrt(1e3 / (2 * math.pi))
_RESELECTIONS = 4


@dataclass(frozen=True, kw_only=True)
class WilliamsField:
    """The mode I displacement field around the tip of a crack that grows along +x.

    Parameters
    ----------
    modulus_MPa, poisson_ratio
        The elastic constants.
    plane
        "stress" for plane stress, or "strain" for plane strain.
    stress_intensity
        K, in MPa√m.
    t_stress_MPa
        The uniform stress parallel to the crack.
    rotation, translation_mm
        The rigid motion: an anticlockwise turn about the tip in radians, and a shift (x, y).
    tip_mm
        The position (x, y) of the tip.
    higher_amplitudes
        A₃, A₄ and so on, in MPa and mm.
    """

    modulus_MPa: float
    poisson_ratio: float
    plane: Plane
    stress_intensity: float
    t_stress_MPa: float = 0.0
    rotation: float = 0.0
    translation_mm: tuple[float, float] = (0.0, 0.0)
    tip_mm: tuple[float, float] = (0.0, 0.0)
    higher_amplitudes: tuple[float, ...] = ()

    def displacement_mm(self, x_mm: ArrayLike, y_mm: ArrayLike) -> Floats:
        """The displacements at some points.

        Parameters
        ----------
        x_mm, y_mm
            The points' coordinates, which broadcast together.

        Returns
        -------
        displacement
            u_x and u_y in mm, stacked on the first axis, of shape (2, ...).
        """
        series = [self.stress_intensity * _AMPLITUDE_PER_INTENSITY, self.t_stress_MPa / 4]
        weights = check.finite(
            "the field's coefficients",
            [*self.translation_mm, self.rotation, *series, *self.higher_amplitudes],
        )
        tip = check.finite("tip_mm", self.tip_mm)
        x, y = np.broadcast_arrays(check.finite("x_mm", x_mm), check.finite("y_mm", y_mm))
        elastic = _elastic_constants(self.modulus_MPa, self.poisson_ratio, self.plane)
        return _modes(x - tip[0], y - tip[1], len(weights) - 3, *elastic) @ weights


@dataclass(frozen=True)
class WilliamsFit:
    """A Williams series fitted to measured displacements.

    Attributes
    ----------
    field
        The fitted field, with K, the T-stress and the tip's position.
    rms_residual_mm
        The root mean square misfit of both displacement components.
    used
        Whether each point entered the fit, of shape (points,).
    """

    field: WilliamsField
    rms_residual_mm: float
    used: Flags


def fit_williams(
    x_mm: ArrayLike,
    y_mm: ArrayLike,
    ux_mm: ArrayLike,
    uy_mm: ArrayLike,
    *,
    modulus_MPa: float,
    poisson_ratio: float,
    plane: Plane,
    tip_mm: tuple[float, float],
    inner_radius_mm: float,
    outer_radius_mm: float,
    free_tip: bool = True,
    terms: int = 5,
    face_angle_deg: float = 15.0,
) -> WilliamsFit:
    """Fit the points of a ring around the tip, leaving out a wedge along each crack face.

    Parameters
    ----------
    x_mm, y_mm, ux_mm, uy_mm
        Coordinates and displacements, each of shape (points,). The crack grows along +x.
    modulus_MPa, poisson_ratio
        The elastic constants.
    plane
        "stress" for plane stress, or "strain" for plane strain.
    tip_mm
        The position (x, y) of the tip. With `free_tip`, it is a first guess.
    inner_radius_mm, outer_radius_mm
        The ring. Its inner radius should clear the transformation zone.
    free_tip
        Whether to fit the tip's position too.
    terms
        The length of the series. Two terms give K and the T-stress, but bias K unless the ring is
        very small.
    face_angle_deg
        The angle of the wedge along each face.

    Returns
    -------
    WilliamsFit
        The field, its misfit and the points used.
    """
    names = ("x_mm", "y_mm", "ux_mm", "uy_mm")
    columns = dict(zip(names, map(check.finite, names, (x_mm, y_mm, ux_mm, uy_mm)), strict=True))
    check.paired_records(1, **columns)
    x, y, ux, uy = columns.values()
    elastic = _elastic_constants(modulus_MPa, poisson_ratio, plane)
    check.positive("inner_radius_mm", inner_radius_mm)
    check.require(outer_radius_mm > inner_radius_mm, "outer_radius_mm must exceed inner_radius_mm")
    check.require(terms >= 2, "terms must be at least 2", terms)
    check.require(0 <= face_angle_deg < 180, "face_angle_deg must lie in [0, 180)", face_angle_deg)
    guess = tip = check.finite("tip_mm", tip_mm)

    def ring(tip: Floats) -> Flags:
        offset = (x - tip[0]) + 1j * (y - tip[1])
        used = (np.abs(offset) >= inner_radius_mm) & (np.abs(offset) <= outer_radius_mm)
        used &= np.abs(np.angle(offset, deg=True)) < 180 - face_angle_deg
        if used.sum() < terms + 5:
            raise NoSolution(f"only {used.sum()} points lie in the ring around the tip")
        return np.asarray(used)

    def linear_fit(tip: Floats, used: Flags) -> tuple[Floats, Floats]:
        design = _modes(x[used] - tip[0], y[used] - tip[1], terms, *elastic).reshape(-1, terms + 3)
        measured = np.concatenate([ux[used], uy[used]])
        norms = np.linalg.norm(design, axis=0)
        scaled, _, rank, _ = np.linalg.lstsq(design / norms, measured)
        if rank < terms + 3:
            raise NoSolution("the points in the ring do not determine every term of the series")
        return scaled / norms, design @ (scaled / norms) - measured

    def misfit(move: Floats, used: Flags) -> Floats:
        return linear_fit(guess + move, used)[1]

    used = ring(tip)
    if free_tip:
        from scipy.optimize import least_squares

        # The ring stays fixed during each search, so that the residual is smooth.
        for _ in range(_RESELECTIONS):
            used = ring(tip)
            search = least_squares(
                misfit,
                tip - guess,
                args=(used,),
                jac="3-point",
                xtol=1e-12,
                ftol=1e-12,
                gtol=None,
            )
            tip = guess + search.x
            if not search.success or math.hypot(*search.x) > outer_radius_mm:
                raise NoSolution("no crack tip was found within outer_radius_mm of tip_mm")
            if np.array_equal(ring(tip), used):
                break

    weights, residual = linear_fit(tip, used)
    shift_x, shift_y, rotation, first, second, *higher = weights.tolist()
    field = WilliamsField(
        modulus_MPa=modulus_MPa,
        poisson_ratio=poisson_ratio,
        plane=plane,
        stress_intensity=first / _AMPLITUDE_PER_INTENSITY,
        t_stress_MPa=4 * second,
        rotation=rotation,
        translation_mm=(shift_x, shift_y),
        tip_mm=(float(tip[0]), float(tip[1])),
        higher_amplitudes=tuple(higher),
    )
    return WilliamsFit(field, float(np.sqrt(np.mean(residual**2))), used)


def _elastic_constants(
    modulus_MPa: float, poisson_ratio: float, plane: Plane
) -> tuple[float, float]:
    """The shear modulus and Kolosov's constant."""
    poisson = float(check.poisson_ratio(poisson_ratio))
    shear = float(check.positive("modulus_MPa", modulus_MPa)) / (2 + 2 * poisson)
    return shear, 3 - 4 * poisson if is_plane_strain(plane) else (3 - poisson) / (1 + poisson)


def _modes(x: Floats, y: Floats, terms: int, shear: float, kolosov: float) -> Floats:
    """Two translations, a rotation and the series' terms, with the shape (2, ..., terms + 3)."""
    radius, angle = np.hypot(x, y), np.arctan2(y, x)
    one, zero = np.ones_like(x), np.zeros_like(x)
    modes = [np.array([one, zero]), np.array([zero, one]), np.array([-y, x])]
    for order in range(1, terms + 1):
        half = order / 2
        parity = half + (-1) ** order
        along = (kolosov + parity) * np.cos(half * angle) - half * np.cos((half - 2) * angle)
        across = (kolosov - parity) * np.sin(half * angle) + half * np.sin((half - 2) * angle)
        modes.append(radius**half / (2 * shear) * np.array([along, across]))
    return np.stack(modes, axis=-1)
