"""Rotary bending of a round wire."""

from nitinol.mechanics.rotary_bending.geometry import (
    area_at_risk_mm2,
    mandrel_radius_mm,
    strain_amplitude,
)
from nitinol.mechanics.rotary_bending.section import BentSection, bent_section

__all__ = [
    "BentSection",
    "area_at_risk_mm2",
    "bent_section",
    "mandrel_radius_mm",
    "strain_amplitude",
]
