"""The size of the tested coupon that was really at risk."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal, get_args

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.fields.field import Field, Measure
from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.device.condensation import Spectrum
from nitinol.reliability.device.coupon_conditions import CouponConditions
from nitinol.reliability.device.device import Device, require_positive
from nitinol.reliability.errors import InputError, suggestion
from nitinol.reliability.inference.roots import crossing
from nitinol.reliability.life.conditions import CONDITIONS, PRE_STRAIN
from nitinol.reliability.life.modes import FirstOf
from nitinol.reliability.life.overload import log_hazard
from nitinol.reliability.life.prediction import LOAD_RANGE, Prediction
from nitinol.reliability.life.untested import TestedConditions
from nitinol.reliability.units import parse_scatter, parse_strain

Floats = NDArray[np.float64]
Loading = Literal["rotary-bending", "bending", "tension"]
_NODES, _UNIFORM = 20, 1 - 1e-9
# The coupon's own fracture probability at the load where its effective size is taken.
REFERENCE_PROBABILITY = 1e-3


@dataclass(frozen=True, eq=False)
class Coupon:
    """Parts of these ``sizes``, in mm³ or mm², that see these ``shares`` of the nominal load.

    A coupon whose points differ in a condition that bears on life also has their ``spectrum``.
    """

    sizes: tuple[float, ...]
    shares: tuple[float, ...]
    measure: Measure
    spectrum: Spectrum | None = None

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

    @staticmethod
    def of_field(field: Field, symmetry: float, known: CouponConditions) -> "Coupon":
        """So many copies of a field, whose peak amplitude stands for the nominal load."""
        if field.size is None:
            problem = "The coupon's field gives no volume or area for its points."
            raise InputError(problem, "Export them with it.", file=field.source or None)
        lacking = {
            condition.name: np.full(len(field), value)
            for condition, value in zip(CONDITIONS, known.nominal, strict=True)
            if getattr(field, condition.name) is None
        }
        points = Spectrum.of_points(Device.of(replace(field, **lacking)).cases[0], known)  # type: ignore[arg-type]
        points = replace(
            points, log_load=points.log_load - points.log_load.max(), size=symmetry * points.size
        )
        plain = replace(points, conditions={}).condensed()
        shares = tuple(np.exp(plain.log_load[:, 0]).tolist())
        spectrum = points.condensed() if points.conditions else None
        return Coupon(tuple(plain.size.tolist()), shares, field.measure, spectrum)

    @property
    def is_uniform(self) -> bool:
        return min(self.shares) > _UNIFORM and self.spectrum is None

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
        spectrum = self.spectrum and replace(self.spectrum, size=factor * self.spectrum.size)
        return Coupon(tuple(factor * size for size in self.sizes), self.shares, measure, spectrum)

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
    """The size and loading of the tested specimens, from which their risk is scaled to a device.

    Give only one of a volume, an area, a geometry and a field.

    Parameters
    ----------
    volume, area
        One specimen's effective size, in mm³ or mm².
    loading, length
        For a geometry: "rotary-bending", "bending" or "tension", and the length in mm that sees the
        nominal load.
    diameter, width, thickness
        For a geometry: the diameter of a wire, or the width and thickness of a strip, in mm.
    layer_depth
        The depth of material that an area stands for, in mm. It converts between areas and volumes.
    pre_strain
        The specimens' signed pre-strain, if neither their test data nor their field give it: a
        fraction, or text such as ``"9%"``.
    field, symmetry
        A specimen's finite-element field, and the number of copies of it that make one specimen.
    field_error
        The standard deviation of the log of the specimens' true strains over the stated ones.
    one_size
        No longer has any effect.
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
    field: Field | None = None
    symmetry: float = 1.0
    field_error: float = 0.0
    one_size: bool = False

    def __post_init__(self) -> None:
        geometry = (self.loading, self.length, self.diameter, self.width, self.thickness)
        shaped = any(part is not None for part in geometry)
        if shaped + sum(size is not None for size in (self.volume, self.area, self.field)) > 1:
            problem = "The coupon's size is given twice."
            raise InputError(
                problem, "Give one of its volume, its area, its geometry and its field."
            )
        if shaped and (self.loading is None or self.length is None):
            raise InputError("The coupon's geometry needs its loading and its length.")
        if isinstance(self.pre_strain, str) or self.pre_strain:
            object.__setattr__(self, "pre_strain", parse_strain(self.pre_strain, "pre-strain"))
        object.__setattr__(
            self, "field_error", parse_scatter(self.field_error, "coupon's field error")
        )
        require_positive(symmetry_of_the_coupon=self.symmetry)
        if self.field is None and self.symmetry != 1:
            raise InputError("The coupon's symmetry counts copies of its field.", "Give its file.")

    @property
    def bent(self) -> bool:
        return self.loading in ("bending", "rotary-bending")

    @property
    def pre_strains(self) -> tuple[float, float]:
        """The pre-strains of a coupon's two sides, which have opposite signs in bending."""
        return self.pre_strain, -self.pre_strain if self.bent else self.pre_strain

    def conditions(self, lives: Lives, tested: TestedConditions | None = None) -> CouponConditions:
        """The mean strains and pre-strains that these coupons were tested at.

        Parameters
        ----------
        lives
            Their test data.
        tested
            The strains that a fit takes as tested. By default, those of ``lives``.

        Returns
        -------
        CouponConditions
            The tested strains, and the nominal ones that label a test.
        """
        kind, tested = lives.kind, tested or TestedConditions.of(lives)
        if self.field is not None and self.field.kind != kind:
            problem = f"The tests' loads are {kind} amplitudes; the coupon's field's are not."
            raise InputError(problem, "Export the same kind of amplitude.")
        known = CouponConditions.of(lives, tested, self.field, self.pre_strain, self.bent)
        stated = known.sign * abs(self.pre_strain) or self.pre_strain
        apart = abs(stated - np.clip(stated, *known.tested_range(PRE_STRAIN.name)))
        if self.pre_strain and apart > PRE_STRAIN.resolution:
            problem = "The coupon's stated pre-strain is not one that its lives or its field give."
            raise InputError(problem, "Leave it out, since they give their own.")
        return known

    def coupon(
        self, measure: Measure, fitted: Iterable[str], tested: CouponConditions
    ) -> Coupon | None:
        """Divide one specimen into parts, each with its size and its fraction of the nominal load.

        Parameters
        ----------
        measure
            Whether the device's field has a "volume" or an "area" for each point.
        fitted
            The names of the covariates, such as "mean_strain", whose effect the model estimates.
        tested
            The result of ``conditions``.

        Returns
        -------
        Coupon
            The parts, or None if no size is stated.
        """
        if self.field is not None:
            known = replace(tested, fitted=tuple(fitted))
            return Coupon.of_field(self.field, self.symmetry, known)
        if self.volume is not None:
            return Coupon.of_size(self.volume, "volume")
        if self.area is not None:
            return Coupon.of_size(self.area, "area")
        if self.loading is None or self.length is None:
            return None
        section = {"diameter": self.diameter, "width": self.width, "thickness": self.thickness}
        return Coupon.of_geometry(self.loading, self.length, measure, **section)
