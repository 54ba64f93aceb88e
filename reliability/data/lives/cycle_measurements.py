"""Columns that describe each specimen's stable cycle, for ``read_lives(measurements=…)``."""

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.data.lives.reader import Measurement
from nitinol.reliability.data.tables import Header
from nitinol.reliability.errors import InputError
from nitinol.reliability.units import STRESS

ENERGY = dict.fromkeys(("mj/m3", "mj/m^3", "mj/mm3", "j/cm3", "mpa", "mj"), 1.0)
ENERGY |= dict.fromkeys(("kj/m3", "kj/m^3", "kj"), 1e-3) | {"j/m3": 1e-6, "j/m^3": 1e-6}


def _is_stress(header: Header, words: str, *symbols: str) -> bool:
    return (header.has("stress") and header.has(words)) or header.key in symbols


def _is_energy(header: Header, words: str, symbol: str) -> bool:
    return (header.has("energy w area") and header.has(words)) or header.key == symbol


STRESSES = {
    "max_stress": Measurement(lambda h: _is_stress(h, "max maximum peak", "σmax", "smax"), STRESS),
    "stress_amplitude": Measurement(
        lambda h: _is_stress(h, "amplitude amp alternating", "σa", "sa"), STRESS
    ),
    "stress_range": Measurement(lambda h: _is_stress(h, "range delta", "δσ"), STRESS),
}
"""For ``read_lives(measurements=...)``: the columns of each test's stresses."""
ENERGIES = STRESSES | {
    "loop_energy": Measurement(lambda h: _is_energy(h, "loop dissipated hysteresis", "wd"), ENERGY),
    "total_energy": Measurement(lambda h: _is_energy(h, "total", "wt"), ENERGY),
}
"""For ``read_lives(measurements=...)``: the columns of each test's stresses and energies."""


def complete(lives: Lives, role: str, positive: bool = True) -> NDArray[np.float64] | None:
    """A measured column, if there is one. It may have no gaps, and nothing below zero."""
    if (column := lives.measured.get(role)) is None:
        return None
    if not (usable := column > 0 if positive else column >= 0).all():
        raise InputError(
            f"The {role.replace('_', ' ')} of specimen {np.argmin(usable) + 1} (in file order) is "
            f"missing or {'not above' if positive else 'below'} zero.",
            "Correct it, or delete the row.",
            file=lives.source or None,
        )
    return column


def stress_range(lives: Lives) -> NDArray[np.float64] | None:
    """Each specimen's stress range, if it or its half was measured."""
    if (whole := complete(lives, "stress_range")) is not None:
        return whole
    half = complete(lives, "stress_amplitude")
    return None if half is None else 2 * half
