"""A straight line of log life on log load."""

from dataclasses import dataclass

from nitinol.reliability.errors import InputError, suggestion
from nitinol.reliability.inference.operations import Array
from nitinol.reliability.inference.values import Values
from nitinol.reliability.life.laws.law import LifeModel
from nitinol.reliability.life.modes import SCATTERS, Mode, Scatter


def line(values: Values, prefix: str, scatter: Scatter, log_load: Array) -> Mode:
    """The mode whose life, slope and scatter are the parameters with this prefix."""
    rise = values[f"{prefix}slope"] * (log_load - values[f"{prefix}life_at"])
    return SCATTERS[scatter](
        values.ops, values.log(f"{prefix}life") + rise, values[f"{prefix}scatter"]
    )


def intercept(values: Values, prefix: str) -> Array:
    """ln N of that line at a load of 1."""
    return values.log(f"{prefix}life") - values[f"{prefix}slope"] * values[f"{prefix}life_at"]


def check_scatter(scatter: str) -> None:
    """Refuse a distribution of life that does not exist."""
    if scatter not in SCATTERS:
        raise InputError(f"There is no scatter '{scatter}'.", suggestion(scatter, SCATTERS))


@dataclass(frozen=True)
class Basquin(LifeModel):
    """ln N = intercept + slope · ln load + scatter · noise, with lognormal or Weibull lives."""

    scatter: Scatter = "lognormal"

    name = "basquin"
    parameters = ("life", "slope", "scatter")
    varying = ("life",)

    def __post_init__(self) -> None:
        check_scatter(self.scatter)

    @property
    def label(self) -> str:
        return self.name + " (Weibull)" * (self.scatter == "weibull")

    def modes(self, values: Values, log_load: Array) -> tuple[Mode]:
        return (line(values, "", self.scatter, log_load),)

    def conventional(self, values: Values) -> dict[str, Array]:
        shape = {"weibull_shape": 1 / values["scatter"]} if self.scatter == "weibull" else {}
        return {"intercept": intercept(values, "")} | shape
