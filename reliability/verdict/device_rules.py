"""The further rules for a device: untested conditions, small hot spots, and bench tests."""

from dataclasses import replace

import numpy as np

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.device.bench import BenchTest
from nitinol.reliability.device.device import Device
from nitinol.reliability.findings import Finding
from nitinol.reliability.rounding import cycles_text, probability
from nitinol.reliability.verdict import rules
from nitinol.reliability.verdict.demands import Demand, Mask, Uncovered
from nitinol.reliability.verdict.evidence import (
    AT_LOAD,
    WITNESSES,
    Evidence,
    survivors_needed,
)
from nitinol.reliability.verdict.judgement import FurtherTests, Ground


def tested_at_all(evidence: Evidence, demands: list[Demand]) -> Ground:
    """Rule 4. Doubling amplitudes cannot stand in for a life that no tests have reached."""
    grounds = []
    for demand in demands:
        own, mean, peak = demand.loaded_levels()[0]
        ground = rules.tested_life(evidence, evidence.telling_load(peak), demand.cycles, None)
        at_peak = rules.tested_life(own, peak, demand.cycles, mean)
        grounds.append(ground if ground.holds and not at_peak.holds else at_peak)
    return min(grounds, key=lambda ground: (ground.holds, not ground.findings))


def bench_vouches(test: BenchTest | None, device: Device, horizon: float) -> bool:
    """Rule 5. Five devices ran the whole life at or above every load of the design, and none broke.

    The bench applies the main field of the first load case.
    """
    if test is None or test.fractures or test.devices < WITNESSES:
        return False
    return _bench_reaches(test, device, horizon)


def bench_fractures(test: BenchTest | None, device: Device, criterion: Criterion) -> list[Ground]:
    """Rule 2 for devices that broke on the bench, at or below the design's loads."""
    main = device.cases[0].blocks[0]
    if test is None or not test.fractures:
        return []
    peak = max(float(case.amplitudes().max()) for case in device.cases)
    if test.scale * main.scale * main.field.amplitude.max() > AT_LOAD * peak:
        return []
    survivors = (test.devices - test.fractures) * _bench_reaches(test, device, criterion.cycles)
    needed = survivors_needed(test.fractures, criterion)
    detail = (
        f"{test.fractures} broke; {survivors} survived the life at the design's loads, of "
        f"{needed} needed"
    )
    message = f"Devices broke on the bench, at no more than the design's loads: {detail}."
    further = more_devices(max(needed - survivors, 0), device, criterion.cycles)
    finding = Finding("fracture-at-design-load", "critical", message, further.text)
    enough = survivors >= needed
    return [
        Ground("Fractures on the bench", detail, *((), ()) if enough else ((finding,), (further,)))
    ]


def fractures(demands: list[Demand], criterion: Criterion) -> Ground:
    """Rule 2, with the worst point at each level of conditions as the design load."""
    grounds = (
        rules.fractures(evidence, peak, replace(criterion, cycles=max(demand.cycles, 1)), mean)
        for demand in demands
        for evidence, mean, peak in demand.loaded_levels()
    )
    first = next(grounds)
    return next((ground for ground in (first, *grounds) if not ground.holds), first)


def smallness(
    chance: float, dang_van: list[Finding], vouched: bool, device: Device, cycles: float
) -> Ground:
    """Rule 5. A spot that would break as a coupon is not safe for being small, without a bench
    test.

    ``chance`` is that of the worst point breaking as a coupon; ``dang_van`` has any excess.
    """
    rule = "Small hot spots"
    detail = f"As a coupon, the worst point breaks with a probability of {probability(chance)}"
    findings = list(dang_van)
    if chance > 0.5:
        message = f"{detail}. A low risk for the device would rest only on how small that spot is."
        findings.append(Finding("worst-point-above-allowable", "warning", message))
    if vouched:
        return Ground(rule, f"{detail}; the bench test vouches for it", tuple(dang_van))
    further = more_devices(WITNESSES, device, cycles)
    action = f"Lower the amplitude there. Or: {further.text}"
    barring = tuple(replace(finding, severity="critical", action=action) for finding in findings)
    return Ground(
        rule,
        detail + "; it exceeds the Dang Van limit" * bool(dang_van),
        barring,
        (further,) * bool(barring),
    )


