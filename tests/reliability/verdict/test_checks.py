"""Each acceptance check alone, on plain data."""

import subprocess
import sys

import numpy as np
import pytest
from scipy.special import ndtri

from nitinol.reliability import Criterion, Lives
from nitinol.reliability.probability import Probability
from nitinol.reliability.verdict import checks
from nitinol.reliability.verdict.evidence import Evidence, Loading, cycles_to_reach
from nitinol.reliability.verdict.judgement import Demonstration, Judgement


def evidence(*groups, late_mode_seen=False):
    """Each group is a count, a load, the cycles, whether they fractured, and a mean strain."""
    counts, *columns = zip(*groups, strict=True)
    load, cycles, fractured, mean = (np.repeat(column, counts) for column in columns)
    lives = Lives(load, cycles, np.where(fractured, cycles, np.inf), mean_strain=mean)
    return Evidence(lives, np.ones(len(lives), dtype=bool), "the material", str, late_mode_seen)


def test_the_verdict_imports_no_model():
    names = ("cases", "checks", "demonstration", "evidence", "judgement", "programme", "response")
    # The package's own __init__ imports every model, so an empty one stands in for it.
    script = (
        "import importlib.util, sys; spec = importlib.util.find_spec('nitinol.reliability');"
        "sys.modules[spec.name] = importlib.util.module_from_spec(spec);"
        f"from nitinol.reliability.verdict import {', '.join(names)}; print(*sys.modules)"
    )
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    ours = (name.split(".") for name in run.stdout.split() if name.startswith("nitinol.rel"))
    packages = {parts[2] for parts in ours if len(parts) > 3}
    assert packages == {"verdict", "data"}


@pytest.mark.parametrize(
    ("group", "late_mode_seen", "devices", "holds"),
    [
        ((5, 0.004, 4e8, False, 0), False, 0, True),
        ((4, 0.004, 4e8, False, 0), False, 0, False),
        ((50, 0.0037, 4e8, False, 0), False, 0, False),
        ((50, 0.004, 3.9e8, False, 0), False, 0, False),
        ((5, 0.004, 4e7, False, 0), True, 0, True),
        ((50, 0.004, 3e7, False, 0), True, 0, False),
        ((50, 0.004, 1e7, False, 0), False, 5, True),
        ((50, 0.004, 1e7, False, 0), False, 4, False),
    ],
)
def test_tests_must_reach_the_life(group, late_mode_seen, devices, holds):
    tests = evidence(group, late_mode_seen=late_mode_seen)
    assert checks.reached_life(tests, Loading.of(0.004, 4e8), devices).holds == holds


def test_a_small_further_block_adds_nothing_to_the_life_to_reach():
    assert cycles_to_reach(1e7, 1.06e7) == 1e7
    assert cycles_to_reach(1e7, 8e7) == 4e7


def test_long_tests_count_only_near_their_own_mean_strain():
    tests = evidence((5, 0.004, 1e9, False, 0.0), (5, 0.004, 1e7, False, 0.03))
    assert tests.with_long_tests(Loading.of(0.004, 4e8)).tolist() == [True] * 5 + [False] * 5
    assert checks.long_tests_alone(0.01, Criterion()).holds
    assert not checks.long_tests_alone(0.011, Criterion()).holds


@pytest.mark.parametrize(("count", "holds"), [(4, False), (5, True)])
def test_fractures_must_locate_the_strength(count, holds):
    tests = evidence((count, 0.008, 1e4, True, 0), (100, 0.004, 1e9, False, 0))
    assert checks.located_strength(tests.lives).holds == holds


def test_survivors_must_come_near_the_limit_before_a_prior_may_help():
    assert checks.unseen_late_mode(0.019, Criterion()).holds
    assert not checks.unseen_late_mode(0.021, Criterion()).holds
    twelve = 1 - 0.05 ** (1 / 12)
    assert checks.enough_devices(twelve, Criterion(4e8, 0.9))
    assert not checks.enough_devices(twelve, Criterion(4e8, 0.95))
    assert checks.few_devices(0.22, passes_without=True).holds
    assert not checks.few_devices(0.22, passes_without=False).holds


@pytest.mark.parametrize(
    ("fracture", "holds"),
    [
        ((1, 0.0041, 1e6, True, 0), False),
        ((1, 0.001, 3e8, True, 0.02), False),
        ((1, 0.0043, 1e6, True, 0), True),
        ((1, 0.004, 5e8, True, 0), True),
        ((1, 0.004, 1e6, True, 0.06), True),
    ],
)
def test_no_fracture_at_the_design_load_is_explained_away(fracture, holds):
    tests, loading = evidence((20, 0.005, 1e9, False, 0), fracture), Loading.of(0.004, 4e8)
    assert checks.fractures(tests, loading).holds == holds
    assert not checks.fractures(tests, loading, devices=1).holds


def test_only_the_population_asked_about_is_charged_with_a_fracture():
    lives = evidence((1, 0.003, 1e5, True, 0), (1, 0.003, 1e9, False, 0)).lives
    counts = [
        len(Evidence(lives, np.array(own), "", str).fractures(Loading.of(0.003, 4e8)))
        for own in ([True, False], [False, True])
    ]
    assert counts == [1, 0]


def test_an_outlier_is_judged_against_the_number_of_specimens():
    lives = evidence((75, 0.006, 1e5, True, 0)).lives
    assert checks.early_outliers([(3, 0.0011)], [], lives).holds
    assert not checks.early_outliers([(3, 0.0009)], [], lives).holds
    assert not checks.early_outliers([], [3], lives).holds


# A unit normal that is moved by 1 has 5 % above 2.645. One of width w is moved by w².
@pytest.mark.parametrize(
    ("width", "unsafe_above", "expected"),
    [
        (1.0, 2.5, ["pass-needs-priors"]),
        (1.0, 2.7, ["close-call"]),
        (1.0, 4.0, []),
        (0.72, 1.8, ["pass-needs-priors"]),
        (0.69, 1.8, ["close-call"]),
        (0.6, 1.8, []),
    ],
)
def test_a_pass_must_hold_under_pessimistic_priors(width, unsafe_above, expected):
    scores = ndtri((np.arange(4000) + 0.5) / 4000)
    priors = checks.PriorScores({"the width": width * scores}, 1e3)
    log_risks = np.log(np.where(scores > unsafe_above, 0.5, 1e-4))
    grounds = checks.pessimistic_priors(priors, log_risks, Criterion(), slice(None))
    assert [finding.code for ground in grounds for finding in ground.findings] == expected


@pytest.mark.parametrize("by_model", [1e-4, 0.5])
@pytest.mark.parametrize("by_test", [None, 0.005, 0.3])
@pytest.mark.parametrize("holds", [True, False])
def test_the_number_given_never_contradicts_the_verdict(by_model, by_test, holds):
    risk = Probability.of(np.log(by_model * np.linspace(0.001, 1, 100)), 0.95)
    found = Judgement.of(risk, Criterion(), "", [checks.few_devices(0.3, holds)], [])
    found = found.given(by_test and Demonstration(by_test, False, ""))
    assert (found.verdict == "met") == (by_test == 0.005 or (holds and by_model < 0.01))
    assert (found.upper is None) == (found.verdict == "inconclusive")
    assert found.upper is None or (found.upper <= 0.01) == (found.verdict == "met")
    assert ("insufficient" in found.sentence("it")) == (found.upper is None)
