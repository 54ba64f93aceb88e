"""What a tensile test says: its ASTM F2516 values, and the constants of both laws."""

from nitinol.mechanics.tensile.calibration import Calibration, calibrate
from nitinol.mechanics.tensile.curve import TensileCurve
from nitinol.mechanics.tensile.souza_constants import SouzaConstants, souza_constants
from nitinol.mechanics.tensile.standard import StandardValues, standard_values

__all__ = [
    "Calibration",
    "SouzaConstants",
    "StandardValues",
    "TensileCurve",
    "calibrate",
    "souza_constants",
    "standard_values",
]
