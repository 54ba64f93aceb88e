"""Speed and memory of device risk: `python benchmarks/device_speed.py PYTHON`.

PYTHON is the interpreter of another environment, which has `pylife`. Every case runs in a process
of its own, on a simulated field. Memory is that process's peak, so this needs Linux or macOS.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

CYCLES, PEAK, DEVICE_MM3 = 4e8, 0.0045, 100.0
CHECKED_RANKS = (0.05, 0.5, 0.95)
PYLIFE_DRAWS = 5
# The first was fitted to several mean strains, and the second to none.
WITH_MEAN_STRAIN = ("mean", "untested")


def arrays(points):
    """Amplitudes, volumes and mean strains. Few points lie near the peak, as in a real part."""
    rng = np.random.default_rng(0)
    size = rng.uniform(0.2, 1.8, points) * (DEVICE_MM3 / points)
    return PEAK * (1 - rng.random(points)) ** 3, size, rng.uniform(-0.05, 0.05, points)


def fit_posteriors(folder):
    from nitinol.reliability import Basquin, TwoMode, fit, read_lives
    from nitinol.studies.examples import study_file

    wire = read_lives(study_file("wire").with_name("two_mode_simulated.csv"))
    stent = read_lives(study_file("stent").with_name("coupons_simulated.csv"))
    model = TwoMode(plateau=0.00625)
    for name in ("wire", "untested"):
        fit(wire, model).save(folder / f"{name}.nc")
    fit(wire, Basquin("lognormal")).save(folder / "basquin.nc")
    fit(stent, model).save(folder / "mean.nc")
    return {}


def risk(folder, name, points):
    """From arrays in memory to the risk in each of 4000 draws.

    pyLife knows neither a size exponent nor a mean strain, so its like has none.
    """
    import scipy.interpolate  # noqa: F401  (imports are not timed, for pyLife either)

    from nitinol.reliability import Assumption, load_posterior
    from nitinol.reliability.data.fields.field import Field
    from nitinol.reliability.device.coupon import Coupons
    from nitinol.reliability.device.device import Device
    from nitinol.reliability.device.weakest_link import WeakestLink
    from nitinol.reliability.life.population import Population

    posterior = load_posterior(folder / f"{name}.nc")
    amplitude, size, mean = arrays(int(points))
    if name == "basquin":
        posterior = posterior.assuming(Assumption("as in pyLife", size_exponent=(1, 1)))
    if name not in WITH_MEAN_STRAIN:
        mean = None
    times = []
    for _ in range(3):
        start = time.perf_counter()
        device = Device.of(Field(amplitude, size, mean_strain=mean))
        link = WeakestLink.of(Population(posterior), device, Coupons(1))
        found = link.probability(CYCLES)[:, 0]
        times.append(time.perf_counter() - start)
    modes = range(len(posterior.model.causes))
    exponents = [link.sizing(link.population.draws, mode, CYCLES).exponent for mode in modes]
    np.savez(folder / f"{name}-{points}.npz", risk=found, exponents=exponents)
    return {"seconds": statistics.median(times)}


def direct(folder, name, points):
    """The largest departure from the sum over every point, in draws across the posterior."""
    from scipy.special import logsumexp

    from nitinol.reliability import load_posterior
    from nitinol.reliability.life.overload import log_hazard

    posterior = load_posterior(folder / f"{name}.nc")
    amplitude, size, mean = arrays(int(points))
    if name not in WITH_MEAN_STRAIN:
        mean = np.zeros(len(mean))
    saved, life, gaps = np.load(folder / f"{name}-{points}.npz"), np.log([CYCLES]), []
    found, parts = saved["risk"], np.array_split(np.arange(len(size)), 1 + len(size) // 10**6)
    for draw in np.argsort(found)[[int(rank * len(found)) for rank in CHECKED_RANKS]]:
        prediction, exponents, sums = posterior.prediction(draws=[draw]), saved["exponents"], []
        for part in parts:
            modes = prediction.life(np.log(amplitude[part]), mean_strain=mean[part]).modes
            logs = np.vstack([log_hazard(mode, life) for mode in modes]) / exponents[:, draw]
            sums.append(logsumexp(logs, axis=1, b=size[part]))
        hazard = np.exp(exponents[:, draw, 0] * logsumexp(sums, axis=0)).sum()
        gaps.append(abs(found[draw] / -np.expm1(-hazard) - 1))
    return {"gap": np.max(gaps), "by_rank": gaps}


def strengths(folder):
    """A lognormal Basquin line is a lognormal strength at each life, which is pyLife's model."""
    from nitinol.reliability import load_posterior

    prediction = load_posterior(folder / "basquin.nc").prediction(draws=slice(PYLIFE_DRAWS))
    median = np.exp(prediction.log_strength(CYCLES, 0.5))
    spread = -prediction.values["scatter"] / prediction.values["slope"] / np.log(10)
    np.save(folder / "strengths.npy", np.column_stack([median, spread]))
    return {}


