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
    """A fitted life model, as ``fit`` returns it: plausible sets of parameters, called draws.

    Answers concern a new group unless ``group`` names a tested one. Loads are amplitudes of the
    kind that was tested: strain as a fraction, stress in MPa, or any other in its own unit. A load,
    a mean strain or a pre-strain may also be text such as ``"0.45%"``.

    Attributes
    ----------
    draws
        The draws of each parameter, with the sampler's diagnostics.
    model, lives, priors
        The life model, the test data that were fitted, and the priors.
    exclusions
        If specimens were excluded: the reasons, and the fit to all specimens.
    earlier, alone
        Any earlier tests that the fit borrows from, and the fit without them.
    assumptions
        Those set by ``assuming``.
    """

    @takes_question
    def risk_table(
        self,
        loads: ArrayLike,
        cycles: ArrayLike = TEN_YEARS,
        credibility: float = 0.95,
        **asked: Unpack[QuestionKeywords],
    ) -> "DataFrame":
        """Tabulate the probability of fracture against load and life.

        Parameters
        ----------
        loads
            The amplitudes: strain as a fraction, stress in MPa, or text such as ``"0.45%"``.
        cycles
            One or more lives, in cycles.
        credibility
            The level of the one-sided bounds, as a fraction.

        Returns
        -------
        DataFrame
            A row for each load at each life. The columns are the fields of what ``risk`` returns.
        """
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
        """What to know before relying on the allowable load, or on the risk at these loads.

        Parameters
        ----------
        loads
            One or more design amplitudes, written as in ``risk``.
        criterion
            The acceptance criterion. By default, R99/C95 at 4e8 cycles.

        Returns
        -------
        Findings
            The findings, with the most severe first.
        """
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
        """Assess a design load against the acceptance criterion.

        Parameters
        ----------
        load
            The amplitude: strain as a fraction, stress in MPa, or text such as ``"0.45%"``.
        criterion
            The acceptance criterion. By default, R99/C95 at 4e8 cycles.

        Returns
        -------
        Judgement
            The verdict, with the bound on the probability of fracture, the acceptance checks and
            any next steps.
        """
        amplitude = parse_load(load, self.lives.kind)
        return assessment(self, Question(**asked)).judge(amplitude, criterion or Criterion())

    @takes_question
    def verdict(
        self,
        load: float | str,
        criterion: Criterion | None = None,
        **asked: Unpack[QuestionKeywords],
    ) -> Verdict:
        """The verdict of ``judge`` alone, without its search for next steps.

        Parameters
        ----------
        load
            The amplitude: strain as a fraction, stress in MPa, or text such as ``"0.45%"``.
        criterion
            The acceptance criterion. By default, R99/C95 at 4e8 cycles.

        Returns
        -------
        Verdict
            "met", "not met" or "inconclusive".
        """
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
        """Plot load against life: the tests, the median curve with its band, and the design curve.

        Parameters
        ----------
        ax
            The matplotlib axes to draw on. By default, those of a new figure.
        criterion
            Sets the design curve and the required life. By default, R99/C95 at 4e8 cycles.

        Returns
        -------
        Axes
            The axes with the plot.
        """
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
    """Fit a life model to fatigue tests, with random effects for their lots or other groups.

    The shape of the scatter, and the two-mode model's transition and strain plateau, are estimated
    unless the model states them.

    Parameters
    ----------
    lives
        The test data, from ``read_lives``.
    model
        A ``LifeModel``, or its name: "two-mode", "coffin-manson", "basquin" or "fatigue-limit".
    priors
        What is believed of the parameters before the tests: "nitinol" (the default for strains),
        "weak" (the default for other loads) or a ``PriorSet``.
    beliefs
        Sentences that each replace one prior, such as
        ``"90 % sure that eps50 lies between 0.5 % and 0.7 %"``.
    sampling
        The sampler's settings. By default, ``Sampling()``.
    exclude
        The reason for leaving out each specimen, by the specimen's name.
    earlier
        Tests of another form of the material. They inform the slopes and shapes, and count for no
        acceptance check.

    Returns
    -------
    LifePosterior
        The fit, which gives risks, allowable loads and verdicts.

    Examples
    --------
    Simulated lives give back the slope of −6 that they were made with.

    >>> from nitinol.reliability import Basquin, fit, simulate
    >>> truth = {"life": 1e6, "slope": -6, "scatter": 0.3}
    >>> lives = simulate(Basquin(), truth, [0.004, 0.006, 0.009] * 20, runout=1e8, seed=1)
    >>> posterior = fit(lives, "basquin")
    >>> round(posterior.summary().loc["slope", "median"])
    -6
    >>> posterior.verdict("0.6%")  # The median life there is only 1e6 cycles.
    'not met'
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
