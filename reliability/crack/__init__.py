"""A Paris law with scatter between specimens, and the lives of cracks under it."""

from nitinol.reliability.crack.assessment import flaw_findings
from nitinol.reliability.crack.geometry import Coupon, FlawLoading
from nitinol.reliability.crack.posterior import CrackPosterior, fit_cracks
from nitinol.reliability.data.cracks import read_cracks

__all__ = ["Coupon", "CrackPosterior", "FlawLoading", "fit_cracks", "flaw_findings", "read_cracks"]
