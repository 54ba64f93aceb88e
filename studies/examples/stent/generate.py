"""Makes this example's files: ``python generate.py``. They are illustrative, and of no real stent.

A ring is a zigzag of straight struts, each bent into an S as the ring's diameter changes. Half a
strut is then a cantilever, solved by beam theory with the superelastic law in every fibre. The ring
is crimped, released into a vessel, and pulsed. Crowns, shear and contact are left out.
"""

import csv
import math
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from nitinol.mechanics.constitutive import uniaxial_response
from nitinol.priors.materials import weaver2023
from nitinol.reliability.inference.roots import crossing
from nitinol.reliability.life.laws import TwoMode
from nitinol.reliability.life.simulation import simulate

Floats = NDArray[np.float64]
STRUTS, HALF_LENGTH, THICKNESS = 24, 1.25, 0.2
# The ring's diameter in mm: as made, crimped, and then at systole, diastole and systole again.
FREE, HISTORY = 10.0, (3.0, 8.8, 8.27, 8.8)
# Each file's strut width, and its elements along the half strut and across it.
FIELDS = {
    "ring_fine.csv": (0.13, 24, 16),
    "ring_medium.csv": (0.13, 12, 8),
    "ring_coarse.csv": (0.13, 6, 4),
    "ring_narrow.csv": (0.115, 24, 16),
    "ring_wide.csv": (0.145, 24, 16),
}
TRUTH = {
    **{"low_cycle_life": 1.5e4, "low_cycle_slope": -2.6, "low_cycle_scatter": 0.35},
    **{"high_cycle_life": 4.5e8, "high_cycle_slope": -11.0, "high_cycle_scatter": 0.7},
    **{"transition_load": 0.0056, "transition_width": 0.035},
}


def gauss_points(edges: Floats) -> tuple[Floats, Floats]:
    """Two integration points in each element, and the length that each stands for."""
    middle, half = (edges[1:] + edges[:-1]) / 2, np.diff(edges) / 2
    return (middle[:, None] + np.outer(half, [-(3**-0.5), 3**-0.5])).ravel(), np.repeat(half, 2)


def solve(function: Callable[[Floats], Floats], target: Floats | float, reach: float) -> Floats:
    return crossing(lambda x: function(x) - target, -reach, reach, 1e-6 * reach)


def curvatures(x: Floats, dx: Floats, y: Floats, dy: Floats) -> Floats:
    """(sections, steps): each section is in equilibrium, and the diameter sets the tip."""
    arm, history = HALF_LENGTH - x, np.zeros((len(x), 0))

    def moment(curvature: Floats) -> Floats:
        path = np.column_stack([history, np.broadcast_to(curvature, len(x))])
        strain = path[:, None, :] * y[:, None]
        stress = uniaxial_response(weaver2023.LAW.value, strain).stress_MPa[..., -1]
        return np.asarray(THICKNESS * stress @ (y * dy))

    def bent(force: Floats) -> Floats:
        return solve(moment, force * arm, 0.1 / y.max())

    for diameter in HISTORY:
        deflection = math.pi * (FREE - diameter) / (2 * STRUTS)
        force = solve(lambda force: bent(force) @ (arm * dx), deflection, 2.0)
        history = np.column_stack([history, bent(force)])
    return history


def field(width: float, along: int, across: int) -> list[list[str]]:
    """Elements are finer toward the root and the edges."""
    x, dx = gauss_points(HALF_LENGTH * np.linspace(0, 1, along + 1) ** 2)
    y, dy = gauss_points(width / 2 * np.sin(np.linspace(-1, 1, across + 1) * math.pi / 2))
    rows = [
        ["point", "region", "volume (mm3)", "amplitude (%)", "mean strain (%)", "pre-strain (%)"]
    ]
    for place, length, curvature in zip(x, dx, curvatures(x, dx, y, dy), strict=True):
        for fibre, breadth in zip(y, dy, strict=True):
            crimped, _, diastole, systole = 100 * curvature * fibre
            side = "tension" if fibre > 0 else "compression"
            region = f"root, {side} side" if place < HALF_LENGTH / 4 else "shaft"
            strains = (abs(diastole - systole) / 2, (diastole + systole) / 2, crimped)
            volume = f"{length * breadth * THICKNESS:.3e}"
            rows.append([str(len(rows)), region, volume, *(f"{s:.4f}" for s in strains)])
    return rows


def coupons() -> list[list[str]]:
    """Lives from the two-mode model, in which 1 % of mean strain is worth 2 % of amplitude.

    The mean strains span the field's, in steps that are close enough to judge between.
    """
    grid = np.meshgrid(np.arange(-3, 4) * 0.02, [0.36, 0.43, 0.48, 0.53, 0.60, 0.80])
    mean, load = np.repeat(grid[0], 5), np.repeat(grid[1], 5) / 100
    lives = simulate(TwoMode(plateau=0.00625), TRUTH, load * np.exp(2 * mean), 1e9, seed=0)
    columns = zip(load, mean, lives.cycles, lives.fractured, strict=True)
    return [["strain amplitude (%)", "mean strain (%)", "cycles", "outcome"]] + [
        [f"{100 * a:g}", f"{100 * m:g}", f"{n:.4g}", "fracture" if broke else "runout"]
        for a, m, n, broke in columns
    ]


def write(path: Path, title: str, rows: list[list[str]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([[f"# {title}"], *rows])


if __name__ == "__main__":
    here = Path(__file__).parent
    write(here / "coupons_simulated.csv", "Simulated lives of no real material", coupons())
    for name, shape in FIELDS.items():
        write(here / name, "Illustrative field of half a strut by beam theory", field(*shape))
