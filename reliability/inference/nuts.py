"""nutpie's sampler on a compiled density. What differs between its versions stays in here."""

import inspect
import os
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.inference.compiler import LogDensity
from nitinol.reliability.inference.diagnostics import Sampling

Floats = NDArray[np.float64]


def run_chains(
    density: LogDensity, start: Callable[[int], Floats], sampling: Sampling, parallel: bool
) -> tuple[Floats, NDArray[np.bool_]]:
    """Points (chains, draws, dimension), and whether the step to each diverged."""
    with warnings.catch_warnings():
        # ArviZ 0.23 announces its successor on import.
        warnings.simplefilter("ignore", FutureWarning)
        import nutpie
        from nutpie.compiled_pyfunc import from_pyfunc

    dimension = len(start(0))
    model = from_pyfunc(
        dimension,
        lambda: density,
        lambda *_: lambda point: {"point": point.copy()},
        [np.dtype("float64")],
        [(dimension,)],
        ["point"],
        make_initial_point_fn=start,
    )
    low_rank: dict[str, Any] = (
        {"adaptation": "low_rank"}
        if "adaptation" in inspect.signature(nutpie.sample).parameters
        else {"low_rank_modified_mass_matrix": True}
    )
    # Blocking, nutpie would swallow Ctrl-C and hand back the unfinished chains as a result.
    run = nutpie.sample(
        model,
        draws=sampling.draws,
        tune=sampling.tune,
        chains=sampling.chains,
        cores=min(sampling.chains, os.cpu_count() or 1) if parallel else 1,
        seed=sampling.seed,
        target_accept=sampling.target_accept,
        save_warmup=False,
        progress_bar=False,
        blocking=False,
        **low_rank,
    )
    try:
        trace = run.wait()
    except KeyboardInterrupt:
        run.cancel()
        raise
    return trace.posterior["point"].to_numpy(), trace.sample_stats["diverging"].to_numpy()
