"""For a device that is not met: what the present tests do show, and which bench test would pass."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.device.assessment import DeviceAssessment
from nitinol.reliability.device.bench import AppliedLoad, BenchTest
from nitinol.reliability.device.service_loads import ServiceLoad, Split, splits
from nitinol.reliability.rounding import cycles_text
from nitinol.reliability.units import round_toward
from nitinol.reliability.verdict.judgement import Judgement
from nitinol.reliability.verdict.programme import (
    OVERLOADS,
    FurtherTests,
    MetUpTo,
    TestProgramme,
    met_up_to,
    recommended,
    worth_running,
)

_FEW_DRAWS = 400
# The further tests also move the model's bound for the other blocks a little.
_REST_MARGIN = 1.5


def with_next_steps(judgement: Judgement, assessment: DeviceAssessment) -> Judgement:
    if judgement.verdict == "met":
        return judgement
    criterion = judgement.criterion
    hopeless = judgement.risk.lower > criterion.limit
    programme = None if hopeless else _programme(assessment, criterion)
    return replace(
        judgement,
        met_up_to=_met_up_to(assessment, criterion) if judgement.verdict != "not met" else None,
        programme=worth_running(programme, judgement.verdict),
    )


def _met_up_to(whole: DeviceAssessment, criterion: Criterion) -> MetUpTo:
    link = whole.link
    few = replace(
        whole, link=link.stratified(link.log_probability(criterion.cycles)[:, 0], _FEW_DRAWS)
    )
    barred = not whole.bench and not (
        whole.specimens.trusted and all(f.severity != "critical" for f in whole.others)
    )

    def met(factor: float, cycles: float) -> bool:
        """Most of the designs that fail do so on a few draws, which are far quicker."""
        asked = replace(criterion, cycles=cycles)
        return not barred and all(
            each.at_scale(link.scale * factor).judge(asked).verdict == "met"
            for each in (few, whole)
        )

    peak = max(loading.peak for _, _, loading in link.loadings(criterion.cycles))
    tested = [whole.evidence.tested_life(peak), *(each.test.cycles for each in whole.bench)]
    return met_up_to(
        met, 1.0, criterion.cycles, tested, lambda x: f"{x:g} times its amplitudes", step=0.05
    )


def _programme(assessment: DeviceAssessment, criterion: Criterion) -> TestProgramme | None:
    """Of the main load if the model passes the others, or else of every load."""
    device = assessment.device
    main = splits(device, [0], criterion.cycles)[::-1]
    every = splits(device, range(len(device.fields)), criterion.cycles)[:1]
    for split in main + (every if len(device.fields) > 1 else []):
        candidates = dict(_candidates(assessment, split, criterion))

        def passes(programme: TestProgramme, loads: dict = candidates) -> bool:  # type: ignore[type-arg]
            tested = assessment.with_bench([*assessment.bench, *loads[programme]])
            return tested.judge(criterion).verdict == "met"

        if chosen := recommended(list(candidates), passes):
            return chosen
    return None


def _candidates(
    assessment: DeviceAssessment, split: Split, criterion: Criterion
) -> Iterator[tuple[TestProgramme, Sequence[AppliedLoad]]]:
    if (rest := assessment.rest_by_model(split, criterion, criterion.limit / 2)) is None:
        return
    limit = (criterion.limit - _REST_MARGIN * rest) / len(split.tested)
    tests = [assessment.attribute_test(load, criterion) for load in split.tested]
    few = assessment.link.thinned(_FEW_DRAWS)
    for overload in OVERLOADS:
        loads, counts = [], []
        for load, test in zip(split.tested, tests, strict=True):
            design = assessment.device.scale * assessment.device.scale_of(load.source)
            scale = round_toward(round(overload * load.patients.loads.max() / design, 9), "up")
            counts.append(
                count := test.survivors_needed(scale * design, limit, criterion.credibility)
            )
            if count:
                loads.append(_applied(assessment, load, BenchTest(count, 0, load.cycles, scale)))
        if loads and None not in counts:
            survival = np.prod(
                [(1 - each.risk(few)) ** each.test.devices for each in loads], axis=0
            )
            chance = float(survival.mean()) if assessment.specimens.trusted else None
            yield TestProgramme.of([_stated(each) for each in loads], chance), loads


def _applied(assessment: DeviceAssessment, load: ServiceLoad, test: BenchTest) -> AppliedLoad:
    device, source = assessment.device, load.source
    named = replace(test, field=device.fields[source] if source else None)
    return AppliedLoad.of(named, device, source)


def _stated(load: AppliedLoad) -> FurtherTests:
    test = load.test
    name = (load.field.source or f"field {load.source + 1}") if load.source else None
    text = (
        f"Run {test.devices} more device{'s' if test.devices > 1 else ''} to "
        f"{cycles_text(test.cycles)} cycles at {test.scale:g} times the design's amplitudes"
        f"{f' in {name}' if name else ''}."
    )
    return FurtherTests(test.devices, "devices", test.scale, test.cycles, None, text, field=name)
