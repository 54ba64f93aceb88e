"""One compiled function for each shape of problem."""

import ctypes
import hashlib
import importlib.metadata
import logging
import re
import sys
from collections.abc import Iterable
from functools import cache, partial
from pathlib import Path
from typing import Any, ClassVar, TypeVar

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.inference.compiler.cache import cached_function
from nitinol.reliability.inference.compiler.failure import CompilerFailure, as_compiler_failure
from nitinol.reliability.inference.compiler.translation import translate
from nitinol.reliability.inference.problem import LogDensity, Problem
from nitinol.reliability.inference.stock_pymc import pymc_density

Floats = NDArray[np.float64]

_COMPILERS = ("pymc", "pytensor", "numba", "llvmlite", "numpy")
_IMPORT = re.compile(r"from (nitinol\.\S+) import (\([^)]*|.*)")
_SIGNATURE = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_int64, *[ctypes.c_void_p] * 4)
_CHECKS, _AGREEMENT = 3, 1e-7
DISAGREES = "The compiled model differs from its formula."
_log = logging.getLogger(__name__)
_kernels: dict[str, Any] = {}


class Kernel:
    """Machine code and its inputs. C may call ``address`` with ``layout`` while this lives."""

    gradient: ClassVar[bool]

    def __init__(self, kernel: Any, inputs: Iterable[NDArray[Any]], size: int) -> None:
        self.kernel, self._inputs, self.size = kernel, tuple(inputs), size
        self.address: int = kernel.address
        self.layout = np.array(
            [n for a in self._inputs for n in (a.ctypes.data, *a.shape)], np.int64
        )
        self._function, self._layout_at = _SIGNATURE(self.address), self.layout.ctypes.data

    def values(self, points: Floats) -> Floats:
        """The log density at each of (points, dimension)."""
        raise NotImplementedError


class Compiled(Kernel):
    """The compiled log density. Call it with one point, for the value and the gradient.

    Parameters
    ----------
    kernel
        The compiled C function.
    inputs
        The arrays of data and prior values that it reads.
    size
        The number of coordinates in a point.
    """

    gradient = True

    def __call__(self, point: Floats) -> tuple[float, Floats]:
        size, room = self.size, np.empty(2 * self.size + 1)
        room[:size] = point
        start = room.ctypes.data
        self._function(size, start, start + 8 * size, start + 16 * size, self._layout_at)
        return float(room[-1]), room[size:-1]

    def values(self, points: Floats) -> Floats:
        """Evaluate the log density at several points.

        Parameters
        ----------
        points
            Of shape (points, size).

        Returns
        -------
        log_density
            Of shape (points,).
        """
        return np.array([self(point)[0] for point in points])


class Batched(Kernel):
    """The log density without its gradient, at one point in each vector (SIMD) lane."""

    gradient = False

    def values(self, points: Floats) -> Floats:
        from nitinol.reliability.inference.compiler.lanes import WIDTH

        batches = np.resize(points, (-(-len(points) // WIDTH), WIDTH, self.size))
        batches, found = batches.transpose(0, 2, 1).copy(), np.empty((len(batches), WIDTH))
        for batch, row in zip(batches, found, strict=True):
            self._function(self.size, batch.ctypes.data, None, row.ctypes.data, self._layout_at)
        return found.ravel()[: len(points)]


K = TypeVar("K", bound=Kernel)


def compiled(problem: Problem, kind: type[K], at: Iterable[Floats] = ()) -> K:
    """The problem's kernel. Raises ``CompilerFailure`` if there is none that agrees with NumPy.

    The cache key cannot detect a law that is edited in a notebook. So the kernel is compared with
    NumPy each time, near the priors and ``at`` any further points, and is rebuilt if they differ.
    """
    location, width = problem.prior_location_and_width()
    scores = np.random.default_rng(0).standard_normal((_CHECKS, len(width)))
    points = np.array([*(location + 0.5 * width * scores), *at])
    # An error in the law's own formula is raised here, as itself.
    expected = [problem.log_density(point) for point in points]
    name = problem.shape + kind.__name__
    with as_compiler_failure("Compiling the model"):
        for rebuild in (False, True):
            if rebuild or name not in _kernels:
                source = partial(translate, problem, kind.gradient)
                _kernels[name] = cached_function(_key(problem, name), source, rebuild)
            density = kind(_kernels[name], problem.inputs.values(), len(width))
            if _close(density.values(points), expected):
                return density
    raise CompilerFailure(DISAGREES)


def agrees(problem: Problem, density: Kernel, points: Floats) -> bool:
    """Whether a kernel gives NumPy's log density at these points."""
    return _close(density.values(points), [problem.log_density(point) for point in points])


def log_density(problem: Problem, at: Iterable[Floats] = ()) -> LogDensity:
    """Compile a problem's log density. If that fails, PyMC evaluates it instead.

    Parameters
    ----------
    problem
        The likelihood, the priors and the data.
    at
        Further points at which the compiled code must agree with NumPy.

    Returns
    -------
    LogDensity
        The function from a point, as ``Problem.unpack`` reads it, to the log density and its
        gradient.
    """
    try:
        return compiled(problem, Compiled, at)
    except CompilerFailure as failure:
        _log.warning("%s PyMC evaluates the model instead, which is slower.", failure)
    return pymc_density(problem)


def _close(found: Floats, expected: list[float]) -> bool:
    return bool(np.allclose(found, expected, rtol=_AGREEMENT, atol=_AGREEMENT, equal_nan=True))


def _key(problem: Problem, name: str) -> str:
    """A hash of the model's shape, the compilers' versions and the source that it imports."""
    parts = [problem.likelihood, *vars(problem.likelihood).values()]
    modules = {__name__, *(cls.__module__ for part in parts for cls in type(part).__mro__)}
    sources: dict[str, str] = {}
    while modules:
        module = modules.pop()
        sources[module] = _source(module)
        for package, names in _IMPORT.findall(sources[module]):
            members = {f"{package}.{name}" for name in re.findall(r"\w+", names)}
            modules |= {package, *members} - set(sources)
    return hashlib.sha256(repr((name, _versions(), sorted(sources.items()))).encode()).hexdigest()[
        :32
    ]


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
