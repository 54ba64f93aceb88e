"""Independent runs, on as many cores as there are."""

import os
from concurrent.futures import ThreadPoolExecutor, wait
from threading import Event

import numpy as np

from nitinol.reliability.inference.chains import Chains
from nitinol.reliability.inference.compiler.kernels import Batched
from nitinol.reliability.inference.diagnostics import Sampling
from nitinol.reliability.inference.problem import Problem
from nitinol.reliability.inference.tempering.run import Run
from nitinol.reliability.inference.tempering.walkers import Walkers
from nitinol.reliability.progress import Meter


def run_chains(
    problem: Problem, density: Batched, sampling: Sampling, effort: int, budget: int
) -> Chains | None:
    """The runs share nothing. None if the budget cannot pay for so much effort."""
    stop, regions = Event(), problem.search_regions()
    rngs = np.random.default_rng([sampling.seed, effort]).spawn(sampling.chains)
    runs = [
        Run(Walkers(density, regions[0], rng, stop), regions, sampling, effort, budget // len(rngs))
        for rng in rngs
    ]
    if 2 * runs[0].least_cost > runs[0].budget:
        return None
    title = "Sampling" + (" again, more carefully" if effort > 1 else "")
    with ThreadPoolExecutor(min(len(runs), os.cpu_count() or 1)) as pool, Meter(title) as meter:
        futures = [pool.submit(run.draws) for run in runs]
        try:
            while wait(futures, timeout=0.2).not_done:
                if begun := [run.expected for run in runs if run.expected]:
                    meter.show(_spent(runs) / (len(runs) * sum(begun) / len(begun)))
        finally:
            stop.set()
    points = np.array([future.result() for future in futures])
    smooth = np.zeros(points.shape[:2], dtype=bool)
    return Chains(points, smooth, _spent(runs), "tempered SMC with Metropolis-Hastings")


def _spent(runs: list[Run]) -> int:
    return sum(run.walkers.evaluations for run in runs)
