"""A life model fitted to lives, and the numbers that it gives."""

import math
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any, Self, TypeVar, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nitinol.priors import Prior, PriorSet
from nitinol.priors.untested import SINGLE_EFFECT
from nitinol.reliability.criterion import TEN_YEARS, Criterion
from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.errors import InputError, stated_reasons
from nitinol.reliability.findings import Finding
from nitinol.reliability.inference.diagnostics import Sampling
from nitinol.reliability.inference.draws import Group, Screening
from nitinol.reliability.inference.loo import LeaveOneOut
from nitinol.reliability.inference.posterior import Posterior
from nitinol.reliability.inference.problem import Problem
from nitinol.reliability.inference.storage import Stored
from nitinol.reliability.life.assumptions import Assumption
from nitinol.reliability.life.conditions import CONDITIONS, MEAN_STRAIN
from nitinol.reliability.life.laws import LAWS, LifeModel, life_model
from nitinol.reliability.life.likelihood import EARLIER, constants, life_problem
from nitinol.reliability.life.prediction import Prediction
from nitinol.reliability.life.prior_choice import choose_priors
from nitinol.reliability.life.quantities import Allowable, Risk, allowable_life
from nitinol.reliability.life.question import Question, QuestionKeywords, Strain, takes_question
from nitinol.reliability.life.screening import screen
from nitinol.reliability.life.simulation import run_tests
from nitinol.reliability.life.specimens import Specimens
from nitinol.reliability.life.untested import TestedConditions
from nitinol.reliability.units import (
    parse_load,
    parse_loads,
    parse_scatter,
    parse_strain,
)


@dataclass(frozen=True, eq=False)
class Exclusions:
    """Why each named specimen was left out, and the posterior of the ``whole`` data."""

    reasons: Mapping[str, str]
    whole: "LifeFit"


