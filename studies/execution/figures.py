"""A finished study's figures, for the user's own documents."""

from os import PathLike
from pathlib import Path

from matplotlib.figure import Figure as Canvas

from nitinol.studies.execution.running import analyse_all
from nitinol.studies.execution.verification import replay_context
from nitinol.studies.layout.blocks import Figure
from nitinol.studies.report.drawing import canvas_of
from nitinol.studies.study.folder import read_manifest


def report_figures(folder: str | PathLike[str]) -> dict[str, Canvas]:
    """Draw every figure of a finished study's report again, without sampling.

    Parameters
    ----------
    folder
        The study's results folder.

    Returns
    -------
    figures
        The matplotlib figures, each under its section's name and its caption.
    """
    finished = analyse_all(replay_context(Path(folder), read_manifest(Path(folder))))
    return {
        f"{name}: {block.caption}": canvas_of(block, outcome.simulated)
        for name, outcome in finished.outcomes.items()
        for blocks in outcome.content().values()
        for block in blocks
        if isinstance(block, Figure)
    }
