"""What many simulated runs of a programme say of it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.decision import Verdict


@dataclass(frozen=True)
class Trial:
    """One run. ``upper`` and ``median`` are the model's, also after a pass by demonstration.

    Its truth was ``chosen`` for its side of the limit, or else drawn at random.
    """

    verdict: Verdict
    upper: float
    median: float
    true_risk: float
    machine_days: float
    fractures: int
    chosen: bool = False

    @property
    def sound(self) -> bool:
        """Whether the verdict was conclusive."""
        return self.verdict != "inconclusive"


@dataclass(frozen=True)
class Prospect:
    """What a programme is expected to give.

    ``consumer_risk`` is the chance of "met" given an unsafe design, and ``producer_risk`` that of
    any other verdict given a sound one. Either is None if no such design could be constructed.
    ``false_pass`` is the chance that the design is unsafe and passes. ``width`` is the model's
    upper bound over its median, as a geometric mean.
    """

    probability: float
    probability_mc_error: float
    consumer_risk: float | None
    consumer_risk_mc_error: float | None
    producer_risk: float | None
    producer_risk_mc_error: float | None
    false_pass: float
    inconclusive: float
    upper: float
    width: float
    machine_days: float
    fractures: float

    @staticmethod
    def of(trials: Sequence[Trial], criterion: Criterion) -> "Prospect":
        drawn = [t for t in trials if not t.chosen]
        passed = [t.verdict == "met" for t in trials if t.true_risk > criterion.limit]
        failed = [t.verdict != "met" for t in trials if t.true_risk <= criterion.limit]
        ratios = [max(t.upper, 1e-300) / max(t.median, 1e-300) for t in drawn]
        consumer: tuple[float | None, float | None] = _share(passed) if passed else (None, None)
        producer: tuple[float | None, float | None] = _share(failed) if failed else (None, None)
        return Prospect(
            *_share([t.verdict == "met" for t in drawn]),
            *consumer,
            *producer,
            sum(t.verdict == "met" and t.true_risk > criterion.limit for t in drawn) / len(drawn),
            sum(not t.sound for t in drawn) / len(drawn),
            float(np.median([t.upper for t in drawn])),
            float(np.exp(np.mean(np.log(ratios)))),
            float(np.mean([t.machine_days for t in drawn])),
            float(np.mean([t.fractures for t in drawn])),
        )


def _share(events: Sequence[bool]) -> tuple[float, float]:
    """With its error. Adding two of each outcome keeps that above zero when all trials agree."""
    smoothed = (sum(events) + 2) / (len(events) + 4)
    return sum(events) / len(events), math.sqrt(smoothed * (1 - smoothed) / (len(events) + 4))


def chance_text(chance: float | None, error: float | None) -> str:
    if chance is None or error is None:
        return "no such design"
    decimals = 1 if error < 0.01 else 0
    return f"{100 * chance:.{decimals}f} ± {100 * error:.{decimals}f} %"
