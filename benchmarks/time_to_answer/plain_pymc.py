"""The default two-mode fit as a PyMC user would write it, with the same priors and PyMC's own NUTS.

python plain_pymc.py LIVES.csv
"""

import json
import sys

import arviz as az
import numpy as np
import pandas as pd
import pymc as pm
import pytensor.tensor as pt
from scipy import special

PRIORS = {
    "life_1": (1e4, 1.5),
    "slope_1": (3, 0.5),
    "scatter_1": (0.4, 0.7),
    "life_2": (1e9, 2.5),
    "slope_2": (12, 0.7),
    "scatter_2": (1, 0.7),
    "transition": (0.62, 0.25),
    "width": (0.04, 0.7),
    "tail": (1, 0.5),
    "plateau": (np.exp(0.1), 0.12),
}
SHAPES = ("shape_1", "shape_2")


def modes(p, strain, log_life, xp):
    """The log odds of mode 1, and each mode's normal score with its slope in ln N."""
    x = xp.log(strain / p["transition"]) / p["width"]
    odds = x * xp.sqrt((1 + (x / 6 / p["tail"]) ** 2) / (1 + (x / 6) ** 2))

    def capped(load):
        plateau = xp.log(p["transition"] * p["plateau"])
        return (np.log(load) + plateau - xp.sqrt((np.log(load) - plateau) ** 2 + 0.03**2)) / 2

    def score(mode, log_load):
        scatter, shape = p[f"scatter_{mode}"], p[f"shape_{mode}"]
        z = (log_life - xp.log(p[f"life_{mode}"]) + p[f"slope_{mode}"] * log_load) / scatter
        u = xp.minimum(shape * z, 40)
        u = xp.where(u * u < 1e-10, 1e-5, u)
        stretch = xp.sqrt(2 * (xp.expm1(u) - u) / u**2)
        return z * stretch, xp.expm1(u) / u / stretch / scatter

    return odds, score(1, np.log(strain)), score(2, capped(strain) - capped(0.5))


def main():
    strain, cycles, outcome = pd.read_csv(sys.argv[1]).T.to_numpy()
    strain, log_life = strain.astype(float), np.log(cycles.astype(float))
    with pm.Model():
        p = {name: pm.LogNormal(name, np.log(mid), sd) for name, (mid, sd) in PRIORS.items()}
        p |= {name: pm.Normal(name, 0.6, 0.5) for name in SHAPES}
        odds, (one, slope_one), (two, slope_two) = modes(p, strain, log_life, pt)
        log_open, log_shut = -pm.math.log1pexp(-odds), -pm.math.log1pexp(odds)
        normal = pm.Normal.dist()
        past_one = pm.math.logaddexp(log_shut, log_open + pm.logcdf(normal, -one))
        past_two = pm.logcdf(normal, -two)
        broke = pm.math.logaddexp(
            log_open + pm.logp(normal, one) + pt.log(slope_one) + past_two,
            pm.logp(normal, two) + pt.log(slope_two) + past_one,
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
    draws = {name: trace.posterior[name].to_numpy() for name in p}
    odds, (one, _), (two, _) = modes(draws, 0.45, np.log(4e8), np)
    risk = 1 - (1 - special.expit(odds) * special.ndtr(one)) * special.ndtr(-two)
    ess = min(float(az.ess(values, method="bulk")) for values in draws.values())
    print(json.dumps({"risk": [{"mean": risk.mean()}], "diagnostics": {"ess_bulk": ess}}))


if __name__ == "__main__":
    main()
