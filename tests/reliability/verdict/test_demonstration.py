"""Demonstration by test, against the binomial distribution and a Weibull law of strength."""

from itertools import product

import numpy as np
import pytest
from scipy import stats

from nitinol.reliability import Criterion, InputError
from nitinol.reliability.device import BenchTest, demonstrate
from nitinol.reliability.verdict import demonstration
from nitinol.reliability.verdict.demonstration import AttributeTest, reliability_by_count
from nitinol.reliability.verdict.response import Patients, Response

Group = demonstration.TestGroup
ONE_LOAD = Patients(np.ones(1))


def weibull(shape, plateau=np.inf):
    """One draw of a mode whose hazard is load ** shape."""
    loads = np.linspace(-3, 1, 200)[None]
    return Response(loads, shape * loads, np.log([plateau]), np.zeros(1))


@pytest.mark.parametrize(("survivors", "fractures"), [(29, 0), (39, 1), (470, 3)])
def test_one_group_at_the_design_load_is_the_exact_binomial_bound(survivors, fractures):
    exact = stats.binomtest(fractures, survivors + fractures, alternative="less").proportion_ci()
    test = AttributeTest([Group(1.0, survivors, fractures)], ONE_LOAD)
    assert test.bound(0.95) == pytest.approx(exact.high)
    assert reliability_by_count(survivors, fractures, 0.95) == pytest.approx(1 - exact.high)


def test_the_published_sample_sizes():
    tests = (AttributeTest([Group(1.0, 0, fractures)], ONE_LOAD) for fractures in range(3))
    needed = [test.survivors_needed(1.0, 0.01, 0.95) + f for f, test in enumerate(tests)]
    assert needed == [299, 473, 628]
    criteria = (Criterion(4e8, *each) for each in [(0.9, 0.9), (0.9, 0.95), (0.95, 0.95)])
    assert [demonstration.success_run(each) for each in criteria] == [22, 29, 59]


def test_overloads_multiply_and_the_shallower_mode_decides():
    groups = [Group(1.2, 6, 0), Group(1.5, 4, 0)]
    test = AttributeTest(groups, ONE_LOAD, [weibull(20), weibull(5)])
    assert test.p_value(0.1) == pytest.approx(0.9 ** (6 * 1.2**5 + 4 * 1.5**5), rel=0.02)
    assert AttributeTest(groups, ONE_LOAD).p_value(0.1) == pytest.approx(0.9**10)


def test_overload_above_the_plateau_adds_nothing():
    test = AttributeTest([Group(2.0, 10, 0)], ONE_LOAD, [weibull(5, plateau=1.1)])
    assert test.p_value(0.1) == pytest.approx(0.9 ** (10 * 1.1**5), rel=0.02)


def test_a_few_articles_get_no_credit_for_their_overload():
    test = AttributeTest([Group(2.0, 4, 0)], ONE_LOAD, [weibull(20)])
    assert test.p_value(0.1) == pytest.approx(0.9**4)


def test_patients_above_the_test_load_make_it_show_less():
    patients = Patients(np.ones(1), scatter=0.1)
    assert AttributeTest([Group(1.0, 1000, 0)], patients).bound(0.95) > 0.5
    above = stats.norm.sf(np.log(1.3) / 0.1)
    found = AttributeTest([Group(1.3, 59, 0)], patients).bound(0.95)
    assert found == pytest.approx(above + (1 - above) * (1 - 0.05 ** (1 / 59)))
    # A small Weibull hazard is raised by exp((shape × scatter)² / 2) over lognormal patients.
    test = AttributeTest([Group(1.0, 1000, 0)], patients, [weibull(8)])
    assert test.p_value(0.001) == pytest.approx(np.exp(-np.exp(-0.32)), rel=0.02)


@pytest.mark.parametrize("responses", [(), (weibull(6),)])
@pytest.mark.parametrize("counts", [(20, 12), (45, 8), (10, 40)])
def test_a_design_at_the_limit_passes_at_most_one_time_in_twenty(counts, responses):
    """Summed over every outcome of two groups, so that picking a group would show."""
    loads, passed = (1.0, 1.3), 0.0
    risks = [1 - 0.9 ** (load ** (6 if responses else 0)) for load in loads]
    for fractures in product(range(8), range(min(counts[1], 14))):
        groups = [Group(x, n - f, f) for x, n, f in zip(loads, counts, fractures, strict=True)]
        if AttributeTest(groups, ONE_LOAD, responses).p_value(0.1) <= 0.05:
            passed += stats.binom.pmf(fractures, counts, risks).prod()
    assert 0.005 < passed <= 0.05


def test_contradiction_is_fishers_exact_test():
    for fractures in range(1, 10):
        chance = stats.fisher_exact([[fractures, 10 - fractures], [0, 30]], "greater").pvalue
        groups = [Group(1.0, 10 - fractures, fractures), Group(1.2, 30, 0)]
        assert demonstration.contradict(groups) == (chance < 0.01)


@pytest.mark.parametrize(
    ("groups", "verdict"),
    [
        ([(59, 0, 4e8)], "met"),
        ([(30, 0, 4e8), (29, 0, 6e8, 1.2)], "met"),
        ([(58, 0, 4e8)], "inconclusive"),
        ([(500, 0, 3e8)], "inconclusive"),
        ([(500, 0, 4e8, 0.99)], "inconclusive"),
        ([(59, 0, 4e8), (3, 1, 1e6)], "inconclusive"),
        ([(59, 0, 4e8), (10, 10, 4e8, 2.0)], "met"),
        ([(300, 0, 4e8, 1.5), (10, 5, 4e8)], "inconclusive"),
        ([(30, 8, 4e8)], "not met"),
    ],
)
def test_a_bench_test_alone(groups, verdict):
    tests, criterion = [BenchTest(*group) for group in groups], Criterion(4e8, 0.95)
    found = demonstrate(tests, criterion)
    assert found.verdict == verdict
    if found.programme:
        more = [BenchTest(t.count, 0, t.cycles, t.load) for t in found.programme.tests]
        assert demonstrate(tests + more, criterion).verdict == "met"
    else:
        assert verdict != "inconclusive" or found.findings[0].code == "bench-test-conflict"


def test_no_test_is_refused():
    with pytest.raises(InputError, match="needs groups"):
        demonstrate([])
