"""What every question to one of these models has."""

from typing import Annotated

from nitinol.reliability.units import LENGTH
from nitinol.studies.study.settings import Name, Section, quantity

Micrometres = Annotated[float, quantity({unit: 1000 * mm for unit, mm in LENGTH.items()})]


class Question(Section):
    """The criterion is judged only where ``design`` is true."""

    name: Name = ""
    design: bool = False
