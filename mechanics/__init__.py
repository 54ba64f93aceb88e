"""Deterministic physics of nitinol: arrays in, arrays out.

Import the family you need, such as `nitinol.mechanics.constitutive`. Arguments broadcast, so one
call serves a mesh, a set of posterior draws, or both. Numba and SciPy load on first use.
"""

from nitinol.mechanics.errors import NoSolution, UnphysicalInput

__all__ = ["NoSolution", "UnphysicalInput"]
