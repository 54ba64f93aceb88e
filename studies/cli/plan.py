"""``nitinol plan``"""

from itertools import product
from pathlib import Path
from typing import Any

from nitinol.reliability.errors import InputError
from nitinol.studies.cli.computing import ANYWHERE, Computing
from nitinol.studies.cli.device import DESIGN, IMPLANTED, TESTED, Design, Implanted, Tested
from nitinol.studies.cli.field_options import FieldReading
from nitinol.studies.cli.options import Asking, Json, Reading, Several, Signed, given
from nitinol.studies.cli.sections import run_section


def plan(
    folder: Path,
    /,
    *,
    frequency: str,
    design_load: str | None = None,
    field: Path | None = None,
    levels: Several = (),
    specimens: Several = (),
    overloads: Several = (),
    devices: Several = (),
    runout: Several = (),
    simulations: int = 100,
    mean_strain: Signed = None,
    pre_strain: Signed = None,
    test_mean_strain: Signed = None,
    test_pre_strain: Signed = None,
    seed: int = 0,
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
    """Compare candidate programmes of coupon tests or device tests, by simulating each.

    There is one candidate for each number of specimens or of devices, and each runout.

    Parameters
    ----------
    folder
        A results folder, or a posterior file, with the tests so far.
    frequency
        The test frequency, in Hz.
    design_load
        The load at which a specimen is to meet the criterion.
    field
        In its place, the strain field of a device that is to meet it.
    levels
        The loads to test specimens at, such as 0.45% 0.5%.
    specimens
        The number at each level.
    overloads
        The factors on the design's amplitudes to test devices at, such as 1.3. Default: 1.
    devices
        The number at each overload.
    runout
        The cycles at which a test stops. Default: the criterion's.
    simulations
        Simulated runs of each candidate. Up to half as many again go to its two errors.
    mean_strain
        The mean strain of the design load and of the new tests; or of a field that gives none.
    pre_strain
        The same for the pre-strain, with its sign.
    test_mean_strain
        With a field: the mean strain of the new specimens. Default: that of the coupons so far.
    test_pre_strain
        The same for their pre-strain, with its sign.
    seed
        The same seed gives the same numbers.
    out
        A folder for the reports. With it, an interrupted run resumes.
    """
    if (design_load is None) == (field is None):
        raise InputError(
            "The plan needs one thing to demonstrate.", "Give --design-load or --field."
        )
    if bool(levels) != bool(specimens) or not (devices or (specimens and not overloads)):
        remedy = "Give --levels with --specimens, or --overloads with --devices."
        raise InputError("The plan has no complete programme.", remedy)
    asked = criterion.settings() | patients.horizon(criterion)
    programmes: list[tuple[str, dict[str, Any]]] = [
        (f"{count} at each level", {"levels": levels, "specimens": count}) for count in specimens
    ]
    loads = f"{'each of ' if len(overloads) > 1 else ''}{', '.join(overloads) or 1}"
    programmes += [
        (f"{count} devices at {loads}", {"overloads": overloads, "devices": count})
        for count in devices
    ]
    candidates = [
        {"name": f"{name}, to {stop}", **own, "runout": stop, "frequency": frequency}
        for (name, own), stop in product(programmes, runout or [asked.get("cycles", "4e8")])
    ]
    section = {"candidates": candidates, "simulations": simulations}
    subject = given(posterior=str(folder), mean_strain=mean_strain, pre_strain=pre_strain)
    subject |= patients.settings()
    of_device = design.settings() | given(coupon=coupon.settings()) | field_reading.settings()
    of_device |= {key: value for key, value in reading.settings().items() if value}
    of_tests = given(mean_strain=test_mean_strain, pre_strain=test_pre_strain)
    study: dict[str, Any] = {"title": "Test plan", "criterion": asked, "sampling": {"seed": seed}}
    if field is not None:
        study["device"] = subject | of_device | {"file": str(field), "judge": False}
        study["plan"] = section | of_tests
    elif of_device or of_tests or devices or patients.lots or patients.implants:
        raise InputError(
            "Some of these options are for a device.",
            "Give its --field in place of --design-load, or leave them out.",
        )
    else:
        study["plan"] = section | subject | {"design_load": design_load}
    with computing.chosen():
        return run_section("plan", study, out, as_json)
