"""``nitinol demonstrate``"""

from pathlib import Path

from nitinol.reliability.errors import InputError
from nitinol.studies.cli.options import Asking, Json, Several, given, groups
from nitinol.studies.cli.sections import run_section


def demonstrate(
    *,
    bench: Several = (),
    patient_scatter: str | None = None,
    simulated: bool = False,
    out: Path | None = None,
    as_json: Json = False,
    criterion: Asking = Asking(),
) -> int:
    """Judge a design on its bench tests alone, as a success run. The exit code gives the verdict.

    Parameters
    ----------
    bench
        KEY=VALUE: a group, as in devices=59 fractures=0 cycles=4e8 scale=1. Repeat it for further
        groups, or name a table with a row for each.
    patient_scatter
        The standard deviation of the log of the load between patients, such as 10%.
    simulated
        Label the data as simulated.
    out
        A folder for the reports.
    """
    if not bench:
        raise InputError("No test is given.", "Add --bench devices=59 fractures=0, for example.")
    section = given(
        bench=groups(bench, "--bench", "devices", "table"),
        patient_scatter=patient_scatter,
        simulated=simulated,
    )
    study = {"title": "Bench test", "criterion": criterion.settings(), "device": section}
    return run_section("device", study, out, as_json)
