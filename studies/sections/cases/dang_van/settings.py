"""``[dang_van]`` in a study file."""

from typing import Self

from pydantic import model_validator

from nitinol.reliability.errors import InputError
from nitinol.studies.sections.cases.settings import Question
from nitinol.studies.study.material import Material
from nitinol.studies.study.settings import Cycles, DataFile, Name, Strain, StrainAmplitude, Stress


class Path(Question):
    """A uniaxial strain cycle, or the stress tensors of a stable cycle with its martensite."""

    strain_amplitude: StrainAmplitude | None = None
    mean_strain: Strain | None = None
    prestrain: Strain | None = None
    stress: tuple[tuple[Stress, ...], ...] = ()
    martensite_fraction: float | None = None

    @model_validator(mode="after")
    def _is_one_kind(self) -> Self:
        strains = (self.strain_amplitude, self.mean_strain, self.prestrain)
        by_strain = strains[0] is not None and not self.stress and self.martensite_fraction is None
        by_stress = self.martensite_fraction is not None and all(s is None for s in strains)
        if not (by_strain or (by_stress and self.stress)):
            raise InputError("Give either strain_amplitude, or stress and martensite_fraction.")
        if self.stress and (len(self.stress) < 2 or {len(row) for row in self.stress} != {6}):
            raise InputError("The stress needs two or more rows of 11, 22, 33, 12, 13 and 23.")
        return self


class Settings(DataFile):
    """``cycles`` is the life at which the tests were judged."""

    material: Material
    cycles: Cycles
    prestrain: Strain | None = None
    groups: tuple[Name, ...] = ()
    fracture_flag: Name | None = None
    beliefs: tuple[str, ...] = ()
    for_group: dict[str, Name] = {}
    at: tuple[Path, ...] = ()
