"""The strain-life curve with scatter in strength (Weaver et al. 2023, Eqs 12 and 13)."""

import math
from dataclasses import dataclass

from nitinol.reliability.inference.operations import Array
from nitinol.reliability.inference.values import Values
from nitinol.reliability.life.laws.law import LifeModel
from nitinol.reliability.life.modes import Mode

# Each term is stated at a life where it matters, which keeps it from trading off with its exponent.
_STATED_AT = {"elastic": math.log(1e6), "plastic": math.log(1e3)}


def _log_term(values: Values, term: str, log_life: Array) -> Array:
    return values.log(f"{term}_load") + values[f"{term}_exponent"] * (log_life - _STATED_AT[term])


@dataclass(frozen=True, eq=False)
class _Strength(Mode):
    values: Values
    log_load: Array

    def _log_strength(self, log_life: Array) -> Array:
        return self.ops.log_add(*(_log_term(self.values, term, log_life) for term in _STATED_AT))

    def _overload(self, log_life: Array) -> Array:
        return (self.log_load - self._log_strength(log_life)) / self.values["strength_scatter"]

    def log_cdf(self, log_life: Array) -> Array:
        return self.ops.log_normal_cdf(self._overload(log_life))

    def log_survival(self, log_life: Array) -> Array:
        return self.ops.log_normal_cdf(-self._overload(log_life))

    def log_density(self, log_life: Array) -> Array:
        ops, values = self.ops, self.values
        rates = (values.log(f"{t}_exponent") + _log_term(values, t, log_life) for t in _STATED_AT)
        log_slope = ops.log_add(*rates) - self._log_strength(log_life)
        return (
            ops.log_normal_pdf(self._overload(log_life))
            + log_slope
            - values.log("strength_scatter")
        )


@dataclass(frozen=True)
class CoffinManson(LifeModel):
    """Strength at N cycles is lognormal about A_el (2N)^b + A_pl (2N)^c."""

    name = "coffin-manson"
    parameters = (
        "elastic_load",
        "elastic_exponent",
        "plastic_load",
        "plastic_exponent",
        "strength_scatter",
    )
    varying = ("elastic_load", "plastic_load")

    def modes(self, values: Values, log_load: Array) -> tuple[Mode]:
        return (_Strength(values.ops, values, log_load),)

    def conventional(self, values: Values) -> dict[str, Array]:
        one_reversal = math.log(0.5)
        return {
            f"{t}_coefficient": values.ops.xp.exp(_log_term(values, t, one_reversal))
            for t in _STATED_AT
        }
