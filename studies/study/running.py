"""Running a study's analyses in order."""

import logging
import shutil
from collections.abc import Mapping
from dataclasses import dataclass, replace
from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import Any

from nitinol.reliability.findings import SIMULATED, Finding, gravest_first
from nitinol.reliability.verdict.decision import Verdict, worst
from nitinol.studies.report.grounds import UNEXAMINED, judgement_results
from nitinol.studies.study import folder
from nitinol.studies.study.context import Context
from nitinol.studies.study.file import Study, read_study
from nitinol.studies.study.json_form import dumps, plain
from nitinol.studies.study.outcome import Outcome

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Finished:
    """A study with the outcome of each of its sections."""

    study: Study
    outcomes: Mapping[str, Outcome]

    @property
    def simulated(self) -> bool:
        return any(outcome.simulated for outcome in self.outcomes.values())

    @property
    def findings(self) -> tuple[Finding, ...]:
        return gravest_first(f for outcome in self.outcomes.values() for f in outcome.findings)

    @property
    def verdict(self) -> Verdict | None:
        return worst(outcome.verdict for outcome in self.outcomes.values())

    def results(self) -> dict[str, Any]:
        """The content of ``results.json``."""
        frame = {
            "title": self.study.title,
            "criterion": self.study.criterion,
            "verdict": self.verdict,
            "simulated": self.simulated,
            "seed": self.study.sampling.seed,
            "findings": self.findings,
        }
        sections = {
            name: {
                "answer": o.answer,
                "verdict": o.verdict,
                "judgement": judgement_results(o.judgement),
                **o.results,
            }
            for name, o in self.outcomes.items()
        }
        return dict(plain(frame | sections))


def run_study(
    study: str | PathLike[str] | Mapping[str, Any], out: str | PathLike[str] | None = None
) -> dict[str, Any]:
    """Run a study file, or the same as a dictionary, and return what ``results.json`` holds.

    With ``out``, write the reports, results, posteriors and inputs to that folder.
    """
    valid = Study.of(study) if isinstance(study, Mapping) else read_study(Path(study))
    return execute(valid, None if out is None else Path(out)).results()


def analyse_all(context: Context) -> Finished:
    """Each section in turn. Later ones see the outcomes and posteriors of earlier ones."""
    for name, settings in context.study.sections.items():
        outcome = import_module(f"nitinol.studies.{name}.analysis").analyse(settings, context)
        unexamined = [UNEXAMINED] * (outcome.verdict == "met" and not outcome.sensitivity_run)
        findings = gravest_first([*[SIMULATED] * outcome.simulated, *outcome.findings, *unexamined])
        context.outcomes[name] = replace(outcome, findings=findings)
    return Finished(context.study, context.outcomes)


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
