"""What a device asks of its material, and which of its points the tests leave uncovered."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.device.coupon_conditions import HIGHLY_LOADED, CouponConditions
from nitinol.reliability.device.device import LoadBlock, LoadCase
from nitinol.reliability.life.conditions import CONDITIONS
from nitinol.reliability.verdict.evidence import AT_LOAD, AT_PRE_STRAIN, MEAN_STRAIN_STEP, Evidence

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
# No coupon vouches for material that is strained past its plateau, unless it is all but still.
_EXTREME_STRAIN, _STILL = 0.08, 0.0005
_LARGEST_STRAIN = 0.5
UNCOVERED_FACTOR = 2.0


class Level(NamedTuple):
    """Points of like conditions, with the ``evidence`` at their pre-strain."""

    evidence: Evidence
    mean: float
    peak: float


@dataclass(frozen=True, eq=False)
class Demand:
    """One block of one load case, in a median patient, with the cycles of any harsher block added.

    ``level`` has each point's place among the ``levels``.
    """

    block: LoadBlock
    amplitude: Floats
    cycles: float
    level: Indices
    levels: list[Level]

    @staticmethod
    def all_of(
        case: LoadCase, scale: float, horizon: float, evidence: Evidence, tested: CouponConditions
    ) -> list["Demand"]:
        amplitudes = [scale * block.scale * block.field.amplitude for block in case.blocks]
        tops, demands = np.array([each.max() for each in amplitudes]), []
        for block, amplitude, top in zip(case.blocks, amplitudes, tops, strict=True):
            rate = sum(
                other.rate for other, peak in zip(case.blocks, tops, strict=True) if peak >= top
            )
            at = {c.name: tested.at(c.name, block.field) for c in CONDITIONS}
            demands.append(
                Demand(block, amplitude, rate * horizon, *_levels(amplitude, at, evidence))
            )
        return demands

    def loaded_levels(self) -> list[Level]:
        """The worst first."""
        return sorted((level for level in self.levels if level.peak), key=lambda level: -level.peak)


def _levels(
    amplitude: Floats, at: Mapping[str, Floats], evidence: Evidence
) -> tuple[Indices, list[Level]]:
    """Pre-strains on which the same tests bear are one level. Without any in the lives, all are."""
    means, mean_place = _steps(at["mean_strain"])
    kinds, key = [evidence.after(None)], mean_place
    if evidence.lives.pre_strain is not None:
        pre_strains, place = _steps(at["pre_strain"])
        peaks, kinds = np.zeros(len(pre_strains)), []
        alike: dict[bytes, int] = {}
        np.maximum.at(peaks, place, amplitude)
        kind = np.zeros(len(pre_strains), dtype=np.intp)
        for index in np.argsort(-peaks, kind="stable"):
            after = evidence.after(float(pre_strains[index]))
            kind[index] = alike.setdefault(after.around_pre_strain.tobytes(), len(kinds))
            kinds += [after] * int(kind[index] == len(kinds))
        key = kind[place] * len(means) + mean_place
    peaks = np.zeros(len(kinds) * len(means))
    np.maximum.at(peaks, key, amplitude)
    pairs = ((each, mean) for each in kinds for mean in means.tolist())
    return key, [Level(*pair, peak) for pair, peak in zip(pairs, peaks.tolist(), strict=True)]


def _steps(strain: Floats) -> tuple[Floats, Indices]:
    """Evenly spaced strains over the range, and the nearest of them to each point's."""
    steps = np.rint(strain.clip(-_LARGEST_STRAIN, _LARGEST_STRAIN) / MEAN_STRAIN_STEP)
    values = MEAN_STRAIN_STEP * np.arange(steps.min(), steps.max() + 1)
    return values, (steps - steps.min()).astype(np.intp)


