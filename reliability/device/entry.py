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
    """What a posterior says of a device with this field.

    A life or joint posterior gives a ``DeviceRisk``, with the options of ``fracture_risk``. A crack
    posterior gives ``DeviceFlaws``, with those of ``tolerable_flaws``.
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
    """The risk of ``symmetry`` copies of a field, with every amplitude times ``scale``.

    State the coupons' effective size in mm³ or mm², or else describe them as ``coupons``. A
    ``Device`` in place of the field has load cases, and its own symmetry, scale, scatter and
    ``field_error``: the standard deviation of the log of the true amplitudes over the stated ones.
    ``exclude`` gives the reason for leaving out each point or region that it names. ``bench`` is
    one group of tested devices or several. ``mean_strain`` and ``pre_strain`` are for a field that
    gives none.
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
