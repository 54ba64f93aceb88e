"""Beside SurPyval, lifelines, pyLife and `reliability`, on the same censored lives.

In an environment of its own:

    pip install . surpyval lifelines pylife reliability
    python benchmarks/peers.py [PROGRAMMES]

It exits with 1 if a shared model's fit disagrees, or if `reliability` and this package collide.
"""

import contextlib
import io
import subprocess
import sys
import tempfile
import time
import warnings
from functools import partial
from importlib.metadata import distribution, version

import lifelines
import numpy as np
import pandas as pd
import surpyval
from pylife.materialdata import woehler
from pylife.materiallaws import WoehlerCurve
from scipy.stats import norm

from nitinol.reliability import Basquin, TwoMode, fit, maximum_likelihood, read_lives, simulate
from nitinol.studies.examples import study_file
from nitinol.studies.validation.life_cases import WIRE_MODEL, WIRE_TRUTH, wire_truth
from reliability import ALT_fitters  # The package on PyPI.

CYCLES, RUNOUT = 4e8, 1e9
# The wire example's programme, at its nominal strains in percent.
SPECIMENS = {2.63: 6, 1.87: 6, 1.34: 8, 1.09: 8, 0.82: 10, 0.68: 12, 0.6: 14, 0.56: 16}
SPECIMENS |= {0.48: 16, 0.41: 13, 0.27: 6}
# Tested levels, so that methods without a load-life law can answer too.
ASKED = np.array([0.41, 0.48, 0.56]) / 100
AGREEMENT = 0.01


def show(columns, rows):
    for row in (columns, ["---"] * len(columns), *rows):
        print("| " + " | ".join(row) + " |")
    print()


def frame(lives):
    return pd.DataFrame({"x": np.log(100 * lives.load), "n": lives.cycles, "f": lives.fractured})


# Each line is a slope, a scatter, a log-likelihood for the density of N, and F(4e8) at a strain.


def lifelines_line(lives, scatter):
    normal = scatter == "lognormal"
    fitter = lifelines.LogNormalAFTFitter if normal else lifelines.WeibullAFTFitter
    model = fitter().fit(frame(lives), "n", "f")
    slope, _, spread = model.params_
    asked = pd.DataFrame({"x": np.log(100 * ASKED)})
    risk = 1 - model.predict_survival_function(asked, times=[CYCLES]).to_numpy()[0]
    return slope, np.exp(spread if normal else -spread), model.log_likelihood_, risk


def surpyval_line(lives, scatter):
    normal, data = scatter == "lognormal", frame(lives)
    fitter = surpyval.LogNormalAFT if normal else surpyval.WeibullAFT
    model = fitter.fit(data.n.to_numpy(), data[["x"]].to_numpy(), c=1 - data.f.to_numpy())
    _, spread, acceleration = model.params
    risk = [np.ravel(model.ff([CYCLES], [np.log(100 * load)]))[0] for load in ASKED]
    return -acceleration, spread if normal else 1 / spread, -model.neg_ll(), risk


def reliability_line(lives, scatter):
    normal, broke, percent = scatter == "lognormal", lives.fractured, 100 * lives.load
    fitter = ALT_fitters.Fit_Lognormal_Power if normal else ALT_fitters.Fit_Weibull_Power
    model = fitter(
        *(lives.cycles[broke], percent[broke], lives.cycles[~broke], percent[~broke]),
        show_probability_plot=False,
        show_life_stress_plot=False,
        print_results=False,
    )
    spread = model.sigma if normal else 1 / model.beta
    score = np.log(CYCLES / (model.a * (100 * ASKED) ** model.n)) / spread
    return model.n, spread, model.loglik, norm.cdf(score) if normal else -np.expm1(-np.exp(score))


LINES = {"lifelines": lifelines_line, "SurPyval": surpyval_line, "reliability": reliability_line}


def pylife_data(lives):
    columns = {"load": 100 * lives.load, "cycles": lives.cycles, "fracture": lives.fractured}
    return pd.DataFrame(columns).fatigue_data


@contextlib.contextmanager
def quietly():
    with contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings(action="ignore"):
        yield


def agreement():
    """Maximum likelihood of the Basquin line, which three of the peers share with us."""
    real = read_lives(study_file("additive").with_name("bagheri2022_table3_fatigue.csv"))
    rows, gaps = [], []
    for name, lives in (("Bagheri et al. 2022", real), ("simulated wire", programme(0))):
        jacobian = np.log(lives.cycles[lives.fractured]).sum()
        for scatter in ("lognormal", "weibull"):
            best = maximum_likelihood(lives, Basquin(scatter), intervals=False)
            ours = [best.parameters["slope"], best.parameters["scatter"], best.log_likelihood]
            differences = []
            for line in LINES.values():
                with quietly():
                    slope, spread, height, _ = line(lives, scatter)
                gaps.append(np.abs(np.subtract([slope, spread, height + jacobian], ours)).max())
                differences.append(f"{gaps[-1]:.0e}")
            rows.append([name, scatter, *(f"{value:.4f}" for value in ours), *differences])
    show(["Data", "Lives", "Our slope", "Scatter", "Log-likelihood", *LINES], rows)

    broken = real.select(real.fractured)
    ours = maximum_likelihood(broken, Basquin(), intervals=False).parameters["slope"]
    with quietly():
        theirs = -woehler.Elementary(pylife_data(broken)).analyze().k_1
    print(f"Slope of Bagheri's fractures alone: ours {ours:.4f}, pyLife's {theirs:.4f}.\n")
    return max(*gaps, abs(ours - theirs)) < AGREEMENT


