"""The Dang Van fatigue limit for shape memory alloys (Auricchio et al. 2016)."""

from nitinol.mechanics.dang_van.criterion import Assessment, LimitLine, assess, calibrate_line
from nitinol.mechanics.dang_van.mesoscopic import MesoscopicPath, mesoscopic_path

__all__ = [
    "Assessment",
    "LimitLine",
    "MesoscopicPath",
    "assess",
    "calibrate_line",
    "mesoscopic_path",
]
