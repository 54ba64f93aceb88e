"""The sizes of the largest inclusions, pooled over melts."""

from nitinol.reliability.data.inclusions_reader import read_inclusions
from nitinol.reliability.data.inclusions_sizes import Scan
from nitinol.reliability.inclusions.checks import inclusion_findings
from nitinol.reliability.inclusions.posterior import InclusionPosterior, fit_inclusions

__all__ = ["InclusionPosterior", "Scan", "fit_inclusions", "inclusion_findings", "read_inclusions"]
