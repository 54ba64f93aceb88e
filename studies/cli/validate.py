"""``nitinol validate``"""

import csv
import logging
from pathlib import Path

from nitinol.reliability.errors import InputError
from nitinol.reliability.files import replacing
from nitinol.studies.cli.options import Json
from nitinol.studies.cli.output import finish
from nitinol.studies.report.blocks import Paragraph
from nitinol.studies.validation import life_cases, mechanics_cases
from nitinol.studies.validation.case import cases_table
from nitinol.studies.validation.record import remember

_log = logging.getLogger(__name__)
_MARK = "# nitinol validate"


def validate(*, out: Path = Path("nitinol-validation.csv"), as_json: Json = False) -> int:
    """Run the reference cases on this installation. Later reports cite the result.

    Parameters
    ----------
    out
        The file for the table of expected against obtained.
    """
    out = out / "nitinol-validation.csv" if out.is_dir() or not out.suffix else out
    if out.exists() and not out.read_bytes().startswith(_MARK.encode()):
        raise InputError("It exists, and is not ours.", "Name another with --out.", file=str(out))
    _log.info("Checking the formulas and the mechanics")
    cases = [*life_cases.formula_cases(), *mechanics_cases.cases()]
    _log.info("Checking the fits")
    cases += life_cases.fitted_cases()
    record = remember(cases)
    table = cases_table("Expected against obtained", cases)
    versions = " ".join(f"{name}={number}" for name, number in record["versions"].items())
    with replacing(out) as temporary, temporary.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(
            [[f"{_MARK} {record['created']} {versions}"], table.columns, *table.rows]
        )
    tally = f"{sum(case.passed for case in cases)} of {len(cases)} cases pass. Written: {out}"
    finish(as_json, record, [table, Paragraph(tally)])
    return 0 if record["passed"] else 1
