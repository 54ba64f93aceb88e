"""How far a device's risk lies outside what the coupons covered."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.device.attribution import Attribution
from nitinol.reliability.device.device import Device
from nitinol.reliability.device.hazards import ModeHazard
from nitinol.reliability.device.weakest_link import WeakestLink, span_of
from nitinol.reliability.findings import Finding
from nitinol.reliability.life.checks import span_text
from nitinol.reliability.life.posterior import LifePosterior
from nitinol.reliability.units import format_load, format_number

Floats = NDArray[np.float64]
# A strain this near a tested one counts as covered.
_NEAR = {"mean_strain": 0.002, "pre_strain": 0.01}
_NOTICEABLY = 0.05
_FAR_IN_SIZE = 10.0
_SIZE_DRAWS = 200
_SMALL = "its hot spots are far smaller than a coupon"


@dataclass(frozen=True)
class Reach:
    """The range of a quantity in the field and in the tests, and the share of the risk outside.

    The field's range is None if the field does not give that quantity.
    """

    field: tuple[float, float] | None
    tested: tuple[float, float]
    share_outside: float | None


@dataclass(frozen=True)
class Coverage:
    """``size_ratio`` is the number of coupons at the peak amplitude that have the device's risk."""

    mean_strain: Reach
    pre_strain: Reach
    amplitude: Reach
    size_ratio: float | None

    @staticmethod
    def of(link: WeakestLink, device: Device, shares: Attribution, cycles: float) -> "Coverage":
        lives, tested = link.population.posterior.lives, link.coupon_conditions.tested_range
        peak = device.scale * max(float(case.amplitudes().max()) for case in device.cases)
        low, high = tested("pre_strain")
        if link.coupon_conditions.sign:
            low, high = min(low, -high), max(high, -low)
        return Coverage(
            _strain_reach("mean_strain", device, shares, tested("mean_strain")),
            _strain_reach("pre_strain", device, shares, (low, high)),
            Reach((0.0, peak), _ends(lives.load), min(shares.below + shares.above, 1.0)),
            _size_ratio(link.thinned(_SIZE_DRAWS), cycles) if link.coupons else None,
        )

    def findings(self, posterior: LifePosterior) -> Iterator[Finding]:
        if (share := self.amplitude.share_outside or 0.0) > _NOTICEABLY:
            tested = span_text(*self.amplitude.tested, posterior.lives.kind)
            message = (
                f"{_percent(share)} of the risk lies at amplitudes outside those tested "
                f"({tested}), where it rests on the shape of the model."
            )
            yield Finding("beyond-tested-amplitude", "warning", message)
        if self.size_ratio and not 1 / _FAR_IN_SIZE <= self.size_ratio <= _FAR_IN_SIZE:
            beyond = (
                f"{_percent(1 - 1 / self.size_ratio)} of the risk lies beyond one coupon's size"
            )
            yield Finding(
                "beyond-tested-size",
                "warning",
                f"The device has the risk of {format_number(self.size_ratio, 2)} coupons at its "
                f"peak amplitude: {beyond if self.size_ratio > 1 else _SMALL}. "
                "The bound allows for the uncertainty of that scaling.",
            )


def transformation_findings(device: Device, posterior: LifePosterior) -> Iterator[Finding]:
    """Warn of points that transform on every cycle, whose risk size scaling may understate."""
    threshold = posterior.model.transformation_threshold(posterior.draws)
    if threshold is None:
        return
    above = max(int(np.sum(device.scale * c.amplitudes() > threshold)) for c in device.cases)
    if above:
        points = "points" if above > 1 else "point"
        yield Finding(
            "above-transformation-threshold",
            "warning",
            f"The amplitude is above {format_load(threshold, posterior.lives.kind)}, where half "
            f"the coupons transform on every cycle and break early, at {above} "
            f"{points}. A spot so loaded can start a crack however small it is.",
        )


def _ends(values: Floats) -> tuple[float, float]:
    return (float(values.min()), float(values.max())) if len(values) else (0.0, 0.0)


def _percent(share: float) -> str:
    return "Over 99 %" if share > 0.99 else "Under 1 %" if share < 0.01 else f"{100 * share:.0f} %"


def _strain_reach(
    name: str, device: Device, shares: Attribution, tested: tuple[float, float]
) -> Reach:
    ends, outside = [], 0.0
    for case, points in zip(device.cases, shares.points, strict=True):
        given = [getattr(block.field, name) for block in case.blocks]
        strains = [strain for strain in given if strain is not None]
        if strains:
            ends += [end for strain in strains for end in _ends(strain)]
            beyond = [np.abs(s - np.clip(s, *tested)) > _NEAR[name] for s in strains]
            outside += float(points[np.any(beyond, axis=0)].sum())
    if ends:
        return Reach((min(ends), max(ends)), tested, min(outside, 1.0))
    # A field without the quantity is taken to be at zero.
    untested = abs(np.clip(0.0, *tested)) > _NEAR[name]
    return Reach(None, tested, 1.0 if untested else None)


def _size_ratio(link: WeakestLink, cycles: float) -> float:
    """The median over draws, in the first load case and a median patient, as a weakest link."""
    spectrum, shift = link.spectra[0], np.log([link.scale])
    link = replace(link, exponents=(1.0, 1.0))
    population = replace(link.population, lots="drawn")
    prediction = population.prediction(population.draws)
    log_cycles = math.log(cycles) + spectrum.log_rates
    whole = peak = np.zeros(1)
    for index, exposure in enumerate(link.exposures(spectrum, prediction, typical=True)):
        sizing = link.sizing(population.draws, index, cycles)
        mode = ModeHazard(prediction, index, log_cycles, span_of(exposure, shift))
        hazard = mode.at_points(exposure, shift[0])
        whole = whole + np.exp(link.log_hazard(sizing, hazard, exposure))
        peak = peak + hazard.max(axis=1)
    return float(np.median(whole / np.maximum(peak, 1e-300)))
