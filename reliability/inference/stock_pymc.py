"""PyMC's own evaluation and sampler, with nothing of our compiler in between."""

import logging
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.inference.chains import Chains, Start
from nitinol.reliability.inference.diagnostics import Sampling
from nitinol.reliability.inference.library_caches import provide_library_caches
from nitinol.reliability.inference.problem import LogDensity, Problem
from nitinol.reliability.progress import Meter

Floats = NDArray[np.float64]
_STATISTICS = ("diverging", "energy", "n_steps", "step_size", "lp", "tree_depth", "acceptance_rate")


@contextmanager
def quiet_pymc() -> Iterator[None]:
    """Without its notices of a missing C++ compiler or a coming release, or its own diagnostics."""
    provide_library_caches()
    loggers = {logging.getLogger(name): 0 for name in ("pymc", "pytensor.configdefaults")}
    for logger in loggers:
        loggers[logger] = logger.level
        logger.setLevel(logging.ERROR)
    try:
        with warnings.catch_warnings(), redirect_stdout(sys.stderr):
            warnings.simplefilter("ignore")
            yield
    finally:
        for logger, level in loggers.items():
            logger.setLevel(level)


def pymc_density(problem: Problem) -> LogDensity:
    """The log density and its gradient, as PyTensor compiles them."""
    with quiet_pymc():
        import pytensor

        model = problem.pymc_model()
        variables, total = problem.value_variables(model), model.logp()
        function = model.compile_fn(
            [total, *pytensor.grad(total, variables)], inputs=variables, point_fn=False
        )

    def density(point: Floats) -> tuple[float, Floats]:
        value, *slopes = function(*_by_variable(problem, point))
        return float(value), np.hstack(slopes)

    return density


def run_chains(problem: Problem, start: Start, sampling: Sampling, depth: int) -> Chains:
    """``pm.sample`` with PyMC's NUTS, one chain after another."""
    steps, taken = sampling.chains * (sampling.tune + sampling.draws), []
    with quiet_pymc(), Meter("Sampling") as meter:
        import pymc as pm

        model = problem.pymc_model()
        free = [model.values_to_rvs[value] for value in problem.value_variables(model)]
        # A point holds the log of each half-normal unknown.
        logged = [model.rvs_to_transforms[variable] is not None for variable in free]

        def initial(chain: int) -> dict[str, Floats]:
            parts = _by_variable(problem, start(sampling.seed + chain))
            named = zip(free, logged, parts, strict=True)
            return {variable.name: np.exp(x) if log else x for variable, log, x in named}

        def count(trace: object, draw: Any) -> None:
            taken.append(draw.stats[0]["tree_size"])
            meter.show(len(taken) / steps)

        trace = pm.sample(
            sampling.draws,
            tune=sampling.tune,
            chains=sampling.chains,
            cores=1,
            model=model,
            nuts_sampler="pymc",
            init="adapt_diag",
            initvals=[initial(chain) for chain in range(sampling.chains)],
            nuts={
                "target_accept": sampling.target_accept,
                "max_treedepth": depth,
                "early_max_treedepth": min(depth, 8),
            },
            random_seed=sampling.seed,
            progressbar=False,
            compute_convergence_checks=False,
            callback=count,
        )
    # PyMC swallows Ctrl-C, and hands back the unfinished chains.
    if len(taken) < steps:
        raise KeyboardInterrupt
    columns = [np.atleast_3d(trace.posterior[variable.name].to_numpy()) for variable in free]
    points = np.dstack([np.log(c) if log else c for c, log in zip(columns, logged, strict=True)])
    kept = {name: trace.sample_stats[name].to_numpy() for name in _STATISTICS}
    return Chains(points, kept.pop("diverging"), int(sum(taken)), "NUTS (PyMC)", kept)


def _by_variable(problem: Problem, point: Floats) -> list[Floats]:
    scalars = [np.array(x) for x in point[: len(problem.scalars)]]
    return [*scalars, *(point[problem.block(name)] for name in problem.lengths)]
