"""The candidates in order, in numbers and in words."""

import math
from dataclasses import asdict, dataclass
from typing import Any

from nitinol.reliability.device.risk import DeviceRisk
from nitinol.reliability.planning.goal import Goal
from nitinol.reliability.planning.programme import Programme
from nitinol.reliability.planning.prospect import Prospect, chance_text
from nitinol.reliability.rounding import probability
from nitinol.reliability.units import format_load, format_number
from nitinol.reliability.verdict.demonstration import success_run


@dataclass(frozen=True)
class Ranked:
    name: str
    programme: Programme
    prospect: Prospect

    @property
    def chance(self) -> str:
        return chance_text(self.prospect.probability, self.prospect.probability_mc_error)

    @property
    def passes_unsafe(self) -> str:
        return chance_text(self.prospect.consumer_risk, self.prospect.consumer_risk_mc_error)

    @property
    def fails_sound(self) -> str:
        return chance_text(self.prospect.producer_risk, self.prospect.producer_risk_mc_error)


@dataclass(frozen=True, eq=False)
class Ranking:
    """``now`` is the model's upper bound before any further test."""

    goal: Goal
    ranked: list[Ranked]
    now: float
    simulations: int

    @property
    def classical_size(self) -> int:
        return success_run(self.goal.criterion)

    @property
    def classical_days(self) -> float:
        """The machine-days of a success-run demonstration, at the best candidate's frequency."""
        return self.ranked[0].programme.machine_days(
            self.classical_size * self.goal.criterion.cycles
        )

    @property
    def unsafe_now(self) -> float:
        """The posterior probability that the true risk is above the limit."""
        logs = self.goal.log_risks(self.goal.posterior)
        return float((logs > math.log(self.goal.criterion.limit)).mean())

    @property
    def subject(self) -> str:
        if isinstance(load := self.goal.subject, DeviceRisk):
            return "the device"
        return f"a specimen at {format_load(load, self.goal.posterior.lives.kind, 5)}"

    def question(self) -> str:
        return f"Which tests are likeliest to show that {self.subject} meets {self.goal.criterion}?"

    def sentence(self) -> str:
        best = self.ranked[0]
        outcome = (
            f"The best programme, '{best.name}', has a chance of "
            f"{best.chance} of showing {self.goal.criterion.label}, in "
            f"{format_number(best.prospect.machine_days, 2)} machine-days. Its chance of passing "
            f"an unsafe design is {best.passes_unsafe}, and of failing a sound one "
            f"{best.fails_sound}."
            if best.prospect.probability
            else f"No programme showed {self.goal.criterion.label} on any truth drawn at random."
        )
        return (
            f"For {self.subject}, the model's upper bound is now "
            f"{probability(self.now, side='up')}, and the verdict is "
            f"'{self.goal.judgement.verdict}'. {outcome} A classical success run needs "
            f"{self.classical_size} parts with no fracture, and "
            f"{format_number(self.classical_days, 2)} machine-days."
        )

    def results(self) -> dict[str, Any]:
        load = self.goal.subject
        return {
            "design_load": None if isinstance(load, DeviceRisk) else load,
            "upper_now": self.now,
            "verdict_now": self.goal.judgement.verdict,
            "unsafe_now": self.unsafe_now,
            "simulations": self.simulations,
            "candidates": [
                {"name": r.name, **asdict(r.programme), **asdict(r.prospect)} for r in self.ranked
            ],
            "success_run": {"specimens": self.classical_size, "machine_days": self.classical_days},
        }
