"""Wall time and peak memory of whole commands, each in a new process, from an empty cache.

    python benchmarks/time_to_answer/run.py [--repeats 5] [--skip-scaling]

Run it on an idle POSIX machine, once under each PyMC generation.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

import numpy as np

from nitinol.reliability import simulate
from nitinol.studies.validation.life_cases import WIRE_MODEL, WIRE_TRUTH

NITINOL = Path(sys.executable).with_name("nitinol")
PLAIN = (sys.executable, Path(__file__).resolve().with_name("plain_pymc.py"))
FIT = (NITINOL, "fit", "--at", "0.45%", "--json")
LEVELS = np.array([0.40, 0.45, 0.50, 0.53, 0.56, 0.60, 0.70, 1.0, 1.5, 2.6]) / 100
BETWEEN_LOTS = {
    "low_cycle_life_between_groups": 0.3,
    "high_cycle_life_between_groups": 0.5,
    "transition_load_between_groups": 0.04,
}


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    output: str


def answers(runs: tuple[Run, ...]) -> str:
    found = [json.loads(run.output) for run in runs]
    sizes = [fit["diagnostics"]["ess_bulk"] for fit in found]
    risks = ", ".join(f"{fit['risk'][0]['mean']:.4f}" for fit in found)
    return f"ESS {min(sizes):.0f} to {max(sizes):.0f}; risks {risks}"


def timed(*command: object) -> Run:
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as messages:
        start = time.perf_counter()
        process = subprocess.Popen(list(map(str, command)), stdout=output, stderr=messages)
        _, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = time.perf_counter() - start, status
        output.seek(0)
        messages.seek(0)
        if status:
            raise SystemExit(f"{command} failed:\n{messages.read()}{output.read()}")
        return Run(seconds, usage.ru_maxrss / 1024, output.read())


def programme(specimens: int, seed: int, lots: int = 0) -> Path:
    groups = {"lot": [f"L{i * lots // specimens}" for i in range(specimens)]} if lots else {}
    truth = WIRE_TRUTH | (BETWEEN_LOTS if lots else {})
    lives = simulate(WIRE_MODEL, truth, np.resize(LEVELS, specimens), 1e9, seed=seed, groups=groups)
    outcomes = np.where(lives.fractured, "fracture", "runout")
    rows = zip(
        (100 * lives.load).round(2), lives.cycles.round(), outcomes, *groups.values(), strict=True
    )
    titles = ("strain amplitude (%)", "cycles", "outcome", *groups)
    path = Path(f"simulated_{specimens}_{lots}_{seed}.csv")
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in (titles, *rows)))
    return path


def show(work: str, *runs: Run, note: str = "") -> float:
    seconds = statistics.median(run.seconds for run in runs)
    print(f"| {work} | {seconds:.2f} | {max(r.megabytes for r in runs):.0f} | {note} |", flush=True)
    return seconds


def against_plain_pymc(repeats: int) -> None:
    first = programme(115, seed=0)
    timed(*FIT, first)
    timed(*PLAIN, first)
    files = [programme(115, seed) for seed in range(1, repeats + 1)]
    ours, theirs = zip(*((timed(*FIT, file), timed(*PLAIN, file)) for file in files), strict=True)
    plain = show("Plain PyMC, on a new file", *theirs, note=answers(theirs))
    ratio = statistics.median(run.seconds for run in ours) / plain
    show("`fit`, on the same files", *ours, note=f"{answers(ours)}; {ratio:.2f} of the time")


def scaling() -> None:
    timed(*FIT, programme(40, 0, lots=4), "--group", "lot")
    for name, small, large, more in (
        ("115 to 1150 specimens", programme(115, 0), programme(1150, 0), ()),
        ("6 to 60 lots of 20", programme(120, 0, 6), programme(1200, 0, 60), ("--group", "lot")),
    ):
        few, many = timed(*FIT, small, *more), timed(*FIT, large, *more)
        ratios = many.seconds / few.seconds, many.megabytes / few.megabytes
        show(f"`fit`, {name}", many, note="time × {:.1f}, memory × {:.1f}".format(*ratios))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--skip-scaling", action="store_true")
    arguments = parser.parse_args()
    print(f"| PyMC {version('pymc')} | Seconds | Peak MB | |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        os.environ |= {"NITINOL_CACHE": f"{folder}/cache", "NUMBA_CACHE_DIR": f"{folder}/numba"}
        for use in ("first use", "warm"):
            show(f"`run --example wire`, {use}", timed(NITINOL, "run", "--example", "wire"))
        for command in (
            ("--help",),
            ("check", "wire-study/inputs/two_mode_simulated.csv"),
            ("predict", "wire-study", "--at", "0.45%"),
        ):
            show(f"`{command[0]}`", *(timed(NITINOL, *command) for _ in range(arguments.repeats)))
        against_plain_pymc(arguments.repeats)
        if not arguments.skip_scaling:
            scaling()


if __name__ == "__main__":
    main()
