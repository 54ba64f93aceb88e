"""Reweighted alternatives against real refits."""

from dataclasses import replace

import numpy as np
import pytest

from nitinol.reliability import Criterion, Sampling, fit
from nitinol.reliability.life import alternatives, sensitivity
from nitinol.reliability.life.shifts import reversal_findings
from nitinol.studies.sections.life.sensitivity import prior_chance
from nitinol.studies.sections.life.settings import Questions
from nitinol.studies.sections.life.summary import life_result
from nitinol.studies.study.context import Context
from nitinol.studies.study.file import Study
from nitinol.studies.validation.life_cases import WIRE_MODEL

pytestmark = pytest.mark.samples


@pytest.fixture(scope="module")
def answers(wire_lives):
    # With named forms the answer is precise enough for one specimen to move it visibly.
    posterior = fit(wire_lives, WIRE_MODEL.classical(), sampling=Sampling(draws=2000))
    return life_result(posterior, Criterion(), Questions(design_load="0.425%"))


@pytest.fixture
def context():
    return Context(Study.of({"life": {"file": "unused"}}))


def agrees(shift, refitted):
    allowable = refitted.allowable_load()
    return abs(shift.allowable - allowable.load) < 6 * allowable.load_mc_error


def test_a_moved_prior_gives_what_a_refit_gives_and_can_reverse_the_verdict(answers, context):
    main = answers.posterior
    shifts = sensitivity.shifts(
        answers.estimates, answers.design, list(alternatives.other_priors(main, context))
    )
    assert len(shifts) == 2 * len(main.priors.priors)
    (wider,) = (s for s in shifts if (s.subject, s.change) == ("transition_width", "higher"))
    moved = replace(main.priors.priors["transition_width"], centre=0.04 * np.exp(0.7))
    priors = replace(main.priors, priors=main.priors.priors | {"transition_width": moved})
    assert agrees(wider, main.refit(Sampling(seed=1), priors=priors))
    assert not agrees(wider, main)
    (finding,) = reversal_findings(shifts, "the specimen")
    assert (answers.verdict, finding.code) == ("met", "verdict-sensitive")
    assert "transition width higher" in finding.message


def test_a_specimen_left_out_gives_what_a_refit_gives(answers, context):
    main = answers.posterior
    left_out = alternatives.without_specimens(main, answers.estimates.log_strengths, context)
    shift = sensitivity.shifts(answers.estimates, answers.design, left_out)[0]
    others = main.lives.select(np.arange(1, 116) != int(shift.subject.split()[1]))
    assert agrees(shift, main.refit(Sampling(seed=1), lives=others))
    assert not agrees(shift, main)


def test_the_prior_chance_of_meeting_matches_a_fit_to_no_information(answers):
    main = answers.posterior
    harmless = replace(main.lives.select([-1]), load=[1e-6], intact_at=[1.0])
    risks = main.refit(Sampling(), lives=harmless).prediction().log_probability(0.00425, 4e8)
    assert prior_chance(answers) == pytest.approx(np.mean(risks < np.log(0.01)), abs=0.04)
