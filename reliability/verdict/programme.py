"""What to do about a design that is not met: test further, or ask for less."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from nitinol.reliability.decision import Verdict
from nitinol.reliability.rounding import cycles_text, percent
from nitinol.reliability.units import format_number, round_toward

OVERLOADS = (1.0, 1.1, 1.2, 1.3, 1.5, 1.75, 2.0)
FREQUENCY_HZ = 50.0
_SECONDS_IN_A_DAY = 86_400
# Fewer articles are preferred while they keep this share of the best chance of no fracture.
_NEARLY = 0.8


@dataclass(frozen=True)
class FurtherTests:
    """So many more ``parts`` must reach ``cycles`` at this load with no fracture.

    A device's ``load`` is a factor on the design's amplitudes, in the ``field`` of that name.
    """

    count: int
    parts: str
    load: float
    cycles: float
    mean_strain: float | None
    text: str
    pre_strain: float | None = None
    field: str | None = None


@dataclass(frozen=True)
class TestProgramme:
    """Tests that bring a pass if they go as stated, with the model's ``chance`` that they do."""

    tests: tuple[FurtherTests, ...]
    machine_days: float
    chance: float | None
    text: str

    @staticmethod
    def of(tests: Sequence[FurtherTests], chance: float | None) -> "TestProgramme":
        days = machine_days(sum(each.count * each.cycles for each in tests), FREQUENCY_HZ)
        text = (
            f"{' '.join(each.text for each in tests)} If none fractures, the criterion is met. "
            f"That takes {format_number(days, 2)} machine-days at {FREQUENCY_HZ:g} Hz"
        )
        if chance is not None:
            text += f", and the model puts the chance of no fracture at {percent(chance)}"
        return TestProgramme(tuple(tests), days, chance, f"{text}.")


def machine_days(cycles: float, frequency: float) -> float:
    """The time that so many cycles in all take, at one article to a machine."""
    return cycles / frequency / _SECONDS_IN_A_DAY


def worth_running(programme: TestProgramme | None, verdict: Verdict) -> TestProgramme | None:
    """For a design that is not met, only tests that are likelier than not to pass it."""
    unlikely = programme is not None and programme.chance is not None and programme.chance < 0.5
    return None if unlikely and verdict == "not met" else programme


def recommended(
    candidates: Sequence[TestProgramme], passes: Callable[[TestProgramme], bool]
) -> TestProgramme | None:
    """Of candidates by rising load, the cheapest that is nearly as likely to succeed as any.

    With no model to give chances, it is the lowest load that is nearly as cheap as any.
    """
    best = max((each.chance or 0.0 for each in candidates), default=0.0)
    least = min((each.machine_days for each in candidates), default=0.0)

    def rank(each: TestProgramme) -> tuple[bool, float]:
        if each.chance is None:
            return _NEARLY * each.machine_days > least, 0.0
        unlikely = each.chance < _NEARLY * best
        return unlikely, -each.chance if unlikely else each.machine_days

    chosen = next(filter(passes, sorted(candidates, key=rank)), None)
    if chosen is None or chosen is candidates[0] or not passes(candidates[0]):
        return chosen
    other = " ".join(each.text for each in candidates[0].tests)
    text = f"{chosen.text} Or, with less overload: {other}"
    return TestProgramme(chosen.tests, chosen.machine_days, chosen.chance, text)


@dataclass(frozen=True)
class MetUpTo:
    """The longest life at the design's load, and the highest load at its life, that are met.

    A device's ``load`` is a factor on its amplitudes. Either is None if none is met.
    """

    cycles: float | None
    load: float | None
    text: str


def met_up_to(
    met: Callable[[float, float], bool],
    load: float,
    cycles: float,
    tested_lives: Iterable[float],
    written: Callable[[float], str],
    step: float = 0.004,
) -> MetUpTo:
    """Search downward from a design that is not ``met(load, cycles)``, in round numbers.

    The verdict is monotone, so bisection finds each edge. Loads are ``step`` apart in their log.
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
    text = f"The present tests show the criterion {', or '.join(ways)}."
    none = "The present tests show the criterion for no shorter life or lower load."
    return MetUpTo(life, highest, text if ways else none)


def last_that_holds(rising: Sequence[float], holds: Callable[[float], bool]) -> float | None:
    """By bisection, for a condition that fails from some value on."""
    low, high = -1, len(rising)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if holds(rising[middle]) else (low, middle)
    return rising[low] if low >= 0 else None
