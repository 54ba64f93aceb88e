"""A candidate programme of tests."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.limits import MAX_SPECIMENS
from nitinol.reliability.data.lives.lives import UNLABELLED, Lives
from nitinol.reliability.errors import InputError
from nitinol.reliability.life.conditions import CONDITIONS
from nitinol.reliability.life.prediction import Prediction
from nitinol.reliability.units import parse_cycles
from nitinol.reliability.verdict.programme import machine_days


@dataclass(frozen=True)
class Programme:
    """A candidate programme of fatigue tests.

    Parameters
    ----------
    levels
        The load amplitudes: strain as a fraction, stress in MPa, or text such as ``"0.45%"``. For
        devices they are overloads: factors on the design's amplitudes.
    specimens
        The number of specimens or devices: one for all levels, or one for each.
    runout
        The number of cycles at which a test is stopped if nothing has fractured.
    frequency
        The test frequency, in Hz.
    parts
        Whether "specimens" or whole "devices" are tested.
    """

    levels: tuple[float, ...]
    specimens: tuple[int, ...]
    runout: float
    frequency: float
    parts: Literal["specimens", "devices"] = "specimens"

    def __post_init__(self) -> None:
        object.__setattr__(self, "levels", tuple(np.ravel(np.array(self.levels, object))))
        object.__setattr__(self, "specimens", tuple(np.ravel(self.specimens).tolist()))
        object.__setattr__(self, "runout", parse_cycles(self.runout, "runout"))
        if self.parts not in ("specimens", "devices"):
            raise InputError(f"The parts must be 'specimens' or 'devices', not '{self.parts}'.")
        level = "overload" if self.parts == "devices" else "level"
        if len(self.specimens) == 1:
            object.__setattr__(self, "specimens", self.specimens * len(self.levels))
        if not self.levels or len(self.specimens) != len(self.levels):
            remedy = f"Give one number of {self.parts} for all {level}s, or one for each."
            raise InputError(f"The {level}s and the numbers of {self.parts} do not match.", remedy)
        if min(self.specimens) < 1 or sum(self.specimens) > MAX_SPECIMENS:
            raise InputError(
                f"Each {level} needs a {self.parts[:-1]}, and all at most {MAX_SPECIMENS}."
            )
        if not 0 < self.frequency < math.inf:
            raise InputError(f"The frequency must be above zero, not {self.frequency}.")

    @property
    def loads(self) -> NDArray[np.float64]:
        return np.repeat(self.levels, self.specimens)

    def machine_days(self, cycles: float) -> float:
        """The machine time that tests take at this frequency, with one specimen to a machine.

        Parameters
        ----------
        cycles
            The total number of cycles, over all specimens.

        Returns
        -------
        days
            In machine-days of 24 hours.
        """
        return machine_days(cycles, self.frequency)


def pooled(old: Lives, new: Lives, labels: dict[str, str], nature: Prediction) -> Lives:
    """Add simulated tests to the existing ones.

    Parameters
    ----------
    old, new
        The existing tests and the simulated ones.
    labels
        The new specimens' group in each grouping column.
    nature
        The truth that they were simulated from. It gives their mean strain, pre-strain and
        hardness.

    Returns
    -------
    Lives
        Both sets as one, marked as simulated.
    """
    known = {"hardness": float(nature.values["hardness"])} if "hardness" in nature.values else {}
    known["strain_error"] = old.strain_error

    def extended(column: NDArray[np.generic], value: float) -> NDArray[np.float64]:
        return np.concatenate([column, np.full(len(new), value)])

    mean_strain, pre_strain = (
        None
        if getattr(old, each.name) is None and abs(getattr(nature, each.name)) <= each.resolution
        else extended(each.of(old), getattr(nature, each.name))
        for each in CONDITIONS
    )
    return replace(
        old,
        load=np.concatenate([old.load, new.load]),
        intact_at=np.concatenate([old.intact_at, new.intact_at]),
        broken_at=np.concatenate([old.broken_at, new.broken_at]),
        mean_strain=mean_strain,
        pre_strain=pre_strain,
        mode=None if old.mode is None else extended(old.mode, UNLABELLED).astype(np.int64),
        groups={n: old.groups.get(n, ()) + (label,) * len(new) for n, label in labels.items()},
        measured={n: extended(column, known.get(n, np.nan)) for n, column in old.measured.items()},
        simulated=True,
        names=(),
    )
