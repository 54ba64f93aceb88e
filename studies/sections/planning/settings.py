"""``[plan]`` in a study file."""

from typing import Annotated

from pydantic import Field

from nitinol.reliability.planning.plan import MAX_SIMULATIONS
from nitinol.studies.study.settings import Cycles, Load, Name, Section, Spread, Strain, quantity

MAX_CANDIDATES = 100
Frequency = Annotated[float, quantity({"hz": 1.0, "khz": 1e3, "rpm": 1 / 60}), Field(gt=0)]


class Candidate(Section):
    """``[[plan.candidates]]``. ``specimens`` are at each level: one number, or one for each."""

    name: Name = ""
    levels: tuple[Load, ...]
    specimens: tuple[int, ...]
    runout: Cycles
    frequency: Frequency


class Settings(Section):
    """Without a ``design_load``, the aim is the study's device, or else its life section's load."""

    candidates: tuple[Candidate, ...] = Field(min_length=1, max_length=MAX_CANDIDATES)
    posterior: str | None = None
    design_load: Load | None = None
    mean_strain: Strain | None = None
    pre_strain: Strain | None = None
    patient_scatter: Spread = 0.0
    for_group: dict[str, Name] = {}
    simulations: int = Field(100, ge=2, le=MAX_SIMULATIONS)