@dataclass(frozen=True, eq=False, repr=False)
class LifeFit(Posterior):
    """Questions concern a new group unless ``group`` names a tested one, as in ``{"lot": "A"}``.

    Loads are fractions or MPa, or text such as ``"0.45%"``. A fit that borrows from ``earlier``
    tests keeps the fit without them as ``alone``.
    """

    kind = "life"
    model: LifeModel
    lives: Lives
    priors: PriorSet
    exclusions: Exclusions | None = field(default=None, kw_only=True)
    earlier: Lives | None = field(default=None, kw_only=True)
    alone: "LifeFit | None" = field(default=None, kw_only=True)
    assumptions: tuple[Assumption, ...] = field(default=(), kw_only=True)

    def assuming(self, *assumptions: Assumption) -> Self:
        """The same fit, answering under these assumptions and no others.

        Parameters
        ----------
        *assumptions
            Each an ``Assumption``. They are not saved with the posterior.

        Returns
        -------
        posterior
            A posterior with the same draws. This one is unchanged.
        """
        if assumptions == self.assumptions:
            return self
        alone = self.alone and self.alone.assuming(*assumptions)
        return replace(self, assumptions=assumptions, alone=alone)

    @takes_question
    def risk(
        self,
        load: float | str,
        cycles: float = TEN_YEARS,
        credibility: float = 0.95,
        **asked: Unpack[QuestionKeywords],
    ) -> Risk:
        """The probability that a specimen fractures within a given life.

        Parameters
        ----------
        load
            The amplitude: strain as a fraction, stress in MPa, or text such as ``"0.45%"``.
        cycles
            The life, in cycles.
        credibility
            The level of the one-sided bounds, as a fraction.

        Returns
        -------
        Risk
            The probability's ``mean`` and ``median``, its ``lower`` and ``upper`` bounds, and each
            fracture mode's share of the mean.
        """
        amplitude, at = parse_load(load, self.lives.kind), Criterion(cycles, 0.5, credibility)
        return Risk.at(self.predict(Question(**asked)), amplitude, at, self.lives.kind)

    @takes_question
    def allowable_load(
        self,
        criterion: Criterion | None = None,
        **asked: Unpack[QuestionKeywords],
    ) -> Allowable:
        """The largest load up to which the upper bound on fracture stays within the limit.

        Parameters
        ----------
        criterion
            The acceptance criterion. By default, R99/C95 at 4e8 cycles.

        Returns
        -------
        Allowable
            Its ``load`` is the amplitude: strain as a fraction, or stress in MPa. That is None if
            no load meets the criterion, or if the fit sets no upper limit.
        """
        criterion = criterion or Criterion()
        strengths = self.predict(Question(**asked)).log_strength(criterion.cycles, criterion.limit)
        return Allowable.of(strengths, criterion, self.lives.kind)

    @takes_question
    def allowable_life(
        self,
        load: float | str,
        criterion: Criterion | None = None,
        **asked: Unpack[QuestionKeywords],
    ) -> float:
        """The longest life at which a load meets the required reliability and credibility.

        Parameters
        ----------
        load
            The amplitude: strain as a fraction, stress in MPa, or text such as ``"0.45%"``.
        criterion
            Gives the reliability and credibility, by default R99/C95. Its life is not used.

        Returns
        -------
        cycles
            At most 1e15.
        """
        amplitude = parse_load(load, self.lives.kind)
        return allowable_life(self.predict(Question(**asked)), amplitude, criterion or Criterion())

    def probable_modes(self) -> dict[str, NDArray[np.float64]]:
        """For each mode, the probability that it caused each fracture; NaN for runouts."""
        return dict(zip(self.model.causes, self.specimens.mode_probabilities(), strict=True))

    def simulate(
        self,
        loads: ArrayLike,
        runout: float,
        *,
        seed: int | np.random.Generator,
        group: Group = None,
    ) -> Lives:
        """Simulate a test programme, taking one random draw of the posterior as the truth.

        Parameters
        ----------
        loads
            One amplitude for each specimen, written as in ``risk``.
        runout
            The number of cycles at which a test is stopped.
        seed
            The seed of the random numbers, or a NumPy generator.
        group
            A tested group for each grouping column, as in ``{"lot": "A"}``. By default, a new one.

        Returns
        -------
        Lives
            The fractures and runouts, marked as simulated.
        """
        rng, load = np.random.default_rng(seed), parse_loads(loads, self.lives.kind)
        plan = Lives(load, np.full(len(load), runout), np.full(len(load), np.inf), self.lives.kind)
        truth = self.prediction(group, draws=rng.integers(len(self.draws), size=1))
        return run_tests(truth.life(np.log(load)), plan, rng)

    def prediction(
        self,
        group: Group = None,
        mean_strain: Strain = None,
        draws: Any = slice(None),
        *,
        pre_strain: Strain = None,
        patient_scatter: float | str = 0.0,
    ) -> Prediction:
        """The distribution of life for one population, in each posterior draw.

        Parameters
        ----------
        group, mean_strain, pre_strain, patient_scatter
            As in ``risk``.
        draws
            The posterior draws to use, as a slice or as indices. By default, all.

        Returns
        -------
        Prediction
            It gives probabilities of fracture, strengths and lives, with a first axis of draws.
        """
        return self.predict(Question(group, mean_strain, pre_strain, patient_scatter), draws)

    def predict(self, question: Question, draws: Any = slice(None)) -> Prediction:
        """The same as ``prediction``, with the population given as one value.

        Parameters
        ----------
        question
            The group, mean strain, pre-strain and patient scatter.
        draws
            The posterior draws to use, as a slice or as indices. By default, all.

        Returns
        -------
        Prediction
            The distribution of life in each of those draws.
        """
        values = self.draws.values.pick(draws).in_groups(self.draws.levels_of(question.group))
        strains = []
        for condition in CONDITIONS:
            strain = getattr(question, condition.name)
            if isinstance(strain, str):
                strain = parse_strain(strain, condition.words)
            strains.append(condition.usual(self.lives) if strain is None else strain)
        mean, pre = strains
        scatter = parse_scatter(question.patient_scatter, "patient scatter")
        return Prediction(
            self.model,
            values.given(self.constants(question.group)),
            mean,
            pre,
            scatter,
            self.tested,
            self.lives.strain_error,
            np.arange(len(self.draws))[draws],
        )

    @cached_property
    def tested(self) -> TestedConditions:
        """The mean strains and pre-strains of the tests. Earlier tests shape the curves alone."""
        tested = TestedConditions.of(self.lives, self.earlier)
        low, high = tested.ends
        # A material that the tests show to be more sensitive is taken to be so beyond them too.
        fit, seen = Prediction(self.model, self.draws.values.pick(self.thinned(200))), []
        for axis in np.eye(2):
            curve = np.atleast_2d(fit.curve(axis * np.linspace(low, high, 20), late=True))
            seen.append(np.ptp(curve.mean(axis=0)) / math.sqrt(2))
        return replace(
            tested, effects=np.maximum(seen, SINGLE_EFFECT), assumptions=self.assumptions
        )

    def constants(self, group: Group = None) -> dict[str, Any]:
        """The fixed numbers that the model's formulas read.

        Parameters
        ----------
        group
            The population. Only the joint model's constants depend on it.

        Returns
        -------
        constants
            The numbers by name.
        """
        return constants(self.model, self.priors.priors)

    def own_findings(self) -> list[Finding]:
        """The findings on the fit from checks that only this kind of posterior has."""
        return []

    def own_answer_findings(self, group: Group, load: float | None, cycles: float) -> list[Finding]:
        """Run the checks of an answer that only this kind of posterior has.

        Parameters
        ----------
        group, load, cycles
            The population, the load amplitude (or None) and the life that were asked about.

        Returns
        -------
        findings
            Empty for a life model. The joint model has such checks.
        """
        return []

    def thinned(self, count: int) -> slice:
        """Choose evenly spaced draws, for work that does not need them all.

        Parameters
        ----------
        count
            About how many are wanted.

        Returns
        -------
        slice
            To pass as ``draws``.
        """
        return slice(None, None, max(1, len(self.draws) // count))

    def refit(self, sampling: Sampling, **changes: Any) -> Self:
        """Fit again with some of the inputs changed.

        Parameters
        ----------
        sampling
            The sampler's settings.
        **changes
            Another ``model``, or other ``lives``, ``earlier`` tests or ``priors``.

        Returns
        -------
        posterior
            The new fit, without ``exclusions`` or ``alone``.
        """
        from nitinol.reliability.inference.sampling import sample

        changed = replace(self, **changes, exclusions=None, alone=None)
        if changes.keys() & {"model", "earlier"}:
            # Another form has other parameters. Those that it shares keep their priors.
            kept = changed.priors
            needed = choose_priors(changed.model, changed.lives, kept, (), changed.earlier)
            priors = {name: kept.priors.get(name, p) for name, p in needed.priors.items()}
            changed = replace(changed, priors=PriorSet(kept.name, priors))
        return replace(changed, draws=sample(changed.problem, sampling))

    def screened(self) -> Self:
        """A copy whose early fractures are screened for outliers, by a further fit if needed."""
        found = screen(
            self.specimens, lambda lives, sampling: self.refit(sampling, lives=lives).draws
        )
        return replace(self, draws=replace(self.draws, screening=found))

    @cached_property
    def screening(self) -> Screening:
        """The outlier screening that was saved, or else one that needs no further sampling."""
        return self.draws.screening or screen(self.specimens)

    @property
    def default_mean_strain(self) -> float:
        """The mean strain that answers assume: zero, unless every test had the same other one."""
        return MEAN_STRAIN.usual(self.lives)

    @cached_property
    def problem(self) -> Problem:
        """The likelihood, priors and data. ``problem.pymc_model()`` is the model in PyMC."""
        priors, groups = self.priors.priors, self.draws.groups
        return life_problem(self.model, self.lives, priors, groups, self.earlier)

    @cached_property
    def specimens(self) -> Specimens:
        """What the posterior says of each tested specimen."""
        return Specimens(self.model, self.lives, self.priors.priors, self.draws)

    @cached_property
    def leave_one_out(self) -> LeaveOneOut:
        """How well each specimen is predicted from the others."""
        return LeaveOneOut.of(self.specimens.log_likelihood())

    def log_likelihood(self) -> NDArray[np.float64]:
        return self.specimens.every_log_likelihood

    def describe(self) -> str:
        count, broke = len(self.lives), int(self.lives.fractured.sum())
        return f"{self.model.label} model, {count} specimens, {broke} fractures" + (
            f", and {len(self.earlier)} earlier tests" if self.earlier else ""
        )

    @property
    def simulated(self) -> bool:
        return self.lives.simulated

    def conventional(self) -> dict[str, NDArray[np.float64]]:
        """Draws of the constants as the literature writes them, for the average group."""
        values = self.draws.values.given(constants(self.model, self.priors.priors))
        return {name: draws[:, 0] for name, draws in self.model.conventional(values).items()}

    def stored(self) -> Stored:
        about, arrays = self.lives.stored()
        description: dict[str, Any] = {
            "model": self.model.name,
            "options": self.model.options(),
            "prior_set": asdict(self.priors),
            "lives": about,
        }
        if self.kind == "life" and type(self.model) not in LAWS.values():
            if self.model.name in LAWS:
                problem = (
                    f"This law has the name of the built-in '{self.model.name}', and would open "
                    "as that."
                )
                raise InputError(problem, "Give its class a name of its own.")
            description["law_check"] = self._law_check()
        if self.earlier is not None:
            description["earlier"], theirs = self.earlier.stored()
            arrays |= {EARLIER + name: column for name, column in theirs.items()}
        if self.exclusions:
            description["exclusions"] = dict(self.exclusions.reasons)
        whole = self.exclusions.whole.stored() if self.exclusions else None
        alone = self.alone.stored() if self.alone else None
        return Stored(self.kind, self.draws, description, arrays, whole, alone)

    @classmethod
    def restore_exclusions(cls, stored: Stored) -> Exclusions | None:
        """Rebuild the record of excluded specimens from a saved posterior.

        Parameters
        ----------
        stored
            The contents of a saved posterior, as ``stored`` gives them.

        Returns
        -------
        Exclusions
            The reasons, and the fit to all specimens. None if no specimen was excluded.
        """
        if stored.whole is None:
            return None
        return Exclusions(stored.description["exclusions"], cls.restore(stored.whole))

    @classmethod
    def restore(cls, stored: Stored) -> Self:
        """Rebuild a saved posterior. To read one from a file, use ``load``.

        Parameters
        ----------
        stored
            The contents of a saved posterior, as ``stored`` gives them.

        Returns
        -------
        posterior
            The fit as it was saved.
        """
        about = stored.description
        model = life_model(about["model"], **about["options"])
        theirs = {
            n.removeprefix(EARLIER): a for n, a in stored.arrays.items() if n.startswith(EARLIER)
        }
        restored = cls(
            stored.draws,
            model,
            *restore_lives_and_priors(stored),
            exclusions=cls.restore_exclusions(stored),
            earlier=Lives.restore(about["earlier"], theirs) if "earlier" in about else None,
            alone=cls.restore(stored.alone) if stored.alone else None,
        )
        if "law_check" in about and not np.allclose(
            restored._law_check(), about["law_check"], 1e-7
        ):
            problem = f"The law '{model.name}' has changed since this posterior was fitted."
            raise InputError(problem, "Restore the law as it was, or fit again.")
        return restored

    def _law_check(self) -> list[float]:
        """A file holds a user's law only by name, so these values show whether it is the same."""
        prediction, loads = self.prediction(draws=self.thinned(3)), self.lives.load
        grid = np.geomspace(loads.min() / 2, 2 * loads.max(), 5)
        logs = [prediction.log_probability(grid, cycles) for cycles in (1e4, 1e6, 1e9)]
        return [float(x) for x in np.clip(logs, -700.0, 0.0).ravel()]


def restore_lives_and_priors(stored: Stored) -> tuple[Lives, PriorSet]:
    """The parts that every stored life posterior has."""
    about = stored.description
    priors = {name: Prior(**prior) for name, prior in about["prior_set"]["priors"].items()}
    return Lives.restore(about["lives"], stored.arrays), PriorSet(
        about["prior_set"]["name"], priors
    )


P = TypeVar("P", bound=LifeFit)


def excluding(reasons: Mapping[str, str] | None, lives: Lives, fitted: Callable[[Lives], P]) -> P:
    """The screened fit to all but the named specimens. The fit to all is kept beside it."""
    if not reasons:
        return fitted(lives).screened()
    stated = stated_reasons(reasons)
    kept = fitted(lives.without(stated)).screened()
    return replace(kept, exclusions=Exclusions(stated, fitted(lives).screened()))
