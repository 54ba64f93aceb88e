"""A life model's answers: the risk at a load, the allowable load and the allowable life."""

from dataclasses import InitVar, asdict, dataclass

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.life.prediction import LOAD_RANGE, Prediction
from nitinol.reliability.probability import Probability, log_quantile
from nitinol.reliability.rounding import cycles_text
from nitinol.reliability.units import (
    LoadKind,
    format_load,
    round_toward,
)

# A mode that is capped by its plateau may never reach the limit, so the search runs on past these.
_UNBEARABLE = {"strain": 1.0, "stress": 2e4}


@dataclass(frozen=True, repr=False)
class Risk(Probability):
    """The probability of fracture at a load, with each mode's share of its mean."""

    load: float
    cycles: float
    credibility: float
    mode_shares: dict[str, float]
    kind: InitVar[LoadKind] = "strain"

    def __post_init__(self, kind: LoadKind) -> None:
        object.__setattr__(self, "kind", kind)

    def __repr__(self) -> str:
        at, within = format_load(self.load, vars(self)["kind"]), cycles_text(self.cycles)
        bound = f"{100 * self.credibility:g} % upper bound"
        return f"Fracture within {within} cycles at {at}: {self.text(bound)}"

    @staticmethod
    def at(prediction: Prediction, load: float, criterion: Criterion, kind: LoadKind) -> "Risk":
        """Within the criterion's life, and with its credibility."""
        logs = prediction.log_probability(load, criterion.cycles)[:, 0]
        return Risk(
            **asdict(Probability.of(logs, criterion.credibility)),
            load=load,
            cycles=criterion.cycles,
            credibility=criterion.credibility,
            mode_shares=prediction.mode_shares(load, criterion.cycles),
            kind=kind,
        )


@dataclass(frozen=True, repr=False)
class Allowable:
    """The largest load that meets a criterion; None if no load does, or if it is ``unbounded``."""

    load: float | None
    cycles: float
    reliability: float
    credibility: float
    load_mc_error: float
    kind: InitVar[LoadKind] = "strain"
    unbounded: bool = False

    def __post_init__(self, kind: LoadKind) -> None:
        object.__setattr__(self, "kind", kind)

    def __repr__(self) -> str:
        criterion = Criterion(self.cycles, self.reliability, self.credibility)
        load = self.load and format_load(round_toward(self.load, "down"), vars(self)["kind"])
        return f"Allowable amplitude for {criterion}: {load or self.lacking}"

    @property
    def lacking(self) -> str:
        """What to say in place of a load."""
        return "not bounded by this fit" if self.unbounded else "none"

    @staticmethod
    def of(
        log_strengths: NDArray[np.float64], criterion: Criterion, kind: LoadKind = "strain"
    ) -> "Allowable":
        """From the log load at which each draw's risk reaches the criterion's limit."""
        return Allowable.at(
            *log_quantile(log_strengths, 1 - criterion.credibility), criterion, kind
        )

    @staticmethod
    def at(load: float, error: float, criterion: Criterion, kind: LoadKind) -> "Allowable":
        """From where a search ended, which is no answer if it ran to either end of its range."""
        unbounded = load > _UNBEARABLE.get(kind, 0.99 * LOAD_RANGE[1])
        found = None if unbounded or load < 1.01 * LOAD_RANGE[0] else load
        return Allowable(
            found, **asdict(criterion), load_mc_error=error, kind=kind, unbounded=unbounded
        )


def allowable_life(prediction: Prediction, load: float, criterion: Criterion) -> float:
    """The cycles for which a load meets the reliability and credibility."""
    return log_quantile(prediction.log_life(load, criterion.limit), 1 - criterion.credibility)[0]
