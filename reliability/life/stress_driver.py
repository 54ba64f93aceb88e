"""The stress amplitude of a material's fully reversed stable loop, in a form that PyMC can take.

The integrator runs before sampling. Its curve, as stress over the austenite modulus, equals the
strain until transformation starts; beyond that it is a broken line in log-log.
"""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from nitinol.mechanics.constitutive import stable_loop
from nitinol.mechanics.constitutive.laws import Law
from nitinol.reliability.inference.operations import Array
from nitinol.reliability.inference.values import Values

_KNOTS = 20
# A learned plateau's corner is cut by this much in ln load, since NUTS diverges on a sharp one.
_CORNER = 0.015
_LARGEST_STRAIN, _ON_THE_PLATEAU, _ANY_LOAD = 0.12, 0.02, 1e12
_OF_THE_PLATEAU = ("plateau_ratio", "driver_knots", "log_plateau")


def onset_strain(law: Law) -> float:
    """The tensile strain at which austenite starts to transform."""
    return float(law.onset_stress_MPa() / np.asarray(law.austenite_modulus_MPa))


def driver_constants(law: Law) -> dict[str, NDArray[np.float64]]:
    """Where the line bends, and by how much. Each knot goes where the line is furthest off."""
    onset = onset_strain(law)
    strain = onset * np.exp(np.arange(-700, 1000 * math.log(_LARGEST_STRAIN / onset)) / 1000)
    stress = stable_loop(law, strain).stress_amplitude_MPa
    x, y = np.log(strain), np.log(stress / np.asarray(law.austenite_modulus_MPa))
    chosen = [0, 700, len(x) - 1]
    while len(chosen) <= _KNOTS:
        error = np.abs(y - np.interp(x, x[chosen], y[chosen]))
        error[chosen] = -1
        chosen = sorted([*chosen, int(error.argmax())])
    slopes = np.diff(y[chosen]) / np.diff(x[chosen])
    return {"driver_knots": x[chosen[:-1]], "driver_bends": np.diff(slopes, prepend=1.0)}


def log_driver(values: Values, log_load: Array) -> Array:
    """The log of the elastic strain that would give this load's stress amplitude."""
    xp = values.ops.xp
    if "plateau_ratio" in values:
        # Like a stated plateau, it is the same for every group.
        log_plateau = values.overall("transition_load") + values.log("plateau_ratio")
        gap = xp.sqrt((log_load - log_plateau) ** 2 + (2 * _CORNER) ** 2)
        return (log_load + log_plateau - gap) / 2
    if "driver_knots" not in values:
        return xp.minimum(log_load, values["log_plateau"])
    knots, bends = values["driver_knots"], values["driver_bends"]
    return log_load + sum(bends[k] * xp.maximum(log_load - knots[k], 0.0) for k in range(_KNOTS))


def log_plateau(values: Values) -> Array:
    """The log load above which the stress all but stops rising; infinite for a law with none."""
    if not any(name in values for name in _OF_THE_PLATEAU):
        return np.inf
    far = _ON_THE_PLATEAU if "driver_knots" in values else _ANY_LOAD
    return log_driver(values, np.log([far]))


def without_plateau(values: Values) -> Values:
    """The same law, with stress that rises in proportion to any load."""
    kept = {name: v for name, v in values.sampled.items() if name not in _OF_THE_PLATEAU}
    return replace(values, sampled=kept | {"log_plateau": math.log(_ANY_LOAD)})
