"""Flags that ask something of a life posterior."""

from dataclasses import dataclass
from typing import Any

from cyclopts import Parameter

from nitinol.studies.cli.options import Repeated, Several, Signed, given, groups, pairs


@Parameter(name="*", group="Questions")
@dataclass(frozen=True)
class LifeQuestions:
    """What to ask of a life posterior.

    Parameters
    ----------
    at
        Loads at which to give the risk, such as 0.4%, 270MPa or 12N.
    design_load
        The load at which to judge the criterion. The exit code then gives the verdict.
    mean_strain
        The mean strain to answer for.
    pre_strain
        The pre-strain to answer for, with its sign.
    patient_scatter
        The standard deviation of the log of the load between patients, such as 10%.
    for_group
        COLUMN=GROUP: answer for a tested group, not for a new one.
    assume
        KEY=VALUE: an assumption, as in reason="Report 12" pre_strain=8%..11% costs_at_most=20%.
    """

    at: Several = ()
    design_load: str | None = None
    mean_strain: Signed = None
    pre_strain: Signed = None
    patient_scatter: str | None = None
    for_group: Repeated = ()
    assume: Several = ()

    def settings(self) -> dict[str, Any]:
        """The same as keys of a study file's ``[life]``."""
        return given(
            **vars(self) | {"for_group": pairs(self.for_group, "--for-group"), "assume": None},
            assumptions=groups(self.assume, "--assume", "reason"),
        )
