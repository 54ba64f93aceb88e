"""The joint model's own answers: each melt's risk, and how clean a melt must be."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from nitinol.reliability.data.inclusions.inclusions import format_extent
from nitinol.reliability.findings import Finding
from nitinol.reliability.inclusions.fitted import Largest
from nitinol.reliability.inclusions.posterior import InclusionPosterior
from nitinol.reliability.joint.checks import small_inclusion_findings
from nitinol.reliability.joint.cleanliness import Cleanliness, required_cleanliness, with_largest
from nitinol.reliability.joint.origins import Origins
from nitinol.reliability.joint.posterior import JointPosterior
from nitinol.reliability.json_form import JsonObject
from nitinol.reliability.life.quantities import Allowable, Risk
from nitinol.reliability.life.result import LifeResult
from nitinol.reliability.rounding import median_and_bound, probability, supported
from nitinol.studies.layout.blocks import Block, Table

_MOST_MELTS = 30
_NO_CLEANLINESS = "none suffices"


@dataclass(frozen=True)
class MeltAnswer:
    """``risk`` is at the design load, or else at the first load that the study answers for."""

    melt: str
    specimens: int
    hardness_HV: float
    largest: Largest
    risk: Risk | None
    allowable: Allowable


@dataclass(frozen=True, eq=False)
class MeltAnswers:
    """``alone`` is the fit of the metallography without the lives."""

    answers: LifeResult
    posterior: JointPosterior
    alone: InclusionPosterior

    @property
    def headline(self) -> Risk | None:
        return self.answers.design or next(iter(self.answers.risks), None)

    @property
    def judged_size(self) -> str:
        """The size in which the required cleanliness is stated."""
        model = self.posterior.model
        return format_extent(max(model.size_at_risk, model.control_size), self.posterior.measure)

    @cached_property
    def melts(self) -> list[MeltAnswer]:
        column, names = next(iter(self.posterior.draws.groups.items()), ("", ()))
        return [self._melt(column, name) for name in names[:_MOST_MELTS]]

    @cached_property
    def cleanliness(self) -> list[Cleanliness]:
        """At the load of each risk."""
        prediction, criterion = self.answers.estimates.prediction, self.answers.criterion
        return [required_cleanliness(prediction, r.load, criterion) for r in self.answers.risks]

    @cached_property
    def origins(self) -> Origins | None:
        return Origins.of(self.posterior)

    def sentence(self) -> str:
        if (needed := self._at_design) is None:
            return ""
        load = self.answers.load(needed.load)
        if needed.largest_um is None:
            return f"No cleanliness suffices at {load}: the low-cycle mode alone exceeds the limit."
        return (
            f"To meet the criterion at {load}, the characteristic largest inclusion in "
            f"{self.judged_size} must be at most {_limit(needed)} µm."
        )

    def findings(self) -> Iterator[Finding]:
        prediction, cycles = self.answers.estimates.prediction, self.answers.criterion.cycles
        for needed in self.cleanliness:
            if needed.largest_um:
                at_limit = with_largest(prediction, math.log(needed.largest_um))
                subject = f"the cleanliness required at {self.answers.load(needed.load)}"
                yield from small_inclusion_findings(at_limit, needed.load, cycles, subject)

    def tables(self) -> list[Block]:
        tables = [self._melts_table()] if self.melts else []
        return [*tables, self._cleanliness_table()] if self.cleanliness else list(tables)

    def results(self) -> JsonObject:
        origins = self.origins and {"measured": len(self.origins.sizes), **self.origins.p_values()}
        return {
            "calibrated": bool(len(self.posterior.lives)),
            "measure": self.posterior.measure,
            "melts": self.melts,
            "cleanliness": self.cleanliness,
            "origins": origins,
        }

    @property
    def _at_design(self) -> Cleanliness | None:
        return next((c for c in self.cleanliness if c.load == self.answers.design_load), None)

    def _melt(self, column: str, name: str) -> MeltAnswer:
        main, group = self.posterior, self.answers.question.group or {}
        asked = self.answers.criterion
        others = {k: v for k, v in group.items() if not main.melt_of({k: v})}
        own = self.answers.estimates.in_group(others | {column: name})
        return MeltAnswer(
            name,
            main.lives.groups[column].count(name),
            main.hardness_HV.get(name, main.model.hardness_HV),
            main.inclusions.largest(main.size_at_risk, name, asked.credibility),
            self.headline and own.risk(self.headline.load),
            own.allowable,
        )

    def _melts_table(self) -> Table:
        rows = [
            (
                melt.melt,
                str(melt.specimens),
                supported(melt.largest.size_um, melt.largest.size_um_mc_error),
                *(median_and_bound(melt.risk) if melt.risk else ("none", "none")),
                self.answers.allowable_text(melt.allowable),
            )
            for melt in self.melts
        ]
        size = format_extent(self.posterior.size_at_risk, self.posterior.measure)
        at = f", and its risk at {self.answers.load(self.headline.load)}" if self.headline else ""
        caption = f"Each melt's characteristic largest inclusion in {size}{at}"
        columns = ("Melt", "Specimens", "Largest, µm", "Median risk", "Upper bound", "Allowable")
        return Table(caption, columns, rows)

    def _cleanliness_table(self) -> Table:
        def row(needed: Cleanliness) -> tuple[str, ...]:
            law = [
                supported(x, side="down") if x else ""
                for x in (needed.location_um, needed.scale_um)
            ]
            early = probability(needed.low_cycle_upper, side="up")
            return self.answers.load(needed.load), _limit(needed), *law, early

        control = format_extent(self.posterior.model.control_size, self.posterior.measure)
        caption = (
            f"How clean a melt must be for {self.answers.criterion}: the limit on its "
            f"characteristic largest inclusion in {self.judged_size}, and λ and δ for {control}"
        )
        columns = ("Amplitude", "Largest, µm", "λ, µm", "δ, µm", "Bound with no inclusions")
        return Table(caption, columns, [row(needed) for needed in self.cleanliness])


def _limit(needed: Cleanliness) -> str:
    if needed.largest_um is None:
        return _NO_CLEANLINESS
    return supported(needed.largest_um, needed.largest_um_mc_error, "down")
