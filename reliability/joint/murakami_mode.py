"""The ultra-high-cycle mode: a part breaks when its weakest inclusion does."""

import math
from dataclasses import dataclass, field

from nitinol.mechanics import murakami
from nitinol.reliability.inclusions.law import SizeLaw
from nitinol.reliability.inference.operations import Array
from nitinol.reliability.inference.values import Values
from nitinol.reliability.joint.hazard import WeakInclusions, smallest_counted
from nitinol.reliability.life.modes import Mode

# The strength factor is stated at this size and life, so that neither exponent moves it.
LOG_PIVOT_SIZE = math.log(10.0)
LOG_PIVOT_GROWTH = float(murakami.log_defect_growth_core(math.log(1e8)))
MURAKAMI_EXPONENT = 1 / 6
_LARGEST_LOG_HAZARD = 300.0


@dataclass(frozen=True, eq=False)
class MurakamiMode(Mode):
    """F = 1 − exp(−H), where H counts the inclusions whose strength is below the stress."""

    values: Values
    log_stress: Array
    # Survival and density share one quadrature, which is most of the likelihood's cost.
    _latest: list[tuple[Array, WeakInclusions]] = field(default_factory=list, init=False)

    @property
    def log_fields(self) -> Array:
        """ln(A/A₀)."""
        return self.values["log_size_at_risk"] - self.values["log_control_size"]

    def log_critical_size(self, log_life: Array) -> Array:
        """ln of the size, in µm, at which an inclusion of median strength breaks at this life."""
        values, xp = self.values, self.ops.xp
        growth = murakami.log_defect_growth_core(log_life, True, xp) - LOG_PIVOT_GROWTH
        log_strength = values.log("strength_factor") + murakami.log_strength_core(
            LOG_PIVOT_SIZE,
            values["hardness"],
            LOG_PIVOT_GROWTH + values["growth_power"] * growth,
            xp=xp,
        )
        return LOG_PIVOT_SIZE + (log_strength - self.log_stress) / values["size_exponent"]

    def weak_inclusions(self, log_life: Array) -> WeakInclusions:
        """The inclusions of one control size that have broken by this life."""
        if not (self._latest and self._latest[0][0] is log_life):
            values, law = self.values, SizeLaw.of(self.values)
            weak = WeakInclusions(
                law,
                smallest_counted(law, values["smallest_size"]),
                self.log_critical_size(log_life),
                values["inclusion_strength_scatter"] / values["size_exponent"],
            )
            self._latest[:] = [(log_life, weak)]
        return self._latest[0][1]

    def log_hazard(self, log_life: Array) -> Array:
        """ln H."""
        return self.log_fields + self.weak_inclusions(log_life).log_count

    def log_cdf(self, log_life: Array) -> Array:
        return self.ops.log_failure(self.log_hazard(log_life))

    def log_survival(self, log_life: Array) -> Array:
        xp = self.ops.xp
        return -xp.exp(xp.minimum(self.log_hazard(log_life), _LARGEST_LOG_HAZARD))

    def log_density(self, log_life: Array) -> Array:
        return self.weak_inclusions(log_life).log_rate + self._log_rate_to_density(log_life)

    def log_density_with_origin(self, log_life: Array, size: Array) -> Array:
        """The joint log density of ln N and of the size of the inclusion that broke."""
        rate = self.weak_inclusions(log_life).log_rate_density(size)
        return rate + self._log_rate_to_density(log_life)

    def _log_rate_to_density(self, log_life: Array) -> Array:
        values, xp = self.values, self.ops.xp
        slope = MURAKAMI_EXPONENT * murakami.defect_growth_slope_core(log_life, xp)
        shrinking = xp.log(slope) + values.log("growth_power") - values.log("size_exponent")
        return self.log_fields + shrinking + self.log_survival(log_life)
