"""The candidates in order, in numbers and in words."""

from dataclasses import asdict, dataclass
from typing import Any

from nitinol.reliability.device.risk import DeviceRisk
from nitinol.reliability.planning.programme import Programme, success_run
from nitinol.reliability.planning.trials import Goal, Prospect
from nitinol.reliability.rounding import probability
from nitinol.reliability.units import format_load, format_number


@dataclass(frozen=True)
class Ranked:
    name: str
    programme: Programme
    prospect: Prospect

    @property
    def chance(self) -> str:
        found = self.prospect
        return f"{100 * found.probability:.0f} ± {100 * found.probability_mc_error:.0f} %"


@dataclass(frozen=True, eq=False)
class Ranking:
    """``now`` is the upper bound before any further test."""

    goal: Goal
    ranked: list[Ranked]
    now: float
    simulations: int

    @property
    def classical_size(self) -> int:
        return success_run(self.goal.criterion)

    @property
    def classical_days(self) -> float:
        """With every part run to the full life, at the best candidate's frequency."""
        return self.ranked[0].programme.machine_days(
            self.classical_size * self.goal.criterion.cycles
        )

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
            f"{format_number(best.prospect.machine_days, 2)} machine-days."
            if best.prospect.probability
            else f"No programme showed {self.goal.criterion.label} in any simulation."
        )
        return (
            f"For {self.subject}, the upper bound is now {probability(self.now, side='up')}. "
            f"{outcome} A classical success run needs {self.classical_size} parts with no "
            f"fracture, and {format_number(self.classical_days, 2)} machine-days."
        )

    def results(self) -> dict[str, Any]:
        load = self.goal.subject
        return {
            "design_load": None if isinstance(load, DeviceRisk) else load,
            "upper_now": self.now,
            "simulations": self.simulations,
            "candidates": [
                {"name": r.name, **asdict(r.programme), **asdict(r.prospect)} for r in self.ranked
            ],
            "success_run": {"specimens": self.classical_size, "machine_days": self.classical_days},
        }
