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
    """What a test plan is to show: that a coupon at a load, or a device, meets a criterion.

    Parameters
    ----------
    posterior
        The fit to the tests so far.
    criterion
        The acceptance criterion.
    subject
        A coupon's design amplitude (strain as a fraction, or stress in MPa), or a ``DeviceRisk``.
    question
        The group, mean strain and pre-strain of new specimens, and a coupon's patient scatter.
    sampler
        The sampler for the refits, as in ``Sampling``.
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
        """The goal of showing that a device meets its own criterion.

        Parameters
        ----------
        device
            The device's present assessment.
        mean_strain, pre_strain
            Those of the new coupons, as fractions. None takes the nominal value of the tested ones.

        Returns
        -------
        Goal
            With the device's posterior, criterion and group.
        """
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
        """Assess the subject by the usual acceptance checks, without a search for next steps.

        Parameters
        ----------
        posterior
            The present fit, or one that includes simulated tests.

        Returns
        -------
        Judgement
            The verdict, with its bound and its checks.
        """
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
        """Take one draw of the present posterior as the true behaviour of the material.

        Parameters
        ----------
        draw
            The index of the draw.

        Returns
        -------
        Prediction
            Its distribution of life, under the conditions of the new specimens.
        """
        return self.posterior.predict(self.question, np.array([draw]))

    def true_risk(self, truth: Truth) -> float:
        """The subject's probability of fracture if a simulated truth holds.

        Parameters
        ----------
        truth
            A posterior draw, with a factor by which its strength is divided.

        Returns
        -------
        probability
            Of fracture within the criterion's life.
        """
        return math.exp(self._log_risk(truth.draw)(truth.weakening))

    def log_risks(self, posterior: LifePosterior) -> Floats:
        """The log of the subject's probability of fracture within the criterion's life.

        Parameters
        ----------
        posterior
            The fit. For a device it must be the device's own.

        Returns
        -------
        log_probability
            ln F in each draw. A device's draws allow for its bench tests.
        """
        if isinstance(device := self.subject, DeviceRisk):
            assert posterior is device.posterior
            return device.rules.link.log_probability(self.criterion.cycles)[:, 0]
        prediction = posterior.predict(self.question)
        return prediction.log_probability(device, self.criterion.cycles)[:, 0]

    def truths(self, count: int, seed: int) -> list[Truth]:
        """Choose the true states of the material on which to simulate the programmes.

        Parameters
        ----------
        count
            The number of posterior draws to take at random.
        seed
            The seed of the random numbers.

        Returns
        -------
        truths
            Those draws, and then enough others to put half of ``count`` on each side of the limit.
            Where a side has too few draws, the nearest ones have their strength scaled to reach it.
        """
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
