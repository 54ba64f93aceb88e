"""Keep a formula in double precision under any array namespace."""

from collections.abc import Callable
from typing import Any

import numpy as np


class _DoublePrecision:
    def __init__(self, xp: Any) -> None:
        self._xp = xp

    def __getattr__(self, name: str) -> Callable[..., Any]:
        function = getattr(self._xp, name)
        return lambda *operands: function(*map(_widened, operands))


def in_double_precision(xp: Any) -> Any:
    """PyTensor stores a plain number such as 3500.0 in the narrowest type that holds it, and then
    takes its logarithm in that type. The namespace returned here passes it as a double instead.
    """
    return xp if xp is np else _DoublePrecision(xp)


def _widened(operand: Any) -> Any:
    return np.asarray(operand, dtype=np.float64) if isinstance(operand, int | float) else operand
