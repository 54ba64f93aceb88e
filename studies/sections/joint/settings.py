"""``[joint]`` in a study file. The metallography and its tail are those of ``[inclusions]``."""

from typing import Annotated, Literal

from nitinol.reliability.data.inclusions.inclusions import MICROMETRES
from nitinol.reliability.life.laws.two_mode import Transition
from nitinol.reliability.life.scatter import Scatter
from nitinol.studies.sections.inclusions.settings import Extent
from nitinol.studies.sections.life.settings import FittedLives, Questions
from nitinol.studies.study.settings import Load, Name, Stress, quantity

Hardness = Annotated[float, quantity({"hv": 1.0})]
Form = Literal["tail", "scatter", "transition"]


class Settings(FittedLives, Questions):
    """Without a ``file`` of lives, the model is uncalibrated.

    ``compare`` names the options whose other choices are also fitted: all, with ``sensitivity``.
    """

    file: str | None = None  # type: ignore[assignment]
    tested_melt: Name | None = None
    size_at_risk: Extent | None = None
    hardness: Hardness | dict[str, Hardness] | None = None
    modulus: Stress | None = None
    plateau: Load | None = None
    smallest_size: Annotated[float, quantity(MICROMETRES)] = 1.0
    scatter: Scatter = "learned"
    transition: Transition = "learned"
    priors: Literal["nitinol", "weak"] | None = None
    beliefs: tuple[str, ...] = ()
    compare: tuple[Form, ...] | None = None
    sensitivity: bool = True
