"""A life model fitted to lives, and the questions that it answers."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nitinol.priors import Prior, PriorSet
from nitinol.reliability.criterion import TEN_YEARS, Criterion
from nitinol.reliability.data.lives import Lives
from nitinol.reliability.errors import InputError, stated_reasons
from nitinol.reliability.findings import Finding, gravest_first
from nitinol.reliability.inference.diagnostics import Sampling
from nitinol.reliability.inference.draws import Screening
from nitinol.reliability.inference.loo import LeaveOneOut
from nitinol.reliability.inference.posterior import Posterior
from nitinol.reliability.inference.problem import Problem
from nitinol.reliability.inference.storage import Stored
from nitinol.reliability.inference.summaries import Probability, log_quantile
from nitinol.reliability.life.laws import LifeModel, life_model
from nitinol.reliability.life.likelihood import constants, life_problem, varies_mean_strain
from nitinol.reliability.life.prediction import LOAD_RANGE, Prediction
from nitinol.reliability.life.prior_choice import choose_priors
from nitinol.reliability.life.screening import screen
from nitinol.reliability.life.simulation import run_tests
from nitinol.reliability.life.specimens import Specimens
from nitinol.reliability.units import parse_load

Group = Mapping[str, str] | None


@dataclass(frozen=True)
class Risk(Probability):
    """The probability of fracture at a load, with each mode's share of its mean."""

    load: float
    cycles: float
    credibility: float
    mode_shares: dict[str, float]


@dataclass(frozen=True)
class Allowable:
    """The largest load that meets a criterion; None if no load does."""

    load: float | None
    cycles: float
    reliability: float
    credibility: float
    load_mc_error: float

    @staticmethod
    def of(log_strengths: NDArray[np.float64], criterion: Criterion) -> "Allowable":
        """From the log load at which each draw's risk reaches the criterion's limit."""
        load, error = log_quantile(log_strengths, 1 - criterion.credibility)
        exists = load > 1.01 * LOAD_RANGE[0]
        return Allowable(load if exists else None, **asdict(criterion), load_mc_error=error)


@dataclass(frozen=True, eq=False)
class Exclusions:
    """Why each named specimen was left out, and the posterior of the ``whole`` data."""

    reasons: Mapping[str, str]
    whole: "LifePosterior"


