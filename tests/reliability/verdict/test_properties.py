"""On a fixed posterior, neither a worse design nor empty evidence can earn a pass."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nitinol.reliability import Criterion, fit, read_lives
from nitinol.reliability.data.fields.field import Field
from nitinol.reliability.device.assessment import DeviceAssessment
from nitinol.reliability.device.bench import AppliedLoad, BenchTest
from nitinol.reliability.device.device import Device, LoadBlock, LoadCase
from nitinol.reliability.life.assessment import SpecimenAssessment
from nitinol.reliability.life.question import Question

pytestmark = [pytest.mark.samples, pytest.mark.usefixtures("shared_fits")]

FAULTS = Path(__file__).parent / "faults"
criteria = st.builds(
    Criterion,
    st.sampled_from([1e5, 1e6, 1e7, 5e7, 4e8, 3e9]),
    st.sampled_from([0.8, 0.9, 0.99, 0.999]),
    st.sampled_from([0.9, 0.95]),
)
more = st.sampled_from([1.0, 1.0, 1.04, 1.2, 2.0])
MEANS, PRE_STRAINS = [0.0, 0.0, 0.0, 0.03, 0.06], [0.0, 0.0, 0.0, 0.05, -0.09]
points = st.tuples(
    st.floats(0.0003, 0.006),
    st.sampled_from([1e-5, 1e-2, 1.0]),
    st.sampled_from(MEANS),
    st.sampled_from(PRE_STRAINS),
)
fields = st.lists(points, min_size=1, max_size=3)


@pytest.fixture(scope="module")
def pooled():
    """Long tests at no mean strain, and short ones at 3 %."""
    return fit(read_lives(FAULTS / "pooled_simulated.csv"))


@pytest.fixture(scope="module")
def by_mean(pooled):
    return {mean: SpecimenAssessment(pooled, Question(mean_strain=mean)) for mean in MEANS}


@pytest.fixture(scope="module")
def assess(pooled, link):
    def made(rows, block=None, bench=()):
        amplitude, size, mean, pre_strain = map(np.array, zip(*rows, strict=True))
        field = Field(amplitude, size, mean_strain=mean, pre_strain=pre_strain)
        blocks = (LoadBlock(field), *([LoadBlock(field, *block)] if block else []))
        device = Device((LoadCase(blocks),))
        linked = link(pooled, device).thinned(500)
        loads = AppliedLoad.all_of(bench, device, device, linked.coupon_conditions)
        return DeviceAssessment.of(linked, device, loads)

    return made


@pytest.fixture(scope="module")
def judge_device(assess):
    return lambda rows, criterion, *more: assess(rows, *more).judge(criterion)


def stricter(criterion, life, risk):
    return Criterion(
        life * criterion.cycles, 1 - criterion.limit / risk, 1 - (1 - criterion.credibility) / risk
    )


@settings(max_examples=300)
@given(st.floats(0.001, 0.008), st.sampled_from(MEANS), criteria, more, more, more)
def test_a_worse_specimen_never_gains_a_pass(by_mean, load, mean, criterion, harder, longer, surer):
    worse = by_mean[mean].judge(harder * load, stricter(criterion, longer**3, surer**3), False)
    assert worse.verdict != "met" or by_mean[mean].judge(load, criterion, False).verdict == "met"


@settings(max_examples=120)
@given(fields, st.lists(points, max_size=1), criteria, st.data())
def test_a_worse_device_never_gains_a_pass(judge_device, rows, added, criterion, data):
    raised = [(a * data.draw(more), v * data.draw(more) ** 5, *rest) for a, v, *rest in rows]
    block = data.draw(st.sampled_from([None, None, (1e-3, 1.3), (2.0, 0.5)]))
    worse = judge_device(
        raised + added, stricter(criterion, data.draw(more) ** 3, data.draw(more)), block
    )
    assert worse.verdict != "met" or judge_device(rows, criterion).verdict == "met"


@pytest.mark.parametrize(
    "bench",
    [
        [BenchTest(12, 0, 4e8, 1.3)],
        [BenchTest(29, 0, 4e8), BenchTest(10, 3, 4e8, 1.5)],
        [BenchTest(40, 1, 1e9, 1.1), BenchTest(8, 0, 1e7, 1.6)],
    ],
)
def test_a_worse_design_never_gains_a_pass_from_its_bench_tests(assess, bench):
    tested = assess([(0.0034, 1.0, 0.03, 0.0)], None, bench)
    scales, lives = (0.6, 0.9, 1.0, 1.06, 1.2, 1.5), (1e7, 4e8, 2e9)
    met = np.array(
        [
            [tested.at_scale(x).judge(Criterion(life, 0.9)).verdict == "met" for life in lives]
            for x in scales
        ],
        dtype=int,
    )
    assert 0 < met.sum() < met.size
    assert (np.diff(met, axis=0) <= 0).all()
    assert (np.diff(met, axis=1) <= 0).all()


def test_the_properties_meet_both_verdicts(by_mean, judge_device):
    assert by_mean[0.0].judge(0.003, Criterion()).verdict == "met"
    assert by_mean[0.03].judge(0.0055, Criterion(1e7, 0.9)).verdict == "met"
    assert by_mean[0.03].judge(0.003, Criterion()).verdict == "inconclusive"
    sound = [(0.003, 1.0, 0, 0), (0.0004, 1.0, 0.06, 0.05)]
    assert judge_device(sound, Criterion()).verdict == "met"
    assert judge_device([(0.003, 1.0, 0.03, 0)], Criterion()).verdict == "inconclusive"


@given(st.floats(0.002, 0.008), st.sampled_from(MEANS), criteria)
def test_a_device_that_is_the_coupon_passes_wherever_the_coupon_does(
    by_mean, judge_device, load, mean, criterion
):
    # The device has fewer draws, so it is given a little less to bear.
    if by_mean[mean].judge(load, criterion, False).verdict == "met":
        assert judge_device([(0.9 * load, 1.0, mean, 0.0)], criterion).verdict == "met"


@pytest.mark.parametrize(("count", "load"), [(1, 0.006), (50, 0.0002)])
@pytest.mark.parametrize("mean", [0.03, 0.06])
def test_one_specimen_or_trivial_runouts_bring_no_pass(pooled, by_mean, count, load, mean):
    lives = pooled.lives
    columns = {"load": load, "intact_at": 1e10, "broken_at": np.inf, "mean_strain": mean}
    added = {n: np.append(getattr(lives, n), [value] * count) for n, value in columns.items()}
    rules = SpecimenAssessment(
        replace(pooled, lives=replace(lives, **added)), Question(mean_strain=mean)
    )
    for design in (0.003, 0.0055, 0.009):
        assert by_mean[mean].judge(design, Criterion(), False).verdict != "met"
        assert rules.judge(design, Criterion(), False).verdict != "met"


@pytest.mark.parametrize(
    "bench",
    [
        BenchTest(4, 0, 4e8),
        BenchTest(50, 0, 3e8),
        BenchTest(50, 0, 4e8, 0.9),
        BenchTest(50, 1, 4e8),
    ],
)
def test_a_bench_test_too_small_short_gentle_or_broken_brings_no_pass(judge_device, bench):
    rows, criterion = [(0.0053, 1e-6, 0, 0), (0.002, 1.0, 0, 0)], Criterion(4e8, 0.92)
    assert judge_device(rows, criterion).verdict != "met"
    assert judge_device(rows, criterion, None, [bench]).verdict != "met"
    assert judge_device(rows, criterion, None, [BenchTest(50, 0, 4e8)]).verdict == "met"
