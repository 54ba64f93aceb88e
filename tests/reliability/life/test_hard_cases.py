"""Thin and awkward data must give an answer, and say what it cannot tell."""

from dataclasses import replace

import numpy as np
import pytest

from nitinol.reliability import Criterion, Lives, Sampling, fit
from nitinol.reliability.life.checks import influence_findings
from nitinol.reliability.life.simulation import observe
from nitinol.studies.sections.life.settings import Questions
from nitinol.studies.sections.life.summary import life_result
from nitinol.studies.validation.life_cases import WIRE_MODEL

pytestmark = pytest.mark.samples


def judged(posterior, load="0.3%", criterion=None, **more):
    answers = life_result(posterior, criterion or Criterion(), Questions(design_load=load, **more))
    return answers.verdict, {(finding.code, finding.severity) for finding in answers.findings}


def with_specimen(lives, load, intact_at, broken_at):
    columns = zip(
        (lives.load, lives.intact_at, lives.broken_at), (load, intact_at, broken_at), strict=True
    )
    return Lives(*(np.append(column, value) for column, value in columns))


def stopped_at(lives, runout):
    plan = Lives(lives.load, np.full(len(lives), runout), np.full(len(lives), np.inf))
    return observe(lives.broken_at, plan)


def test_good_data_decide_both_ways(wire_posterior):
    verdict, findings = judged(wire_posterior, "0.40%")
    assert verdict == "met"
    assert {code for code, _ in findings} == {"simulated-data", "beyond-tested-probability"}
    assert judged(wire_posterior, "0.45%")[0] == "not met"
    assert not influence_findings(wire_posterior)


def test_questions_beyond_the_tests_are_flagged(wire_posterior):
    assert ("beyond-tested-load", "warning") in judged(wire_posterior, "0.2%")[1]
    assert ("beyond-tested-life", "warning") in judged(wire_posterior, criterion=Criterion(3e9))[1]
    verdict, findings = judged(wire_posterior, "0.40%", mean_strain="2%")
    assert verdict == "not met"
    assert ("beyond-tested-mean-strain", "warning") in findings


def test_no_fractures_at_all():
    lives = Lives(np.repeat([0.003, 0.004], 6), np.full(12, 1e9), np.full(12, np.inf))
    verdict, findings = judged(fit(lives, WIRE_MODEL), "0.15%")
    assert verdict == "inconclusive"
    assert {("no-fractures", "critical"), ("rests-on-prior", "critical")} <= findings


def test_one_load_level(wire_lives):
    level = wire_lives.select(np.abs(wire_lives.load - 0.0082) < 2e-4)
    verdict, findings = judged(fit(level, WIRE_MODEL), "0.15%")
    assert verdict == "inconclusive"
    assert {("one-load-level", "warning"), ("rests-on-prior", "critical")} <= findings


def test_tests_stopped_at_1e7_cannot_vouch_for_4e8(wire_lives):
    # One long runout at a harmless load must not count as having tested that long.
    posterior = fit(with_specimen(stopped_at(wire_lives, 1e7), 0.0005, 1e9, np.inf), WIRE_MODEL)
    verdict, findings = judged(posterior)
    assert verdict == "inconclusive"
    assert {("beyond-tested-life", "critical"), ("rests-on-prior", "critical")} <= findings
    assert judged(posterior, "0.8%")[0] == "not met"
    assert judged(posterior, criterion=Criterion(1e6))[0] == "met"


def test_ties(wire_lives, wire_posterior):
    cycles = np.array([float(f"{n:.1g}") for n in wire_lives.cycles])
    tied = Lives(wire_lives.load.round(4), cycles, np.where(wire_lives.fractured, cycles, np.inf))
    posterior = fit(tied, WIRE_MODEL)
    assert not posterior.draws.diagnostics.failed
    assert posterior.allowable_load().load == pytest.approx(
        wire_posterior.allowable_load().load, rel=0.02
    )


def test_a_runout_at_a_very_low_load_barely_moves_the_answer(wire_lives, wire_posterior):
    before = wire_posterior.allowable_load()
    after = fit(with_specimen(wire_lives, 1e-5, 1e9, np.inf), WIRE_MODEL).allowable_load()
    assert abs(after.load - before.load) < 4 * np.hypot(before.load_mc_error, after.load_mc_error)


def test_one_very_late_fracture_does_not_fix_its_mode(wire_lives):
    posterior = fit(with_specimen(stopped_at(wire_lives, 1e7), 0.0048, 9e8, 9e8), WIRE_MODEL)
    verdict, findings = judged(posterior)
    assert posterior.probable_modes()["high_cycle"][-1] > 0.99
    assert verdict == "inconclusive"
    assert ("rests-on-prior", "critical") in findings


def test_one_line_through_two_modes_is_a_misfit(wire_lives):
    assert ("misfit", "warning") in judged(fit(wire_lives, "basquin"))[1]


def test_a_mistyped_life_is_an_outlier(wire_lives):
    posterior = fit(
        with_specimen(wire_lives.select(wire_lives.load > 0.0065), 0.01, 15, 15), "basquin"
    )
    assert any(f.code == "outlier" and "specimen 51 " in f.message for f in posterior.findings())
    assert "specimen 51 " in influence_findings(posterior)[0].message


def test_a_failed_sampler_ends_within_its_budget_and_decides_nothing(wire_lives):
    posterior = fit(wire_lives, WIRE_MODEL, sampling=Sampling(draws=20, tune=20, chains=2))
    run = posterior.draws.diagnostics
    assert (run.retried, run.sampling.draws) == (True, 80)
    assert run.evaluations <= run.budget
    for load in ("0.3%", "0.8%"):
        verdict, findings = judged(posterior, load)
        assert verdict == "inconclusive"
        assert ("sampler-failed", "critical") in findings


def test_inspection_intervals_give_nearly_the_same_answer(wire_lives, wire_posterior):
    start = np.where(
        wire_lives.fractured, 1.5 ** np.floor(np.log(wire_lives.cycles) / np.log(1.5)), 1e9
    )
    ends = {
        "intact_at": np.where(start < 1e3, 0, start),
        "broken_at": np.where(wire_lives.fractured, 1.5 * start, np.inf),
    }
    posterior = fit(replace(wire_lives, **ends), WIRE_MODEL)
    assert posterior.allowable_load().load == pytest.approx(
        wire_posterior.allowable_load().load, rel=0.02
    )
    early, broke = posterior.probable_modes()["low_cycle"], wire_lives.fractured
    assert np.array_equal(early[broke] > 0.5, wire_lives.cycles[broke] < 1e6)
