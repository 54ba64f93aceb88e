"""What every sampler hands back."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

# A chain's first point, from a seed.
Start = Callable[[int], NDArray[np.float64]]


@dataclass(frozen=True, eq=False)
class Chains:
    """Points (chains, draws, dimension), and whether the step to each diverged.

    The chains are independent runs, and the same on any number of cores. ``evaluations`` counts
    those of the log density.
    """

    points: NDArray[np.float64]
    diverging: NDArray[np.bool_]
    evaluations: int
    sampler: str
    statistics: Mapping[str, NDArray[Any]] = field(default_factory=dict)
