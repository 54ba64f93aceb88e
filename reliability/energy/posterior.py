"""Fitting lives to energies, and judging a cycle by its energy."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from nitinol.mechanics.constitutive import Law
from nitinol.priors.energy import energy_priors
from nitinol.priors.life.forms import FORM_PRIORS
from nitinol.reliability.criterion import Criterion
from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.energy import checks, plots
from nitinol.reliability.energy.fitted import EnergyFit, against, checked_energy, stable_cycles
from nitinol.reliability.errors import InputError
from nitinol.reliability.findings import Finding
from nitinol.reliability.inference.asking import Answering
from nitinol.reliability.inference.diagnostics import Sampling
from nitinol.reliability.inference.draws import Group
from nitinol.reliability.inference.prior_choice import revised_priors
from nitinol.reliability.life.laws import Basquin
from nitinol.reliability.life.laws.law import LEARNED
from nitinol.reliability.life.likelihood import life_problem
from nitinol.reliability.life.scatter import Scatter
from nitinol.reliability.plots.drawing import drawn
from nitinol.reliability.verdict.judgement import Judgement

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class EnergyPosterior(EnergyFit, Answering[float]):
    """A fit of life against the total energy of a cycle, from ``fit_energy``.

    A design is a total energy in MJ/m³, as ``energy_of_strain`` and ``energy_of_loop`` give.

    Attributes
    ----------
    draws
        The posterior draws of each parameter, with the sampler's diagnostics.
    tests, scatter, modulus_MPa, law, prestrain
        As they were given to ``fit_energy``.
    """

    def plot(self, ax: "Axes | None" = None, *, group: Group = None) -> "Axes":
        """Plot energy against life: the tests, the median line and the 90 % prediction interval.

        Parameters
        ----------
        ax
            The matplotlib axes to draw on. By default, those of a new figure.
        group
            A tested group for each grouping column, as in ``{"lot": "A"}``. By default, a new one.

        Returns
        -------
        Axes
            The axes with the plot.
        """
        return drawn(partial(plots.energy_life, self, group), ax, self.simulated)

    def _fit_findings(self, criterion: Criterion) -> list[Finding]:
        return checks.fit_findings(self)

    def _judged(self, design: float, criterion: Criterion, name: str, group: Group) -> Judgement:
        return checks.judge_energy(self, checked_energy(design), criterion, name, group)


def fit_energy(
    tests: Lives,
    *,
    modulus_MPa: float | None = None,
    law: Law | None = None,
    prestrain: float = 0.0,
    scatter: Scatter = "learned",
    beliefs: Iterable[str] = (),
    sampling: Sampling | None = None,
) -> EnergyPosterior:
    """Fit fatigue lives to the total energy of their cycles: W = A·(2N)^B.

    Parameters
    ----------
    tests
        The test data. Without a ``law`` they need measured total energies, or loop energies and
        maximum stresses.
    modulus_MPa
        The modulus of austenite, for the elastic energy of measured loops. Not with a ``law``.
    law
        A constitutive law with which to compute the energies from the tests' strains.
    prestrain
        The strain applied before cycling, as a fraction. It needs a ``law``.
    scatter
        The distribution of life: "lognormal", "weibull", or "learned" to estimate its shape.
    beliefs
        Sentences that each replace one prior, as in ``nitinol.reliability.fit``.
    sampling
        The sampler's settings. By default, ``Sampling()``.

    Returns
    -------
    EnergyPosterior
        The fit, which gives risks, allowable lives and verdicts.
    """
    from nitinol.reliability.inference.sampling import sample

    if not len(tests):
        raise InputError("There are no specimens to fit.")
    if law is not None and modulus_MPa is not None:
        raise InputError("The material has its own modulus.", "Give one or the other.")
    if law is None and prestrain:
        raise InputError("A pre-strain acts only on computed energies.", "Give the material too.")
    lives = against(tests, stable_cycles(tests, modulus_MPa, law, prestrain).energy_MJ_per_m3)
    central = float(f"{np.exp(np.log(lives.load).mean()):.2g}")
    defaults = energy_priors(central) | (
        {"shape": FORM_PRIORS["shape"]} if scatter == LEARNED else {}
    )
    priors = revised_priors(defaults, beliefs, bool(tests.groups), "stress")
    draws = sample(life_problem(Basquin(scatter), lives, priors), sampling)
    posterior = EnergyPosterior(draws, tests, scatter, modulus_MPa, law, prestrain)
    return replace(posterior, draws=posterior.line.screened().draws)
