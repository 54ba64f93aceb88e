"""The Dang Van line, with scatter, from pass/fail tests."""

from nitinol.reliability.dang_van.assessment import fit_findings, life_findings, path_findings
from nitinol.reliability.dang_van.paths import StressPaths
from nitinol.reliability.dang_van.posterior import DangVanPosterior, fit_dang_van
from nitinol.reliability.data.pass_fail import read_pass_fail

__all__ = [
    "DangVanPosterior",
    "StressPaths",
    "fit_dang_van",
    "fit_findings",
    "life_findings",
    "path_findings",
    "read_pass_fail",
]
