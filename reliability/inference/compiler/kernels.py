"""One compiled function for each shape of problem."""

import hashlib
import importlib.metadata
import re
import sys
from collections.abc import Callable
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
_kernels: dict[str, Callable[..., Any]] = {}


def log_density(problem: Problem) -> LogDensity:
    """The function from a point, as ``Problem.unpack`` reads it, to log density and gradient."""
    inputs = tuple(problem.inputs.values())
    if problem.shape not in _kernels:
        example = (problem.prior_location_and_width()[0], *inputs)
        _kernels[problem.shape] = cached_function(
            _key(problem), example, lambda: translate(problem)
        )
    kernel = _kernels[problem.shape]
    return lambda point: kernel(point, *inputs)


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
