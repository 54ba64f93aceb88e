"""Cracks in a transforming material (Sgambitterra et al. 2021). K is in MPa√m throughout."""

from nitinol.mechanics.crack.eset import EseT
from nitinol.mechanics.crack.growth_rates import GrowthRates, polynomial_rates, secant_rates
from nitinol.mechanics.crack.paris import (
    ParisLaw,
    eset_life,
    log_paris_rate_core,
    surface_defect_life,
)
from nitinol.mechanics.crack.surface_defect import surface_defect_intensity
from nitinol.mechanics.crack.transformation_zone import TransformationZone, TransformingTip
from nitinol.mechanics.crack.williams import WilliamsField, WilliamsFit, fit_williams

__all__ = [
    "EseT",
    "GrowthRates",
    "ParisLaw",
    "TransformationZone",
    "TransformingTip",
    "WilliamsField",
    "WilliamsFit",
    "eset_life",
    "fit_williams",
    "log_paris_rate_core",
    "polynomial_rates",
    "secant_rates",
    "surface_defect_intensity",
    "surface_defect_life",
]
