"""A study that has been run."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from nitinol.reliability.decision import Verdict, worst
from nitinol.reliability.findings import Finding, gravest_first
from nitinol.reliability.json_form import plain
from nitinol.studies.layout.grounds import judgement_results
from nitinol.studies.study.file import Study
from nitinol.studies.study.outcome import Outcome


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
