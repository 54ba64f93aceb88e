"""``nitinol plan``"""

from itertools import product
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from nitinol.studies.cli.computing import ANYWHERE, Computing
from nitinol.studies.cli.options import Asking, Json, Repeated, Several, Signed, given, pairs
from nitinol.studies.cli.sections import run_section

Listed = Annotated[tuple[str, ...], Parameter(consume_multiple=True)]


def plan(
    folder: Path,
    /,
    *,
    design_load: str,
    levels: Listed,
    specimens: Listed,
    frequency: str,
    runout: Several = (),
    simulations: int = 100,
    mean_strain: Signed = None,
    pre_strain: Signed = None,
    patient_scatter: str | None = None,
    for_group: Repeated = (),
    seed: int = 0,
    out: Path | None = None,
    as_json: Json = False,
    criterion: Asking = Asking(),
    computing: Computing = ANYWHERE,
) -> int:
    """Compare candidate test programmes, by simulating each and fitting again.

    There is one candidate for each number of specimens and each runout.

    Parameters
    ----------
    folder
        A results folder, or a posterior file, with the tests so far.
    design_load
        The load at which the criterion is to be shown.
    levels
        The loads to test at, such as 0.45% 0.5%.
    specimens
        The number at each level.
    frequency
        The test frequency, in Hz.
    runout
        The cycles at which a test stops. Default: the criterion's.
    simulations
        Simulated runs of each candidate.
    mean_strain
        The mean strain of the design load and of the new tests.
    pre_strain
        Their pre-strain, with its sign.
    patient_scatter
        The standard deviation of the log of the design load between patients.
    for_group
        COLUMN=GROUP: test and answer for a tested group, not for a new one.
    seed
        The same seed gives the same numbers.
    out
        A folder for the reports. With it, an interrupted run resumes.
    """
    candidates = [
        {
            "name": f"{count} at each level, to {stop}",
            "levels": levels,
            "specimens": count,
            "runout": stop,
            "frequency": frequency,
        }
        for count, stop in product(specimens, runout or [criterion.cycles or "4e8"])
    ]
    section = given(
        posterior=str(folder),
        design_load=design_load,
        candidates=candidates,
        simulations=simulations,
        mean_strain=mean_strain,
        pre_strain=pre_strain,
        patient_scatter=patient_scatter,
        for_group=pairs(for_group, "--for-group"),
    )
    frame = {"title": "Test plan", "criterion": criterion.settings(), "sampling": {"seed": seed}}
    with computing.chosen():
        return run_section("plan", frame | {"plan": section}, out, as_json)
