"""Simulated makers: their metals, their coupons and their devices. Nothing here uses the models."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from scipy import optimize, special
from world import Metal, Part, diamond, ring

CONFLUENT = (
    Path(__file__).parents[3]
    / "shared/data/outside/confluent/open-frame-fatigue-v25mm-9pct.ivol.csv"
)
LIFE, CRIMP, MEANS, LOTS = 4e8, 0.08, (0.03, 0.05), ("A", "B", "C")
# Diamonds of this metal transform near 1 %, and half of them last 4e8 cycles near 0.85 %.
TUBE = Metal(threshold=0.0095, inclusion_strength=0.0182, plateau=0.0108)
# Its late fractures start after 1e7 cycles at any load, and depend little on the load.
SHALLOW = replace(TUBE, late_slope=4.0, inclusion_scatter=0.45, inclusion_strength=0.046)


def frame():
    """The real Confluent frame if it is at hand, and otherwise a ring with like strains."""
    if not CONFLUENT.exists():
        return ring().at(0.0078, 0.036, 0.095)
    from nitinol.reliability.device import read_field

    field = read_field(CONFLUENT)
    return Part(field.size, field.amplitude, field.mean_strain, field.pre_strain, None, 16)


@dataclass(frozen=True)
class Maker:
    """The scatters are standard deviations of the log strength of a whole lot or a whole part.

    ``weak`` marks the points of a part whose strength is 1.5 times lower.
    """

    metal: Metal = TUBE
    lot_scatter: float = 0.03
    part_scatter: float = 0.0
    weak: object = None

    def lots(self, rng):
        return np.exp(self.lot_scatter * rng.standard_normal(len(LOTS)))

    def life(self, part, lot, rng):
        factor = lot * np.exp(self.part_scatter * rng.standard_normal())
        return self.metal.lives(self._felt(part, factor), rng)

    def risk(self, blocks):
        """Over all production. Each block is a part and its cycles; damage adds linearly."""
        metal, scatter = self.metal, np.hypot(self.lot_scatter, self.part_scatter)
        scores, weights = np.polynomial.hermite_e.hermegauss(21)
        risks = []
        for factor in np.exp(scatter * scores):
            loads = [metal._loads(self._felt(part, factor)) for part, _ in blocks]
            volume, early = loads[0][2], np.max([load[0] for load in loads], axis=0)
            damage = sum(
                cycles / 1e8 * (load[1] / metal.inclusion_strength) ** metal.late_slope
                for load, (_, cycles) in zip(loads, blocks, strict=True)
            )
            score = np.log(damage + 1e-300) / metal.late_slope / metal.inclusion_scatter
            inclusions = metal.inclusions_per_mm3 * volume * special.ndtr(score)
            risks.append(-np.expm1(-np.sum(inclusions + metal._thresholds(early, volume))))
        return float(np.average(risks, weights=weights))

    def scale_at(self, risk, blocks):
        """The factor on all amplitudes at which the blocks have this risk."""

        def excess(scale):
            return self.risk([(scaled(part, scale), cycles) for part, cycles in blocks]) - risk

        return optimize.brentq(excess, 0.005, 10, rtol=1e-4)

    def _felt(self, part, factor):
        return scaled(part, factor * np.where(self.weak(part) if self.weak else False, 1.5, 1.0))


def scaled(part, factor):
    return replace(part, amplitude=factor * part.amplitude)


def diamonds(maker, long, rng):
    """Rows of load, mean strain, lot, runout and life: 60 to 1e7, or 40 and 24 ``long`` ones."""
    unit = diamond().at(0.01, MEANS[0], CRIMP)
    early = 0.01 * replace(maker, metal=TUBE).scale_at(0.5, [(unit, 1.0)])
    levels = [0.4, 0.6, 0.8, 0.8, 0.95, 1.0, 1.05, 1.25, 1.7, 2.5]
    plan = [(round(early * x, 4), 1e7) for x in np.repeat(levels, 4 if long else 6)]
    if long:
        late = 0.01 * maker.scale_at(0.5, [(unit, LIFE)])
        plan += [(round(late * x, 4), LIFE) for x in np.repeat([0.8, 0.9, 1.0, 1.1], 6)]
    lots, rows = maker.lots(rng), []
    for index, (load, runout) in enumerate(plan):
        mean, lot = MEANS[index % 2], index % 3
        life = maker.life(diamond().at(load, mean, CRIMP), lots[lot], rng)
        rows.append((load, mean, LOTS[lot], runout, life))
    return rows


def fractures(maker, part, count, cycles, rng):
    """Among so many whole devices, from three further lots."""
    lots = maker.lots(rng)
    return sum(int(maker.life(part, lots[index % 3], rng) < cycles) for index in range(count))


@dataclass(frozen=True)
class PlainLimit:
    """Wire with a lognormal fatigue limit, and no late fractures."""

    limit: float = 0.0045
    limit_scatter: float = 0.06

    def risk(self, strain):
        limits = self.limit * np.exp(
            self.limit_scatter * special.ndtri((np.arange(20_000) + 0.5) / 20_000)
        )
        return float(special.ndtr((np.log(LIFE) - self._log_life(strain, limits)) / 0.4).mean())

    def strain_at(self, risk):
        return optimize.brentq(lambda strain: self.risk(strain) - risk, 1e-3, 0.01)

    def lives(self, strains, means, rng):
        limits = self.limit * rng.lognormal(0, self.limit_scatter, len(strains))
        return np.exp(rng.normal(self._log_life(strains, limits), 0.4)), None

    def _log_life(self, strain, limit):
        return np.log(1.5e4) - 2.0 * np.log(np.maximum(strain - limit, 1e-12) / 0.004)
