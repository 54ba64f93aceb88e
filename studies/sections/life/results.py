"""Everything that a life study found out."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.findings import Finding
from nitinol.reliability.inference.draws import describe
from nitinol.reliability.inference.loo import Ranking
from nitinol.reliability.json_form import JsonObject
from nitinol.reliability.life.quantities import Allowable
from nitinol.reliability.life.result import LifeResult
from nitinol.reliability.life.shifts import SpecimenShift
from nitinol.reliability.life.validation import Coverage, held_out_coverage
from nitinol.studies.sections.life import reading
from nitinol.studies.sections.life.sensitivity import prior_chance
from nitinol.studies.sections.life.summary import life_json

_MOST_GROUPS = 30


@dataclass(eq=False)
class LifeStudy:
    """``classical`` is the maximum-likelihood fit in its JSON form."""

    answers: LifeResult
    findings: list[Finding]
    rankings: list[Ranking] = field(default_factory=list)
    shifts: list[SpecimenShift] = field(default_factory=list)
    held_out: Lives | None = None
    classical: dict[str, Any] | None = None

    @cached_property
    def groups(self) -> list[tuple[str, str, Allowable]]:
        return self.answers.for_tested_groups(_MOST_GROUPS)

    @cached_property
    def prior_chance(self) -> float | None:
        return prior_chance(self.answers)

    @cached_property
    def modes(self) -> dict[str, NDArray[np.float64]]:
        return self.answers.posterior.probable_modes()

    @cached_property
    def held_out_coverage(self) -> Coverage | None:
        return held_out_coverage(self.answers.posterior, self.held_out) if self.held_out else None

    def results(self) -> JsonObject:
        main = self.answers.posterior
        conventional = {name: describe(draws) for name, draws in main.conventional().items()}
        return {
            **life_json(self.answers),
            **reading.counts(main.lives),
            "groups": [{"column": c, "group": g, "allowable": a} for c, g, a in self.groups],
            "parameters": main.draws.summary() | conventional,
            "diagnostics": main.draws.diagnostics,
            "maximum_likelihood": self.classical,
            "probable_modes": self.modes,
            "comparison": self.rankings,
            "sensitivity": self.shifts,
            "prior_probability_of_meeting": self.prior_chance,
            "held_out": self.held_out_coverage and self.held_out_coverage.summary(),
        }
