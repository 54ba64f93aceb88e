"""A Paris law with scatter between specimens, and the lives of cracks under it."""

from nitinol.reliability.crack.geometry import Coupon, FlawLoading
from nitinol.reliability.crack.posterior import CouponCrack, CrackPosterior, Flaw, fit_cracks
from nitinol.reliability.data.cracks import read_cracks
from nitinol.reliability.released import aliases

__all__ = [
    "Coupon",
    "CouponCrack",
    "CrackPosterior",
    "Flaw",
    "FlawLoading",
    "fit_cracks",
    "read_cracks",
]
_released, __getattr__ = aliases(__name__)
__all__ += _released
