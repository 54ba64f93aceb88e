"""From a tensile export to material constants, with what to know before using them."""

from nitinol.studies.calibration.abaqus_card import abaqus_card
from nitinol.studies.calibration.tensile_fit import TensileFit, fit_tensile

__all__ = ["TensileFit", "abaqus_card", "fit_tensile"]
