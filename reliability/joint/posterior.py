"""The joint model with its own checks."""

from dataclasses import dataclass

from nitinol.reliability.findings import Finding
from nitinol.reliability.inference.draws import Group
from nitinol.reliability.joint import checks
from nitinol.reliability.joint.fitted import JointFit


@dataclass(frozen=True, eq=False, repr=False)
class JointPosterior(JointFit):
    """A life posterior whose groups include melts that have metallography and no lives."""

    def own_findings(self) -> list[Finding]:
        return list(checks.fit_findings(self))

    def own_answer_findings(self, group: Group, load: float | None, cycles: float) -> list[Finding]:
        found = list(checks.melt_findings(self, self.melt_of(group)))
        if load:
            found += checks.small_inclusion_findings(self.prediction(group), load, cycles)
        return found
