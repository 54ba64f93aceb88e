"""Auricchio, Constantinescu, Menna and Scalet 2016, Int. J. Fatigue 87, 112-123.

A shakedown analysis of high cycle fatigue of shape memory alloys.
"""

from nitinol.mechanics.constitutive import SouzaAuricchio
from nitinol.mechanics.dang_van import LimitLine
from nitinol.priors.materials.published import Published

LAW = Published(
    SouzaAuricchio(
        austenite_modulus_MPa=38000.0,
        martensite_modulus_MPa=11000.0,
        transformation_strain=0.0449,
        hardening_MPa=290.0,
        elastic_radius_MPa=148.0,
        slope_MPa_per_K=9.5,
        transformation_temperature_K=278.55,
    ),
    source="Auricchio et al. 2016, Table 1",
    scope="Uniaxial constants, used at 37 °C. The table's θ* is read as kelvin. "
    "Poisson's ratio is not given; 0.33 is assumed.",
)

DANG_VAN = Published(
    LimitLine(a=0.808, b_MPa=137.770),
    source="Auricchio et al. 2016, calibrated on cases 11 and 17 of Table 2",
    scope="Full martensite, 1e7 cycles, uniaxial tests after a pre-strain of 9 %.",
)
