"""``nitinol validate``"""

import csv
import hashlib
import io
import logging
import re
from pathlib import Path

from nitinol.reliability.errors import InputError
from nitinol.reliability.files import free_name, move, replacing
from nitinol.studies.cli.options import Json
from nitinol.studies.cli.output import finish
from nitinol.studies.layout.blocks import Paragraph
from nitinol.studies.validation import life_cases, mechanics_cases
from nitinol.studies.validation.case import cases_table
from nitinol.studies.validation.record import remember

_log = logging.getLogger(__name__)
_MARK = "# nitinol validate"
# Followed by the digest of the rest of the file, by which a later run sees an edit.
_SEAL = "sha256="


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
    rows = [[f"{_MARK} {record['created']} {versions} {_SEAL}"], table.columns, *table.rows]
    csv.writer(content := io.StringIO()).writerows(rows)
    _write(out, content.getvalue().encode())
    tally = f"{sum(case.passed for case in cases)} of {len(cases)} cases pass. Written: {out}"
    finish(as_json, record, [table, Paragraph(tally)])
    return 0 if record["passed"] else 1


def _write(out: Path, content: bytes) -> None:
    """An earlier table is replaced only if it is known to be as it was written."""
    if out.exists():
        earlier = out.read_bytes()
        unsealed, seals = re.subn(rf"(?<={_SEAL})\w+".encode(), b"", earlier, count=1)
        if not seals or earlier != _sealed(unsealed):
            move(out, kept := free_name(out, "edited", out.suffix))
            _log.warning("The earlier table may have been edited, and is kept as '%s'.", kept)
    with replacing(out) as temporary:
        temporary.write_bytes(_sealed(content))


def _sealed(content: bytes) -> bytes:
    seal = f"{_SEAL}{hashlib.sha256(content).hexdigest()}"
    return content.replace(_SEAL.encode(), seal.encode(), 1)
