"""Mahtabi and Shamsaei 2016.

A modified energy-based approach for fatigue life prediction of superelastic NiTi in presence of
tensile mean strain and stress.
"""

from nitinol.mechanics.energy import EnergyLife
from nitinol.mechanics.mean_stress import StrainLife
from nitinol.priors.materials.published import Published

STRAIN_LIFE = Published(
    StrainLife(
        modulus_MPa=73000.0,
        ultimate_MPa=1040.0,
        strength_coefficient_MPa=1355.0,
        strength_exponent=-0.085,
        ductility_coefficient=2.11,
        ductility_exponent=-0.679,
        walker_exponent=0.4,
        kwofie_sensitivity=2.0,
    ),
    source="Mahtabi and Shamsaei 2016, Table 1 and text",
    scope="Five fully reversed fractures, from 5,000 to 15,000 reversals.",
)

_REFIT = "Our fit to the nine tests at strain ratio 0 in Mahtabi and Shamsaei 2016, Table 2"
_SCOPE = "Loop area plus tensile elastic energy of the {} cycle; 2,500 to 60,000 reversals."

STABLE_CYCLE_ENERGY = Published(EnergyLife(22.141, -0.24523), _REFIT, _SCOPE.format("stable"))
FIRST_CYCLE_ENERGY = Published(EnergyLife(48.301, -0.31892), _REFIT, _SCOPE.format("first"))
