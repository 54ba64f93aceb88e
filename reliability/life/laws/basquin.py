"""A straight line of log life on log load."""

from dataclasses import dataclass

from nitinol.reliability.inference.operations import Array
from nitinol.reliability.inference.values import Values
from nitinol.reliability.life.laws.law import OneMode
from nitinol.reliability.life.modes import Mode
from nitinol.reliability.life.scatter import Scatter, scattered


def line(values: Values, prefix: str, scatter: Scatter | None, log_load: Array) -> Mode:
    """The mode whose life, slope and scatter are the parameters with this prefix."""
    rise = values[f"{prefix}slope"] * (log_load - values[f"{prefix}life_at"])
    location = values.log(f"{prefix}life") + rise
    return scattered(values, scatter, location, values[f"{prefix}scatter"], prefix)


def intercept(values: Values, prefix: str) -> Array:
    """ln N of that line at a load of 1."""
    return values.log(f"{prefix}life") - values[f"{prefix}slope"] * values[f"{prefix}life_at"]


@dataclass(frozen=True)
class Basquin(OneMode):
    """Basquin's straight line: ln N = intercept + slope · ln load + scatter · noise.

    Parameters
    ----------
    scatter
        The distribution of life: "lognormal", "weibull" or "learned". By default ``fit`` estimates
        its shape.
    defects, one_curve
        As in ``LifeModel``.
    """

    name = "basquin"
    explanation = (
        "Log life scatters about one straight line in log load.",
        r"$F(N \mid \varepsilon) = G\left(\dfrac{\ln N - \ln w - m \ln \varepsilon}{s}\right)$",
    )
    parameters = ("life", "slope", "scatter")
    varying = ("life",)

    def modes(self, values: Values, log_load: Array) -> tuple[Mode]:
        """The distribution of ln N about the line.

        Parameters
        ----------
        values, log_load
            As in ``LifeModel.modes``.

        Returns
        -------
        modes
            The one mode.
        """
        return (line(values, "", self.scatter, log_load),)

    def conventional(self, values: Values) -> dict[str, Array]:
        """The line's constants as the literature writes them.

        Parameters
        ----------
        values
            The parameters and constants, by name.

        Returns
        -------
        constants
            The ``intercept``, which is ln N at a load of 1, and any ``weibull_shape``.
        """
        shape = {"weibull_shape": 1 / values["scatter"]} if self.scatter == "weibull" else {}
        return {"intercept": intercept(values, "")} | shape
