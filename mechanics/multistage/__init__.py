"""MultiStage Fatigue: our reconstruction of the model that Bagheri et al. 2022 leave open.

Lengths are in µm and lives in cycles. Each `*_core` function is unchecked, and evaluates with the
array namespace `xp`; the fields of its constants and material may be symbolic.
"""

from nitinol.mechanics.multistage.constants import Constants, Material
from nitinol.mechanics.multistage.incubation import log_incubation_cycles_core
from nitinol.mechanics.multistage.small_crack import (
    equivalent_stress_range_MPa,
    small_crack_cycles_core,
)
from nitinol.mechanics.multistage.stages import Life, LongCrack, life

__all__ = [
    "Constants",
    "Life",
    "LongCrack",
    "Material",
    "equivalent_stress_range_MPa",
    "life",
    "log_incubation_cycles_core",
    "small_crack_cycles_core",
]
