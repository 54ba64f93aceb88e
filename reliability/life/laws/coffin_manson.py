"""The strain-life curve with scatter in strength (Weaver et al. 2023, Eqs 12 and 13)."""

import math
from dataclasses import dataclass

from nitinol.reliability.inference.operations import Array
from nitinol.reliability.inference.values import Values
from nitinol.reliability.life.laws.law import OneMode
from nitinol.reliability.life.modes import Mode
from nitinol.reliability.life.scatter import Scored, scattered

# Each term is stated at a life where it matters, which keeps it from trading off with its exponent.
_STATED_AT = {"elastic": math.log(1e6), "plastic": math.log(1e3)}


def _log_term(values: Values, term: str, log_life: Array) -> Array:
    return values.log(f"{term}_load") + values[f"{term}_exponent"] * (log_life - _STATED_AT[term])


@dataclass(frozen=True, eq=False)
class _Strength(Scored):
    values: Values
    log_load: Array

    def score(self, log_life: Array) -> Array:
        return self.score_and_log_slope(log_life)[0]

    def score_and_log_slope(self, log_life: Array) -> tuple[Array, Array]:
        ops, values = self.ops, self.values
        terms = {term: _log_term(values, term, log_life) for term in _STATED_AT}
        log_strength = ops.log_add(*terms.values())
        log_rate = ops.log_add(*(values.log(f"{t}_exponent") + terms[t] for t in terms))
        return (
            (self.log_load - log_strength) / values["strength_scatter"],
            log_rate - log_strength - values.log("strength_scatter"),
        )


@dataclass(frozen=True)
class CoffinManson(OneMode):
    """The strain-life curve: strength at N cycles scatters about A_el (2N)^b + A_pl (2N)^c.

    Parameters
    ----------
    scatter
        The distribution of strength: "lognormal", "weibull" or "learned". By default ``fit``
        estimates its shape.
    defects, one_curve
        As in ``LifeModel``.
    """

    name = "coffin-manson"
    explanation = (
        "Log strength scatters about an elastic and a plastic term (Weaver et al. 2023).",
        r"$F(N \mid \varepsilon) = G\left(\dfrac{\ln \varepsilon - "
        r"\ln\left(A_{el}(2N)^b + A_{pl}(2N)^c\right)}{s}\right)$",
    )
    parameters = (
        "elastic_load",
        "elastic_exponent",
        "plastic_load",
        "plastic_exponent",
        "strength_scatter",
    )
    varying = ("elastic_load", "plastic_load")

    def modes(self, values: Values, log_load: Array) -> tuple[Mode]:
        """The distribution of ln N that follows from the scatter in strength.

        Parameters
        ----------
        values, log_load
            As in ``LifeModel.modes``.

        Returns
        -------
        modes
            The one mode.
        """
        standard = scattered(values, self.scatter, 0.0, 1.0)
        return (_Strength(values.ops, standard, values, log_load),)

    def conventional(self, values: Values) -> dict[str, Array]:
        """The curve's coefficients as the literature writes them.

        Parameters
        ----------
        values
            The parameters and constants, by name.

        Returns
        -------
        constants
            A_el as ``elastic_coefficient`` and A_pl as ``plastic_coefficient``, in the load's unit.
        """
        one_reversal = math.log(0.5)
        return {
            f"{t}_coefficient": values.ops.xp.exp(_log_term(values, t, one_reversal))
            for t in _STATED_AT
        }
