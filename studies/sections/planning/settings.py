"""``[plan]`` in a study file."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from nitinol.reliability.errors import InputError
from nitinol.reliability.planning.plan import MAX_SIMULATIONS
from nitinol.reliability.planning.programme import Programme
from nitinol.studies.sections.device.settings import Factor
from nitinol.studies.study.settings import Cycles, Load, Name, Section, Spread, Strain, quantity

MAX_CANDIDATES = 100
Frequency = Annotated[float, quantity({"hz": 1.0, "khz": 1e3, "rpm": 1 / 60}), Field(gt=0)]


class Candidate(Section):
    """``[[plan.candidates]]``: ``specimens`` at ``levels``, or ``devices`` at ``overloads``.

    Either count is one number for every load, or one for each.
    """

    name: Name = ""
    levels: tuple[Load, ...] = ()
    specimens: tuple[int, ...] = ()
    overloads: tuple[Factor, ...] = ()
    devices: tuple[int, ...] = ()
    runout: Cycles
    frequency: Frequency

    def build(self) -> Programme:
        own = self.runout, self.frequency
        if self.devices:
            return Programme(self.overloads or (1.0,), self.devices, *own, "devices")
        return Programme(self.levels, self.specimens, *own)  # type: ignore[arg-type]

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        of_specimens = self.levels and self.specimens and not (self.devices or self.overloads)
        of_devices = self.devices and not (self.levels or self.specimens)
        if not (of_specimens or of_devices):
            raise InputError("A candidate has levels and specimens, or else overloads and devices.")
        self.build()
        return self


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
