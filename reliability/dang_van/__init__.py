"""The Dang Van line, with scatter, from pass/fail tests."""

from nitinol.reliability.dang_van.paths import StressPaths
from nitinol.reliability.dang_van.posterior import DangVanPosterior, fit_dang_van
from nitinol.reliability.data.lives.pass_fail import read_pass_fail
from nitinol.reliability.released import aliases

__all__ = [
    "DangVanPosterior",
    "StressPaths",
    "fit_dang_van",
    "read_pass_fail",
]
_released, __getattr__ = aliases(__name__)
__all__ += _released
