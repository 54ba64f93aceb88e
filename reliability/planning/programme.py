"""A candidate programme of coupon tests."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.data.lives.lives import MAX_SPECIMENS, UNLABELLED, Lives
from nitinol.reliability.errors import InputError
from nitinol.reliability.life.prediction import Prediction
from nitinol.reliability.units import parse_cycles

_SECONDS_IN_A_DAY = 86_400


@dataclass(frozen=True)
class Programme:
    """So many specimens at each level, run at ``frequency`` Hz until fracture or ``runout``."""

    levels: tuple[float, ...]
    specimens: tuple[int, ...]
    runout: float
    frequency: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "levels", tuple(np.ravel(np.array(self.levels, object))))
        object.__setattr__(self, "specimens", tuple(np.ravel(self.specimens).tolist()))
        object.__setattr__(self, "runout", parse_cycles(self.runout, "runout"))
        if len(self.specimens) == 1:
            object.__setattr__(self, "specimens", self.specimens * len(self.levels))
        if not self.levels or len(self.specimens) != len(self.levels):
            remedy = "Give one number of specimens for all levels, or one for each."
            raise InputError("The levels and the numbers of specimens do not match.", remedy)
        if min(self.specimens) < 1 or sum(self.specimens) > MAX_SPECIMENS:
            raise InputError(f"Each level needs a specimen, and all at most {MAX_SPECIMENS}.")
        if not 0 < self.frequency < math.inf:
            raise InputError(f"The frequency must be above zero, not {self.frequency}.")

    @property
    def loads(self) -> NDArray[np.float64]:
        return np.repeat(self.levels, self.specimens)

    def machine_days(self, cycles: float) -> float:
        """The time that so many cycles in all take, at one specimen to a machine."""
        return cycles / self.frequency / _SECONDS_IN_A_DAY


def success_run(criterion: Criterion) -> int:
    """The classical sample size: so many parts, all surviving, show R with confidence C."""
    return math.ceil(round(math.log1p(-criterion.credibility) / math.log(criterion.reliability), 9))


def pooled(old: Lives, new: Lives, labels: dict[str, str], nature: Prediction) -> Lives:
    """Both sets of tests as one. The new ones are in these groups, and as ``nature`` made them."""
    known = {"hardness": float(nature.values["hardness"])} if "hardness" in nature.values else {}

    def extended(column: NDArray[np.generic], value: float) -> NDArray[np.float64]:
        return np.concatenate([column, np.full(len(new), value)])

    return replace(
        old,
        load=np.concatenate([old.load, new.load]),
        intact_at=np.concatenate([old.intact_at, new.intact_at]),
        broken_at=np.concatenate([old.broken_at, new.broken_at]),
        mean_strain=None
        if old.mean_strain is None
        else extended(old.mean_strain, nature.mean_strain),
        pre_strain=None if old.pre_strain is None else extended(old.pre_strain, nature.pre_strain),
        mode=None if old.mode is None else extended(old.mode, UNLABELLED).astype(np.int64),
        groups={n: old.groups.get(n, ()) + (label,) * len(new) for n, label in labels.items()},
        measured={n: extended(column, known.get(n, np.nan)) for n, column in old.measured.items()},
        simulated=True,
        names=(),
    )
