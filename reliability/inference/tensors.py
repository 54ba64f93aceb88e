"""Log-space arithmetic on PyTensor variables."""

import math
from collections.abc import Callable

from nitinol.reliability.inference.operations import SERIES_FROM, Array, Operations


class TensorOperations(Operations):
    """Builds PyMC's graph. Three functions stay whole in it, for the compiler to call by name."""

    def __init__(self) -> None:
        import pytensor.tensor

        super().__init__(pytensor.tensor)

    def log_add(self, a: Array, b: Array) -> Array:
        def graph(a: Array, b: Array) -> Array:
            # maximum and abs have the wrong gradient at a tie; where does not.
            high, low = self.xp.where(a > b, a, b), self.xp.where(a > b, b, a)
            return high + self.xp.log1p(self.xp.exp(low - high))

        return self._whole("log_add", graph, a, b)

    def log_normal_cdf(self, z: Array) -> Array:
        def graph(z: Array) -> Array:
            xp = self.xp
            distance = xp.where(z > 0, z, -z)
            tail = 0.5 * xp.erfc(xp.minimum(distance, SERIES_FROM + 5) / math.sqrt(2))
            far = xp.maximum(distance, SERIES_FROM - 1)
            r = 1 / (far * far)
            mills_ratio = (1 - r * (1 - 3 * r * (1 - 5 * r * (1 - 7 * r)))) / far
            lower = xp.where(
                z < -SERIES_FROM, self.log_normal_pdf(z) + xp.log(mills_ratio), xp.log(tail)
            )
            return xp.where(z > 0, xp.log1p(-tail), lower)

        return self._whole("log_normal_cdf", graph, z)

    def log_sum(self, terms: Array) -> Array:
        return self._whole("log_sum", super().log_sum, terms)

    def held(self, x: Array) -> Array:
        from pytensor.gradient import disconnected_grad

        return disconnected_grad(x)

    def _whole(self, name: str, graph: Callable[..., Array], *arguments: Array) -> Array:
        from pytensor.compile.builders import OpFromGraph

        tensors = [self.xp.as_tensor(argument).astype("float64") for argument in arguments]
        tensors = [self.xp.atleast_Nd(t, n=max(t.ndim for t in tensors)) for t in tensors]
        inputs = [tensor.type() for tensor in tensors]
        return OpFromGraph(inputs, [graph(*inputs)], inline=True, name=name)(*tensors)
