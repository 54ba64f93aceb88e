"""On a fixed posterior, neither a worse design nor empty evidence can earn a pass."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from nitinol.reliability import Criterion, Lives, fit, read_lives
from nitinol.reliability.data.fields.field import Field
from nitinol.reliability.device.bench import BenchTest, update
from nitinol.reliability.device.device import Device, LoadBlock, LoadCase
from nitinol.reliability.verdict.device import DeviceRules
from nitinol.reliability.verdict.evidence import Evidence, reliability_by_count, survivors_needed
from nitinol.reliability.verdict.specimen import SpecimenRules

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
    return {mean: SpecimenRules(pooled, None, mean) for mean in MEANS}


@pytest.fixture(scope="module")
def judge_device(pooled, link, by_mean):
    def judge(rows, criterion, block=None, bench=None):
        amplitude, size, mean, pre_strain = map(np.array, zip(*rows, strict=True))
        field = Field(amplitude, size, mean_strain=mean, pre_strain=pre_strain)
        blocks = (LoadBlock(field), *([LoadBlock(field, *block)] if block else []))
        device = Device((LoadCase(blocks),))
        linked = link(pooled, device).thinned(200)
        rules = DeviceRules(update(linked, bench).link if bench else linked, device, bench=bench)
        # What concerns the coupons alone is worked out once.
        vars(rules)["coupons"] = by_mean[0.0]
        return rules.judge(criterion, ways_on=False)

    return judge


def stricter(criterion, life, risk):
    return Criterion(
        life * criterion.cycles, 1 - criterion.limit / risk, 1 - (1 - criterion.credibility) / risk
    )


def objections(judgement):
    return {finding.code for finding in judgement.findings if finding.severity == "critical"}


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


def test_the_properties_meet_both_verdicts(by_mean, judge_device):
    assert by_mean[0.0].judge(0.003, Criterion()).verdict == "met"
    assert by_mean[0.03].judge(0.0055, Criterion(1e7, 0.9)).verdict == "met"
    assert by_mean[0.03].judge(0.003, Criterion()).verdict == "inconclusive"
    assert (
        judge_device([(0.003, 1.0, 0, 0), (0.0004, 1.0, 0.06, 0.05)], Criterion()).verdict == "met"
    )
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
def test_one_specimen_or_trivial_runouts_remove_no_finding(pooled, by_mean, count, load, mean):
    lives = pooled.lives
    columns = {"load": load, "intact_at": 1e10, "broken_at": np.inf, "mean_strain": mean}
    added = {n: np.append(getattr(lives, n), [value] * count) for n, value in columns.items()}
    rules = SpecimenRules(replace(pooled, lives=replace(lives, **added)), None, mean)
    for design in (0.002, 0.0055, 0.009):
        before = objections(by_mean[mean].judge(design, Criterion(), False))
        assert before
        assert before <= objections(rules.judge(design, Criterion(), False))


@pytest.mark.parametrize(
    "bench",
    [
        BenchTest(4, 0, 4e8),
        BenchTest(50, 0, 3e8),
        BenchTest(50, 0, 4e8, 0.9),
        BenchTest(50, 1, 4e8),
    ],
)
def test_a_bench_test_too_small_short_gentle_or_broken_removes_no_finding(judge_device, bench):
    rows = [(0.0053, 1e-6, 0, 0), (0.002, 1.0, 0, 0)]
    before = objections(judge_device(rows, Criterion()))
    assert before == {"worst-point-above-allowable", "fracture-at-design-load"}
    assert before <= objections(judge_device(rows, Criterion(), bench=bench))
    assert not objections(judge_device(rows, Criterion(), bench=BenchTest(5, 0, 4e8)))


def test_the_count_is_the_exact_binomial_bound():
    assert reliability_by_count(39, 1, 0.95) == pytest.approx(
        stats.binomtest(39, 40, alternative="greater").proportion_ci().low
    )
    # The published sizes for R99/C95 are 299, 473 and 628 specimens.
    assert [survivors_needed(f, Criterion()) + f for f in range(3)] == [299, 473, 628]


@pytest.mark.parametrize(
    ("tested", "asked", "covered"),
    [
        ((0, 0.025), 0.012, True),
        ((0, 0.04), 0.02, False),
        ((0, 0.02), 0.025, False),
        ((0, 0.06), 0.059, True),
    ],
)
def test_a_mean_strain_is_tested_at_a_level_or_between_close_ones(tested, asked, covered):
    lives = Lives(
        np.full(10, 0.004), np.full(10, 1e9), np.full(10, np.inf), mean_strain=np.repeat(tested, 5)
    )
    evidence = Evidence(lives, np.ones(10, dtype=bool), "", str)
    assert evidence.tested_life(0.004, asked) == 1e9 * covered
    assert evidence.tested_life(0.0043, asked) == 0


def test_only_the_population_asked_about_is_charged_with_a_fracture(known):
    lives = Lives([0.003] * 2, [1e5, 1e9], [1e5, np.inf], groups={"lot": ("A", "B")})
    draws = known(lots={"transition_load": 0.05}).draws
    counts = [
        len(Evidence.of(lives, draws, group, str).fractures(0.003, 4e8, 0.0))
        for group in ({"lot": "A"}, {"lot": "B"}, None)
    ]
    assert counts == [1, 0, 1]
