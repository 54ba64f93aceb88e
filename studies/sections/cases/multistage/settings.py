"""``[msf]`` in a study file."""

from typing import Annotated, Literal

from nitinol.studies.sections.cases.settings import Micrometres, Question
from nitinol.studies.study.settings import (
    Cycles,
    DataFile,
    Name,
    Section,
    Share,
    StrainAmplitude,
    Stress,
    quantity,
)


class Condition(Section):
    """The properties of one material condition."""

    modulus_MPa: Stress
    yield_MPa: Stress
    ultimate_MPa: Stress
    pore_size_um: Micrometres
    porosity: Annotated[float, quantity({"%": 0.01})]
    pore_spacing_um: Micrometres
    grain_size_um: Micrometres
    misorientation_deg: float


class Loading(Question):
    """By default the stress range and the strain ratio are those of the condition's tests."""

    condition: Name
    strain_amplitude: StrainAmplitude
    stress_range: Stress | None = None
    strain_ratio: float | None = None


class Propagation(Section):
    """Without ``variation``, each measure of defects and microstructure varies by 10 %."""

    variation: dict[str, Share] = {}
    distribution: Literal["uniform", "lognormal"] = "uniform"
    samples: int = 10_000


class Settings(DataFile):
    """Each condition in ``hold_out`` is also predicted from a calibration on the others."""

    conditions: dict[str, Condition]
    condition_column: Name | None = None
    runout: Cycles | None = None
    fracture_flag: Name | None = None
    strain_ratio: float | None = None
    driving_strain: Literal["amplitude", "peak"] = "amplitude"
    beliefs: tuple[str, ...] = ()
    hold_out: tuple[Name, ...] = ()
    propagation: Propagation = Propagation()
    at: tuple[Loading, ...] = ()
