"""Fitting a life model, and all that can be asked of the fit."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, fields, replace
from functools import partial
from typing import TYPE_CHECKING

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
from nitinol.reliability.inference.draws import Group
from nitinol.reliability.life import plots
from nitinol.reliability.life.answers import LifeAnswers
from nitinol.reliability.life.fitted import LifeFit, Strain, excluding
from nitinol.reliability.life.laws import LifeModel, life_model
from nitinol.reliability.life.likelihood import life_problem
from nitinol.reliability.life.prior_choice import choose_priors
from nitinol.reliability.life.quantities import Risk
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

    def risk_table(
        self,
        loads: ArrayLike,
        cycles: ArrayLike = TEN_YEARS,
        credibility: float = 0.95,
        *,
        group: Group = None,
        mean_strain: Strain = None,
        pre_strain: Strain = None,
        patient_scatter: float | str = 0.0,
    ) -> "DataFrame":
        """A row for each load, and each of one or more lives, with the keys of ``risk``."""
        rows = [
            asdict(
                self.risk(
                    load,
                    life,
                    credibility,
                    group=group,
                    mean_strain=mean_strain,
                    pre_strain=pre_strain,
                    patient_scatter=patient_scatter,
                )
            )
            for life in np.ravel(cycles).tolist()
            for load in parse_loads(loads, self.lives.kind).tolist()
        ]
        keys = dict.fromkeys(["load", "cycles", *(each.name for each in fields(Risk))])
        return labelled_frame(rows, self.simulated, columns=list(keys))

    def findings(
        self,
        loads: Iterable[float | str] | float = (),
        criterion: Criterion | None = None,
        *,
        group: Group = None,
        mean_strain: Strain = None,
        pre_strain: Strain = None,
        patient_scatter: float | str = 0.0,
    ) -> Findings:
        """What to know before relying on the allowable load, or on the risk at these loads."""
        asked = criterion or Criterion()
        answers = LifeAnswers(self, asked, group, mean_strain, pre_strain, patient_scatter)
        risks = list(map(answers.risk, [loads] if isinstance(loads, str | float | int) else loads))
        return gravest_first(answers.findings(risks, risks))

    def judge(
        self,
        load: float | str,
        criterion: Criterion | None = None,
        *,
        group: Group = None,
        mean_strain: Strain = None,
        pre_strain: Strain = None,
        patient_scatter: float | str = 0.0,
    ) -> Judgement:
        """The verdict on a design load, with its grounds."""
        asked = criterion or Criterion()
        answers = LifeAnswers(self, asked, group, mean_strain, pre_strain, patient_scatter)
        return answers.assessment.judge(parse_load(load, self.lives.kind), asked)

    def verdict(
        self,
        load: float | str,
        criterion: Criterion | None = None,
        *,
        group: Group = None,
        mean_strain: Strain = None,
        pre_strain: Strain = None,
        patient_scatter: float | str = 0.0,
    ) -> Verdict:
        """Whether a design load is "met", "not met" or "inconclusive"."""
        asked = criterion or Criterion()
        answers = LifeAnswers(self, asked, group, mean_strain, pre_strain, patient_scatter)
        return answers.assessment.judge(
            parse_load(load, self.lives.kind), asked, next_steps=False
        ).verdict

    def plot(
        self,
        ax: "Axes | None" = None,
        *,
        criterion: Criterion | None = None,
        group: Group = None,
        mean_strain: Strain = None,
        pre_strain: Strain = None,
        patient_scatter: float | str = 0.0,
    ) -> "Axes":
        """The tests, the median curve with its band, and the design curve."""
        answers = LifeAnswers(
            self, criterion or Criterion(), group, mean_strain, pre_strain, patient_scatter
        )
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
