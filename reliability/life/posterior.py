"""Fitting a life model, and all that can be asked of the fit."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, fields, replace
from functools import partial
from typing import TYPE_CHECKING, Unpack

import numpy as np
from numpy.typing import ArrayLike

from nitinol.priors import PriorSet
from nitinol.reliability.criterion import TEN_YEARS, Criterion
from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.decision import Verdict
from nitinol.reliability.errors import InputError
from nitinol.reliability.findings import Findings, gravest_first
from nitinol.reliability.frames import labelled_frame
from nitinol.reliability.inference.diagnostics import Sampling
from nitinol.reliability.life import plots
from nitinol.reliability.life.estimates import LifeEstimates, assessment
from nitinol.reliability.life.fitted import LifeFit, excluding
from nitinol.reliability.life.laws import LifeModel, life_model
from nitinol.reliability.life.likelihood import life_problem
from nitinol.reliability.life.prior_choice import choose_priors
from nitinol.reliability.life.quantities import Risk
from nitinol.reliability.life.question import Question, QuestionKeywords, takes_question
from nitinol.reliability.plots.drawing import drawn
from nitinol.reliability.units import parse_load, parse_loads
from nitinol.reliability.verdict.judgement import Judgement

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


@dataclass(frozen=True, eq=False, repr=False)
class LifePosterior(LifeFit):
    """Questions concern a new group unless ``group`` names a tested one, as in ``{"lot": "A"}``.

    Loads are fractions, MPa or in their own unit, and mean strains and pre-strains are fractions;
    any may be text such as ``"0.45%"``. With ``patient_scatter``, the standard deviation of the log
    of the load between patients, a load is the median patient's and a risk is the rate over all.
    """

    @takes_question
    def risk_table(
        self,
        loads: ArrayLike,
        cycles: ArrayLike = TEN_YEARS,
        credibility: float = 0.95,
        **asked: Unpack[QuestionKeywords],
    ) -> "DataFrame":
        """A row for each load, and each of one or more lives, with the keys of ``risk``."""
        rows = [
            asdict(self.risk(load, life, credibility, **asked))
            for life in np.ravel(cycles).tolist()
            for load in parse_loads(loads, self.lives.kind).tolist()
        ]
        keys = dict.fromkeys(["load", "cycles", *(each.name for each in fields(Risk))])
        return labelled_frame(rows, self.simulated, columns=list(keys))

    @takes_question
    def findings(
        self,
        loads: Iterable[float | str] | float = (),
        criterion: Criterion | None = None,
        **asked: Unpack[QuestionKeywords],
    ) -> Findings:
        """What to know before relying on the allowable load, or on the risk at these loads."""
        answers = LifeEstimates(self, criterion or Criterion(), Question(**asked))
        risks = list(map(answers.risk, [loads] if isinstance(loads, str | float | int) else loads))
        return gravest_first(answers.findings(risks, risks))

    @takes_question
    def judge(
        self,
        load: float | str,
        criterion: Criterion | None = None,
        **asked: Unpack[QuestionKeywords],
    ) -> Judgement:
        """The verdict on a design load, with its grounds."""
        amplitude = parse_load(load, self.lives.kind)
        return assessment(self, Question(**asked)).judge(amplitude, criterion or Criterion())

    @takes_question
    def verdict(
        self,
        load: float | str,
        criterion: Criterion | None = None,
        **asked: Unpack[QuestionKeywords],
    ) -> Verdict:
        """Whether a design load is "met", "not met" or "inconclusive"."""
        amplitude, assessed = parse_load(load, self.lives.kind), assessment(self, Question(**asked))
        return assessed.judge(amplitude, criterion or Criterion(), next_steps=False).verdict

    @takes_question
    def plot(
        self,
        ax: "Axes | None" = None,
        *,
        criterion: Criterion | None = None,
        **asked: Unpack[QuestionKeywords],
    ) -> "Axes":
        """The tests, the median curve with its band, and the design curve."""
        answers = LifeEstimates(self, criterion or Criterion(), Question(**asked))
        return drawn(partial(plots.life_curve, answers), ax, self.simulated)


def fit(
    lives: Lives,
    model: LifeModel | str = "two-mode",
    *,
    priors: str | PriorSet | None = None,
    beliefs: Iterable[str] = (),
    sampling: Sampling | None = None,
    exclude: Mapping[str, str] | None = None,
    earlier: Lives | None = None,
) -> LifePosterior:
    """Sample the posterior of a life model, with random effects for the lives' groups.

    The shape of the scatter, the transition and the plateau are learned unless they are named.
    ``beliefs`` replace single priors: ``"90 % sure that eps50 lies between 0.5 % and 0.7 %"``.
    ``exclude`` gives the reason for leaving out each specimen that it names. ``earlier`` tests, of
    another form of the material, lend their slopes and shapes, and count for no acceptance check.
    """
    from nitinol.reliability.inference.sampling import sample

    law = (life_model(model) if isinstance(model, str) else model).for_fit(lives)
    beliefs = tuple(beliefs)
    if earlier is not None:
        if earlier.kind != lives.kind or lives.kind not in ("strain", "stress") or not len(earlier):
            problem = "Earlier tests can join only if both sets are by strain, or both by stress."
            raise InputError(problem, "Convert their loads.", file=earlier.source or None)
        lives = replace(lives, simulated=lives.simulated or earlier.simulated)

    def fitted(lives: Lives) -> LifePosterior:
        if not len(lives):
            raise InputError("There are no specimens to fit.")
        chosen = choose_priors(law, lives, priors, beliefs, earlier)
        draws = sample(life_problem(law, lives, chosen.priors, earlier=earlier), sampling)
        return LifePosterior(draws, law, lives, chosen, earlier=earlier)

    posterior = excluding(exclude, lives, fitted)
    if earlier is None:
        return posterior
    return replace(
        posterior, alone=posterior.refit(sampling or Sampling(), earlier=None).screened()
    )
