"""``[crack]`` in a study file."""

from typing import Annotated, Literal

from nitinol.reliability.data.cracks import FORCE
from nitinol.studies.sections.cases.settings import Micrometres, Question
from nitinol.studies.study.settings import DataFile, Length, Name, Section, Strain, Stress, quantity


class Tip(Section):
    """The material at the crack's tip. With it, every ΔK is the effective one."""

    initial_modulus_MPa: Stress
    final_modulus_MPa: Stress
    poisson_ratio: float
    start_stress_MPa: Stress
    finish_stress_MPa: Stress
    plateau_strain: Strain
    plane: Literal["stress", "strain"]


class Flaw(Question):
    """A surface flaw under a stress. Sizes are roots of areas; ``toughness`` is in MPa√m."""

    size: Micrometres
    max_stress: Stress
    stress_ratio: float
    final_size: Micrometres | None = None
    toughness: float | None = None


class Crack(Question):
    """A crack in a coupon like the tested ones."""

    length: Length
    final_length: Length


class CrackFile(DataFile):
    """A table of crack lengths or of growth rates."""

    groups: tuple[Name, ...] = ()


class Settings(CrackFile):
    """``forecast`` also predicts the end of each record from its first two thirds."""

    geometry: Literal["eset", "plate", "unknown"] = "unknown"
    width: Length | None = None
    thickness: Length | None = None
    max_load: Annotated[float, quantity(FORCE)] | None = None
    stress_range: Stress | None = None
    geometry_factor: float = 1.0
    load_ratio: float | None = None
    tip: Tip | None = None
    beliefs: tuple[str, ...] = ()
    forecast: bool = True
    for_group: dict[str, Name] = {}
    flaws: tuple[Flaw, ...] = ()
    cracks: tuple[Crack, ...] = ()
