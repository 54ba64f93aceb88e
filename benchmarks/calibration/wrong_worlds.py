"""How often a design whose true risk is twice the limit is "met", in worlds that are not the model.

    python benchmarks/calibration/wrong_worlds.py [WORLD ...] [--programmes 200]

Nothing of the product's simulator is used. The world "caution" asks the opposite question: whether
a safe design, at 0.75 times the true R99 load, is met.
"""

import argparse
from collections import Counter
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from records import Rows, complete, print_table, read, share
from worlds import LEVELS, SCATTERS, Wire

from nitinol.reliability import Criterion, Lives, Sampling, fit
from nitinol.reliability.life.assessment import SpecimenAssessment
from nitinol.reliability.life.laws import LAWS, life_model
from nitinol.reliability.life.question import Question

OUT = Path("build/wrong-worlds")
# How seldom a sound specimen breaks as early as the programme's most telling notched one.
TRACES = (1e-6, 1e-3)
PARTS = {
    None: "",
    0: ", a notch shows plainly",
    1: ", a notch shows faintly",
    2: ", no notch shows",
}


@dataclass(frozen=True)
class World:
    """Each of the ``tests`` is a count, a factor on the ten strains, a mean strain and a runout."""

    wire: Wire
    tests: tuple[tuple[int, float, float, float], ...] = ((60, 1.0, 0.0, 1e9),)
    model: str = "two-mode"
    options: dict[str, Any] = field(default_factory=dict)
    mean_strain: float = 0.0
    safe: bool = False


# On the plateau this late mode has a median life of 1.1e9, so hardly a test to 5e7 cycles sees it.
LATE = Wire(late_life=4e9, late_slope=-6.0, threshold=0.0075)
WORLDS = {
    "weibull": World(SCATTERS["weibull"]),
    "widening": World(SCATTERS["widening"]),
    "notched": World(Wire(notched=0.03)),
    "mean-strain": World(
        Wire(mean_factors=(-15.0, 0.0)),
        ((40, 1.0, 0.0, 1e9), (30, 1.3, 0.03, 1e7)),
        mean_strain=0.03,
    ),
    **{f"late-{name}": World(LATE, ((60, 1.2, 0.0, 5e7),), name) for name in LAWS},
    "plateau-low": World(Wire(), options={"plateau": 0.8 * 0.00625}),
    "plateau-high": World(Wire(), options={"plateau": 1.2 * 0.00625}),
    "overlapping": World(Wire(early_life=2e6, early_scatter=1.0)),
    "caution": World(Wire(), ((115, 1.0, 0.0, 1e9),), safe=True),
}


def judged(name: str, seed: int) -> dict[str, Any]:
    world, rng = WORLDS[name], np.random.default_rng([seed, *name.encode()])
    batches = [
        np.broadcast_arrays(factor * np.resize(LEVELS, count), mean, runout)
        for count, factor, mean, runout in world.tests
    ]
    loads, means, stops = np.hstack(batches)
    cycles, notched = world.wire.lives(loads, means, rng)
    lives = Lives(
        loads,
        np.minimum(cycles, stops),
        np.where(cycles < stops, cycles, np.inf),
        mean_strain=means,
    )
    posterior = fit(lives, life_model(world.model, **world.options), sampling=Sampling(seed=seed))
    design = world.wire.strain_at(0.01 if world.safe else 0.02, world.mean_strain)
    rules = SpecimenAssessment(posterior, Question(mean_strain=world.mean_strain))
    found = rules.judge(design * (0.75 if world.safe else 1.0), Criterion(), next_steps=False)
    sound = [
        Wire().risk(load, cycles=life)
        for load, life in zip(loads[notched], cycles[notched], strict=True)
    ]
    return {
        "verdict": found.verdict,
        "bound_met": found.risk.upper <= 0.01,
        "critical": sorted({f.code for f in found.findings if f.severity == "critical"}),
        "trace": sum(min(sound, default=1.0) > rare for rare in TRACES)
        if world.wire.notched
        else None,
    }


def cells(rows: Rows) -> list[str]:
    barred = Counter(code for row in rows if row["bound_met"] for code in row["critical"])
    return [
        str(len(rows)),
        share([row["bound_met"] for row in rows]),
        share([row["verdict"] == "met" for row in rows], True),
        ", ".join(f"`{code}` {count}" for code, count in barred.most_common(2)),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("worlds", nargs="*", help=", ".join(WORLDS))
    parser.add_argument("--programmes", type=int, default=200)
    arguments = parser.parse_args()
    tasks = product(range(arguments.programmes), arguments.worlds or WORLDS)
    complete(OUT, ((name, seed) for seed, name in tasks), judged)
    table = [
        [name + PARTS[trace], *cells(rows)]
        for name, trace in product(WORLDS, PARTS)
        if (rows := [row for row in read(OUT, name) if row["trace"] == trace])
    ]
    print_table("World|Programmes|Bound within the limit, %|Met, %|What barred it most", table)


if __name__ == "__main__":
    main()
