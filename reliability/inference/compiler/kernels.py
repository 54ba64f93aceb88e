"""One compiled function for each shape of problem."""

import ctypes
import hashlib
import importlib.metadata
import re
import sys
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.inference.compiler.cache import cached_function
from nitinol.reliability.inference.compiler.translation import translate
from nitinol.reliability.inference.problem import Problem

LogDensity = Callable[[NDArray[np.float64]], tuple[float, NDArray[np.float64]]]

_COMPILERS = ("pymc", "pytensor", "numba", "llvmlite", "numpy")
_IMPORT = re.compile(r"from (nitinol\.\S+) import (\([^)]*|.*)")
_SIGNATURE = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_int64, *[ctypes.c_void_p] * 4)
_kernels: dict[str, Any] = {}


class Compiled:
    """A kernel with its inputs. C code may call ``address`` with ``layout`` while this lives."""

    def __init__(self, kernel: Any, inputs: Iterable[NDArray[Any]], size: int) -> None:
        self._kernel, self._inputs, self.size = kernel, tuple(inputs), size
        self.address: int = kernel.address
        self.layout = np.array(
            [n for a in self._inputs for n in (a.ctypes.data, *a.shape)], np.int64
        )
        self._function, self._layout_at = _SIGNATURE(self.address), self.layout.ctypes.data

    def __call__(self, point: NDArray[np.float64]) -> tuple[float, NDArray[np.float64]]:
        size, room = self.size, np.empty(2 * self.size + 1)
        room[:size] = point
        start = room.ctypes.data
        self._function(size, start, start + 8 * size, start + 16 * size, self._layout_at)
        return float(room[-1]), room[size:-1]


def log_density(problem: Problem) -> Compiled:
    """The function from a point, as ``Problem.unpack`` reads it, to log density and gradient."""
    if problem.shape not in _kernels:
        _kernels[problem.shape] = cached_function(_key(problem), lambda: translate(problem))
    size = len(problem.scalars) + sum(problem.lengths.values())
    return Compiled(_kernels[problem.shape], problem.inputs.values(), size)


def _key(problem: Problem) -> str:
    """Changes with the model's shape, the compilers, and the text of any formula it can reach."""
    parts = [problem.likelihood, *vars(problem.likelihood).values()]
    modules = {__name__, *(cls.__module__ for part in parts for cls in type(part).__mro__)}
    sources: dict[str, str] = {}
    while modules:
        module = modules.pop()
        sources[module] = _source(module)
        for package, names in _IMPORT.findall(sources[module]):
            members = {f"{package}.{name}" for name in re.findall(r"\w+", names)}
            modules |= {package, *members} - set(sources)
    return hashlib.sha256(
        repr((problem.shape, _versions(), sorted(sources.items()))).encode()
    ).hexdigest()[:32]


@cache
def _versions() -> list[str]:
    return [sys.version, *map(importlib.metadata.version, _COMPILERS)]


@cache
def _source(module: str) -> str:
    """A module's text, found without importing it; empty if the name is no module."""
    top, rest = ".".join(module.split(".")[:2]), module.split(".")[2:]
    if module.startswith("nitinol.") and top in sys.modules:
        stem = Path(next(iter(sys.modules[top].__path__)), *rest)
        files = [stem / "__init__.py", stem.with_suffix(".py")]
    else:
        files = [Path(getattr(sys.modules.get(module), "__file__", None) or "")]
    return "".join(
        f.read_text(encoding="utf-8") for f in files if f.suffix == ".py" and f.is_file()
    )