def pylife(folder, points):
    """Only its own call is timed, and not the sum over points that must follow."""
    from importlib.metadata import version

    from pylife.strength.failure_probability import FailureProbability

    amplitude, size, _ = arrays(int(points))
    ours, times, gaps = np.load(folder / f"basquin-{points}.npz")["risk"], [], []
    for draw, (median, spread) in enumerate(np.load(folder / "strengths.npy")):
        start = time.perf_counter()
        each = FailureProbability(median, spread).pf_simple_load(amplitude)
        times.append(time.perf_counter() - start)
        gaps.append(abs(ours[draw] / -np.expm1(np.log1p(-each) @ size) - 1))
    seconds = statistics.median(times) * len(ours)
    return {"seconds": seconds, "gap": np.max(gaps), "version": version("pylife")}


def write_field(folder, points):
    """A million distinct rows, repeated."""
    import pandas as pd

    copies = int(points) // 10**6
    amplitude, size, mean = arrays(10**6)
    frame = pd.DataFrame({"amplitude": amplitude, "mean strain": mean, "volume": size / copies})
    title, rows = frame.to_csv(index=False, float_format="%.5e").split("\n", 1)
    (folder / f"{points}.csv").write_text(f"{title}\n{rows * copies}")
    return {}


def command(folder, points):
    """All of `nitinol device`: reading, risk, safety factors, ranked points and findings."""
    from nitinol.studies.cli import main

    start = time.perf_counter()
    files = [str(folder / "wire.nc"), str(folder / f"{points}.csv")]
    assert main(["device", *files, "--coupon-volume", "1", "--json"]) == 0
    return {"seconds": time.perf_counter() - start}


def measure(folder, case, *arguments, python=sys.executable):
    line = [python, __file__, "--case", case.__name__, folder, *arguments]
    done = subprocess.run(line, stdout=subprocess.PIPE, text=True, check=True)
    return argparse.Namespace(**json.loads(done.stdout.splitlines()[-1]))


def run_case(name, folder, *arguments):
    import resource

    found = globals()[name](Path(folder), *arguments)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(json.dumps(found | {"gb": peak / (1e9 if sys.platform == "darwin" else 1e9 / 1024)}))


def rows(folder, their_python):
    small, large = str(10**6), str(10**7)
    measure(folder, fit_posteriors)
    ours, fewer = (measure(folder, risk, "wire", points) for points in (large, small))
    yield "1e7 points × 4000 draws, after reading", f"{ours.seconds:.2f} s", "5 s"
    yield "Its peak memory", f"{ours.gb:.2f} GB", "2 GB"
    gap = measure(folder, direct, "wire", large).gap
    yield "Its largest departure from the direct sum", f"{100 * gap:.2g} %", "0.5 %"

    like = measure(folder, risk, "basquin", large)
    measure(folder, strengths)
    theirs = measure(folder, pylife, large, python=their_python)
    title = f"pyLife {theirs.version} on the same field, from {PYLIFE_DRAWS} of the 4000 draws"
    yield title, f"{theirs.seconds:.0f} s", ""
    for name, run in (("the same Basquin model", like), ("the two-mode model", ours)):
        yield f"Its time over ours, with {name}", f"{theirs.seconds / run.seconds:.0f}", "1000"
    yield "Our largest departure from its Basquin risk", f"{100 * theirs.gap:.2g} %", "0.5 %"

    curved = measure(folder, risk, "mean", small)
    yield "1e6 points × 4000 draws, with a mean-strain curve", f"{curved.seconds:.2f} s", "10 s"
    gap = measure(folder, direct, "mean", small).gap
    yield "Its largest departure from the direct sum", f"{100 * gap:.2g} %", "0.5 %"

    untested = measure(folder, risk, "untested", large)
    found = f"{untested.seconds:.2f} s, {untested.gb:.2f} GB"
    yield "1e7 points × 4000 draws, at untested mean strains", found, "10 s, 2 GB"
    gaps = ", ".join(
        f"{100 * gap:.2g}" for gap in measure(folder, direct, "untested", large).by_rank
    )
    yield "Its departures from the direct sum, at the three ranks", f"{gaps} %", "0.5 %"

    whole = []
    for points in (large, small):
        measure(folder, write_field, points)
        whole.append(measure(folder, command, points))
    for name, (big, little) in (("the risk", (ours, fewer)), ("`nitinol device` on a CSV", whole)):
        for what, key, unit in (("time", "seconds", "s"), ("memory", "gb", "GB")):
            low, high = getattr(little, key), getattr(big, key)
            found = f"× {high / low:.1f} ({low:.2f} to {high:.2f} {unit})"
            yield f"From 1e6 to 1e7 points, {what} of {name}", found, "× 12"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", help="an interpreter that has pylife")
    their_python = parser.parse_args().python
    print("| Case | Measured | Target |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for row in rows(folder, their_python):
            print(f"| {' | '.join(row)} |", flush=True)
    print(f"\n{os.cpu_count()} cores; load average {os.getloadavg()[0]:.1f}")


if __name__ == "__main__":
    run_case(*sys.argv[2:]) if sys.argv[1:2] == ["--case"] else main()
