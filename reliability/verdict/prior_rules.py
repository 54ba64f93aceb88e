"""The rules that keep a pass from resting on the priors."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from nitinol.priors.life.forms import TAIL_PRIORS
from nitinol.reliability.criterion import Criterion
from nitinol.reliability.findings import Finding
from nitinol.reliability.inference.draws import Draws
from nitinol.reliability.inference.summaries import prior_shares
from nitinol.reliability.life.laws.law import MODE_WORDS
from nitinol.reliability.life.prediction import Prediction
from nitinol.reliability.verdict.judgement import Ground

Floats = NDArray[np.float64]
PRIOR_DOMINATES = 0.5
_FEWEST_FRACTURES, _DECIDING_SHARE = 2, 0.25
# The same lives and limits are examined whatever is asked, which keeps the rule monotone.
_LIVES = tuple(factor * 10.0**power for power in range(2, 11) for factor in (1, 4))
_LIMITS = tuple(10.0**-power for power in range(1, 7))
# A posterior this wide, against its prior, keeps half of the prior's variance.
_UNLEARNT = 0.7
_NEVER = 600.0
_RULE, _OTHER_PRIORS = "Rests on the tests", "Holds under other priors"


def dominant_prior(draws: Draws, answer: Floats, above: float = PRIOR_DOMINATES) -> str | None:
    """The weightiest prior, if together they account for more than this share of the variance."""
    shares = prior_shares(draws, answer)
    return (
        draws.title(max(shares, key=shares.__getitem__)) if sum(shares.values()) > above else None
    )


def rests_on_prior(draws: Draws, answer: Floats, subject: str) -> list[Finding]:
    """If the priors account for most of the spread of an answer, given in each draw."""
    if (name := dominant_prior(draws, answer)) is None:
        return []
    message = (
        f"More of the answer for {subject} comes from the priors than from the tests, above all "
        f"from the prior of {name}."
    )
    return [
        Finding("rests-on-prior", "critical", message, "Test nearer to the conditions in question.")
    ]


@dataclass(frozen=True, eq=False)
class Strengths:
    """One population's strength at each life. ``fractures`` are those put down to each mode.

    A late mode that the tests have not seen can only add to the risk, and rule 1 allows no pass
    beyond them. So ``idle_up_to`` their life, it is enough that they fix the early mode's strength.
    """

    draws: Draws
    prediction: Prediction
    fractures: Mapping[str, float]
    idle_up_to: float = 0.0
    _doubts: dict[tuple[float, float], str | None] = field(default_factory=dict, init=False)

    def known_from_tests(self, criterion: Criterion) -> Ground:
        """The tests, and not the priors, must fix the strength at this life or at a longer one."""
        lives = [life for life in _LIVES if life >= min(criterion.cycles, _LIVES[-1])]
        limits = [limit for limit in _LIMITS if 10 * limit > criterion.limit * (1 + 1e-9)]

        def doubt(life: float) -> str | None:
            return next(filter(None, (self._doubt(life, limit) for limit in limits[::-1])), None)

        if any(doubt(life) is None for life in lives):
            return Ground(_RULE, "The tests say more of the strength than the priors do")
        action = "Test nearer to the load and life in question, until specimens break there."
        finding = Finding("rests-on-prior", "critical", doubt(lives[0]) or "", action)
        return Ground(_RULE, "The priors say more of the strength than the tests do", (finding,))

    def _doubt(self, life: float, limit: float) -> str | None:
        if (life, limit) not in self._doubts:
            doubt = self._doubt_in(self.prediction, life, limit)
            if doubt and life < 4 * self.idle_up_to and "high_cycle_life" in self.draws.priors:
                never = self.prediction.values.given({"high_cycle_life": np.array(_NEVER)})
                doubt = (
                    self._doubt_in(replace(self.prediction, values=never), life, limit) and doubt
                )
            self._doubts[life, limit] = doubt
        return self._doubts[life, limit]

    def _doubt_in(self, prediction: Prediction, life: float, limit: float) -> str | None:
        strengths = prediction.log_strength(life, limit, tolerance=2e-3)
        load = math.exp(np.quantile(strengths, 0.05))
        return self._prior(strengths) or self._unseen_mode(prediction, load, life)

    def _prior(self, strengths: Floats) -> str | None:
        # Runouts only cut a prior short: that narrows it, but what is left is still its shape.
        name = dominant_prior(self.draws, strengths, PRIOR_DOMINATES * any(self.fractures.values()))
        return name and (
            "More of the allowable load comes from the priors than from the tests, above all from "
            f"the prior of {name}."
        )

    def _unseen_mode(self, prediction: Prediction, load: float, life: float) -> str | None:
        # Modelled defects only add to the risk, so they need not have been seen.
        own = self.prediction.model.mode_names
        unseen = [mode for mode in own if self.fractures[mode] < _FEWEST_FRACTURES] * (len(own) > 1)
        shares = prediction.mode_shares(load, life) if unseen else {}
        mode = next((mode for mode in unseen if shares[mode] > _DECIDING_SHARE), None)
        return mode and (
            f"About {self.fractures[mode]:.0f} of the fractures can be put down to the "
            f"{MODE_WORDS.get(mode, mode)} mode, which may decide the answer. Its life, slope and "
            "scatter therefore rest on their priors."
        )


@dataclass(frozen=True, eq=False)
class UnlearntPriors:
    """The priors that the tests left mostly as they were, but for those of an ``idle`` mode."""

    draws: Draws
    idle: tuple[str, ...] = ()

    def can_move(
        self, log_risks: Floats, criterion: Criterion, rows: NDArray[np.intp] | None = None
    ) -> list[Ground]:
        """A bound within the limit must stay so if any of them moves by a standard deviation.

        ``rows`` are the draws that the risks belong to, if not all.
        """
        if np.quantile(log_risks, criterion.credibility) > math.log(criterion.limit):
            return []
        exceeds, allowed = log_risks > math.log(criterion.limit), 1 - criterion.credibility
        if names := self._that_bar(exceeds, allowed, rows, errors=0):
            message = (
                f"The tests say little of {', '.join(names)}. With such a prior moved by one "
                "standard deviation, the bound is above the limit."
            )
            found = Finding("pass-needs-priors", "critical", message, "Add margin, or test more.")
            return [Ground(_OTHER_PRIORS, f"Not if the prior of {names[0]} moves", (found,))]
        if names := self._that_bar(exceeds, allowed, rows, errors=2):
            message = (
                f"With another seed, moving the prior of {', '.join(names)} might bar the pass."
            )
            found = Finding("close-call", "warning", message, "Ask for more draws, or add margin.")
            return [Ground(_OTHER_PRIORS, "Only within Monte Carlo error", (found,))]
        return []

    def _that_bar(
        self, exceeds: NDArray[np.bool_], allowed: float, rows: NDArray[np.intp] | None, errors: int
    ) -> list[str]:
        """The priors that do, with every estimate raised by so many Monte Carlo ``errors``."""
        effective, names = max(self.draws.diagnostics.ess_bulk, 1.0), []
        repeats = max(len(exceeds) / effective, 1.0)
        for name, score in self._scores.items():
            if score.std() * (1 + errors / math.sqrt(2 * effective)) <= _UNLEARNT:
                continue
            for side in (-1, 1):
                weights = np.exp(side * score[slice(None) if rows is None else rows])
                share = np.average(exceeds, weights=weights)
                error = math.sqrt(repeats) * np.linalg.norm(weights * (exceeds - share))
                if share + errors * error / weights.sum() > allowed:
                    names.append(self.draws.title(name))
        return list(dict.fromkeys(names))

    @cached_property
    def _scores(self) -> dict[str, Floats]:
        return {
            name: (self.draws.values.sampled[name][:, 0] - prior.location) / prior.width
            for name, prior in self.draws.priors.items()
            if prior.family != "half-normal"
            and name not in TAIL_PRIORS
            and not name.startswith(self.idle)
        }
