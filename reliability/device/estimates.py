"""A device's risk and margin, in numbers and in words."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.device.coupon import Coupons
from nitinol.reliability.device.device import Device
from nitinol.reliability.device.implants import Implants, among
from nitinol.reliability.device.safety_factor import SafetyFactor, safety_factor
from nitinol.reliability.device.weakest_link import WeakestLink
from nitinol.reliability.errors import InputError
from nitinol.reliability.probability import Probability
from nitinol.reliability.rounding import cycles_text, supported
from nitinol.reliability.verdict.judgement import Judgement, risk_sentence

Floats = NDArray[np.float64]
SIDE_DRAWS = 500


@dataclass(frozen=True, eq=False)
class DeviceEstimates:
    """``link`` is the device on draws that already allow for so many tested ``devices``."""

    link: WeakestLink
    criterion: Criterion
    coupons: Coupons
    devices: int = 0

    @cached_property
    def log_risks(self) -> Floats:
        """The headline in each draw."""
        return self.link.log_probability(self.criterion.cycles)[:, 0]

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

    def risk(self, cycles: float) -> Probability:
        return Probability.of(self.link.log_probability(cycles)[:, 0], self.criterion.credibility)

    def size_extremes(self, cycles: float) -> dict[str, Probability]:
        """If the points fractured independently, and if all scatter were shared by the part."""
        links = {
            "independent": replace(self.side, exponents=(1.0, 1.0)),
            "shared": replace(self.side, coupons=()),
        }
        return {
            name: Probability.of(link.log_probability(cycles)[:, 0], self.criterion.credibility)
            for name, link in links.items()
        }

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
        return what + (f" from {' and '.join(groups)}" if groups else "")

    def question(self) -> str:
        varied = self.link.patient_scatter or len(self.link.spectra) > 1
        return (
            f"How likely is {self.subject} to fracture within {cycles_text(self.criterion.cycles)} "
            f"cycles{', over all patients' if varied else ''}, and by what factor could its "
            f"amplitudes change before it just meets {self.criterion.label}?"
        )

    def sentence(self, judgement: Judgement | None = None) -> str:
        """Led by the number that the verdict rests on, if there is a verdict."""
        said = risk_sentence(self.headline, self.criterion, self.subject)
        if judgement is not None:
            if judgement.met_by == "demonstration":
                return judgement.sentence("a device")
            said = judgement.sentence(self.subject)
            if judgement.upper is None:
                return said
        if self.devices:
            said += f" That includes the bench test of {self.devices} devices."
        said += (
            f" The safety factor on all amplitudes at {self.criterion.label} is "
            f"{factor_text(self.margin)}"
        )
        if self.link.coupons:
            said += (
                f"; the worst point alone, as a coupon, has {factor_text(self.worst_point_margin)}"
            )
        return f"{said}."


def factor_text(factor: SafetyFactor) -> str:
    if factor.value is None:
        return "outside 0.001 to 1000"
    return supported(factor.value, factor.mc_error, "down")
