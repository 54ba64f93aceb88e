"""How often the bound from whole devices, overloaded until they fracture, covers the truth.

`python benchmarks/diamonds/whole_devices.py [PROGRAMMES]` prints a table. Everything is simulated.
"""

import sys

import numpy as np
import pandas as pd
from make_examples import CRIMP, MEAN, STRAIN_BY_DIAMETER
from world import Metal, ring, tested

from nitinol.reliability import Lives, Sampling, fit

PATIENTS, METAL, STENT = 0.1, Metal(), ring().at(0.003, MEAN, CRIMP)
LEVELS = np.repeat([3.5, 4.0, 4.5, 5.0, 6.0, 7.0], [8, 8, 6, 6, 6, 6])


def programme(seed):
    rng = np.random.default_rng([14, seed])
    cycles, fractured = tested(METAL, [STENT.at(STRAIN_BY_DIAMETER * x) for x in LEVELS], 4e8, rng)
    ends = cycles, np.where(fractured, cycles, np.inf)
    lives = Lives(LEVELS, *ends, simulated=True, kind="diameter change (%)")
    posterior = fit(lives, sampling=Sampling(seed))
    for truth in (2e-2, 1e-4):
        load = METAL.strength(STENT, 4e8, truth, PATIENTS) / STRAIN_BY_DIAMETER
        risk = posterior.risk(load, patient_scatter=PATIENTS)
        yield {
            "true risk": truth,
            "converged": not posterior.draws.diagnostics.failed,
            "covered": risk.upper >= truth,
            "met": posterior.verdict(load, patient_scatter=PATIENTS) == "met",
            "median over truth": risk.median / truth,
        }


def main(count):
    rows = pd.DataFrame([row for seed in range(count) for row in programme(seed)])
    sums = dict.fromkeys(("converged", "covered", "met"), "sum")
    print(f"Of {count} programmes:")
    print(rows.groupby("true risk").agg(sums | {"median over truth": "median"}))


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 40)
