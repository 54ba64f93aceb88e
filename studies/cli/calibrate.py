"""``nitinol calibrate``"""

from pathlib import Path

from nitinol.studies.cli.options import NO_SIZES, Json, Reading, TensileReading, given
from nitinol.studies.cli.sections import show
from nitinol.studies.execution.running import execute
from nitinol.studies.study.file import Study


def calibrate(
    file: Path,
    /,
    *,
    temperature: str | None = None,
    slope: str | None = None,
    poisson_ratio: float | None = None,
    name: str | None = None,
    out: Path | None = None,
    as_json: Json = False,
    sizes: TensileReading = NO_SIZES,
    reading: Reading = Reading(),
) -> int:
    """Find superelastic constants from a tensile curve.

    Parameters
    ----------
    file
        One test that loads to about 6 %, unloads, and pulls to fracture.
    temperature
        The test's temperature, such as 37degC. Default: the file's temperature column.
    slope
        The plateaus' rise with temperature, in MPa/K.
    poisson_ratio
        For the Abaqus card. Default: 0.33.
    name
        The material's name in the Abaqus card. Default: NITINOL.
    out
        A folder for the plot, the Abaqus card, the results and the reports.
    """
    section = given(file=str(file), temperature=temperature, slope=slope)
    section |= given(poisson_ratio=poisson_ratio, name=name) | sizes.settings()
    study = {"title": "Tensile calibration", "calibration": section | reading.settings()}
    finished = execute(Study.of(study), out)
    results = finished.results()
    results = results.pop("calibration") | results
    code = show(finished, results, out, as_json)
    if results["abaqus_card"] and not as_json and out is None:
        # Rich would wrap its lines, which Abaqus would then misread.
        print(f"\n{results['abaqus_card']}", end="")
    return code
