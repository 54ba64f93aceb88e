"""Running a study's analyses in order."""

import logging
import shutil
from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from nitinol.reliability.files import machine_error
from nitinol.reliability.findings import SIMULATED, UNEXAMINED, gravest_first
from nitinol.reliability.json_form import dumps
from nitinol.studies.study import folder
from nitinol.studies.study.context import Context
from nitinol.studies.study.file import Study, read_study, section_module
from nitinol.studies.study.finished import Finished

_log = logging.getLogger(__name__)


def run_study(
    study: str | PathLike[str] | Mapping[str, Any], out: str | PathLike[str] | None = None
) -> dict[str, Any]:
    """Run every analysis in a study.

    Parameters
    ----------
    study
        The path of a study file, or the same content as a dictionary.
    out
        A folder for the reports, results, posteriors and inputs. Earlier results in it are
        replaced. By default none is written.

    Returns
    -------
    results
        What ``results.json`` holds.

    Examples
    --------
    A study of a simulated bench test alone, in which 59 survivors demonstrate R95/C95.

    >>> from nitinol.studies import run_study
    >>> bench = {"devices": 59, "fractures": 0, "cycles": 4e8}
    >>> device = {"bench": [bench], "simulated": True}
    >>> run_study({"criterion": {"reliability": "95%"}, "device": device})["verdict"]
    'met'
    """
    valid = Study.of(study) if isinstance(study, Mapping) else read_study(Path(study))
    return execute(valid, None if out is None else Path(out)).results()


def analyse_all(context: Context) -> Finished:
    """Each section in turn. Later ones see the outcomes and posteriors of earlier ones."""
    for name in context.study.sections:
        analyse_section(name, context)
    return Finished(context.study, context.outcomes)


def analyse_section(name: str, context: Context) -> None:
    """Add one section's outcome to the context."""
    try:
        outcome = section_module(name, "analysis").analyse(context.study.sections[name], context)
    except OSError as error:
        # Further out, it would be taken for a fault of the results folder.
        raise machine_error(error) from error
    unexamined = [UNEXAMINED] if outcome.verdict == "met" and not outcome.sensitivity_run else []
    simulated = [SIMULATED] if outcome.simulated else []
    findings = gravest_first([*simulated, *outcome.findings, *unexamined])
    context.outcomes[name] = replace(outcome, findings=findings)


def execute(study: Study, out: Path | None, reports: bool = True) -> Finished:
    """Run a study and, given a folder, replace what it holds in one step."""
    if out is None:
        return analyse_all(Context(study))
    with folder.replacing(out) as draft:
        context = Context(study, folder.beside(out, "checkpoints"))
        finished = analyse_all(context)
        manifest = folder.store(context, draft)
        (draft / folder.RESULTS).write_text(dumps(finished.results()), encoding="utf-8")
        if reports:
            from nitinol.studies.report.writing import write_reports

            _log.info("Writing the reports")
            write_reports(finished, manifest, draft)
        folder.seal(manifest, draft)
    shutil.rmtree(folder.beside(out, "checkpoints"), ignore_errors=True)
    return finished
