"""Fitting the Dang Van line, and judging a stress cycle."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from nitinol.mechanics.constitutive.laws import Law
from nitinol.priors.dang_van import PRIORS
from nitinol.reliability.criterion import Criterion
from nitinol.reliability.dang_van import checks, plots
from nitinol.reliability.dang_van.fitted import DangVanFit, paths_of
from nitinol.reliability.dang_van.likelihood import pass_fail_problem
from nitinol.reliability.dang_van.paths import StressPaths
from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.errors import InputError
from nitinol.reliability.findings import Finding
from nitinol.reliability.inference.asking import Answering
from nitinol.reliability.inference.caution import cautious
from nitinol.reliability.inference.diagnostics import Sampling
from nitinol.reliability.inference.draws import Group
from nitinol.reliability.inference.prior_choice import revised_priors
from nitinol.reliability.plots.drawing import drawn
from nitinol.reliability.verdict.judgement import Judgement

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Survivors put a steep wall under the limit, which longer steps would overshoot.
_TARGET_ACCEPT = 0.98


@dataclass(frozen=True, eq=False, repr=False)
class DangVanPosterior(DangVanFit, Answering[StressPaths]):
    """A fitted Dang Van line, from ``fit_dang_van``. A design is a ``StressPaths`` of one path.

    Its probabilities hold only for the tested life, ``cycles``, and the size of the tested
    specimens. A path that does not shake down counts as certain to fracture.

    Attributes
    ----------
    draws
        The posterior draws of each parameter, with the sampler's diagnostics.
    law
        The material's constitutive law.
    tests, left_out
        The tests that were fitted, and the number left out because they did not shake down.
    """

    def plot(self, ax: "Axes | None" = None, *, group: Group = None) -> "Axes":
        """Plot the tests on the Dang Van diagram, with the median line of full martensite.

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
        return drawn(partial(plots.diagram, self, group), ax, self.simulated)

    def _fit_findings(self, criterion: Criterion) -> list[Finding]:
        return checks.fit_findings(self) + checks.life_findings(self, criterion)

    def _judged(
        self, design: StressPaths, criterion: Criterion, name: str, group: Group
    ) -> Judgement:
        if not isinstance(design, StressPaths):
            raise InputError("A design here is a stress path.", "Make one with StressPaths.")
        if len(design) != 1:
            remedy = "Select one, or give them to device_risk as a field."
            raise InputError(f"A verdict is for one stress path, not {len(design)}.", remedy)
        return checks.judge_path(self, design, criterion, name, group)


def fit_dang_van(
    tests: Lives, law: Law, *, beliefs: Iterable[str] = (), sampling: Sampling | None = None
) -> DangVanPosterior:
    """Fit the Dang Van line τ + a·p = b(z), and the scatter of its limit, to pass/fail tests.

    Parameters
    ----------
    tests
        Strain-controlled tests, all assessed at one life, from ``read_pass_fail``. Those that do
        not shake down are left out.
    law
        The material's constitutive law, which gives the stresses and the martensite fraction z.
    beliefs
        Sentences that each replace one prior, as in ``nitinol.reliability.fit``.
    sampling
        The sampler's settings. By default, ``Sampling()``.

    Returns
    -------
    DangVanPosterior
        The fit, which gives the probability of fracture under any stress cycle.
    """
    from nitinol.reliability.inference.sampling import sample

    if tests.kind != "strain" or not len(tests) or np.ptp(tests.cycles) > 0:
        problem = "The Dang Van line needs strain-controlled tests, all judged at one life."
        raise InputError(problem, "Read them with read_pass_fail.")
    paths = paths_of(law, tests)
    if not (elastic := paths.shakes_down).any():
        raise InputError(
            "In this material every test keeps transforming, so the criterion applies to none.",
            "Check the material, or use a life model.",
            file=tests.source or None,
        )
    used = tests.select(elastic)
    priors = revised_priors(PRIORS, beliefs, bool(used.groups))
    careful = cautious(sampling, _TARGET_ACCEPT)
    draws = sample(pass_fail_problem(used, paths.select(elastic), priors), careful)
    return DangVanPosterior(draws, law, used, int(np.sum(~elastic)))
