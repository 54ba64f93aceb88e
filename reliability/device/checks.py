"""Findings on a device's fields and on its answer."""

from collections.abc import Iterator
from dataclasses import replace

from nitinol.reliability.data.fields.field import SIZE_UNIT, Field
from nitinol.reliability.device.coupon import Coupons
from nitinol.reliability.device.coupon_conditions import CouponConditions
from nitinol.reliability.device.device import Device
from nitinol.reliability.device.estimates import DeviceEstimates
from nitinol.reliability.device.weakest_link import WeakestLink
from nitinol.reliability.findings import Finding
from nitinol.reliability.inference import checks
from nitinol.reliability.life.conditions import CONDITIONS, MEAN_STRAIN
from nitinol.reliability.units import format_number


def missing_inputs(device: Device, known: CouponConditions) -> Iterator[Finding]:
    """What the model must be told of the fields before it can pass them."""
    if device.field.size is None:
        message = (
            "The field gives no volume or area for its points. The answer is for the worst point "
            "alone, as if it were one coupon; the whole device may be likelier to fracture."
        )
        yield Finding("no-sizes", "critical", message)
    for condition in CONDITIONS:
        if any(getattr(field, condition.name) is None for field in device.fields):
            key = condition.name.replace("_", "-")
            needed = any(known.tested_range(condition.name))
            needed |= condition is MEAN_STRAIN and device.field.kind == "strain"
            yield Finding(
                f"no-{key}",
                "critical" if needed else "note",
                f"A field gives no {condition.words}, so it is taken to be zero.",
            )


def size_findings(device: Device, coupons: Coupons) -> Iterator[Finding]:
    field = device.field
    if field.size is not None and (depth := coupons.layer_depth):
        message = (
            f"Where the tests' size at risk is not in {SIZE_UNIT[field.measure]}, an area is "
            f"taken to stand for a layer {format_number(depth)} mm deep, as the study states."
        )
        yield Finding("size-converted", "note", message)


def standing(answers: DeviceEstimates, before: WeakestLink) -> Iterator[Finding]:
    risk, criterion = answers.headline, answers.criterion
    draws, link = before.population.posterior.draws, before
    if link.population.integrates:
        link = replace(link, population=replace(link.population, lots="drawn", chosen=None))
    if risk.lower < 0.5:
        logs = link.log_probability(criterion.cycles)[:, 0]
        yield from checks.rests_on_prior(draws, {"the device": logs}, "warning")
    yield from checks.close_call(risk, criterion, "the device")
    worst = answers.worst_point_margin.value
    if risk.upper <= criterion.limit and worst is not None and worst < 1 and not answers.devices:
        yield Finding(
            "worst-point-above-allowable",
            "warning",
            "The worst point is above the coupons' allowable amplitude. The device meets the "
            "limit only because less material is so loaded than in a coupon.",
        )
    yield from checks.mean_above_limit(risk, criterion, "the device")
    yield from checks.few_draws_carry_mean({"the device": risk})


def unused_stress_tensors(field: Field) -> Iterator[Finding]:
    if field.stress_history is not None:
        message = (
            "The field has stress tensors, but the Dang Van criterion was not applied to them."
        )
        yield Finding("no-dang-van", "note", message)
