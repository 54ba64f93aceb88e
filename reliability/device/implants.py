"""The number of fractures among many implants, and why it is uncertain."""

from bisect import bisect_left
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.device.attribution import systematic
from nitinol.reliability.device.weakest_link import WeakestLink

Floats = NDArray[np.float64]
_LOT_DRAWS = 200


@dataclass(frozen=True)
class Implants:
    """Fractures among ``count`` implants: expected, a credible bound, and the chance of none.

    ``variance_shares`` split the variance of that number into ``knowledge``, which more testing
    could remove, and ``lot`` and ``patients_and_chance``, which it could not.
    """

    count: int
    expected: float
    upper: int
    probability_of_none: float
    variance_shares: dict[str, float]


def among(link: WeakestLink, risk: Floats, count: int, criterion: Criterion) -> Implants:
    """Given each draw's population rate F, Var = n²·Var(F) + n·E[F(1 − F)]."""
    from scipy.special import bdtr

    def at_most(fractures: int) -> float:
        return float(bdtr(fractures, count, risk).mean())

    between = count**2 * float(risk.var())
    lot = between * _lot_share(link, risk, criterion.cycles)
    parts = {
        "knowledge": between - lot,
        "lot": lot,
        "patients_and_chance": count * float(np.mean(risk * (1 - risk))) + 1e-300,
    }
    return Implants(
        count,
        count * float(risk.mean()),
        bisect_left(range(count), criterion.credibility, key=at_most),
        at_most(0),
        {name: part / sum(parts.values()) for name, part in parts.items()},
    )


def _lot_share(link: WeakestLink, risk: Floats, cycles: float) -> float:
    """The part of the rate's variance that lies between lots, within a draw.

    With F one lot's rate and P its average over lots, Var(P) = E[F·P] − E[F]². Picking draws in
    proportion to F gives E[F·P] from the few draws that carry it.
    """
    population = link.population
    if population.integrates or not population.new_factors or not risk.var() > 0:
        return 0.0
    picked, repeats = np.unique(systematic(risk, _LOT_DRAWS), return_counts=True)
    production = replace(population, lots="integrated", chosen=population.draws[picked])
    rates = replace(link, population=production).probability(cycles)[:, 0]
    knowledge = risk.mean() * (np.average(rates, weights=repeats) - risk.mean())
    return float(np.clip(1 - knowledge / risk.var(), 0.0, 1.0))