def programme(seed):
    loads = np.repeat(list(SPECIMENS), list(SPECIMENS.values())) / 100
    return simulate(WIRE_MODEL, WIRE_TRUTH, loads, RUNOUT, seed=seed)


def our_risk(lives, model, priors=None):
    posterior = fit(lives, model, priors=priors)
    return [posterior.risk(load, CYCLES).mean for load in ASKED]


def pylife_risk(lives):
    """The probability whose Wöhler curve passes through the load at 4e8 cycles."""
    curve = WoehlerCurve(woehler.MaxLikeFull(pylife_data(lives)).analyze())
    scores = np.linspace(-7, 7, 57)
    strengths = [float(curve.load(CYCLES, probability)) for probability in norm.cdf(scores)]
    return norm.cdf(np.interp(np.log(100 * ASKED), np.log(strengths), scores))


def levels(lives):
    return [lives.select(np.isclose(lives.load, load)) for load in ASKED]


def kaplan_meier_risk(lives):
    fitted = [lifelines.KaplanMeierFitter().fit(at.cycles, at.fractured) for at in levels(lives)]
    return [1 - curve.predict(CYCLES) for curve in fitted]


def split_risk(lives):
    """What a careful user might do: part the modes at 1e6 cycles, and fit the late one alone."""
    early = lives.fractured & (lives.cycles < 1e6)
    late = lifelines_line(lives.select(~early), "lognormal")[3]
    shares = np.array([early[np.isclose(lives.load, load)].mean() for load in ASKED])
    return 1 - (1 - shares) * (1 - late)


METHODS = {
    "Ours, two-mode with the true plateau": partial(our_risk, model=WIRE_MODEL),
    "Ours, the same with weak priors": partial(our_risk, model=WIRE_MODEL, priors="weak"),
    "Ours, two-mode with no option": partial(our_risk, model=TwoMode()),
    **{
        f"{name}, one lognormal line": lambda lives, line=line: line(lives, "lognormal")[3]
        for name, line in LINES.items()
    },
    "pyLife, `MaxLikeFull`": pylife_risk,
    "lifelines, Kaplan-Meier at each level": kaplan_meier_risk,
    "lifelines, modes parted at 1e6 cycles": split_risk,
}


def two_mode_errors(count):
    truth = np.exp([wire_truth().log_probability(load, CYCLES).item() for load in ASKED])
    rows = [["Truth", *(f"{value:.2g}" for value in truth), "", ""]]
    programmes = [programme(seed) for seed in range(count)]
    for name, method in METHODS.items():
        risks, seconds = [], []
        for lives in programmes:
            start = time.process_time()
            with quietly(), contextlib.suppress(lifelines.exceptions.ConvergenceError):
                risks.append(method(lives))
                seconds.append(time.process_time() - start)
        errors = np.sqrt(np.mean((np.array(risks) - truth) ** 2, axis=0))
        cells = [f"{m:.2g} ({e:.2g})" for m, e in zip(np.median(risks, 0), errors, strict=True)]
        rows.append([name, *cells, f"{np.median(seconds):.2f}", str(count - len(risks))])
    print(f"F(4e8) in {count} simulated programmes: median (root-mean-square error).\n")
    show(["Method", *(f"At {100 * e:.2f} %" for e in ASKED), "CPU seconds", "Failed fits"], rows)


def coexistence():
    """Both have just fitted in this process. They must also share no file, in either order."""
    ours, theirs = (
        set(distribution(name).files) for name in ("nitinol-reliability", "reliability")
    )
    imports = ["import nitinol.reliability as ours", "import reliability as theirs"]
    check = "assert ours.fit and theirs.Fitters.Fit_Weibull_2P and ours is not theirs"
    with tempfile.TemporaryDirectory() as folder:
        codes = [
            subprocess.run(
                [sys.executable, "-c", "; ".join([*order, check])], cwd=folder
            ).returncode
            for order in (imports, imports[::-1])
        ]
    works = not (ours & theirs or any(codes))
    print(f"Beside `reliability`: {len(ours & theirs)} shared files; import exit codes {codes}.\n")
    return works


if __name__ == "__main__":
    agrees = agreement()
    two_mode_errors(int(sys.argv[1]) if sys.argv[1:] else 20)
    coexists = coexistence()
    print(
        ", ".join(f"{n} {version(n)}" for n in ("surpyval", "lifelines", "pylife", "reliability"))
    )
    sys.exit(0 if agrees and coexists else 1)
