"""``nitinol device``"""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

from cyclopts import Parameter

from nitinol.reliability.errors import InputError
from nitinol.studies.cli.computing import ANYWHERE, Computing
from nitinol.studies.cli.field_options import FieldReading
from nitinol.studies.cli.options import (
    Asking,
    Json,
    Reading,
    Repeated,
    Several,
    Signed,
    given,
    groups,
    pairs,
)
from nitinol.studies.cli.sections import run_section


@Parameter(name="*", group="Coupon")
@dataclass(frozen=True)
class Tested:
    """The size of the coupons.

    Parameters
    ----------
    coupon_volume
        The effective volume in mm³.
    coupon_area
        The effective area in mm².
    coupon
        KEY=VALUE: the geometry in their place, as in loading=rotary-bending diameter=0.5 length=20;
        or the coupon's own field, as in file=diamond.csv symmetry=8.
    coupon_field_error
        The same as --field-error, for the strains that the coupons' lives are stated at.
    coupon_pre_strain
        The pre-strain that the coupons had, with its sign. Default: 0.
    layer_depth
        The depth of material that an area stands for, to convert between areas and volumes.
    """

    coupon_volume: str | None = None
    coupon_area: str | None = None
    coupon: Several = ()
    coupon_field_error: str | None = None
    coupon_pre_strain: Signed = None
    layer_depth: str | None = None

    def settings(self) -> dict[str, Any]:
        return pairs(self.coupon, "--coupon") | given(
            volume=self.coupon_volume,
            area=self.coupon_area,
            field_error=self.coupon_field_error,
            pre_strain=self.coupon_pre_strain,
            layer_depth=self.layer_depth,
        )


@Parameter(name="*", group="Patients and lots")
@dataclass(frozen=True)
class Implanted:
    """Whom the answer is for.

    Parameters
    ----------
    patient_scatter
        The standard deviation of the log of the load between patients, such as 10%.
    years
        The horizon in years, in place of --cycles.
    heart_rate
        Beats a minute, for --years. Default: 72.
    implants
        The number of implants among which to count fractures. Default: 1000.
    for_group
        COLUMN=GROUP: answer for a tested group, not for a new one.
    lots
        drawn: the rate of one new lot (the default). integrated: the rate of all production.
    """

    patient_scatter: str | None = None
    years: str | None = None
    heart_rate: str | None = None
    implants: str | None = None
    for_group: Repeated = ()
    lots: Literal["drawn", "integrated"] | None = None

    def settings(self) -> dict[str, Any]:
        return given(
            patient_scatter=self.patient_scatter,
            implants=self.implants,
            for_group=pairs(self.for_group, "--for-group"),
            lots=self.lots,
        )

    def horizon(self, criterion: Asking) -> dict[str, str]:
        if self.years is not None and criterion.cycles is not None:
            raise InputError("The horizon is given twice.", "Give --years or --cycles.")
        if self.years is None and self.heart_rate is not None:
            raise InputError("A heart rate needs a horizon in years.", "Add --years.")
        rate = self.heart_rate or 72
        return {} if self.years is None else {"cycles": f"{self.years} years at {rate} bpm"}


@Parameter(name="*", group="Device")
@dataclass(frozen=True)
class Design:
    """The device that a field stands for, and what else is known of it.

    Parameters
    ----------
    symmetry
        How many copies of the modelled part make one device. Default: 1.
    scale
        A factor on all amplitudes. Default: 1.
    field_error
        The standard deviation of the log of the true amplitudes over the field's, such as 10%.
    bench
        KEY=VALUE: a bench test, as in devices=30 fractures=0 cycles=4e8 scale=1.2. Repeat it for
        further groups, or name a table with a row for each.
    tested_scale
        The --scale of the design that the bench's scales refer to, if not this one.
    assume
        KEY=VALUE: an assumption, as in reason="Report 12" pre_strain=8%..11% costs_at_most=20%.
    exclude
        "NAME=REASON": leave out a point or a region, such as "element 12=contact artefact".
    """

    symmetry: str | None = None
    scale: str | None = None
    field_error: str | None = None
    bench: Several = ()
    tested_scale: str | None = None
    assume: Several = ()
    exclude: Repeated = ()

    def settings(self) -> dict[str, Any]:
        return given(
            symmetry=self.symmetry,
            scale=self.scale,
            field_error=self.field_error,
            bench=groups(self.bench, "--bench", "devices", "table"),
            tested_scale=self.tested_scale,
            assumptions=groups(self.assume, "--assume", "reason"),
            exclude=pairs(self.exclude, "--exclude"),
        )


TESTED, IMPLANTED, DESIGN = Tested(), Implanted(), Design()


def device(
    folder: Path,
    field: Path,
    /,
    *,
    at_cycles: Several = (),
    sweep: Repeated = (),
    mean_strain: Signed = None,
    pre_strain: Signed = None,
    dang_van: Path | None = None,
    inclusions: Path | None = None,
    stress_ratio: Annotated[float | None, Parameter(allow_leading_hyphen=True)] = None,
    final_size: str | None = None,
    out: Path | None = None,
    as_json: Json = False,
    design: Design = DESIGN,
    coupon: Tested = TESTED,
    patients: Implanted = IMPLANTED,
    criterion: Asking = Asking(),
    reading: Reading = Reading(),
    field_reading: FieldReading = FieldReading(),
    computing: Computing = ANYWHERE,
) -> int:
    """Find a device's risk from a saved posterior and a strain field.

    With --reliability or --credibility, the exit code gives the verdict. A crack fit and a field of
    stresses give each point's tolerable flaw.

    Parameters
    ----------
    folder
        A results folder, or a posterior file.
    field
        A table of points, an Abaqus field report, or a VTU or XDMF mesh.
    at_cycles
        Further lives at which to give the risk.
    sweep
        scale=0.8,1.2 or size=… or cycles=…; or lots.
    mean_strain
        The mean strain of every point, for a field that gives none.
    pre_strain
        The same for the pre-strain, with its sign.
    dang_van
        A saved Dang Van fit, to apply to the field's stress tensors.
    inclusions
        With a crack fit: a saved inclusion fit, for the chance of one above the tolerable flaw.
    stress_ratio
        With a crack fit: the ratio of least to greatest stress, if the field has no tensors.
    final_size
        With a crack fit: the root-area in µm at which a crack breaks the part.
    out
        A folder for the reports, the ranked points and the mesh with its risk.
    """
    section = design.settings() | given(
        posterior=str(folder),
        file=str(field),
        at_cycles=at_cycles,
        sweep=_sweep(sweep),
        mean_strain=mean_strain,
        pre_strain=pre_strain,
        dang_van=dang_van and str(dang_van),
        inclusions=inclusions and str(inclusions),
        stress_ratio=stress_ratio,
        final_size=final_size,
        coupon=coupon.settings(),
        judge=bool(criterion.reliability or criterion.credibility),
    )
    study = {
        "title": f"Device risk of {field.name}",
        "criterion": criterion.settings() | patients.horizon(criterion),
        "device": section | patients.settings() | reading.settings() | field_reading.settings(),
    }
    with computing.chosen():
        return run_section("device", study, out, as_json)


def _sweep(written: tuple[str, ...]) -> dict[str, Any]:
    listed = pairs([each for each in written if each != "lots"], "--sweep")
    return {name: values.split(",") for name, values in listed.items()} | {
        "lots": "lots" in written
    }
