"""``nitinol fit``"""

from pathlib import Path

from nitinol.reliability.errors import InputError
from nitinol.studies.cli.options import (
    Asking,
    Drawing,
    Json,
    LifeReading,
    Reading,
    Repeated,
    given,
    pairs,
)
from nitinol.studies.cli.questions import LifeQuestions
from nitinol.studies.cli.sections import run_section


def fit(
    file: Path,
    /,
    *,
    model: str = "two-mode",
    plateau: str | None = None,
    scatter: str | None = None,
    transition: str | None = None,
    priors: str | None = None,
    belief: Repeated = (),
    exclude: Repeated = (),
    defects: bool = False,
    earlier: str | None = None,
    out: Path | None = None,
    report: bool = False,
    as_json: Json = False,
    questions: LifeQuestions = LifeQuestions(),
    criterion: Asking = Asking(),
    lives: LifeReading = LifeReading(),
    reading: Reading = Reading(),
    sampling: Drawing = Drawing(),
) -> int:
    """Fit fatigue lives, with no study file.

    Parameters
    ----------
    file
        A table with one row for each specimen.
    model
        two-mode, coffin-manson, basquin, fatigue-limit, or a law that you have installed.
    plateau
        The load at which stress stops rising, such as 0.625%; or none, as published (two-mode).
        Default: learned for strains, none for other loads.
    scatter
        learned, lognormal or weibull. Default: learned.
    transition
        learned, logistic or normal (two-mode). Default: learned.
    priors
        nitinol or weak. Default: nitinol for strains, weak for other loads.
    belief
        A prior of your own: "90 % sure that eps50 lies between 0.5 % and 0.7 %".
    exclude
        "NAME=REASON": leave out a specimen, by its name or else by its place in the file.
    defects
        Allow for a small share of parts whose load is raised by a defect.
    earlier
        Lives of another form of the material, such as wire, to borrow slopes and scatter from.
    out
        A folder for the posterior and the results.
    report
        Also compare models, run the sensitivity analysis and write the reports. Needs --out.
    """
    if report and out is None:
        raise InputError("--report needs a folder.", "Name one with --out.")
    life = given(file=str(file), model=model, plateau=plateau, scatter=scatter, priors=priors)
    life |= given(
        transition=transition, beliefs=belief, exclude=pairs(exclude, "--exclude"), defects=defects
    )
    life |= {"earlier": {"file": earlier}} if earlier else {}
    life |= questions.settings() | lives.settings() | reading.settings()
    life |= {} if report else {"compare": (), "sensitivity": False}
    study = {"criterion": criterion.settings(), "sampling": sampling.settings(), "life": life}
    return run_section("life", study, out, as_json, reports=report)
