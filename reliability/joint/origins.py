"""Measured fracture origins against the sizes that the model predicts for them."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.inclusions.threshold import anderson_darling
from nitinol.reliability.inference.values import Values
from nitinol.reliability.joint.fitted import JointFit
from nitinol.reliability.joint.murakami_mode import MurakamiMode

Floats = NDArray[np.float64]
_DRAWS = 500


@dataclass(frozen=True, eq=False)
class Origins:
    """The specimens whose origin was measured; each is predicted given its load and its life."""

    posterior: JointFit

    @staticmethod
    def of(posterior: JointFit) -> "Origins | None":
        """None if no origin enters the likelihood."""
        lives = posterior.lives
        sizes = lives.measured.get("origin_size", np.full(len(lives), np.nan))
        rows = np.isfinite(sizes) & lives.exact
        return Origins(replace(posterior, lives=lives.select(rows))) if rows.any() else None

    @property
    def sizes(self) -> Floats:
        return self.posterior.lives.measured["origin_size"]

    def shares_above(self, sizes: Floats | float, draws: int = _DRAWS) -> Floats:
        """(draws, specimens): the chance that each origin is larger than its entry in ``sizes``."""
        lives, specimens = self.posterior.lives, self.posterior.specimens
        log_life = np.log(lives.cycles)
        labels = np.full(len(lives), -1) if lives.mode is None else lives.mode

        def shares(values: Values) -> Floats:
            life = specimens.life(values)
            late = life.modes[1]
            assert isinstance(late, MurakamiMode)
            weak = late.weak_inclusions(log_life)
            larger = replace(weak, smallest=np.maximum(weak.smallest, sizes))
            if_late = np.exp(np.minimum(larger.log_rate - weak.log_rate, 0.0))
            if_early = -np.expm1(-weak.law.count(sizes, late.log_fields))
            terms = life.log_density_by_mode(log_life)
            is_late = np.where(
                labels < 0,
                np.exp(terms[1] - np.logaddexp.reduce(np.broadcast_arrays(*terms))),
                labels,
            )
            return np.asarray(is_late * if_late + (1 - is_late) * if_early)

        return specimens.over_draws(shares, draws)

    def p_values(self) -> dict[str, float]:
        """Predictive probabilities of origins as unlike the prediction, and of one as large."""
        above = self.shares_above(self.sizes)
        replicas = np.random.default_rng(0).random(above.shape)
        return {
            "p_shape": float(np.mean(anderson_darling(replicas) >= anderson_darling(above))),
            "p_largest": float(np.mean(1 - (1 - above.min(axis=1)) ** len(self.sizes))),
        }
