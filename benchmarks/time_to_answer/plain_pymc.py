"""The two-mode fit as a PyMC user would write it, with the same priors and PyMC's own NUTS.

python plain_pymc.py LIVES.csv
"""

import json
import sys

import arviz as az
import numpy as np
import pandas as pd
import pymc as pm
from scipy import special, stats

PRIORS = {
    "life_1": (1e4, 1.5),
    "slope_1": (3, 0.5),
    "scatter_1": (0.4, 0.7),
    "life_2": (1e9, 2.5),
    "slope_2": (12, 0.7),
    "scatter_2": (1, 0.7),
    "transition": (0.62, 0.25),
    "width": (0.04, 0.7),
}
PLATEAU = 0.625


def lines(p, strain):
    early = np.log(p["life_1"]) - p["slope_1"] * np.log(strain)
    late = np.log(p["life_2"]) - p["slope_2"] * np.log(np.minimum(strain, PLATEAU) / 0.5)
    return early, late, (np.log(strain) - np.log(p["transition"])) / p["width"]


def main():
    strain, cycles, outcome = pd.read_csv(sys.argv[1]).T.to_numpy()
    strain, log_life = strain.astype(float), np.log(cycles.astype(float))
    with pm.Model():
        p = {name: pm.LogNormal(name, np.log(mid), sd) for name, (mid, sd) in PRIORS.items()}
        early, late, odds = lines(p, strain)
        one, two = pm.Normal.dist(early, p["scatter_1"]), pm.Normal.dist(late, p["scatter_2"])
        log_open, log_shut = -pm.math.log1pexp(-odds), -pm.math.log1pexp(odds)
        past_one = pm.logcdf(pm.Normal.dist(-early, p["scatter_1"]), -log_life)
        past_one = pm.math.logaddexp(log_shut, log_open + past_one)
        past_two = pm.logcdf(pm.Normal.dist(-late, p["scatter_2"]), -log_life)
        broke = pm.math.logaddexp(
            log_open + pm.logp(one, log_life) + past_two, pm.logp(two, log_life) + past_one
        )
        pm.Potential("lives", pm.math.where(outcome == "fracture", broke, past_one + past_two))
        trace = pm.sample(
            1000,
            chains=4,
            cores=2,
            nuts_sampler="pymc",
            # From PyMC's jittered start, a chain can stay on a peak that holds no mass.
            init="adapt_diag",
            initvals={name: median for name, (median, _) in PRIORS.items()},
            target_accept=0.9,
            random_seed=0,
            progressbar=False,
        )
    draws = {name: trace.posterior[name].to_numpy() for name in PRIORS}
    early, late, odds = lines(draws, 0.45)
    survival = 1 - special.expit(odds) * stats.norm.cdf(np.log(4e8), early, draws["scatter_1"])
    risk = 1 - survival * stats.norm.sf(np.log(4e8), late, draws["scatter_2"])
    ess = min(float(az.ess(values, method="bulk")) for values in draws.values())
    print(json.dumps({"risk": [{"mean": risk.mean()}], "diagnostics": {"ess_bulk": ess}}))


if __name__ == "__main__":
    main()
