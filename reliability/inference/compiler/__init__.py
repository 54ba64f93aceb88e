"""A PyMC model's log density and gradient as machine code, compiled once for each shape of model.

PyTensor's own Numba backend compiles every node of a graph apart, which takes minutes for these
models and is repeated in every process. Here the graph becomes one plain function of scalar loops,
which Numba compiles in seconds and keeps on disk. Data and prior values are its arguments, so
later runs, on any data, need not even import PyMC. Tests hold it equal to PyMC's own evaluation,
and every fit holds it equal to NumPy's.
"""

from nitinol.reliability.inference.compiler.kernels import Compiled, log_density
from nitinol.reliability.inference.problem import LogDensity

__all__ = ["Compiled", "LogDensity", "log_density"]
