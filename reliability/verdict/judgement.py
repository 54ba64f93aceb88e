"""A verdict with its grounds, and with what to do if it is no pass."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.findings import Finding, gravest_first
from nitinol.reliability.inference.summaries import Probability
from nitinol.reliability.rounding import cycles_text
from nitinol.reliability.units import round_toward
from nitinol.reliability.verdict.decision import Verdict, decide


@dataclass(frozen=True)
class FurtherTests:
    """So many more ``parts`` must reach ``cycles`` at this load or above, as ``text`` says."""

    count: int
    parts: str
    load: float
    cycles: float
    mean_strain: float | None
    text: str


@dataclass(frozen=True)
class Ground:
    """One line of the checklist. It holds unless one of its findings is critical."""

    rule: str
    detail: str
    findings: tuple[Finding, ...] = ()
    further: tuple[FurtherTests, ...] = ()

    @property
    def holds(self) -> bool:
        return all(finding.severity != "critical" for finding in self.findings)


@dataclass(frozen=True)
class Count:
    """What one tested level shows with no model: an exact binomial bound on the reliability."""

    load: float
    survivors: int
    fractures: int
    reliability: float
    text: str


@dataclass(frozen=True)
class MetUpTo:
    """The longest life at the design's load, and the highest load at its life, that are met.

    A device's ``load`` is a factor on its amplitudes. Either is None if none is met.
    """

    cycles: float | None
    load: float | None
    text: str


@dataclass(frozen=True, repr=False)
class Judgement:
    """``exclusions`` gives the reason for each specimen or point that was left out."""

    verdict: Verdict
    risk: Probability
    criterion: Criterion
    population: str
    grounds: tuple[Ground, ...]
    findings: tuple[Finding, ...]
    by_count: Count | None = None
    met_up_to: MetUpTo | None = None
    exclusions: Mapping[str, str] = field(default_factory=dict)
    without_exclusions: Verdict | None = None

    def __repr__(self) -> str:
        lines = [f"{self.criterion}: {self.verdict}.", repr(self.risk)]
        lines += [f"[{'holds' if g.holds else 'fails'}] {g.rule}: {g.detail}" for g in self.grounds]
        lines += [way.text for way in (self.met_up_to, *self.further_tests) if way]
        if self.without_exclusions:
            lines.append(f"Without the exclusions: {self.without_exclusions}.")
        return "\n".join(lines)

    @staticmethod
    def of(
        risk: Probability,
        criterion: Criterion,
        population: str,
        grounds: Sequence[Ground],
        others: Iterable[Finding],
        by_count: Count | None = None,
    ) -> "Judgement":
        """``others`` are the findings of the fit and its checks, which become the last ground."""
        rest = gravest_first(others)
        codes = dict.fromkeys(finding.code for finding in rest if finding.severity == "critical")
        detail = f"Critical: {', '.join(codes)}" if codes else "No other finding is critical"
        every = (*grounds, Ground("The fit and its checks", detail, rest))
        findings = gravest_first(finding for ground in every for finding in ground.findings)
        verdict = decide(risk, criterion.limit, findings)
        return Judgement(verdict, risk, criterion, population, every, findings, by_count)

    @property
    def further_tests(self) -> tuple[FurtherTests, ...]:
        """The least that the rules ask for. Whether it would bring a pass is a matter of chance."""
        return tuple(dict.fromkeys(tests for ground in self.grounds for tests in ground.further))


def met_up_to(
    met: Callable[[float, float], bool],
    load: float,
    cycles: float,
    tested_lives: Iterable[float],
    written: Callable[[float], str],
    step: float = 0.004,
) -> MetUpTo:
    """Search downward from a design that is not ``met(load, cycles)``, in round numbers.

    The rules are monotone, so bisection finds each edge. Loads are ``step`` apart in their log.
    """
    usual = [factor * 10.0**power for power in range(2, 15) for factor in (1, 1.5, 2, 3, 5, 7)]
    edges = [round_toward(life * times, "down", 2) for life in tested_lives for times in (1, 10)]
    lives = sorted({float(f"{life:.2g}") for life in (*usual, *edges) if 1 <= life < cycles})
    lower = (load * math.exp(-step * k) for k in range(1, round(math.log(20) / step)))
    loads = sorted({float(f"{round_toward(each, 'down'):.3g}") for each in lower})
    life = last_that_holds(lives, lambda life: met(load, life))
    highest = last_that_holds(loads, lambda load: met(load, cycles))
    ways = [f"up to {cycles_text(life)} cycles at this load"] if life else []
    ways += [f"up to {written(highest)} for {cycles_text(cycles)} cycles"] if highest else []
    none = "No shorter life or lower load is met on these tests."
    return MetUpTo(life, highest, f"It is met {', or '.join(ways)}." if ways else none)


def last_that_holds(rising: Sequence[float], holds: Callable[[float], bool]) -> float | None:
    """By bisection, for a condition that fails from some value on."""
    low, high = -1, len(rising)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if holds(rising[middle]) else (low, middle)
    return rising[low] if low >= 0 else None
