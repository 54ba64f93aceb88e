"""The choices for the shape of the scatter, which every law offers alike."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Literal, get_args

from nitinol.reliability.errors import InputError, suggestion
from nitinol.reliability.inference.operations import Array
from nitinol.reliability.inference.values import Values
from nitinol.reliability.life.modes import Line, Lognormal, Mode, Skewed, Weibull

Scatter = Literal["learned", "lognormal", "weibull"]


def check_scatter(scatter: str | None) -> None:
    """Refuse a distribution of life that does not exist."""
    if scatter is not None and scatter not in get_args(Scatter):
        remedy = suggestion(scatter, get_args(Scatter))
        raise InputError(f"There is no scatter '{scatter}'.", remedy)


def scattered(
    values: Values, scatter: Scatter | None, location: Array, scale: Array, prefix: str = ""
) -> Line:
    """ln N about a location. A learned shape is the parameter ``shape``, after the prefix."""
    if scatter == "learned":
        return Skewed(values.ops, location, scale, values[f"{prefix}shape"])
    return (Weibull if scatter == "weibull" else Lognormal)(values.ops, location, scale)


@dataclass(frozen=True, eq=False)
class Scored(Mode):
    """A mode in which a standard score, and not ln N itself, has the scatter."""

    standard: Line

    @abstractmethod
    def score(self, log_life: Array) -> Array:
        """It rises with the life."""

    @abstractmethod
    def score_and_log_slope(self, log_life: Array) -> tuple[Array, Array]:
        """The score, and the log of its slope in ln N."""

    def log_cdf(self, log_life: Array) -> Array:
        return self.standard.log_cdf(self.score(log_life))

    def log_survival(self, log_life: Array) -> Array:
        return self.standard.log_survival(self.score(log_life))

    def log_density(self, log_life: Array) -> Array:
        score, log_slope = self.score_and_log_slope(log_life)
        return self.standard.log_density(score) + log_slope
