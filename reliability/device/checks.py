"""Advice on a device's answer, which no verdict depends on."""

from collections.abc import Iterator
from dataclasses import replace

from nitinol.reliability.data.fields.field import SIZE_UNIT
from nitinol.reliability.device.answers import Answers
from nitinol.reliability.device.coupon import Coupons
from nitinol.reliability.device.device import Device
from nitinol.reliability.device.weakest_link import WeakestLink
from nitinol.reliability.findings import Finding
from nitinol.reliability.inference import checks
from nitinol.reliability.units import format_number
from nitinol.reliability.verdict.device_rules import bench_vouches
from nitinol.reliability.verdict.prior_rules import rests_on_prior

_FEWEST_MEAN_DRAWS = 20


def size_findings(device: Device, coupons: Coupons) -> Iterator[Finding]:
    field = device.field
    if field.size is not None and (depth := coupons.layer_depth):
        message = (
            f"Where the tests' size at risk is not in {SIZE_UNIT[field.measure]}, an area is "
            f"taken to stand for a layer {format_number(depth)} mm deep, as the study states."
        )
        yield Finding("size-converted", "note", message)


def standing(answers: Answers, before: WeakestLink, device: Device) -> Iterator[Finding]:
    risk, criterion = answers.headline, answers.criterion
    draws, link = before.population.posterior.draws, before
    if link.population.integrates:
        link = replace(link, population=replace(link.population, lots="drawn", chosen=None))
    if risk.lower < 0.5:
        logs = link.log_headline(criterion.cycles)[:, 0]
        yield from (
            replace(f, severity="warning") for f in rests_on_prior(draws, logs, "the device")
        )
    yield from checks.close_call(risk, criterion, "the device")
    worst = answers.worst_point_margin.value
    vouched = bench_vouches(answers.bench, device, criterion.cycles)
    if risk.upper <= criterion.limit and worst is not None and worst < 1 and not vouched:
        yield Finding(
            "worst-point-above-allowable",
            "warning",
            "The worst point is above the coupons' allowable amplitude. The device meets the "
            "limit only because less material is so loaded than in a coupon.",
            "Support that with a bench test of whole devices, or lower the amplitude.",
        )
    if risk.upper <= criterion.limit < risk.mean:
        message = (
            "The device's bound meets the limit but its mean risk does not: in a few per cent "
            "of the posterior, fracture is likely."
        )
        yield Finding("mean-above-limit", "warning", message, "Add margin, or test more.")
    if risk.mean_draws < _FEWEST_MEAN_DRAWS:
        message = "A handful of draws carry the device's mean risk."
        yield Finding("few-draws-carry-mean", "note", message, "Rely on the upper bound.")
