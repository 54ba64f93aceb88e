"""Commands that stand for a study file, and run as one."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from nitinol.studies.cli.output import finish
from nitinol.studies.execution.running import execute
from nitinol.studies.layout.blocks import Block, Heading, Paragraph
from nitinol.studies.layout.grounds import judgement_blocks
from nitinol.studies.study.file import Study
from nitinol.studies.study.finished import Finished


def run_section(
    name: str, tables: Mapping[str, Any], out: Path | None, as_json: bool, reports: bool = True
) -> int:
    """Run a study given as a dictionary, with one section's results as the JSON's top level."""
    finished = execute(Study.of(tables), out, reports=reports)
    results = finished.results()
    return show(finished, results.pop(name) | results, out, as_json)


def show(finished: Finished, results: Mapping[str, Any], out: Path | None, as_json: bool) -> int:
    """Print a study's answers, and where they were written."""
    blocks: list[Block] = []
    for outcome in finished.outcomes.values():
        title = outcome.title + (" (simulated data)" if outcome.simulated else "")
        blocks += [Heading(title), Paragraph(outcome.answer), *outcome.summary]
        blocks += judgement_blocks(outcome.judgement)
    if out is not None:
        report = out / "report.html"
        blocks.append(Paragraph(f"Written: {report if report.exists() else out}"))
    return finish(as_json, results, blocks, finished.findings, finished.verdict)
