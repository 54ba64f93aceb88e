"""The eccentrically loaded single-edge crack tension specimen."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from nitinol.mechanics import quantities as check
from nitinol.mechanics.crack.transformation_zone import TransformingTip
from nitinol.mechanics.errors import NoSolution
from nitinol.mechanics.quantities import Floats
from nitinol.mechanics.roots import bracketed_root

_POLYNOMIAL = np.array([-9.27, 30.15, -38.9, 26.25, -10.88, 3.97])
_ALMOST_THROUGH = 1 - 1e-12


def _squared_factor(x: Floats) -> Floats:
    return np.asarray(x * ((1.4 + x) * np.polyval(_POLYNOMIAL, x)) ** 2 / (1 - x) ** 3)


def _squared_factor_slope(x: Floats) -> Floats:
    polynomial = np.polyval(np.polyder(_POLYNOMIAL), x) / np.polyval(_POLYNOMIAL, x)
    return np.asarray(_squared_factor(x) * (1 / x + 2 / (1.4 + x) + 2 * polynomial + 3 / (1 - x)))


def _fold(softness: Floats) -> tuple[Floats, Floats]:
    """Where x − softness·F(x)² peaks: the effective and the real a/W of the last solution."""
    # F² is concave for very short cracks, so the search starts where its slope is least.
    grid = np.linspace(1e-3, 0.3, 300)
    flattest = grid[np.argmin(_squared_factor_slope(grid))]
    exists = softness * _squared_factor_slope(flattest) < 1
    softness = np.where(exists, np.maximum(softness, 1e-30), 1e-30)
    peak = bracketed_root(
        "critical crack length",
        lambda x, softness: np.log(softness * _squared_factor_slope(x)),
        flattest,
        _ALMOST_THROUGH,
        softness,
    )
    return peak, np.where(exists, np.maximum(peak - softness * _squared_factor(peak), 0), 0)


@dataclass(frozen=True)
class EseT:
    """An eccentrically loaded single-edge crack tension specimen, ESE(T).

    Parameters
    ----------
    width_mm
        The width W. It and the crack length a are measured from the notched edge.
    thickness_mm
        The thickness B.
    """

    width_mm: ArrayLike
    thickness_mm: ArrayLike

    def __post_init__(self) -> None:
        check.positive("width_mm", self.width_mm)
        check.positive("thickness_mm", self.thickness_mm)

    def stress_intensity(
        self, load_N: ArrayLike, crack_mm: ArrayLike, tip: TransformingTip | None = None
    ) -> Floats:
        """The elastic K; with a `tip`, the effective K, which solves a_e = a + λK(a_e)².

        Parameters
        ----------
        load_N
            The tensile load.
        crack_mm
            The crack length a, shorter than the width.
        tip
            The transforming material, which gives λ.

        Returns
        -------
        intensity
            K, in MPa√m.

        Raises
        ------
        NoSolution
            With a `tip`, for a crack beyond `critical_crack_mm`.
        """
        crack = check.positive("crack_mm", crack_mm)
        relative = crack / self._width
        check.require(relative < 1, "crack_mm must be shorter than width_mm", crack)
        nominal = self._nominal_intensity(load_N)
        if tip is None:
            return nominal * np.sqrt(_squared_factor(relative))
        softness = tip.lengthening_mm() * nominal**2 / self._width
        peak, critical = _fold(softness)
        beyond = relative > critical * (1 + 1e-12)
        if beyond.any():
            asked, limit = (
                np.broadcast_to(length, beyond.shape)[beyond][0]
                for length in (crack, critical * self._width)
            )
            raise NoSolution(
                f"no effective crack length exists for crack_mm = {asked:.4g}: at this load the "
                f"transformation zone is unbounded beyond {limit:.4g} mm. That is a limit of the "
                "model, not a fracture criterion"
            )
        # The two roots merge at the fold, where rounding could leave the bracket empty.
        relative = np.minimum(relative, critical - 1e-14)
        effective = bracketed_root(
            "effective crack length",
            lambda x, real, softness: x - real - softness * _squared_factor(x),
            relative,
            peak,
            relative,
            softness,
        )
        return nominal * np.sqrt(_squared_factor(effective))

    def critical_crack_mm(self, load_N: ArrayLike, tip: TransformingTip) -> Floats:
        """The longest crack that has an effective length; zero if none has.

        Parameters
        ----------
        load_N
            The tensile load.
        tip
            The transforming material.

        Returns
        -------
        length
            In mm. It is a limit of the model, not a fracture criterion.
        """
        softness = tip.lengthening_mm() * self._nominal_intensity(load_N) ** 2 / self._width
        return _fold(softness)[1] * self._width

    def longest_valid_crack_mm(self, max_load_N: ArrayLike, start_stress_MPa: ArrayLike) -> Floats:
        """Up to this length W − a ≥ (4/π)(K_max/σ_s)², and the elastic K is valid.

        Parameters
        ----------
        max_load_N
            The peak load, which gives K_max.
        start_stress_MPa
            σ_s, the stress at which transformation starts.

        Returns
        -------
        length
            The crack length a, in mm.
        """
        stress = check.positive("start_stress_MPa", start_stress_MPa)
        size = 4e3 / np.pi * (self._nominal_intensity(max_load_N) / stress) ** 2 / self._width
        relative = bracketed_root(
            "valid crack length",
            lambda x, size: 1 - x - size * _squared_factor(x),
            0.0,
            _ALMOST_THROUGH,
            size,
        )
        return relative * self._width

    @property
    def _width(self) -> Floats:
        return np.asarray(self.width_mm, dtype=np.float64)

    def _nominal_intensity(self, load_N: ArrayLike) -> Floats:
        thickness = np.asarray(self.thickness_mm, dtype=np.float64)
        return check.positive("load_N", load_N) / (thickness * np.sqrt(1e3 * self._width))
