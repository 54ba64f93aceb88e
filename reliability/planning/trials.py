"""One simulated run of a programme, and what many of them say of it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.device.risk import DeviceRisk
from nitinol.reliability.errors import InputError
from nitinol.reliability.inference.caution import cautious
from nitinol.reliability.inference.diagnostics import Sampler, Sampling
from nitinol.reliability.inference.draws import Group
from nitinol.reliability.life.assessment import SpecimenAssessment
from nitinol.reliability.life.conditions import CONDITIONS
from nitinol.reliability.life.population import Population
from nitinol.reliability.life.posterior import LifePosterior
from nitinol.reliability.life.prediction import Prediction
from nitinol.reliability.life.screening import screen
from nitinol.reliability.life.simulation import run_tests
from nitinol.reliability.planning.programme import Programme, pooled
from nitinol.reliability.planning.reweighting import Groups, reweighted
from nitinol.reliability.units import format_load
from nitinol.reliability.verdict.judgement import Judgement

Floats = NDArray[np.float64]
# Enough for the convergence checks, and no more: the mean over trials averages out the rest.
REFIT = Sampling(draws=500, tune=300)
_JOINT_ACCEPTS = (0.96, 0.999)


@dataclass(frozen=True, eq=False)
class Goal:
    """To show that a coupon at a load, or a device, meets a criterion."""

    posterior: LifePosterior
    criterion: Criterion
    subject: float | DeviceRisk
    group: Group = None
    mean_strain: float | None = None
    sampler: Sampler = "auto"
    pre_strain: float | None = None
    patient_scatter: float = 0.0

    def __post_init__(self) -> None:
        lives = self.posterior.lives
        for condition in CONDITIONS:
            tested, asked = condition.usual(lives), getattr(self, condition.name)
            elsewhere = asked is not None and abs(asked - tested) > condition.resolution
            if elsewhere and not condition.varies(lives):
                raise InputError(
                    f"Every test so far had a {condition.words} of "
                    f"{format_load(tested, 'strain')}, "
                    "so they cannot foretell tests at another.",
                    f"Run a few specimens at that {condition.words} first, and fit them with "
                    "the rest.",
                )

    def rules(self, posterior: LifePosterior) -> SpecimenAssessment:
        """For a specimen under the design's conditions, which are those of the new tests too."""
        further: dict[str, Any] = {
            "pre_strain": self.pre_strain,
            "patient_scatter": self.patient_scatter,
        }
        return SpecimenAssessment(posterior, self.group, self.mean_strain, **further)

    def nature(self, truth: int) -> Prediction:
        """One draw of the present posterior, under those conditions."""
        further: dict[str, Any] = {
            "pre_strain": self.pre_strain,
            "patient_scatter": self.patient_scatter,
        }
        return self.posterior.prediction(self.group, self.mean_strain, np.array([truth]), **further)

    def __reduce__(self) -> tuple[Any, ...]:
        """A worker gets copies, which have none of the cached arrays."""
        own = {each.name: getattr(self, each.name) for each in fields(self)}
        own["posterior"] = replace(self.posterior)
        if isinstance(self.subject, DeviceRisk):
            own["subject"] = replace(self.subject, posterior=own["posterior"], _assessed=None)
        return Goal, tuple(own.values())

    def true_risk(self, truth: int) -> float:
        """In one draw of the present posterior."""
        draws, cycles = np.array([truth]), self.criterion.cycles
        if isinstance(self.subject, DeviceRisk):
            logs = self.subject.rules.link.on_draws(draws).log_probability(cycles)
        else:
            logs = self.nature(truth).log_probability(self.subject, cycles)
        return math.exp(logs.item())

    def log_risks(self, posterior: LifePosterior) -> Floats:
        """ln F in a sample of the posterior."""
        if isinstance(self.subject, DeviceRisk):
            return self.subject.rules.link.log_probability(self.criterion.cycles)[:, 0]
        prediction = self.rules(posterior).prediction
        return prediction.log_probability(self.subject, self.criterion.cycles)[:, 0]

    def truths(self, count: int, seed: int) -> NDArray[np.intp]:
        """Draws to stand for the truth. Every candidate faces the same ones."""
        draws = np.arange(len(self.posterior.draws))
        if isinstance(self.subject, DeviceRisk):
            draws = self.subject.rules.link.population.draws
        return np.resize(np.random.default_rng([seed, 0]).permutation(draws), count)


@dataclass(frozen=True)
class Trial:
    """``sound`` is false if the verdict would be "inconclusive"."""

    upper: float
    median: float
    true_risk: float
    sound: bool
    machine_days: float
    fractures: int


