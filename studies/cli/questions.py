"""Flags that ask something of a life posterior."""

from dataclasses import dataclass
from typing import Annotated, Any

from cyclopts import Parameter

from nitinol.studies.cli.options import Repeated, Several, given, pairs


@Parameter(name="*", group="Questions")
@dataclass(frozen=True)
class LifeQuestions:
    """What to ask of a life posterior.

    Parameters
    ----------
    at
        Loads at which to give the risk, such as 0.4% or 270MPa.
    design_load
        The load at which to judge the criterion. The exit code then gives the verdict.
    mean_strain
        The mean strain to answer for.
    for_group
        COLUMN=GROUP: answer for a tested group, not for a new one.
    """

    at: Several = ()
    design_load: str | None = None
    mean_strain: Annotated[str | None, Parameter(allow_leading_hyphen=True)] = None
    for_group: Repeated = ()

    def settings(self) -> dict[str, Any]:
        """The same as keys of a study file's ``[life]``."""
        return given(**vars(self) | {"for_group": pairs(self.for_group, "--for-group")})
