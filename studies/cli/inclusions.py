"""``nitinol inclusions``"""

from pathlib import Path

from nitinol.studies.cli.inclusion_options import InclusionReading
from nitinol.studies.cli.options import Drawing, Json, Reading, Repeated, given
from nitinol.studies.cli.sections import run_section


def inclusions(
    file: Path,
    /,
    *more: Path,
    size_at_risk: Repeated = (),
    group: str | None = None,
    tail: str = "gumbel",
    method: str | None = None,
    threshold: str | None = None,
    credibility: str | None = None,
    belief: Repeated = (),
    out: Path | None = None,
    as_json: Json = False,
    measured: InclusionReading = InclusionReading(),
    reading: Reading = Reading(),
    sampling: Drawing = Drawing(),
) -> int:
    """Fit the sizes of the largest inclusions.

    Parameters
    ----------
    file
        A table of each field's largest inclusion, or a list of particles from ImageJ or CT.
    more
        Further tables of the same kind.
    size_at_risk
        The area or volume to answer for, such as "70 mm2". Default: 1000 control sizes.
    group
        The column of melts or lots.
    tail
        gumbel, or gev for the general extreme-value law.
    method
        For a list of particles: threshold (the default), or maxima to use each field's largest.
    threshold
        The root-area above which particles are fitted, in µm. Default: chosen for each melt.
    credibility
        The level of the bounds. Default: 0.95.
    belief
        A prior of your own: "90 % sure that inclusion_location lies between 3 and 8".
    out
        A folder for the posterior, the results, and the reports with the Gumbel plot.
    """
    section = given(size_at_risk=size_at_risk, group=group, tail=tail, method=method)
    section |= given(threshold=threshold, beliefs=belief)
    study = {
        "title": "Largest inclusions",
        "criterion": given(credibility=credibility),
        "sampling": sampling.settings(),
        "inclusions": section | measured.settings([file, *more]) | reading.settings(),
    }
    return run_section("inclusions", study, out, as_json)
