"""Calibrating MultiStage Fatigue, and judging a loading."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from nitinol.mechanics.multistage import Material
from nitinol.priors.multistage import PRIORS
from nitinol.reliability.criterion import Criterion
from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.errors import InputError, suggestion
from nitinol.reliability.findings import Finding
from nitinol.reliability.inference.asking import Answering
from nitinol.reliability.inference.diagnostics import Sampling
from nitinol.reliability.inference.draws import Draws, Group
from nitinol.reliability.inference.prior_choice import revised_priors
from nitinol.reliability.life.screening import screen
from nitinol.reliability.life.specimens import Specimens
from nitinol.reliability.multistage import checks, plots
from nitinol.reliability.multistage.conditions import condition_named, with_conditions
from nitinol.reliability.multistage.fitted import Loading, MultistageFit, sample_carefully
from nitinol.reliability.multistage.model import DrivingStrain, Multistage
from nitinol.reliability.plots.drawing import drawn
from nitinol.reliability.verdict.judgement import Judgement

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class MultistagePosterior(MultistageFit, Answering[Loading]):
    """The calibrated MultiStage Fatigue model, from ``fit_multistage``.

    A design is a ``loading(...)``. That names its material condition, so ``group`` is not used.

    Attributes
    ----------
    draws
        The posterior draws of each parameter, with the sampler's diagnostics.
    model, tests
        The model with its options, and the test data.
    materials
        The properties of each condition, by name. They may include untested conditions.
    """

    def lives(self, loading: Loading) -> NDArray[np.float64]:
        """Predict the life of a new specimen.

        Parameters
        ----------
        loading
            The material condition and its cycle, from ``loading``.

        Returns
        -------
        cycles
            The 5, 50 and 95 % lives. A life is NaN if fewer specimens than that ever fracture,
            since the rest are loaded below their threshold.
        """
        return checks.LoadingAnswers(self, loading, Criterion()).lives

    def plot(self, ax: "Axes | None" = None, *, condition: str | None = None) -> "Axes":
        """Plot strain against life for one condition: its tests, the median and the 90 % band.

        Parameters
        ----------
        ax
            The matplotlib axes to draw on. By default, those of a new figure.
        condition
            A tested condition. By default, the first.

        Returns
        -------
        Axes
            The axes with the plot.
        """
        name = condition_named(condition or self.conditions[0], self.conditions)
        return drawn(partial(plots.condition, self, name), ax, self.simulated)

    def _fit_findings(self, criterion: Criterion) -> list[Finding]:
        return checks.fit_findings(self)

    def _judged(self, design: Loading, criterion: Criterion, name: str, group: Group) -> Judgement:
        if not isinstance(design, Loading):
            raise InputError("A design here is a loading.", "Make one with posterior.loading.")
        if group:
            raise InputError("This model has no groups but its conditions.", "Leave out 'group'.")
        return checks.LoadingAnswers(self, design, criterion).judge(name)


def fit_multistage(
    lives: Lives,
    materials: Mapping[str, Material],
    *,
    strain_ratio: float | None = None,
    driving_strain: DrivingStrain = "amplitude",
    beliefs: Iterable[str] = (),
    sampling: Sampling | None = None,
) -> MultistagePosterior:
    """Calibrate the MultiStage Fatigue model on strain-controlled tests.

    Parameters
    ----------
    lives
        The test data, with their stresses. One grouping column names each specimen's entry in
        ``materials``, unless there is only one entry.
    materials
        The properties of each material condition, by name.
    strain_ratio
        The minimum strain over the maximum. Give it only if the data have no mean strains.
    driving_strain
        Whether the "amplitude" or the "peak" of the strain drives incubation.
    beliefs
        Sentences that each replace one prior, as in ``nitinol.reliability.fit``.
    sampling
        The sampler's settings, by default ``Sampling()``. This model doubles the number of draws.

    Returns
    -------
    MultistagePosterior
        The fit, which gives lives and verdicts.
    """
    if driving_strain not in (readings := ("amplitude", "peak")):
        remedy = suggestion(driving_strain, readings)
        raise InputError(f"There is no driving strain '{driving_strain}'.", remedy)
    tests = with_conditions(lives, materials, strain_ratio)
    model = Multistage.centred_on(tests, driving_strain)
    problem = model.problem(tests, revised_priors(PRIORS, beliefs, grouped=True))
    draws = sample_carefully(problem, sampling)

    def refit(others: Lives, _: Sampling) -> Draws:
        return sample_carefully(model.problem(others, problem.priors, draws.groups), sampling)

    found = screen(Specimens(model, tests, problem.priors, draws), refit)
    return MultistagePosterior(replace(draws, screening=found), model, tests, dict(materials))
