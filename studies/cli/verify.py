"""``nitinol verify``"""

from pathlib import Path

from nitinol.studies.cli.options import Json
from nitinol.studies.cli.output import finish
from nitinol.studies.report.blocks import Block, Bullets, Heading, Paragraph
from nitinol.studies.study.verification import verify_study

_MOST_SHOWN = 20
_NOTICE = "NOTICE: an earlier release wrote this folder, and today's rules judge it differently."
_NO_TAMPERING = "That is no sign of tampering. Run the study again before you rely on its verdict."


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
    summary = (
        f"Verified: {found.files} files are unchanged and {found.numbers} numbers follow from "
        f"them{', and a refit agrees' * refit}."
        if found.verified
        else f"Not verified. Differences: {len(found.differences)}."
    )
    blocks: list[Block] = [Bullets(found.differences[:_MOST_SHOWN]), Paragraph(summary)]
    if found.notices:
        blocks += [
            Paragraph(""),
            Heading(_NOTICE),
            Bullets(found.notices),
            Paragraph(_NO_TAMPERING),
        ]
    finish(as_json, {"verified": found.verified, "refit": refit, **vars(found)}, blocks)
    return 0 if found.verified else 1
