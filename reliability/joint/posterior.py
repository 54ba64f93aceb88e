"""The joint model with its own checks."""

from dataclasses import dataclass

from nitinol.reliability.findings import Finding
from nitinol.reliability.inference.draws import Group
from nitinol.reliability.joint import checks
from nitinol.reliability.joint.fitted import JointFit


@dataclass(frozen=True, eq=False, repr=False)
class JointPosterior(JointFit):
    """The joint fit of inclusion sizes and fatigue lives, as ``fit_joint`` returns it.

    It is a life posterior whose groups include melts that have metallography and no fatigue tests.

    Attributes
    ----------
    draws, model, lives, priors, exclusions, earlier, alone, assumptions
        As in ``LifePosterior``.
    extremes
        The inclusion measurements that were fitted.
    hardness_HV
        The Vickers hardness of each melt for which it is known. The others have the model's.
    """

    def own_findings(self) -> list[Finding]:
        return list(checks.fit_findings(self))

    def own_answer_findings(self, group: Group, load: float | None, cycles: float) -> list[Finding]:
        """Check the melt that is asked about, and whether the smallest inclusions decide its risk.

        Parameters
        ----------
        group, load, cycles
            The population, the load amplitude and the life. If the load is None, only the melt is
            checked.

        Returns
        -------
        findings
            What those checks found.
        """
        found = list(checks.melt_findings(self, self.melt_of(group)))
        if load:
            found += checks.small_inclusion_findings(self.prediction(group), load, cycles)
        return found
