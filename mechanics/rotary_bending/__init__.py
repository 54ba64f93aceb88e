"""Rotary bending of a round wire."""

from nitinol.mechanics.rotary_bending.geometry import (
    area_at_risk_mm2,
    mandrel_radius_mm,
    strain_amplitude,
)

__all__ = ["area_at_risk_mm2", "mandrel_radius_mm", "strain_amplitude"]
