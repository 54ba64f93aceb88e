"""A device's risk and margin, in numbers and in words."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.device.bench import BenchTest
from nitinol.reliability.device.coupon import Coupons
from nitinol.reliability.device.device import Device
from nitinol.reliability.device.implants import Implants, among
from nitinol.reliability.device.safety_factor import SafetyFactor, safety_factor
from nitinol.reliability.device.weakest_link import ASSUMPTIONS, WeakestLink, log_of
from nitinol.reliability.errors import InputError
from nitinol.reliability.inference.summaries import Probability
from nitinol.reliability.rounding import cycles_text, mean_and_bound, supported

Floats = NDArray[np.float64]
SIDE_DRAWS = 500
THRESHOLDS = {"independent": "A threshold for each point", "shared": "One threshold per device"}


@dataclass(frozen=True, eq=False)
class Answers:
    """``link`` is the device on draws that already allow for any ``bench`` test."""

    link: WeakestLink
    criterion: Criterion
    coupons: Coupons
    bench: BenchTest | None = None

    @cached_property
    def log_risks(self) -> Floats:
        """The headline in each draw."""
        return self.link.log_headline(self.criterion.cycles)[:, 0]

    @cached_property
    def headline(self) -> Probability:
        return Probability.of(self.log_risks, self.criterion.credibility)

    @cached_property
    def side(self) -> WeakestLink:
        """The device on fewer draws, for curves and sweeps."""
        return self.link.stratified(self.log_risks, SIDE_DRAWS)

    @cached_property
    def margin(self) -> SafetyFactor:
        return safety_factor(self.link, self.criterion)

    @cached_property
    def worst_point_margin(self) -> SafetyFactor:
        return safety_factor(self.link.worst_point(), self.criterion)

    def implants(self, count: int) -> Implants:
        return among(self.link, np.exp(self.log_risks), count, self.criterion)

    def for_device(self, device: Device) -> WeakestLink:
        """Another device, on the few draws that serve for curves and sweeps."""
        if (device.field.size is None) == bool(self.link.coupons):
            problem = "One field has sizes and another has none, so they cannot be compared."
            raise InputError(problem, "Export them alike.", file=device.field.source)
        return WeakestLink.of(self.side.population, device, self.coupons)

    @property
    def has_thresholds(self) -> bool:
        """Whether the two assumptions can differ."""
        gated = "transition_load" in self.link.population.posterior.draws.priors
        return gated and bool(self.link.coupons)

    def risks(self, cycles: float) -> dict[str, Probability]:
        """Under each assumption, and under the larger in each draw."""
        each = self.link.probability(cycles)[..., 0]
        named = dict(zip(("larger", *ASSUMPTIONS), (each.max(axis=0), *each), strict=True))
        return {n: Probability.of(log_of(f), self.criterion.credibility) for n, f in named.items()}

    @property
    def subject(self) -> str:
        """What the answer is about, as in "a device from a new lot"."""
        population = self.link.population
        draws = population.posterior.draws
        groups = []
        for (name, known), level in zip(
            draws.groups.items(), draws.levels_of(population.group), strict=True
        ):
            untested = f"any {name} in production" if population.integrates else f"one new {name}"
            groups.append(f"{name} '{known[level[0]]}'" if level[0] < len(known) else untested)
        what = "a device" if self.link.coupons else "the worst point, taken as a coupon,"
        return what + f" from {' and '.join(groups)}" * bool(groups)

    def question(self) -> str:
        varied = self.link.patient_scatter or len(self.link.spectra) > 1
        return (
            f"How likely is {self.subject} to break within {cycles_text(self.criterion.cycles)} "
            f"cycles{', over all patients' * bool(varied)}, and by what factor could its "
            f"amplitudes change before it just meets {self.criterion.label}?"
        )

    def sentence(self) -> str:
        mean, upper = mean_and_bound(self.headline)
        bench = self.bench
        return (
            f"{f'Given the bench test of {bench.devices} devices, t' if bench else 'T'}he "
            f"probability that {self.subject} breaks within {cycles_text(self.criterion.cycles)} "
            f"cycles is {mean} ({100 * self.criterion.credibility:g} % upper bound: {upper}). "
            f"The safety factor on all amplitudes at {self.criterion.label} is "
            f"{factor_text(self.margin)}"
            + f"; the worst point alone, as a coupon, has {factor_text(self.worst_point_margin)}"
            * bool(self.link.coupons)
            + "."
        )


def factor_text(factor: SafetyFactor) -> str:
    if factor.value is None:
        return "outside 0.001 to 1000"
    return supported(factor.value, factor.mc_error, "down")
