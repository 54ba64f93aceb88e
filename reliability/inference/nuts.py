"""nutpie's sampler on a compiled density. What differs between its versions stays in here."""

import ctypes
import inspect
import os
from dataclasses import fields
from types import SimpleNamespace
from typing import Any

import numpy as np

from nitinol.reliability.inference.chains import Chains, Start
from nitinol.reliability.inference.compiler import Compiled
from nitinol.reliability.inference.deferred import deferred_import
from nitinol.reliability.inference.diagnostics import Sampling
from nitinol.reliability.inference.library_caches import provide_library_caches
from nitinol.reliability.progress import Meter

# The releases whose C interface is tested. Any other gets the documented, slower Python one.
_DIRECT_RELEASES = ("0.16.",)
_LOOK_EVERY_SECONDS = 1.0
_ARVIZ_NAMES = {
    **{name: name for name in ("energy", "n_steps", "step_size")},
    **{"logp": "lp", "depth": "tree_depth", "mean_tree_accept": "acceptance_rate"},
}


def run_chains(density: Compiled, start: Start, sampling: Sampling, depth: int) -> Chains:
    """NUTS, with at most 2^depth evaluations in each step."""
    provide_library_caches()
    with deferred_import("arviz"):
        # nutpie imports ArviZ, and so pyplot, for a conversion that the direct route skips.
        # Older releases, such as 0.16.8, name it in annotations and so load it all the same.
        import nutpie

    direct = nutpie.__version__.startswith(_DIRECT_RELEASES)
    low_rank: dict[str, Any] = (
        {"adaptation": "low_rank"}
        if "adaptation" in inspect.signature(nutpie.sample).parameters
        else {"low_rank_modified_mass_matrix": True}
    )
    # Blocking, nutpie would swallow Ctrl-C and hand back the unfinished chains as a result.
    run = nutpie.sample(
        (_direct_model if direct else _python_model)(density, start),
        draws=sampling.draws,
        tune=sampling.tune,
        chains=sampling.chains,
        cores=min(sampling.chains, os.cpu_count() or 1) if direct else 1,
        seed=sampling.seed,
        target_accept=sampling.target_accept,
        maxdepth=depth,
        save_warmup=True,
        progress_bar=False,
        blocking=False,
        return_raw_trace=direct,
        **low_rank,
    )
    try:
        trace = _finished(run, sampling, direct)
    except KeyboardInterrupt:
        run.cancel()
        raise
    if direct:
        draws, statistics = trace.get_arrow_trace()
        points = np.array([chain["point"].to_pylist()[-sampling.draws :] for chain in draws])
        diverging = np.array([c["diverging"].to_pylist()[-sampling.draws :] for c in statistics])
        kept = {
            name: np.array([chain[own].to_pylist()[-sampling.draws :] for chain in statistics])
            for own, name in _ARVIZ_NAMES.items()
        }
        steps = sum(sum(chain["n_steps"].to_pylist()) for chain in statistics)
    else:
        points, diverging = trace.posterior["point"].data, trace.sample_stats["diverging"].data
        kept = {name: trace.sample_stats[own].data for own, name in _ARVIZ_NAMES.items()}
        steps = trace.sample_stats["n_steps"].sum() + trace.warmup_sample_stats["n_steps"].sum()
    return Chains(points, diverging, int(steps), "NUTS (nutpie)", kept)


def _finished(run: Any, sampling: Sampling, direct: bool) -> Any:
    steps = sampling.chains * (sampling.tune + sampling.draws)
    with Meter("Sampling") as meter:
        while direct:
            try:
                return run.wait(timeout=_LOOK_EVERY_SECONDS)
            except TimeoutError:
                meter.show(sum(c.num_rows for c in run.inspect().get_arrow_trace()[1]) / steps)
    return run.wait()


def _copy_point(size: int, _expanded: int, point: int, out: int, _data: int) -> int:
    ctypes.memmove(out, point, 8 * size)
    return 0


_EXPAND = ctypes.CFUNCTYPE(ctypes.c_int64, *[ctypes.c_size_t] * 2, *[ctypes.c_void_p] * 3)
_COPY_POINT = _EXPAND(_copy_point)


def _direct_model(density: Compiled, start: Start) -> Any:
    """What nutpie makes of a PyMC model, around our kernel: no Python runs between steps."""
    from nutpie.compile_pymc import CompiledPyMCModel

    shape = (density.size,)
    copy = SimpleNamespace(address=ctypes.cast(_COPY_POINT, ctypes.c_void_p).value)
    unused = dict.fromkeys(field.name for field in fields(CompiledPyMCModel))
    return CompiledPyMCModel(
        **unused
        | {
            "compiled_logp_func": density,
            "compiled_expand_func": copy,
            "initial_point_func": start,
            "user_data": density.layout,
            "n_expanded": density.size,
            "shape_info": (["point"], [slice(density.size)], [shape]),
            "_n_dim": density.size,
            "_shapes": {"point": shape},
            "_coords": {},
        }
    )


def _python_model(density: Compiled, start: Start) -> Any:
    from nutpie.compiled_pyfunc import from_pyfunc

    return from_pyfunc(
        density.size,
        lambda: density,
        lambda *_: lambda point: {"point": point.copy()},
        [np.dtype("float64")],
        [(density.size,)],
        ["point"],
        make_initial_point_fn=start,
    )
