"""Fitting a Paris law, and judging a flaw or a crack."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from nitinol.priors.crack import PRIORS
from nitinol.reliability.crack import checks, plots
from nitinol.reliability.crack.fitted import CrackFit, sample_law
from nitinol.reliability.crack.geometry import Coupon, FlawLoading
from nitinol.reliability.criterion import Criterion
from nitinol.reliability.data.cracks import CrackTests
from nitinol.reliability.errors import InputError
from nitinol.reliability.findings import Finding
from nitinol.reliability.inference.asking import Answering
from nitinol.reliability.inference.diagnostics import Sampling
from nitinol.reliability.inference.draws import Group
from nitinol.reliability.inference.prior_choice import revised_priors
from nitinol.reliability.plots.drawing import drawn
from nitinol.reliability.verdict.judgement import Judgement

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class Flaw:
    """A design to assess: a semicircular surface crack under a stress cycle.

    Parameters
    ----------
    size_um
        The square root of the crack's area, in µm.
    loading
        The stress cycle, and where the life ends.
    """

    size_um: float
    loading: FlawLoading


@dataclass(frozen=True)
class CouponCrack:
    """A design to assess: a crack that grows in a coupon like the tested ones.

    Parameters
    ----------
    start_mm, end_mm
        The first and the last crack length, in mm.
    """

    start_mm: float
    end_mm: float


@dataclass(frozen=True, eq=False, repr=False)
class CrackPosterior(CrackFit, Answering[Flaw | CouponCrack]):
    """A fitted Paris law, from ``fit_cracks``. A design is a ``Flaw`` or a ``CouponCrack``.

    Attributes
    ----------
    draws
        The posterior draws of each parameter, with the sampler's diagnostics.
    tests, coupon
        The crack-growth data, and the geometry and loading of their tests.
    """

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Plot the growth rates against ΔK, with the 90 % band of a new specimen's law.

        Parameters
        ----------
        ax
            The matplotlib axes to draw on. By default, those of a new figure.

        Returns
        -------
        Axes
            The axes with the plot.
        """
        return drawn(partial(plots.rates, self), ax, self.simulated)

    def _fit_findings(self, criterion: Criterion) -> list[Finding]:
        return checks.fit_findings(self, checks.held_out_ranks(self))

    def _judged(
        self, design: Flaw | CouponCrack, criterion: Criterion, name: str, group: Group
    ) -> Judgement:
        if isinstance(design, Flaw):
            return checks.judge_flaw(self, design.size_um, design.loading, criterion, name, group)
        if not isinstance(design, CouponCrack):
            raise InputError("A design here is a Flaw or a CouponCrack.")
        return checks.judge_crack(self, design.start_mm, design.end_mm, criterion, name, group)


def fit_cracks(
    tests: CrackTests,
    coupon: Coupon | None = None,
    *,
    beliefs: Iterable[str] = (),
    sampling: Sampling | None = None,
) -> CrackPosterior:
    """Fit a Paris law whose rate and exponent differ between specimens and between groups.

    Parameters
    ----------
    tests
        Records of crack length against cycles, or growth rates against ΔK.
    coupon
        The geometry and loading of the tests. By default the geometry is "unknown".
    beliefs
        Sentences that each replace one prior, as in ``nitinol.reliability.fit``.
    sampling
        The sampler's settings. By default, ``Sampling()``.

    Returns
    -------
    CrackPosterior
        The fit, which gives remaining lives and tolerable flaws.
    """
    priors = revised_priors(PRIORS, beliefs, grouped=True)
    coupon = coupon or Coupon()
    return CrackPosterior(sample_law(tests, coupon, priors, sampling), tests, coupon)
