"""How often the bound covers the truth in a world that breaks parts point by point.

`python benchmarks/diamonds/bounds.py [PROGRAMMES]` prints a table. Everything is simulated.
"""

import sys
from itertools import product

import numpy as np
import pandas as pd
from make_examples import CRIMP, LONG, MEAN, MEANS_MM, SHORT, STRAIN_BY_DIAMETER
from world import Metal, diamond, diamond_strains, ring, tested

from nitinol.reliability import Lives, Sampling, fit
from nitinol.reliability.device import Coupons, Field, device_risk

ERROR, PATIENTS, METAL = 0.06, 0.06, Metal()


def as_field(part):
    return Field(part.amplitude, part.volume, mean_strain=part.mean, pre_strain=part.pre)


def as_lives(load, ends, **columns):
    cycles, broke = ends
    return Lives(load, cycles, np.where(broke, cycles, np.inf), simulated=True, **columns)


def diamonds(seed):
    """The example's programme. Both fields are wrong by a factor of their own."""
    rng = np.random.default_rng([13, seed])
    of_coupon, of_device = np.exp(ERROR * rng.standard_normal(2))
    plan = [
        (*diamond_strains(level, mean), runout)
        for levels, count, runout in (SHORT, LONG)
        for mean, level, _ in product(MEANS_MM, levels, range(count))
    ]
    load, mean, runouts = np.array(plan).T
    parts = [diamond().at(of_coupon * a, m, CRIMP) for a, m in zip(load, mean, strict=True)]
    ends = tested(METAL, parts, runouts, rng)
    lives = as_lives(load, ends, mean_strain=mean, pre_strain=np.full(len(load), CRIMP))
    posterior, specimen = (
        fit(lives, sampling=Sampling(seed)),
        as_field(diamond().at(1, MEAN, CRIMP)),
    )
    stent = ring().at(0.003, MEAN, CRIMP)
    for (name, error), truth in product((("stated", ERROR), ("left out", 0.0)), (2e-2, 1e-4)):
        true_peak = METAL.strength(stent, 4e8, truth, PATIENTS)
        found = device_risk(
            posterior,
            as_field(stent.at(true_peak / of_device)),
            coupons=Coupons(field=specimen, symmetry=8, field_error=error),
            symmetry=stent.copies,
            patient_scatter=PATIENTS,
            field_error=error,
        )
        passed = found.risk.upper <= 0.01 and found.verdict == "met"
        yield f"Diamonds, field error {name}", truth, found.risk, passed, posterior


def whole_devices(seed):
    rng = np.random.default_rng([14, seed])
    levels, stent = (
        np.repeat([3.5, 4.0, 4.5, 5.0, 6.0, 7.0], [8, 8, 6, 6, 6, 6]),
        ring().at(0.003, MEAN, CRIMP),
    )
    ends = tested(METAL, [stent.at(STRAIN_BY_DIAMETER * level) for level in levels], 4e8, rng)
    posterior = fit(as_lives(levels, ends, kind="diameter change (%)"), sampling=Sampling(seed))
    for truth in (2e-2, 1e-4):
        load = METAL.strength(stent, 4e8, truth, 0.1) / STRAIN_BY_DIAMETER
        judged = posterior.verdict(load, patient_scatter=0.1)
        yield (
            "Whole devices",
            truth,
            posterior.risk(load, patient_scatter=0.1),
            judged == "met",
            posterior,
        )


def main(count):
    rows = []
    for seed in range(count):
        for name, truth, risk, passed, posterior in (*diamonds(seed), *whole_devices(seed)):
            converged = not posterior.draws.diagnostics.failed
            rows.append(
                (name, truth, 1, converged, risk.upper >= truth, passed, risk.median / truth)
            )
        columns = [
            "case",
            "true risk",
            "programmes",
            "converged",
            "covered",
            "met",
            "median over truth",
        ]
        grouped = pd.DataFrame(rows, columns=columns).groupby(columns[:2], sort=False)
        table = grouped.agg(dict.fromkeys(columns[2:-1], "sum") | {columns[-1]: "median"})
        print(table.to_string(), end="\n\n", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 40)
