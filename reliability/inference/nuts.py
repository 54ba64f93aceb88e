"""nutpie's sampler on a compiled density. What differs between its versions stays in here."""

import ctypes
import inspect
import os
from collections.abc import Callable
from dataclasses import fields
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.inference.compiler import Compiled
from nitinol.reliability.inference.deferred import deferred_import
from nitinol.reliability.inference.diagnostics import Sampling

Floats = NDArray[np.float64]
Start = Callable[[int], Floats]
# The releases whose C interface is tested. Any other gets the documented, slower Python one.
_DIRECT_RELEASES = ("0.16.",)


def run_chains(
    density: Compiled, start: Start, sampling: Sampling
) -> tuple[Floats, NDArray[np.bool_]]:
    """Points (chains, draws, dimension), and whether the step to each diverged.

    They are the same on any number of cores.
    """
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
        save_warmup=False,
        progress_bar=False,
        blocking=False,
        return_raw_trace=direct,
        **low_rank,
    )
    try:
        trace = run.wait()
    except KeyboardInterrupt:
        run.cancel()
        raise
    if not direct:
        return trace.posterior["point"].to_numpy(), trace.sample_stats["diverging"].to_numpy()
    points, diverging = (
        np.array([chain[name].to_pylist()[-sampling.draws :] for chain in chains])
        for name, chains in zip(("point", "diverging"), trace.get_arrow_trace(), strict=True)
    )
    return points, diverging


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
