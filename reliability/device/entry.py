"""From any posterior and a field to what they say of a device."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, overload

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.data.fields.field import SIZE_UNITS, Field, Measure
from nitinol.reliability.device.bench import BenchTest
from nitinol.reliability.device.coupon import Coupons
from nitinol.reliability.device.device import Device
from nitinol.reliability.device.discretisation import CoarserMeshes
from nitinol.reliability.device.flaws import DeviceFlaws, tolerable_flaws
from nitinol.reliability.device.risk import DeviceRisk
from nitinol.reliability.errors import InputError, suggestion
from nitinol.reliability.inference.draws import Group
from nitinol.reliability.inference.posterior import Posterior
from nitinol.reliability.life.conditions import CONDITIONS
from nitinol.reliability.life.posterior import LifePosterior
from nitinol.reliability.loading import refusal
from nitinol.reliability.units import parse_quantity, parse_strain

if TYPE_CHECKING:
    from nitinol.reliability.crack.posterior import CrackPosterior
    from nitinol.reliability.dang_van.posterior import DangVanPosterior


@overload
def device_risk(posterior: LifePosterior, field: Field | Device, **options: Any) -> DeviceRisk: ...
@overload
def device_risk(posterior: "CrackPosterior", field: Field, **options: Any) -> DeviceFlaws: ...
def device_risk(posterior: Posterior, field: Field | Device, **options: Any) -> Any:
    """Assess a whole device, from a fit to coupons and the device's finite-element field.

    Parameters
    ----------
    posterior
        A life, joint or crack posterior.
    field
        The field, from ``read_field``. A life or joint posterior also takes a ``Device``.
    **options
        Those of ``fracture_risk``, or for a crack posterior those of ``tolerable_flaws``.

    Returns
    -------
    result
        A ``DeviceRisk``, or ``DeviceFlaws`` for a crack posterior.

    Examples
    --------
    A device that is loaded uniformly, and has the volume of one coupon, has the coupon's risk.
    These coupons are simulated, with a median life of 1e6 cycles at 0.6 %.

    >>> from nitinol.reliability import Basquin, Criterion, fit, simulate
    >>> from nitinol.reliability.device import Field, device_risk
    >>> truth = {"life": 1e6, "slope": -6, "scatter": 0.3}
    >>> lives = simulate(Basquin(), truth, [0.004, 0.006, 0.009] * 20, runout=1e8, seed=1)
    >>> posterior = fit(lives, "basquin")
    >>> field = Field(amplitude=[0.006], size=[2.0], simulated=True)  # 2 mm³ at 0.6 %
    >>> device = device_risk(posterior, field, coupon_volume=2.0, criterion=Criterion(1e6))
    >>> round(device.risk.median / posterior.risk("0.6%", cycles=1e6).median, 2)
    1.0
    >>> device.verdict
    'not met'
    """
    if not isinstance(posterior, Posterior):
        raise InputError("A device needs a posterior.", "Open a saved one with load_posterior.")
    if not isinstance(field, Field | Device):
        raise InputError("A device needs a field.", "Read the file or the table with read_field.")
    if isinstance(posterior, LifePosterior):
        return fracture_risk(posterior, field, **options)
    if posterior.kind != "crack":
        raise refusal(posterior.kind)
    return tolerable_flaws(posterior, field, **options)  # type: ignore[arg-type]


def fracture_risk(
    posterior: LifePosterior,
    field: Field | Device,
    *,
    criterion: Criterion | None = None,
    coupon_volume: float | str | None = None,
    coupon_area: float | str | None = None,
    coupons: Coupons | None = None,
    symmetry: float = 1.0,
    scale: float | str = 1.0,
    patient_scatter: float | str = 0.0,
    group: Group = None,
    lots: Literal["drawn", "integrated"] = "drawn",
    bench: BenchTest | Sequence[BenchTest] | None = None,
    exclude: Mapping[str, str] | None = None,
    dang_van: "DangVanPosterior | None" = None,
    meshes: CoarserMeshes | None = None,
    field_error: float | str = 0.0,
    mean_strain: float | str | None = None,
    pre_strain: float | str | None = None,
) -> DeviceRisk:
    """A device's probability of fracture, safety factor and verdict, from a life or joint fit.

    Parameters
    ----------
    posterior
        The fit to the coupons.
    field
        The finite-element field; or a ``Device``, which has load cases and its own ``symmetry``,
        ``scale``, ``patient_scatter`` and ``field_error``.
    criterion
        The acceptance criterion. By default, R99/C95 at 4e8 cycles.
    coupon_volume, coupon_area
        One coupon's effective size, in mm³ or mm², or as text with its unit.
    coupons
        A description of the coupons, in place of their effective size.
    symmetry
        The number of copies of the field that make the whole device.
    scale
        A factor on every amplitude, for the median patient.
    patient_scatter
        The standard deviation of the log of the load between patients.
    group
        A tested group for each grouping column, as in ``{"lot": "A"}``. By default, a new one.
    lots
        With untested groups, "drawn" bounds the fracture rate of one new lot, and "integrated" that
        of all production.
    bench
        One group of tested devices, or several.
    exclude
        The reason for leaving out each point or region, by its name.
    dang_van
        A Dang Van fit, with which to check the field's stress tensors too.
    meshes
        The same field on two coarser meshes, to check convergence.
    field_error
        The standard deviation of the log of the true amplitudes over the stated ones.
    mean_strain, pre_strain
        For a field that gives none: fractions, or text such as ``"3%"``.

    Returns
    -------
    DeviceRisk
        Its ``risk``, ``safety_factor``, ``verdict`` and ``findings`` are the main answers.
    """
    if lots not in (choices := ("drawn", "integrated")):
        raise InputError(f"Lots cannot be '{lots}'.", suggestion(lots, choices))
    if coupons and (coupon_volume, coupon_area) != (None, None):
        raise InputError("The coupon's size is given twice.", "Put it in 'coupons' alone.")
    volume, area = _size(coupon_volume, "volume"), _size(coupon_area, "area")
    symmetry, scale, patient_scatter, field_error = (
        parse_quantity(value, {"%": 0.01}, what)
        for value, what in (
            (symmetry, "symmetry"),
            (scale, "scale"),
            (patient_scatter, "patient scatter"),
            (field_error, "field error"),
        )
    )
    if isinstance(field, Field):
        field = Device.of(
            field,
            symmetry=symmetry,
            scale=scale,
            patient_scatter=patient_scatter,
            field_error=field_error,
        )
    elif (symmetry, scale, patient_scatter, field_error) != (1.0, 1.0, 0.0, 0.0):
        raise InputError(
            "A Device has its own symmetry, scale, patient scatter and field error.",
            "Set them there.",
        )
    stated = []
    for condition, value in zip(CONDITIONS, (mean_strain, pre_strain), strict=True):
        if value is not None and all(getattr(f, condition.name) is not None for f in field.fields):
            problem = f"The field gives its own {condition.words}."
            raise InputError(problem, "Leave the stated one out.", file=field.field.source or None)
        stated.append(None if value is None else parse_strain(value, condition.words))
    tested = coupons or Coupons(volume, area)
    found = DeviceRisk(
        posterior,
        field.stating(*stated),
        criterion or Criterion(),
        tested,
        group,
        lots,
        bench,
        exclude,
        dang_van,
        meshes,
    )
    # Bad input is refused by the call, and not by whatever is first asked of its result.
    _ = found.answers
    return found


def _size(stated: float | str | None, measure: Measure) -> float | None:
    what = f"coupon's {measure}"
    return None if stated is None else parse_quantity(stated, SIZE_UNITS[measure], what)
