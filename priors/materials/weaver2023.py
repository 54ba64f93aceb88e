"""Weaver, Sena, Aycock, Roiko, Falk, Sivan and Berg 2023, Shape Mem. Superelasticity 9, 50-73.

Rotary bend fatigue of nitinol to one billion cycles.
"""

from nitinol.mechanics.constitutive import Superelastic
from nitinol.priors.materials.published import Published

LAW = Published(
    Superelastic(
        austenite_modulus_MPa=72528.0,
        martensite_modulus_MPa=28485.0,
        transformation_strain=0.048,
        loading_start_MPa=453.0,
        loading_end_MPa=502.0,
        unloading_start_MPa=247.0,
        unloading_end_MPa=230.0,
    ),
    source="Weaver et al. 2023, Table 1",
    scope="0.5 mm wire at 37 °C, in true stress and logarithmic strain. The table gives no "
    "compressive plateau and no temperature slopes.",
)

HARDNESS_HV = Published(
    336.0,
    source="Weaver et al. 2023, inclusion-based fatigue model",
    scope="Vickers hardness of the same wire, at room temperature.",
)

MODULUS_MPA = Published(
    74200.0,
    source="Weaver et al. 2023, inclusion-based fatigue model",
    scope="The measured modulus that converts strain to stress below the plateau.",
)