@dataclass(frozen=True, eq=False)
class Uncovered:
    """Rule 4. The points of one demand that no tests cover, by the reason.

    Those that only the coupons' other side covers have a ``lift`` above 1.
    """

    demand: Demand
    mean_strain: Mask
    pre_strain: Mask
    life: Mask
    lift: Floats | float = 1.0

    @staticmethod
    def of(
        demand: Demand, pre_strains: tuple[float, float], shares: Floats | float = 1.0
    ) -> "Uncovered":
        """Where the lives have no pre-strains, the stated ones cover from zero up to themselves.

        A point may stand for one in the coupons that saw these ``shares`` of their nominal load.
        """
        at_mean, at_both, highest = np.zeros((3, len(demand.levels)))
        any_pre_strain = demand.levels[0].evidence.after(None)
        needed = any_pre_strain.life_to_reach(demand.cycles)
        for index, (evidence, mean, peak) in enumerate(demand.levels):
            if peak and any_pre_strain.has_mean_strain(peak, mean):
                at_mean[index] = True
                at_both[index] = evidence is any_pre_strain or evidence.has_mean_strain(peak, mean)
                highest[index] = evidence.highest_tested_load(needed, mean)
        tested, both = at_mean[demand.level] > 0, at_both[demand.level] > 0
        loaded, pre_strain, beyond = (
            demand.amplitude > 0,
            demand.block.field.pre_strain,
            tested & ~both,
        )
        if any_pre_strain.lives.pre_strain is not None:
            unseen = [
                bool(peak) and not each.has_mean_strain(peak, None)
                for each, _, peak in demand.levels
            ]
            beyond |= np.array(unseen)[demand.level]
        elif pre_strain is not None:
            low = min(AT_LOAD * min(pre_strains), -AT_PRE_STRAIN)
            high = max(AT_LOAD * max(pre_strains), AT_PRE_STRAIN)
            beyond = (pre_strain < low) | (pre_strain > high)
        too_short = both & (demand.amplitude > shares * highest[demand.level])
        return Uncovered(demand, loaded & ~tested, loaded & beyond, too_short)

    def beside(self, tested: CouponConditions, allowable: float) -> "Uncovered":
        """Less the points for which the coupons' own field vouches.

        Its highly loaded points count as tested. Any other vouches for a point that is loaded no
        more than it would be itself, in a coupon at the ``allowable`` load.
        """
        demand, at = self.demand, {}
        shares = lift = np.ones(len(demand.amplitude))
        for name in (condition.name for condition in CONDITIONS):
            values = tested.at(name, demand.block.field)
            share = tested.share(name, values)
            vouched = (share >= HIGHLY_LOADED) | (demand.amplitude <= share * allowable)
            at[name] = np.where(vouched, tested.nominal.get(name, values), values)
            shares = np.where(vouched, np.minimum(shares, share), shares)
            lift = np.maximum(lift, np.where(self.points, tested.other_side(name, values), 1.0))
        level, levels = _levels(demand.amplitude, at, demand.levels[0].evidence)
        # Stated pre-strains were judged on the point's own, and stay so.
        nominal = Uncovered.of(
            replace(demand, level=level, levels=levels), (-np.inf, np.inf), shares
        )
        stated = self.pre_strain & (demand.levels[0].evidence.lives.pre_strain is None)
        reasons = nominal.mean_strain, nominal.pre_strain | stated, nominal.life
        mean_strain, pre_strain, life = (reason & self.points for reason in reasons)
        return Uncovered(nominal.demand, mean_strain, pre_strain, life, lift)

    @property
    def points(self) -> Mask:
        return self.mean_strain | self.pre_strain | self.life

    @property
    def doubtful(self) -> bool:
        return bool(self.points.any() or np.max(self.lift) > 1)

    def extreme(self, name: str) -> Mask:
        """Those whose ``mean_strain`` or ``pre_strain`` bars a pass outright."""
        strain = getattr(self.demand.block.field, name)
        far = False if strain is None else np.abs(strain) > _EXTREME_STRAIN + 1e-9
        moving = self.demand.amplitude > _STILL * (self.demand.block.field.kind == "strain")
        return np.asarray(self.points & moving & far)

    def doubled(self) -> LoadBlock:
        """The block with the amplitudes of these points doubled, and any others lifted."""
        block = self.demand.block
        if not self.doubtful:
            return block
        amplitude = block.field.amplitude * np.where(self.points, UNCOVERED_FACTOR, self.lift)
        return replace(block, field=replace(block.field, amplitude=amplitude))
