"""Wire that is not our model, simulated specimen by specimen with nothing of the product's."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import optimize, special, stats

LEVELS = np.array([0.40, 0.45, 0.50, 0.53, 0.56, 0.60, 0.70, 1.0, 1.5, 2.6]) / 100
TEN_YEARS = 4e8


@dataclass(frozen=True)
class Wire:
    """Two competing modes. The defaults are the truth behind the ``wire`` example.

    ``noise`` is that of ln N in the late mode, in units of its scatter. With ``widening`` the
    scatter grows as the strain falls. A ``notched`` share of the specimens sees 1.7 times the
    strain. Mean strain multiplies each mode's strain by exp(its factor × mean strain).
    """

    noise: Any = stats.norm
    widening: bool = False
    early_life: float = 1.5e4
    early_scatter: float = 0.35
    late_life: float = 4.5e8
    late_slope: float = -11.0
    threshold: float = 0.0056
    plateau: float = 0.00625
    notched: float = 0.0
    mean_factors: tuple[float, float] = (0.0, 0.0)

    def risk(self, strain: float, mean: float = 0.0, cycles: float = TEN_YEARS) -> float:
        def of(local: float) -> float:
            log_odds, early, late, scatter = self._modes(np.array(local), mean)
            first = special.expit(log_odds) * stats.norm.cdf(
                np.log(cycles), early, self.early_scatter
            )
            second = self.noise.cdf((np.log(cycles) - late) / scatter)
            return float(first + second * (1 - first))

        return (1 - self.notched) * of(strain) + self.notched * of(1.7 * strain)

    def strain_at(self, risk: float, mean: float = 0.0) -> float:
        return optimize.brentq(
            lambda strain: self.risk(strain, mean) - risk, 1e-4, 0.02, xtol=1e-10
        )

    def lives(self, strains: Any, means: Any, rng: np.random.Generator) -> tuple[Any, Any]:
        """Each specimen's cycles to fracture, and whether it had a notch."""
        notch = rng.random(len(strains)) < self.notched
        log_odds, early, late, scatter = self._modes(strains * np.where(notch, 1.7, 1.0), means)
        transforms = rng.logistic(size=len(strains)) < log_odds
        first = np.where(transforms, rng.normal(early, self.early_scatter), np.inf)
        second = late + scatter * self.noise.rvs(size=len(strains), random_state=rng)
        return np.exp(np.minimum(first, second)), notch

    def _modes(self, strain: Any, mean: Any) -> tuple[Any, Any, Any, Any]:
        first, second = (strain * np.exp(factor * mean) for factor in self.mean_factors)
        driver = np.minimum(second, self.plateau)
        return (
            np.log(first / self.threshold) / 0.035,
            np.log(self.early_life * (first / 0.01) ** -2.6),
            np.log(self.late_life * (driver / 0.005) ** self.late_slope),
            0.7 * (np.minimum(0.0055 / strain, 1.35) ** 2 if self.widening else 1.0),
        )


SCATTERS = {
    "lognormal": Wire(),
    "weibull": Wire(stats.gumbel_l),
    "log-logistic": Wire(stats.logistic(scale=0.55)),
    "widening": Wire(widening=True),
}
