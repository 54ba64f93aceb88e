"""The size of the tested coupon that was really at risk."""

import math
from dataclasses import dataclass, replace
from typing import Literal, get_args

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.fields.field import Measure
from nitinol.reliability.device.device import require_positive
from nitinol.reliability.device.hazards import log_hazard
from nitinol.reliability.errors import InputError, suggestion
from nitinol.reliability.inference.roots import crossing
from nitinol.reliability.life.modes import FirstOf
from nitinol.reliability.life.prediction import LOAD_RANGE, Prediction
from nitinol.reliability.units import parse_strain

Floats = NDArray[np.float64]
Loading = Literal["rotary-bending", "bending", "tension"]
_NODES = 20
# The coupon's own fracture probability at the load where its effective size is taken.
REFERENCE_PROBABILITY = 1e-3


@dataclass(frozen=True)
class Coupon:
    """Parts of these ``sizes``, in mm³ or mm², that see these ``shares`` of the nominal load."""

    sizes: tuple[float, ...]
    shares: tuple[float, ...]
    measure: Measure

    @staticmethod
    def of_size(size: float, measure: Measure = "volume") -> "Coupon":
        """A coupon whose effective size is stated outright."""
        require_positive(**{f"coupon's {measure}": size})
        return Coupon((size,), (1.0,), measure)

    @staticmethod
    def of_geometry(
        loading: Loading,
        length: float,
        measure: Measure = "volume",
        *,
        diameter: float | None = None,
        width: float | None = None,
        thickness: float | None = None,
    ) -> "Coupon":
        """A round wire or a strip, of which ``length`` mm sees the nominal load."""
        require_positive(length=length, diameter=diameter, width=width, thickness=thickness)
        if loading not in get_args(Loading):
            raise InputError(
                f"There is no loading '{loading}'.", suggestion(loading, get_args(Loading))
            )
        nodes, weights = np.polynomial.legendre.leggauss(_NODES)
        # Squaring crowds the nodes toward the surface, where the hazard is.
        depth, step = ((nodes + 1) / 2) ** 2, weights * (nodes + 1) / 2
        if diameter and not (width or thickness):
            shares, section = _wire(loading, measure, diameter, 1 - depth, step)
        elif width and thickness and not diameter and loading != "rotary-bending":
            shares, section = _strip(loading, measure, width, thickness, 1 - depth, step)
        else:
            remedy = "Give a diameter; or, in bending or tension, a width and a thickness."
            raise InputError("The coupon's cross-section is not clear.", remedy)
        return Coupon(tuple((length * section).tolist()), tuple(shares.tolist()), measure)

    @property
    def geometric_size(self) -> float:
        return sum(self.sizes)

    def converted(self, measure: Measure, layer_depth: float | None) -> "Coupon":
        """In the field's measure: an area stands for a layer ``layer_depth`` mm deep."""
        if measure == self.measure:
            return self
        if layer_depth is None:
            raise InputError(
                f"The field has {measure}s, but the tests' size is given by {self.measure}.",
                f"Use {measure}s for both, or state the depth of material that an area stands "
                "for, with --layer-depth.",
            )
        require_positive(layer_depth=layer_depth)
        factor = layer_depth if measure == "volume" else 1 / layer_depth
        return replace(self, sizes=tuple(factor * size for size in self.sizes), measure=measure)

    def effective_size(self, prediction: Prediction, cycles: float) -> Floats:
        """∫h dv / h(nominal), as (draws, 1), at the load that breaks one coupon in 1000."""
        if len(self.sizes) == 1:
            return np.array([self.sizes])
        log_life, target = np.log([cycles]), math.log(REFERENCE_PROBABILITY)

        def life(log_load: Floats) -> FirstOf:
            return prediction.model.life(prediction.values, log_load)

        low, high = np.log(LOAD_RANGE)
        nominal = crossing(lambda x: life(x).log_cdf(log_life) - target, low, high, 1e-3)
        logs = log_hazard(life(nominal + np.log([1.0, *self.shares])), log_life)
        return np.asarray(np.exp(logs[:, 1:] - logs[:, :1]) @ np.array(self.sizes)[:, None])


def _wire(
    loading: Loading, measure: Measure, diameter: float, place: Floats, step: Floats
) -> tuple[Floats, Floats]:
    """Shares of the nominal load, and the area or perimeter of the section that sees each."""
    whole = math.pi * diameter * (diameter / 4 if measure == "volume" else 1)
    if loading == "bending":
        angle = place * math.pi / 2
        return np.sin(angle), whole * step * (2 * np.cos(angle) ** 2 if measure == "volume" else 1)
    if loading == "rotary-bending" and measure == "volume":
        return place, whole * 2 * place * step
    return np.ones(1), np.array([whole])


def _strip(
    loading: Loading, measure: Measure, width: float, thickness: float, place: Floats, step: Floats
) -> tuple[Floats, Floats]:
    if loading == "tension":
        whole = width * thickness if measure == "volume" else 2 * (width + thickness)
        return np.ones(1), np.array([whole])
    if measure == "volume":
        return place, width * thickness * step
    return np.append(place, 1.0), np.append(2 * thickness * step, 2 * width)


@dataclass(frozen=True)
class Coupons:
    """The tested specimens: their effective ``volume`` or ``area``, or else their geometry, in mm.

    ``layer_depth`` is the depth that an area stands for, and ``pre_strain`` what they were given.
    """

    volume: float | None = None
    area: float | None = None
    loading: Literal["rotary-bending", "bending", "tension"] | None = None
    length: float | None = None
    diameter: float | None = None
    width: float | None = None
    thickness: float | None = None
    layer_depth: float | None = None
    pre_strain: float = 0.0

    def __post_init__(self) -> None:
        geometry = (self.loading, self.length, self.diameter, self.width, self.thickness)
        shaped = any(part is not None for part in geometry)
        if shaped + (self.volume is not None) + (self.area is not None) > 1:
            problem = "The coupon's size is given twice."
            raise InputError(problem, "Give one of its volume, its area and its geometry.")
        if shaped and (self.loading is None or self.length is None):
            raise InputError("The coupon's geometry needs its loading and its length.")
        if isinstance(self.pre_strain, str) or self.pre_strain:
            object.__setattr__(self, "pre_strain", parse_strain(self.pre_strain, "pre-strain"))

    @property
    def pre_strains(self) -> tuple[float, float]:
        """Bending strains the two sides of a coupon in opposite senses."""
        bent = self.loading in ("bending", "rotary-bending")
        return self.pre_strain, -self.pre_strain if bent else self.pre_strain

    def coupon(self, measure: Measure) -> Coupon | None:
        """For a field with sizes of this measure; None if no size is stated."""
        if self.volume is not None:
            return Coupon.of_size(self.volume, "volume")
        if self.area is not None:
            return Coupon.of_size(self.area, "area")
        if self.loading is None or self.length is None:
            return None
        section = {"diameter": self.diameter, "width": self.width, "thickness": self.thickness}
        return Coupon.of_geometry(self.loading, self.length, measure, **section)
