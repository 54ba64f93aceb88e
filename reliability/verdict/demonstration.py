"""Demonstration by test: articles that ran the whole life, at the design load or under overload.

A limit on the fracture probability is demonstrated if a design that only just failed it would
have done as well with a probability of at most 1 − C. Results are ordered by their fractures at
the lowest load, then at the next, and so on. That order is fixed beforehand, so no favourable
group can be picked. For one group at the design load it is the exact binomial test.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import permutations

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.verdict.response import Patients, Response

Floats = NDArray[np.float64]
# Loads within this factor are one nominal level.
SAME_LOAD = 1.05 + 1e-9
SURPRISING = 0.01
# No fewer tests than this establish anything that leans on a model.
WITNESSES = 5
_SMALLEST_BOUND, _MOST_TERMS = 1e-12, 10_000


@dataclass(frozen=True)
class TestGroup:
    """Articles at one load: those that survived the whole life, and those that fractured in it."""

    load: float
    survivors: int
    fractures: int


@dataclass(frozen=True, eq=False)
class AttributeTest:
    """Test groups, against the loads that the design meets in service.

    ``responses`` are the model's, one for each mode. Without them, an overloaded article counts
    for no more than one at the design load.
    """

    groups: Sequence[TestGroup]
    patients: Patients
    responses: Sequence[Response] = ()

    @property
    def survivors(self) -> int:
        """At the design load or above."""
        return sum(level.survivors for level in self._levels)

    def bound(self, confidence: float) -> float:
        """The lowest fracture probability that is demonstrated; 1 if none is."""
        from scipy.optimize import brentq

        def excess(log_limit: float) -> float:
            return self.p_value(math.exp(log_limit)) - (1 - confidence)

        low, high = math.log(_SMALLEST_BOUND), math.log1p(-1e-9)
        if excess(high) > 0:
            return 1.0
        return _SMALLEST_BOUND if excess(low) < 0 else math.exp(brentq(excess, low, high))

    def p_value(self, limit: float) -> float:
        """The chance of so good a result if the true fracture probability were ``limit``."""
        if not self.survivors or contradict([_pooled(each) for each in self._clusters]):
            return 1.0
        levels = self._levels
        loads = np.array([level.load for level in levels])
        least = self.patients.least_risk_at(loads, limit)
        # Without a model, survivors of any one level may also answer for all fractures below it.
        below = np.cumsum([0, *(level.fractures for level in levels)])
        chances = [
            _as_good(
                [replace(levels[k], fractures=int(below[k + 1])), *levels[k + 1 :]], least[None, k:]
            )
            for k, level in enumerate(levels)
            if k == 0 or (below[k] and level.survivors)
        ]
        if self.responses and self.survivors >= WITNESSES:
            credited = self.patients.share_above(loads, with_scatter=False) <= 0.5
            risks = (each.risk_at(loads, self.patients, limit) for each in self.responses)
            chances.append(max(_as_good(levels, np.maximum(credited * r, least)) for r in risks))
        return min(chances)

    def survivors_needed(self, load: float, limit: float, confidence: float) -> int | None:
        """The fewest further survivors at this load that demonstrate the limit; None if none do."""

        def enough(count: int) -> bool:
            more = replace(self, groups=[*self.groups, TestGroup(load, count, 0)])
            return more.p_value(limit) <= 1 - confidence

        if enough(0):
            return 0
        most = next((n for n in 10 ** np.arange(1, 8) if enough(int(n))), None)
        return None if most is None else 1 + bisect_left(range(1, most), True, key=enough)

    @cached_property
    def _clusters(self) -> list[list[TestGroup]]:
        """The groups of each nominal load, lowest first."""
        clusters: list[list[TestGroup]] = []
        for group in sorted(self.groups, key=lambda group: group.load):
            if not clusters or group.load > SAME_LOAD * clusters[-1][0].load:
                clusters.append([])
            clusters[-1].append(group)
        return clusters

    @cached_property
    def _levels(self) -> list[TestGroup]:
        """Survivors below every design load show nothing, and are left out."""
        design, levels = float(self.patients.loads.min()), []
        for cluster in self._clusters:
            level = _pooled(cluster)
            survivors = sum(each.survivors for each in cluster if each.load >= design * (1 - 1e-9))
            if survivors:
                levels.append(TestGroup(max(level.load, design), survivors, level.fractures))
            elif level.fractures:
                levels.append(replace(level, survivors=0))
        return levels


def _pooled(groups: Sequence[TestGroup]) -> TestGroup:
    counts = (sum(getattr(each, name) for each in groups) for name in ("survivors", "fractures"))
    return TestGroup(groups[0].load, *counts)


def _as_good(levels: Sequence[TestGroup], risks: Floats) -> float:
    """The chance of a result at least as good, averaged over the rows of (draws, levels) risks."""
    from scipy.special import bdtr

    better, tied = np.zeros(len(risks)), np.ones(len(risks))
    for level, risk in zip(levels, risks.T, strict=True):
        count = level.survivors + level.fractures
        fewer = bdtr(level.fractures - 1, count, risk) if level.fractures else 0.0
        better += tied * fewer
        tied *= bdtr(level.fractures, count, risk) - fewer
    return float(np.mean(better + tied))


def contradict(groups: Sequence[TestGroup]) -> bool:
    """Whether a group fractured far more often than one at its load or above (Fisher's test)."""
    return any(
        _as_uneven(one, other) < SURPRISING
        for one, other in permutations(groups, 2)
        if one.fractures and other.survivors and one.load <= SAME_LOAD * other.load
    )


def _as_uneven(one: TestGroup, other: TestGroup) -> float:
    """The chance that ``one`` has so many of their fractures, if the two have the same risk."""
    from scipy.special import betaln

    def log_choose(n: int, k: NDArray[np.int64] | int) -> Floats:
        return np.asarray(-math.log(n + 1) - betaln(n - k + 1, k + 1))

    first, second = (each.survivors + each.fractures for each in (one, other))
    total = one.fractures + other.fractures
    own = np.arange(one.fractures, min(first, total, one.fractures + _MOST_TERMS) + 1)
    ways = log_choose(first, own) + log_choose(second, total - own)
    return float(np.exp(ways - log_choose(first + second, total)).sum())


def success_run(criterion: Criterion) -> int:
    """The sample size of a success-run (binomial) demonstration: ln(1 − C) / ln R, rounded up.

    Parameters
    ----------
    criterion
        Gives the reliability R and the confidence C.

    Returns
    -------
    count
        The number of parts that must all survive the required life.
    """
    return math.ceil(round(math.log1p(-criterion.credibility) / math.log(criterion.reliability), 9))


def reliability_by_count(survivors: int, fractures: int, confidence: float) -> float:
    """The lower confidence bound of Clopper and Pearson."""
    from scipy.special import betaincinv

    return float(betaincinv(survivors, fractures + 1, 1 - confidence)) if survivors else 0.0
