"""``[energy]`` in a study file."""

from typing import Annotated, Self

from pydantic import model_validator

from nitinol.reliability.data.lives.cycle_measurements import ENERGY
from nitinol.reliability.errors import InputError
from nitinol.reliability.life.scatter import Scatter
from nitinol.studies.sections.cases.settings import Question
from nitinol.studies.sections.life.settings import LivesFile
from nitinol.studies.study.material import Material
from nitinol.studies.study.settings import Name, Section, Strain, StrainAmplitude, Stress, quantity

Energy = Annotated[float, quantity(ENERGY)]
_FORMS = (
    {"total_energy"},
    {"loop_energy", "max_stress"},
    {"strain_amplitude"},
    {"strain_amplitude", "mean_strain"},
)


class Cycle(Question):
    """A stable cycle: by its total energy, by its measured loop, or by its strains."""

    total_energy: Energy | None = None
    loop_energy: Energy | None = None
    max_stress: Stress | None = None
    strain_amplitude: StrainAmplitude | None = None
    mean_strain: Strain | None = None

    @model_validator(mode="after")
    def _is_one_form(self) -> Self:
        if set(self.model_dump(exclude_none=True, exclude={"name", "design"})) not in _FORMS:
            raise InputError(
                "Give total_energy; or loop_energy and max_stress; or strain_amplitude, with any "
                "mean_strain."
            )
        return self


class StrainLifeCurve(Section):
    """Constants of the classical models, where they differ from Mahtabi and Shamsaei's."""

    modulus_MPa: Stress | None = None
    ultimate_MPa: Stress | None = None
    strength_coefficient_MPa: Stress | None = None
    strength_exponent: float | None = None
    ductility_coefficient: float | None = None
    ductility_exponent: float | None = None
    walker_exponent: float | None = None
    kwofie_sensitivity: float | None = None


class Settings(LivesFile):
    """With a ``material`` the energies are computed; without one they are read from the table."""

    modulus: Stress | None = None
    material: Material | None = None
    prestrain: Strain = 0.0
    scatter: Scatter = "learned"
    beliefs: tuple[str, ...] = ()
    compare: bool = True
    strain_life: StrainLifeCurve = StrainLifeCurve()
    for_group: dict[str, Name] = {}
    at: tuple[Cycle, ...] = ()
