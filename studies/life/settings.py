"""``[life]`` in a study file."""

from typing import Literal

from nitinol.reliability.life.laws.two_mode import Transition
from nitinol.reliability.life.scatter import Scatter
from nitinol.studies.study.material import Material
from nitinol.studies.study.settings import Cycles, DataFile, Load, Name, Section, Strain

ModelName = Literal["two-mode", "coffin-manson", "basquin", "fatigue-limit"]


class LivesFile(DataFile):
    """A table of fatigue lives."""

    groups: tuple[Name, ...] = ()
    runout: Cycles | None = None
    fracture_flag: Name | None = None


class FittedLives(LivesFile):
    """Lives for a life model. ``exclude`` gives the reason for each specimen that it names."""

    exclude: dict[str, str] = {}
    defects: bool = False


class Questions(Section):
    """What to ask of a life posterior. The criterion is judged only at a ``design_load``."""

    design_load: Load | None = None
    at: tuple[Load, ...] = ()
    mean_strain: Strain | None = None
    for_group: dict[str, Name] = {}


class Settings(FittedLives, Questions):
    """``compare`` is every other model unless it is given."""

    model: ModelName = "two-mode"
    plateau: Load | None = None
    material: Material | None = None
    scatter: Scatter | None = None
    transition: Transition | None = None
    priors: Literal["nitinol", "weak"] | None = None
    beliefs: tuple[str, ...] = ()
    compare: tuple[ModelName, ...] | None = None
    sensitivity: bool = True
    held_out: LivesFile | None = None
