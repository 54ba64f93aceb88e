"""Stress from strain history: the Souza-Auricchio law, and the law with the Abaqus constants."""

from nitinol.mechanics.constitutive.laws import Law, SouzaAuricchio, Superelastic
from nitinol.mechanics.constitutive.multiaxial import (
    UNIAXIAL_STRESS,
    MultiaxialResponse,
    StableCycle,
    multiaxial_response,
    stable_cycle,
)
from nitinol.mechanics.constitutive.uniaxial import (
    StableLoop,
    UniaxialResponse,
    stable_loop,
    uniaxial_response,
)

__all__ = [
    "UNIAXIAL_STRESS",
    "Law",
    "MultiaxialResponse",
    "SouzaAuricchio",
    "StableCycle",
    "StableLoop",
    "Superelastic",
    "UniaxialResponse",
    "multiaxial_response",
    "stable_cycle",
    "stable_loop",
    "uniaxial_response",
]
