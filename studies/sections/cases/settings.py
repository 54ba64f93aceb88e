"""What every question to one of these models has."""

from typing import Annotated

from nitinol.reliability.data.inclusions.inclusions import MICROMETRES
from nitinol.studies.study.settings import Name, Section, quantity

Micrometres = Annotated[float, quantity(MICROMETRES)]


class Question(Section):
    """The criterion is judged only where ``design`` is true."""

    name: Name = ""
    design: bool = False
