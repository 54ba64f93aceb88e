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
    """A surface crack whose area has the root ``size_um``, under a cycle of stress."""

    size_um: float
    loading: FlawLoading


@dataclass(frozen=True)
class CouponCrack:
    """A crack that grows between two lengths in a coupon like the tested ones."""

    start_mm: float
    end_mm: float


@dataclass(frozen=True, eq=False, repr=False)
class CrackPosterior(CrackFit, Answering[Flaw | CouponCrack]):
    """A design is a ``Flaw`` or a ``CouponCrack``."""

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The rates against ΔK, with the band of a new specimen's law."""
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
    """Sample a Paris law whose rate and exponent differ between specimens and between groups."""
    priors = revised_priors(PRIORS, beliefs, grouped=True)
    coupon = coupon or Coupon()
    return CrackPosterior(sample_law(tests, coupon, priors, sampling), tests, coupon)
