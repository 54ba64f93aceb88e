"""The sizes of the largest inclusions, pooled over melts."""

from nitinol.reliability.data.inclusions.reader import read_inclusions
from nitinol.reliability.data.inclusions.sizes import Scan
from nitinol.reliability.inclusions.posterior import InclusionPosterior, fit_inclusions
from nitinol.reliability.released import aliases

__all__ = ["InclusionPosterior", "Scan", "fit_inclusions", "read_inclusions"]
_released, __getattr__ = aliases(__name__)
__all__ += _released
