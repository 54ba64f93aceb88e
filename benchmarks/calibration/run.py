"""Simulation-based calibration, and the coverage of the 95 % upper bound on F(4e8).

    python benchmarks/calibration/run.py [SCENARIO ...] [--programmes 200] [--out build/calibration]

Each finished programme is kept, so a stopped run goes on where it was, and several processes can
share the work. The tables cover all that the folder holds.
"""

import argparse
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from programme import score
from records import Rows, complete, print_table, read, share
from scenarios import SCENARIOS
from scipy import stats


def bayesian_cells(rows: Rows) -> list[str]:
    ranks = [[row["ranks"][name] for row in rows] for name in rows[0]["ranks"]]
    smallest = min((stats.kstest(column, "uniform").pvalue for column in ranks), default=None)
    return [
        str(len(rows)),
        *(share([row["covered"][index] for row in rows], True) for index in range(2)),
        f"{np.median([row['tightness'] for row in rows]):.2f}",
        share([row["clean"] for row in rows]),
        share([row["failed"] for row in rows]),
        "" if smallest is None else f"{min(smallest * len(ranks), 1):.2g}",
    ]


def wald_cells(rows: Rows) -> list[str]:
    bounds = [row["wald"] for row in rows if row["wald"]["exists"]]
    return [
        share([not row["wald"]["exists"] for row in rows]),
        share([bound["tightness"] <= 1 for bound in bounds], True),
        f"{np.median([bound['tightness'] for bound in bounds]):.2f}" if bounds else "none",
        share([bound["passed"] for bound in bounds]),
    ]


def scored(name: str, seed: int) -> dict[str, Any]:
    # Named streams keep the scenarios independent of each other and of the sampler.
    return score(SCENARIOS[name](np.random.default_rng([seed, *name.encode()])), seed)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenarios", nargs="*", help=", ".join(SCENARIOS))
    parser.add_argument("--programmes", type=int, default=200)
    parser.add_argument("--out", type=Path, default=Path("build/calibration"))
    arguments = parser.parse_args()
    tasks = product(range(arguments.programmes), arguments.scenarios or SCENARIOS)
    complete(arguments.out, ((name, seed) for seed, name in tasks), scored)
    done = {name: rows for name in SCENARIOS if (rows := read(arguments.out, name))}
    print_table(
        "Scenario|Fits|Coverage at 1e-2, %|Coverage at 1e-4, %|Tightness|Clean, %"
        "|Failed, %|Ranks uniform, p",
        [[name, *bayesian_cells(rows)] for name, rows in done.items()],
    )
    print_table(
        "Scenario|No Wald bound, %|Coverage at 1e-2, %|Tightness|False pass, %",
        [[name, *wald_cells(rows)] for name, rows in done.items() if rows[0]["wald"]],
    )


if __name__ == "__main__":
    main()