@dataclass(frozen=True, eq=False)
class LifePosterior(Posterior):
    """Questions concern a new group unless ``group`` names a tested one, as in ``{"lot": "A"}``.

    Loads are fractions or MPa, or text such as ``"0.45%"``.
    """

    kind = "life"
    model: LifeModel
    lives: Lives
    priors: PriorSet
    exclusions: Exclusions | None = field(default=None, kw_only=True)

    def risk(
        self,
        load: float | str,
        cycles: float = TEN_YEARS,
        credibility: float = 0.95,
        *,
        group: Group = None,
        mean_strain: float | None = None,
    ) -> Risk:
        """The probability that a part breaks within so many cycles."""
        amplitude, asked = parse_load(load, self.lives.kind), Criterion(cycles, 0.5, credibility)
        prediction = self.prediction(group, mean_strain)
        logs = prediction.log_probability(amplitude, asked.cycles)[:, 0]
        return Risk(
            **asdict(Probability.of(logs, asked.credibility)),
            load=amplitude,
            cycles=asked.cycles,
            credibility=asked.credibility,
            mode_shares=prediction.mode_shares(amplitude, asked.cycles),
        )

    def allowable_load(
        self,
        criterion: Criterion | None = None,
        *,
        group: Group = None,
        mean_strain: float | None = None,
    ) -> Allowable:
        """The largest load up to which the credible bound on fracture stays within the limit."""
        asked = criterion or Criterion()
        strengths = self.prediction(group, mean_strain).log_strength(asked.cycles, asked.limit)
        return Allowable.of(strengths, asked)

    def allowable_life(
        self,
        load: float | str,
        criterion: Criterion | None = None,
        *,
        group: Group = None,
        mean_strain: float | None = None,
    ) -> float:
        """The cycles, at most 1e15, for which a load meets the reliability and credibility."""
        asked, amplitude = criterion or Criterion(), parse_load(load, self.lives.kind)
        lives = self.prediction(group, mean_strain).log_life(amplitude, asked.limit)
        return log_quantile(lives, 1 - asked.credibility)[0]

    def findings(
        self,
        loads: Iterable[float | str] = (),
        criterion: Criterion | None = None,
        *,
        group: Group = None,
        mean_strain: float | None = None,
    ) -> tuple[Finding, ...]:
        """What to know before relying on the allowable load, or on the risk at these loads."""
        from nitinol.reliability.life.assessment import Assessment

        asked = criterion or Criterion()
        risks = [
            self.risk(load, asked.cycles, asked.credibility, group=group, mean_strain=mean_strain)
            for load in ([loads] if isinstance(loads, str) else loads)
        ]
        return gravest_first(Assessment(self, asked, group, mean_strain).findings(risks, risks))

    def probable_modes(self) -> dict[str, NDArray[np.float64]]:
        """For each mode, the probability that it broke each specimen; NaN for runouts."""
        return dict(zip(self.model.causes, self.specimens.mode_probabilities(), strict=True))

    def simulate(
        self,
        loads: ArrayLike,
        runout: float,
        *,
        seed: int | np.random.Generator,
        group: Group = None,
    ) -> Lives:
        """A simulated programme, with one draw of the posterior as the truth."""
        rng, load = np.random.default_rng(seed), np.asarray(loads, dtype=float)
        plan = Lives(load, np.full(len(load), runout), np.full(len(load), np.inf), self.lives.kind)
        truth = self.prediction(group, draws=rng.integers(len(self.draws), size=1))
        return run_tests(truth.life(np.log(load)), plan, rng)

    def prediction(
        self, group: Group = None, mean_strain: float | None = None, draws: Any = slice(None)
    ) -> Prediction:
        """The draws, or some of them, for one population."""
        values = self.draws.values.pick(draws).in_groups(self.draws.levels_of(group))
        mean = self.default_mean_strain if mean_strain is None else mean_strain
        return Prediction(self.model, values.given(constants(self.model, self.priors.priors)), mean)

    def own_findings(self) -> list[Finding]:
        """What only this kind of posterior has to say of its fit."""
        return []

    def own_answer_findings(self, group: Group, load: float | None, cycles: float) -> list[Finding]:
        """What only it has to say of a population, and of its risk at a load if one is given."""
        return []

    def thinned(self, count: int) -> slice:
        """About this many evenly spread draws, for work that needs no more."""
        return slice(None, None, max(1, len(self.draws) // count))

    def refit(self, sampling: Sampling, **changes: Any) -> "LifePosterior":
        """The same fit with another ``model``, other ``lives`` or other ``priors``."""
        from nitinol.reliability.inference.sampling import sample

        changed = replace(self, **changes, exclusions=None)
        if "model" in changes:
            # Another form has other parameters. Those that it shares keep their priors.
            needed, kept = (
                choose_priors(changed.model, changed.lives, changed.priors),
                changed.priors,
            )
            priors = {name: kept.priors.get(name, p) for name, p in needed.priors.items()}
            changed = replace(changed, priors=PriorSet(kept.name, priors))
        return replace(changed, draws=sample(changed.problem, sampling))

    def screened(self) -> Self:
        """With its early fractures screened for outliers, by a further fit if need be."""
        found = screen(
            self.specimens, lambda lives, sampling: self.refit(sampling, lives=lives).draws
        )
        return replace(self, draws=replace(self.draws, screening=found))

    @cached_property
    def screening(self) -> Screening:
        """As it was saved, or else as far as it can be told without sampling."""
        return self.draws.screening or screen(self.specimens)

    @property
    def default_mean_strain(self) -> float:
        """Zero, unless every test had the same other mean strain."""
        if varies_mean_strain(self.lives) or not len(self.lives):
            return 0.0
        return float(np.median(self.lives.mean_strains))

    @cached_property
    def problem(self) -> Problem:
        """The likelihood, priors and data. ``problem.pymc_model()`` is the model in PyMC."""
        return life_problem(self.model, self.lives, self.priors.priors, self.draws.groups)

    @cached_property
    def specimens(self) -> Specimens:
        """What the posterior says of each tested specimen."""
        return Specimens(self.model, self.lives, self.priors.priors, self.draws)

    @cached_property
    def leave_one_out(self) -> LeaveOneOut:
        """How well each specimen is predicted from the others."""
        return LeaveOneOut.of(self.specimens.log_likelihood())

    def conventional(self) -> dict[str, NDArray[np.float64]]:
        """Draws of the constants as the literature writes them, for the average group."""
        values = self.draws.values.given(constants(self.model, self.priors.priors))
        return {name: draws[:, 0] for name, draws in self.model.conventional(values).items()}

    def stored(self) -> Stored:
        about, arrays = self.lives.stored()
        description = {
            "model": self.model.name,
            "options": self.model.options(),
            "prior_set": asdict(self.priors),
            "lives": about,
        }
        if self.exclusions is None:
            return Stored(self.kind, self.draws, description, arrays)
        description["exclusions"] = dict(self.exclusions.reasons)
        return Stored(self.kind, self.draws, description, arrays, self.exclusions.whole.stored())

    @classmethod
    def restore_exclusions(cls, stored: Stored) -> Exclusions | None:
        if stored.whole is None:
            return None
        return Exclusions(stored.description["exclusions"], cls.restore(stored.whole))

    @classmethod
    def restore(cls, stored: Stored) -> Self:
        about = stored.description
        model = life_model(about["model"], **about["options"])
        return cls(
            stored.draws,
            model,
            *restore_lives_and_priors(stored),
            exclusions=cls.restore_exclusions(stored),
        )


def restore_lives_and_priors(stored: Stored) -> tuple[Lives, PriorSet]:
    """The parts that every stored life posterior has."""
    about = stored.description
    priors = {name: Prior(**prior) for name, prior in about["prior_set"]["priors"].items()}
    return Lives.restore(about["lives"], stored.arrays), PriorSet(
        about["prior_set"]["name"], priors
    )


P = TypeVar("P", bound=LifePosterior)


def excluding(reasons: Mapping[str, str] | None, lives: Lives, fitted: Callable[[Lives], P]) -> P:
    """The screened fit to all but the named specimens. The fit to all is kept beside it."""
    if not reasons:
        return fitted(lives).screened()
    stated = stated_reasons(reasons)
    kept = fitted(lives.without(stated)).screened()
    return replace(kept, exclusions=Exclusions(stated, fitted(lives).screened()))


def fit(
    lives: Lives,
    model: LifeModel | str = "two-mode",
    *,
    priors: str | PriorSet | None = None,
    beliefs: Iterable[str] = (),
    sampling: Sampling | None = None,
    exclude: Mapping[str, str] | None = None,
) -> LifePosterior:
    """Sample the posterior of a life model, with random effects for the lives' groups.

    The shape of the scatter, the transition and the plateau are learned unless they are named.
    ``beliefs`` replace single priors: ``"90 % sure that eps50 lies between 0.5 % and 0.7 %"``.
    ``exclude`` gives the reason for leaving out each specimen that it names.
    """
    from nitinol.reliability.inference.sampling import sample

    law = (life_model(model) if isinstance(model, str) else model).for_fit(lives)
    beliefs = tuple(beliefs)

    def fitted(lives: Lives) -> LifePosterior:
        if not len(lives):
            raise InputError("There are no specimens to fit.")
        chosen = choose_priors(law, lives, priors, beliefs)
        draws = sample(life_problem(law, lives, chosen.priors), sampling)
        return LifePosterior(draws, law, lives, chosen)

    return excluding(exclude, lives, fitted)
