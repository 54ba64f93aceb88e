"""What a report is made of. Every string is plain text, never markup, in every output."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Canvas


class Chapter(Enum):
    """The chapters in their order, organised after FDA 2016."""

    BACKGROUND = "Background and context of use"
    MODEL_RISK = "Model risk"
    VERIFICATION = "Code verification"
    DEVICE = "Device and material"
    MODEL = "Model equations and assumptions"
    PRIORS = "Priors"
    TESTS = "Test conditions"
    DISCRETISATION = "Discretisation"
    SAMPLING = "Sampler settings and convergence"
    VALIDATION = "Validation"
    RESULTS = "Results"
    SENSITIVITY = "Sensitivity"
    LIMITATIONS = "Limitations"
    CONCLUSIONS = "Conclusions"
    REFERENCES = "References"
    DATA = "Appendix: data"


@dataclass(frozen=True)
class Heading:
    """A heading within a chapter."""

    text: str


@dataclass(frozen=True)
class Paragraph:
    """Running text."""

    text: str


@dataclass(frozen=True)
class Bullets:
    """A list. Under ``Chapter.REFERENCES``, the lists of all analyses are merged and sorted."""

    items: Sequence[str]


@dataclass(frozen=True)
class Table:
    """Cells that are already rounded and carry their units."""

    caption: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Figure:
    """A plot, drawn only when it is needed, on a canvas 6.5 inches wide and ``height`` high."""

    caption: str
    draw: Callable[["Canvas"], None]
    height: float = 3.4


@dataclass(frozen=True)
class Equation:
    """One line of matplotlib's mathtext, without the dollar signs. Never users' text."""

    tex: str


Block = Heading | Paragraph | Bullets | Table | Figure | Equation
Content = Mapping[Chapter, Sequence[Block]]
