"""Bagheri, Yadollahi, Mahtabi, Paudel, Vance, Shamsaei and Horstemeyer 2022.

Microstructure-based multistage fatigue modeling of NiTi alloy fabricated via direct energy
deposition. The paper does not close its model, so each set of constants is one reading of it.
"""

from dataclasses import replace

from nitinol.mechanics.multistage import Constants, Material
from nitinol.priors.materials.published import Published

_TABLES = "Bagheri et al. 2022, Tables 1, 2 and 4"
_REFIT = "Our fit to the HT1 lives of Bagheri et al. 2022, Table 3; other constants from Table 5"
_DEPOSITED = "Deposited NiTi at strain ratio 0. It does not carry over to wrought material."

HT1 = Published(
    Material(
        modulus_MPa=73000.0,
        yield_MPa=580.0,
        ultimate_MPa=900.0,
        pore_size_um=275.0,
        porosity=0.002,
        pore_spacing_um=150.0,
        grain_size_um=23.0,
        misorientation_deg=33.3,
    ),
    _TABLES,
    "Deposited NiTi, first heat treatment.",
)
HT2 = Published(
    replace(
        HT1.value,
        modulus_MPa=58000.0,
        yield_MPa=430.0,
        ultimate_MPa=700.0,
        grain_size_um=17.0,
        misorientation_deg=31.7,
    ),
    _TABLES,
    "Deposited NiTi, second heat treatment.",
)
WROUGHT = Published(
    Material(
        modulus_MPa=73000.0,
        yield_MPa=515.0,
        ultimate_MPa=1150.0,
        pore_size_um=25.0,
        porosity=0.0001,
        pore_spacing_um=400.0,
        grain_size_um=5.0,
        misorientation_deg=37.5,
    ),
    _TABLES,
    "Wrought NiTi. No set of constants here predicts its lives.",
)

LITERAL = Published(
    Constants(
        driving_strain="amplitude",
        threshold_factor=0.29,
        notch_coefficient=3500.0,
        notch_ratio_coefficient=0.0,
        notch_exponent=2.9,
        percolation_gain=1.6,
        percolation_exponent=1.21,
        constrained_ductility=0.28,
        percolated_ductility=0.107,
        ductility_exponent=-0.48,
        initial_crack_per_pore=0.56,
        final_crack_um=2000.0,
        stress_coefficient=0.2,
        stress_exponent=6.93,
        plastic_coefficient_um=2.4e6,
        porosity_gain=2.0,
    ),
    "Bagheri et al. 2022, Table 5, with the sign of α corrected",
    "For comparison only: it misses the paper's own lives by up to six orders of magnitude.",
)
PEAK = Published(
    replace(LITERAL.value, driving_strain="peak", porosity_gain=0.0),
    "Bagheri et al. 2022, Table 5, read with peak strain and no porosity factor",
    f"The best of 24 readings tried on the paper's own lives. {_DEPOSITED}",
)
REFIT_3 = Published(
    replace(LITERAL.value, notch_coefficient=0.157, notch_exponent=0.569, threshold_factor=0.319),
    _REFIT,
    _DEPOSITED,
)
REFIT_4 = Published(
    replace(
        LITERAL.value,
        notch_coefficient=0.1125,
        notch_exponent=0.5225,
        threshold_factor=0.3204,
        stress_coefficient=0.32,
    ),
    _REFIT,
    _DEPOSITED,
)
