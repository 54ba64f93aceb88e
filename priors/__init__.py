"""Named, sourced priors. Published material constants are in ``nitinol.priors.materials``."""

from nitinol.priors.life.superelastic_nitinol import superelastic_nitinol
from nitinol.priors.life.weak_metal import weak_metal
from nitinol.priors.prior import Prior, PriorSet

__all__ = ["Prior", "PriorSet", "superelastic_nitinol", "weak_metal"]
