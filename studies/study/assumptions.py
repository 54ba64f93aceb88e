"""``assumptions`` in ``[life]``, ``[joint]`` and ``[device]``."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, model_validator

from nitinol.reliability.life.assumptions import Assumption
from nitinol.studies.study.settings import Section, Strain, quantity

_SPAN = BeforeValidator(lambda value: _ends(value))


def _ends(value: Any) -> Any:
    """A range may also be written as one text, like "-8%..0%"."""
    one = value[0] if isinstance(value, list) and len(value) == 1 else value
    return one.split("..") if isinstance(one, str) else value


class AssumptionSettings(Section):
    """A range of strains with what it ``costs_at_most``, or a range of the size exponent."""

    reason: str
    mean_strain: Annotated[tuple[Strain, Strain] | None, _SPAN] = None
    pre_strain: Annotated[tuple[Strain, Strain] | None, _SPAN] = None
    costs_at_most: Annotated[float, quantity({"%": 0.01})] = 0.0
    size_exponent: Annotated[tuple[float, float] | None, _SPAN] = None

    def build(self) -> Assumption:
        return Assumption(**dict(self))

    @model_validator(mode="after")
    def _can_be_built(self) -> Self:
        self.build()
        return self
