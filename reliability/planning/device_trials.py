"""Simulated bench tests of whole devices. They need no refit."""

from collections.abc import Sequence

import numpy as np

from nitinol.reliability.device.bench import AppliedLoad, BenchTest
from nitinol.reliability.device.risk import DeviceRisk
from nitinol.reliability.planning.goal import Truth
from nitinol.reliability.planning.programme import Programme
from nitinol.reliability.verdict.judgement import Judgement


def simulated_fractures(
    device: DeviceRisk, programme: Programme, truth: Truth, seed: Sequence[int]
) -> tuple[int, ...]:
    """The count at each overload.

    The draw's number also fixes its untested-strain effect, size exponent and field error.
    """
    scales = [truth.weakening * each.scale for each in _applied(device, programme)]
    bench = device.rules.before.on_bench(device.device.field, 0).on_draws(np.array([truth.draw]))
    risks = bench.probability(programme.runout, scales)[0]
    return tuple(np.random.default_rng(seed).binomial(programme.specimens, risks).tolist())


def judge_outcome(device: DeviceRisk, programme: Programme, fractures: Sequence[int]) -> Judgement:
    """The verdict with these groups added to the bench tests so far."""
    bench = [*device.rules.bench, *_applied(device, programme, fractures)]
    return device.rules.with_bench(bench).judge(device.criterion)


def _applied(
    device: DeviceRisk, programme: Programme, fractures: Sequence[int] = ()
) -> Sequence[AppliedLoad]:
    counts = fractures or [0 for _ in programme.levels]
    tests = [
        BenchTest(devices, fractured, programme.runout, overload)
        for devices, fractured, overload in zip(
            programme.specimens, counts, programme.levels, strict=True
        )
    ]
    known = device.rules.link.coupon_conditions
    return AppliedLoad.all_of(tests, device.whole, device.device, known)
