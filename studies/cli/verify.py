"""``nitinol verify``"""

from pathlib import Path

from nitinol.studies.cli.options import Json
from nitinol.studies.cli.output import finish
from nitinol.studies.execution.verification import Verification, verify_study
from nitinol.studies.layout.blocks import Block, Bullets, Heading, Paragraph

_MOST_SHOWN = 20
_NOTICE = "NOTICE: another release wrote this folder, and today's method answers differently."
_ADVICE = "Run the study again before you rely on its verdict."


def verify(folder: Path, /, *, refit: bool = False, as_json: Json = False) -> int:
    """Check a finished study's files, and recompute its numbers from the saved posteriors.

    Parameters
    ----------
    folder
        A results folder.
    refit
        Also sample again, and compare within Monte Carlo error.
    """
    found = verify_study(folder, refit=refit)
    blocks: list[Block] = [Bullets(found.differences[:_MOST_SHOWN])]
    blocks += [Paragraph(_summary(found, refit)), Paragraph(f"Written by {found.release}.")]
    if found.notices:
        blocks += [Paragraph(""), Heading(_NOTICE), Bullets(found.notices), Paragraph(_ADVICE)]
    finish(as_json, {"verified": found.verified, "refit": refit, **vars(found)}, blocks)
    return 0 if found.verified else 1


def _summary(found: Verification, refit: bool) -> str:
    if not found.verified:
        return f"Not verified. Differences: {len(found.differences)}."
    checked = f"{found.files} files are unchanged and {found.numbers} numbers follow from them"
    if refit and not found.notices:
        return f"Verified: {checked}, and a refit agrees."
    return f"Verified: {checked}."