def run_trial(goal: Goal, programme: Programme, truth: int, seed: Sequence[int]) -> Trial:
    """Simulate the programme with one draw as the truth, add it to the tests, and fit again."""
    posterior, rng = goal.posterior, np.random.default_rng(seed)
    # The new lot that is tested is not the new lot that the criterion is about.
    nature = Population(posterior, goal.group).another_lot(goal.nature(truth), rng)
    load = programme.loads
    plan = Lives(load, np.full(len(load), programme.runout), np.full(len(load), np.inf))
    new = run_tests(nature.life(np.log(load)), plan, rng)
    labels = _labels(goal)
    lives = pooled(posterior.lives, new, labels, nature)
    groups = {
        n: tuple(dict.fromkeys([*known, labels[n]])) for n, known in posterior.draws.groups.items()
    }
    sampling = replace(REFIT, seed=int(rng.integers(2**62)), sampler=goal.sampler)
    judged = verdict_on(goal, _updated(posterior, lives, groups, sampling, rng))
    return Trial(
        judged.risk.upper,
        judged.risk.median,
        goal.true_risk(truth),
        judged.verdict != "inconclusive",
        programme.machine_days(float(new.cycles.sum())),
        int(new.fractured.sum()),
    )


def _updated(
    posterior: LifePosterior,
    lives: Lives,
    groups: Groups,
    sampling: Sampling,
    rng: np.random.Generator,
) -> LifePosterior:
    """Only the joint model's refits cost enough to try cheaper ways first."""
    widened = replace(posterior, draws=replace(posterior.draws, groups=groups))
    if posterior.kind != "joint":
        return widened.refit(sampling, lives=lives).screened()
    weighted = reweighted(posterior, lives, groups, rng)
    updated = weighted or _joint_refit(widened, lives, sampling)
    screening = screen(
        updated.specimens,
        lambda others, _: _joint_refit(widened, others, sampling).draws,
        resampled=weighted is not None,
    )
    return replace(updated, draws=replace(updated.draws, screening=screening))


def _joint_refit(posterior: LifePosterior, lives: Lives, sampling: Sampling) -> LifePosterior:
    """A fit that passes its checks is not run again for the sake of a stray divergence."""
    from nitinol.reliability.inference.sampling import sample

    other = replace(posterior, lives=lives, exclusions=None)
    for accept in _JOINT_ACCEPTS:
        draws = sample(other.problem, cautious(sampling, accept, chain_factor=2), retry=False)
        if not draws.diagnostics.failed:
            return replace(other, draws=draws)
    return posterior.refit(sampling, lives=lives)


def verdict_on(goal: Goal, posterior: LifePosterior) -> Judgement:
    """The goal as any other route would judge it, on this posterior."""
    if isinstance(goal.subject, DeviceRisk):
        device = replace(goal.subject, posterior=posterior, _assessed=None)
        return device.rules.judge(goal.criterion)
    return goal.rules(posterior).judge(goal.subject, goal.criterion, next_steps=False)


def _labels(goal: Goal) -> dict[str, str]:
    """The new specimens' group in each column: the one asked about, or else a further one."""
    draws = goal.posterior.draws
    return {
        name: (*known, "planned" + "+" * max(map(len, known), default=0))[int(level[0])]
        for (name, known), level in zip(
            draws.groups.items(), draws.levels_of(goal.group), strict=True
        )
    }


@dataclass(frozen=True)
class Prospect:
    """What a programme is expected to give.

    ``width`` is the upper bound over the median, as a geometric mean. ``false_pass`` is the chance
    of a demonstration although the truth is above the limit.
    """

    probability: float
    probability_mc_error: float
    false_pass: float
    inconclusive: float
    upper: float
    width: float
    machine_days: float
    fractures: float

    @staticmethod
    def of(trials: Sequence[Trial], criterion: Criterion) -> "Prospect":
        shown = [t for t in trials if t.sound and t.upper <= criterion.limit]
        # Adding two of each outcome keeps the error above zero when all trials agree.
        smoothed = (len(shown) + 2) / (len(trials) + 4)
        ratios = [max(t.upper, 1e-300) / max(t.median, 1e-300) for t in trials]
        return Prospect(
            len(shown) / len(trials),
            math.sqrt(smoothed * (1 - smoothed) / (len(trials) + 4)),
            sum(t.true_risk > criterion.limit for t in shown) / len(trials),
            sum(not t.sound for t in trials) / len(trials),
            float(np.median([t.upper for t in trials])),
            float(np.exp(np.mean(np.log(ratios)))),
            float(np.mean([t.machine_days for t in trials])),
            float(np.mean([t.fractures for t in trials])),
        )
