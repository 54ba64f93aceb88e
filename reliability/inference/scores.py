"""Standard normal unknowns that are drawn after sampling, because no likelihood bears on them."""

import math
from functools import cache
from itertools import count

import numpy as np
from numpy.typing import NDArray


def uniform_scores(draws: NDArray[np.intp], unknown: int) -> NDArray[np.float64]:
    """One value in (0, 1) for each draw, as (draws, 1). Each numbered unknown has its own.

    They form a Kronecker sequence, which is spread evenly over any run of the draws and so adds
    little Monte Carlo error.
    """
    return np.asarray((draws[:, None] + 0.5) * math.sqrt(_prime(unknown)) % 1)


def normal_scores(draws: NDArray[np.intp], unknown: int) -> NDArray[np.float64]:
    from scipy.special import ndtri

    return np.asarray(ndtri(uniform_scores(draws, unknown)))


@cache
def _prime(index: int) -> int:
    primes = (n for n in count(2) if all(n % k for k in range(2, math.isqrt(n) + 1)))
    return next(prime for place, prime in enumerate(primes) if place == index)


# The numbers of the unknowns. The rest belong to a device's fields, two to each.
COUPON_STRAIN_ERROR, ARTICLE_SCATTER = 0, 3
_MODES = 5


def size_exponent_of(mode: int) -> int:
    return 4 + mode % _MODES


def untested_effect_in(field: int) -> int:
    return 1 + (_MODES + 1 + 2 * field if field else 0)


def error_of(field: int) -> int:
    return untested_effect_in(field) + 1
