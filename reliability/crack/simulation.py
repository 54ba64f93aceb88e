"""Simulated crack-growth tests."""

import numpy as np

from nitinol.mechanics.crack import ParisLaw
from nitinol.reliability.crack.geometry import Coupon
from nitinol.reliability.data.cracks import SPECIMEN, CrackTests

_READINGS = 16


def simulate_records(
    law: ParisLaw,
    coupon: Coupon,
    lengths_mm: tuple[float, float],
    specimens: int,
    *,
    seed: int,
    rate_scatter: float = 0.2,
    exponent_scatter: float = 0.05,
    interval_scatter: float = 0.1,
) -> CrackTests:
    """Records read at 16 evenly spaced lengths. Each scatter is the standard deviation of a log.

    A specimen's exponent turns its line about the middle of the tested ΔK.
    """
    rng, lengths = np.random.default_rng(seed), np.linspace(*lengths_mm, _READINGS)
    growth = coupon.growth(lengths[:-1], lengths[1:])
    middle = np.exp(np.log(growth.intensity_range).mean())
    records = []
    for _ in range(specimens):
        rate = law.rate_mm_per_cycle(middle) * rng.lognormal(0, rate_scatter)
        exponent = np.asarray(law.exponent) * rng.lognormal(0, exponent_scatter)
        own = ParisLaw(rate / middle**exponent, exponent).rate_mm_per_cycle(growth.intensity_range)
        uneven = rng.lognormal(-(interval_scatter**2) / 2, interval_scatter, _READINGS - 1)
        records.append(np.cumsum([0, *np.sum(growth.length_mm / own, axis=1) / uneven]).round())
    names = tuple(f"S{number + 1}" for number in range(specimens) for _ in lengths)
    measured = {"cycles": np.concatenate(records), "length": np.tile(lengths, specimens)}
    return CrackTests(measured, {SPECIMEN: names}, simulated=True, source="simulation")