def untested_conditions(
    uncovered: list[Uncovered], doubled_passes: bool, decisive: set[str], within: bool
) -> Ground:
    """Rule 4. Points that no tests cover are judged at twice their own amplitudes.

    If that fails, the reasons in ``decisive`` are critical: all of them, where the bound is met.
    """
    count = max(int(each.points.sum()) for each in uncovered)
    if not count and within and not doubled_passes:
        detail = "The pass is lost if the coupons broke on their less strained side"
        message = (
            f"{detail}, where the strains have the other sign. Their lives cannot tell the sides "
            "apart, and the device leans on that one."
        )
        finding = Finding(
            "untested-side",
            "critical",
            message,
            "Add margin, or test coupons with strains of that sign.",
        )
        return Ground("Untested conditions", detail, (finding,))
    if not count:
        return Ground("Untested conditions", "Tests cover every point")
    outcome = (
        "with their amplitudes doubled, the device "
        f"{'still passes' if doubled_passes else 'does not pass'}"
    )
    findings, further = [], []
    for reason, what, action in _REASONS:
        points = [getattr(each, reason) for each in uncovered]
        extreme = [] if reason == "life" else [each.extreme(reason) for each in uncovered]
        outright = any(each.any() for each in extreme)
        points = extreme if outright else points
        if not any(each.any() for each in points):
            continue
        tests = _covering(uncovered, points)
        bars = outright or (not doubled_passes and reason in decisive)
        said = (
            "are strained past 8 % where no test covers them, which bars a pass"
            if outright
            else f"have {what}; {outcome}"
        )
        findings.append(
            Finding(
                f"beyond-tested-{reason.replace('_', '-')}",
                "critical" if bars else "warning",
                f"{max(int(each.sum()) for each in points)} of the points {said}.",
                f"{action} {tests.text}",
            )
        )
        further += [tests] * bars
    detail = f"{count} of the points are not covered; {outcome}"
    return Ground("Untested conditions", detail, tuple(findings), tuple(further))


_REASONS = (
    ("mean_strain", "a mean strain that was not tested", "Test coupons at their mean strains."),
    ("pre_strain", "a pre-strain that was not tested", "Test coupons after their pre-strains."),
    ("life", "a load and mean strain that were not tested for long enough", "Test for longer."),
)


def more_devices(count: int, device: Device, cycles: float) -> FurtherTests:
    cycles *= max(block.rate for case in device.cases for block in case.blocks)
    text = (
        f"Run {count} whole devices to {cycles_text(cycles)} cycles at or above the design's "
        "loads, with no fracture."
    )
    return FurtherTests(count, "devices", 1.0, cycles, None, text)


def _covering(uncovered: list[Uncovered], points: list[Mask]) -> FurtherTests:
    """The tests that would cover the most loaded of these points."""
    amplitudes = [
        each.demand.amplitude * mask for each, mask in zip(uncovered, points, strict=True)
    ]
    index = int(np.argmax([amplitude.max() for amplitude in amplitudes]))
    demand, point = uncovered[index].demand, int(amplitudes[index].argmax())
    load, (evidence, mean, _) = float(demand.amplitude[point]), demand.levels[demand.level[point]]
    cycles, pre_strain = evidence.life_to_reach(demand.cycles), demand.block.field.pre_strain
    if (
        pre_strain is None
        or evidence.pre_strain is not None
        or not uncovered[index].pre_strain[point]
    ):
        missing = max(WITNESSES - evidence.reached(load, cycles, mean), 1)
        return rules.more_specimens(evidence, missing, load, cycles, mean)
    return rules.more_specimens(
        evidence.after(float(pre_strain[point])), WITNESSES, load, cycles, mean
    )


def _bench_reaches(test: BenchTest, device: Device, horizon: float) -> bool:
    main = device.cases[0].blocks[0]
    applied = AT_LOAD * test.scale * main.scale * main.field.amplitude
    return all(
        len(case.field) == len(applied)
        and bool(np.all(case.amplitudes() <= applied))
        and test.cycles * (1 + 1e-9) >= horizon * max(block.rate for block in case.blocks)
        for case in device.cases
    )
