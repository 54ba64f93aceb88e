"""``[life]`` in a study file."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from nitinol.reliability.life.laws import LAWS, law_named
from nitinol.reliability.life.laws.two_mode import Transition
from nitinol.reliability.life.scatter import Scatter
from nitinol.studies.study.assumptions import AssumptionSettings
from nitinol.studies.study.material import Material
from nitinol.studies.study.settings import (
    Cycles,
    DataFile,
    Load,
    Name,
    Section,
    Spread,
    Strain,
    plain_key,
)


def _law(written: str) -> str:
    ours = (name for name in LAWS if plain_key(name) == plain_key(written))
    return law_named(next(ours, written)).name


ModelName = Annotated[str, AfterValidator(_law)]


class LivesFile(DataFile):
    """A table of fatigue lives. A ``strain_table`` turns the machine's loads into strains."""

    groups: tuple[Name, ...] = ()
    runout: Cycles | None = None
    fracture_flag: Name | None = None
    strain_table: str | None = None


class FittedLives(LivesFile):
    """Lives for a life model. ``exclude`` gives the reason for each specimen that it names."""

    exclude: dict[str, str] = {}
    defects: bool = False


class Questions(Section):
    """What to ask of a life posterior. The criterion is judged only at a ``design_load``."""

    design_load: Load | None = None
    at: tuple[Load, ...] = ()
    mean_strain: Strain | None = None
    pre_strain: Strain | None = None
    patient_scatter: Spread = 0.0
    for_group: dict[str, Name] = {}
    assumptions: tuple[AssumptionSettings, ...] = Field(default=(), max_length=20)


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
    earlier: LivesFile | None = None
