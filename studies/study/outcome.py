"""What an analysis hands back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from nitinol.reliability.decision import Verdict
from nitinol.reliability.findings import Finding
from nitinol.reliability.verdict.judgement import Judgement
from nitinol.studies.layout.blocks import Block, Content


@dataclass(frozen=True)
class Outcome:
    """The results of one section of a study, for programs, for the terminal and for the report.

    ``results`` go to JSON, and may hold dataclasses and arrays. They follow from the inputs and the
    saved posteriors alone: no times, no paths. A number ``X`` with a sibling ``X_mc_error`` is also
    compared by ``verify --refit``. ``question``, ``answer`` and ``summary`` stand on page one and
    in the terminal, so ``summary`` is a small table or two. ``verdict`` is None unless the user
    stated something to judge, and ``judgement`` then has its grounds.
    ``content`` is called only for a report.
    """

    title: str
    question: str
    answer: str
    summary: Sequence[Block]
    results: Mapping[str, Any]
    findings: Sequence[Finding]
    content: Callable[[], Content]
    verdict: Verdict | None = None
    simulated: bool = False
    judgement: Judgement | None = None
    sensitivity_run: bool = False
