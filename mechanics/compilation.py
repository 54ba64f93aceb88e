"""Compile kernels, and spread their points over the cores. Only `*_kernel` modules import this.

Kernels release the interpreter lock and run on plain threads. Numba's own thread pool compiles
more slowly and, depending on its backend, aborts after a fork or when two threads call it.

Numba notices edits only in a cached function's own file, so no kernel calls into another module.
"""

import os
import uuid
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import CompileResultCacheImpl, FunctionCache

Function = TypeVar("Function", bound=Callable[..., Any])

# Below this many elementary steps, starting threads costs more than it saves.
_LEAST_PARALLEL_WORK = 20_000
# Points differ in cost, so several blocks per thread even out the load.
_BLOCKS_PER_THREAD = 8


def _probe(locator: Any) -> None:
    """Numba probes with tempfile, which on Windows retries almost for ever (CPython 66305)."""
    os.makedirs(folder := locator.get_cache_path(), exist_ok=True)  # noqa: PTH103
    os.close(os.open(probe := f"{folder}/{uuid.uuid4().hex}", os.O_CREAT | os.O_EXCL))
    os.unlink(probe)  # noqa: PTH108


class _Probing(CompileResultCacheImpl):  # type: ignore[misc]
    _locator_classes = tuple(
        type(locator.__name__, (locator,), {"ensure_cache_path": _probe})
        for locator in CompileResultCacheImpl._locator_classes
    )


class _RebuiltWhenDamaged(FunctionCache):  # type: ignore[misc]
    """Numba's own cache raises on a file that was cut short, in every later run."""

    _impl_class = _Probing

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # Unpickling damaged bytes can raise anything.
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):  # On a full disk, the next process compiles again.
            super().save_overload(signature, compiled)


def compiled(function: Function) -> Function:
    """Compile on first call. The cache goes beside the source, or else to the user's cache."""
    kernel = numba.njit(nogil=True, error_model="numpy")(function)
    with suppress(RuntimeError):  # Nowhere is writable: compile in every process instead.
        kernel._cache = _RebuiltWhenDamaged(function)
    return cast(Function, kernel)


def over_points(kernel: Callable[..., None], points: int, work: int, *arguments: Any) -> None:
    """Run `kernel(first, stop, *arguments)` over all points, each costing about `work` steps."""
    # One memory layout means one compiled version.
    uniform = [
        np.require(argument, requirements=("C", "W"))
        if isinstance(argument, np.ndarray)
        else argument
        for argument in arguments
    ]
    threads = min(int(vars(numba.config)["NUMBA_NUM_THREADS"]), points)
    if threads < 2 or points * work < _LEAST_PARALLEL_WORK:
        kernel(0, points, *uniform)
        return
    edges = np.linspace(0, points, threads * _BLOCKS_PER_THREAD + 1).astype(int).tolist()
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(lambda first, stop: kernel(first, stop, *uniform), edges[:-1], edges[1:]))
