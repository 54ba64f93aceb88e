"""What a plan is to show, and the truths that its programmes are tried on."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.device.risk import DeviceRisk
from nitinol.reliability.errors import InputError
from nitinol.reliability.inference.diagnostics import Sampler
from nitinol.reliability.life.assessment import SpecimenAssessment
from nitinol.reliability.life.conditions import CONDITIONS
from nitinol.reliability.life.posterior import LifePosterior
from nitinol.reliability.life.prediction import Prediction
from nitinol.reliability.life.question import Question
from nitinol.reliability.units import format_load
from nitinol.reliability.verdict.judgement import Judgement

Floats = NDArray[np.float64]
FEWEST_TRUTHS = 20
# A constructed truth's risk is this factor past the limit.
_JUST_PAST = 1.01
_LOG_REACH = math.log(1000)


class Truth(NamedTuple):
    """A draw of the posterior, whose strength is divided by ``weakening``.

    One that is ``chosen`` for its side of the limit counts only toward the error on that side.
    """

    draw: int
    weakening: float = 1.0
    chosen: bool = False


@dataclass(frozen=True, eq=False)
class Goal:
    """To show that a coupon at a load, or a device, meets a criterion.

    The ``question`` gives the group and the strains of new specimens, and a coupon's patients.
    """

    posterior: LifePosterior
    criterion: Criterion
    subject: float | DeviceRisk
    question: Question = field(default_factory=Question)
    sampler: Sampler = "auto"

    def __post_init__(self) -> None:
        lives = self.posterior.lives
        for condition in CONDITIONS:
            tested, asked = condition.usual(lives), getattr(self.question, condition.name)
            elsewhere = asked is not None and abs(asked - tested) > condition.resolution
            if elsewhere and self.posterior.kind == "joint" and not condition.varies(lives):
                raise InputError(
                    f"Every test so far had a {condition.words} of "
                    f"{format_load(tested, 'strain')}, and a plan with the joint model cannot "
                    "add another.",
                    f"Run a few specimens at that {condition.words} first, and fit them with "
                    "the rest.",
                )

    def __reduce__(self) -> tuple[Any, ...]:
        """A worker gets copies, which have none of the cached arrays."""
        own = {each.name: getattr(self, each.name) for each in fields(self)}
        own["posterior"] = replace(self.posterior)
        if isinstance(self.subject, DeviceRisk):
            own["subject"] = replace(self.subject, posterior=own["posterior"], _assessed=None)
        return Goal, tuple(own.values())

    @staticmethod
    def of_device(
        device: DeviceRisk, mean_strain: float | None, pre_strain: float | None
    ) -> "Goal":
        """Unless they are given, new coupons have the conditions that stand for the tested ones."""
        usual, nominal = (
            device.rules.specimens.question,
            device.rules.link.coupon_conditions.nominal,
        )
        strains = []
        for condition, asked, own in zip(
            CONDITIONS, (mean_strain, pre_strain), nominal, strict=True
        ):
            # The model has such lives at zero, whatever strain the coupon is known to have had.
            unlabelled = own and getattr(device.posterior.lives, condition.name) is None
            if unlabelled and asked is not None and abs(asked - own) > condition.resolution:
                raise InputError(
                    f"The test data have no {condition.words}, so tests at another cannot be "
                    "told from them.",
                    f"Add a column with their {condition.words}, and fit them again.",
                )
            strains.append(getattr(usual, condition.name) if unlabelled or asked is None else asked)
        mean, pre = strains
        return Goal(device.posterior, device.criterion, device, Question(device.group, mean, pre))

    @property
    def simulated(self) -> bool:
        return (self.subject if isinstance(self.subject, DeviceRisk) else self.posterior).simulated

    def judge(self, posterior: LifePosterior) -> Judgement:
        """As any other route would, on this posterior."""
        if isinstance(device := self.subject, DeviceRisk):
            if posterior is not device.posterior:
                device = replace(device, posterior=posterior, _assessed=None)
            return device.rules.judge(self.criterion)
        return SpecimenAssessment(posterior, self.question).judge(
            device, self.criterion, next_steps=False
        )

    @cached_property
    def judgement(self) -> Judgement:
        """Before any further test."""
        return self.judge(self.posterior)

    def nature(self, draw: int) -> Prediction:
        """One draw of the present posterior, under the conditions of the new specimens."""
        return self.posterior.predict(self.question, np.array([draw]))

    def true_risk(self, truth: Truth) -> float:
        return math.exp(self._log_risk(truth.draw)(truth.weakening))

    def log_risks(self, posterior: LifePosterior) -> Floats:
        """ln F in each draw. A device's draws allow for its bench tests."""
        if isinstance(device := self.subject, DeviceRisk):
            assert posterior is device.posterior
            return device.rules.link.log_probability(self.criterion.cycles)[:, 0]
        prediction = posterior.predict(self.question)
        return prediction.log_probability(device, self.criterion.cycles)[:, 0]

    def truths(self, count: int, seed: int) -> list[Truth]:
        """So many draws at random, and then as many more as give each side half that number."""
        rng, logs = np.random.default_rng([seed, 0]), self.log_risks(self.posterior)
        draws = np.arange(len(logs))
        if isinstance(self.subject, DeviceRisk):
            draws = self.subject.rules.link.population.draws
        rows = np.resize(rng.permutation(len(draws)), count)
        truths = [Truth(draw) for draw in draws[rows].tolist()]
        excess = logs - math.log(self.criterion.limit)
        for sign, on_side in ((1, excess > 0), (-1, excess <= 0)):
            if (lacking := math.ceil(count / 2) - int(on_side[rows].sum())) <= 0:
                continue
            own = draws[on_side].tolist()
            nearest = dict.fromkeys(draws[~on_side][np.abs(excess[~on_side]).argsort()].tolist())
            pool = own + list(nearest)[: max(FEWEST_TRUTHS - len(set(own)), 0)]
            picked = np.resize(rng.permutation(pool), lacking).tolist()
            factors = {d: self._weakening(d, sign) if d in nearest else 1.0 for d in set(picked)}
            truths += [Truth(draw, factor, True) for draw in picked if (factor := factors[draw])]
        return truths

    def _weakening(self, draw: int, sign: int) -> float | None:
        """The factor that puts the draw's risk just above the limit (+1) or just below it (−1)."""
        from scipy.optimize import brentq

        log_risk, target = self._log_risk(draw), math.log(self.criterion.limit * _JUST_PAST**sign)

        def excess(log_factor: float) -> float:
            return log_risk(math.exp(log_factor)) - target

        if sign * excess(sign * _LOG_REACH) < 0:
            return None
        return math.exp(brentq(excess, -sign * _LOG_REACH, sign * _LOG_REACH, xtol=1e-6))

    def _log_risk(self, draw: int) -> Callable[[float], float]:
        """In one draw, as a function of its weakening."""
        subject, cycles = self.subject, self.criterion.cycles
        if isinstance(subject, DeviceRisk):
            link = subject.rules.before.on_draws(np.array([draw]))
            return lambda factor: link.log_probability(cycles, factor).item()
        nature = self.nature(draw)
        return lambda factor: nature.log_probability(factor * subject, cycles).item()
