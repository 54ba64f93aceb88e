"""The posterior of a Paris law, with remaining lives and tolerable flaw sizes."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from nitinol.mechanics.crack import TransformingTip
from nitinol.priors import Prior
from nitinol.reliability.crack.geometry import Coupon, FlawLoading, Growth
from nitinol.reliability.crack.intervals import Intervals
from nitinol.reliability.crack.likelihood import paris_problem
from nitinol.reliability.crack.remaining_life import RemainingLife
from nitinol.reliability.criterion import Criterion
from nitinol.reliability.data.cracks import SPECIMEN, CrackTests
from nitinol.reliability.errors import InputError
from nitinol.reliability.inference.caution import cautious
from nitinol.reliability.inference.diagnostics import Sampling
from nitinol.reliability.inference.draws import Draws, Group
from nitinol.reliability.inference.posterior import Posterior, pointwise
from nitinol.reliability.inference.prior_choice import priors_of
from nitinol.reliability.inference.problem import Problem, scatter_name
from nitinol.reliability.inference.roots import crossing
from nitinol.reliability.inference.storage import Stored
from nitinol.reliability.probability import log_quantile
from nitinol.reliability.units import fold

Floats = NDArray[np.float64]
# Below a grain's size a crack is no longer a crack in a continuum.
SMALLEST_FLAW_UM = 1.0
_SIZES = 24
# Long records pin each specimen down, which narrows the posterior where the scatter is large.
_TARGET_ACCEPT = 0.98


@dataclass(frozen=True)
class TolerableFlaw:
    """The largest flaw that meets a criterion; None if not even one of 1 µm does."""

    size_um: float | None
    size_um_mc_error: float


@dataclass(frozen=True, eq=False, repr=False)
class CrackFit(Posterior):
    """Questions concern new specimens of a new group, unless ``group`` names tested ones."""

    kind = "crack"
    tests: CrackTests
    coupon: Coupon

    def flaw_life(
        self, size_um: float, loading: FlawLoading, *, group: Group = None
    ) -> RemainingLife:
        """The remaining life of a semicircular surface crack.

        Parameters
        ----------
        size_um
            The square root of the crack's area, in µm.
        loading
            The stress cycle, and where the life ends.
        group
            Tested groups or a tested specimen, by column. By default, a new specimen of a new
            group.

        Returns
        -------
        RemainingLife
            Its ``cycles`` are the 5, 50 and 95 % lives, and ``risk(criterion)`` is the probability
            that the life ends sooner than required.
        """
        if not self.has_units:
            raise InputError(
                "The tests' ΔK is not known, so their law cannot be carried over to a flaw.",
                "Give the geometry and the load of the tests.",
            )
        return self._life(loading.growth(size_um, self.coupon.tip), group)

    def coupon_life(self, start_mm: float, end_mm: float, *, group: Group = None) -> RemainingLife:
        """The cycles that a crack takes to grow in a coupon like the tested ones, under their load.

        Parameters
        ----------
        start_mm, end_mm
            The first and the last crack length, in mm.
        group
            As in ``flaw_life``. It must name a specimen if the specimens' loads differed.

        Returns
        -------
        RemainingLife
            As from ``flaw_life``.
        """
        if self.tests.are_rates:
            raise InputError("Rates give no coupon to predict.", "Ask about a flaw.")
        rows = np.arange(len(self.tests))
        if self._names_specimen(group):
            level = self.draws.groups[SPECIMEN][self.draws.levels_of(group)[-1][0]]
            rows = self.tests.rows_by_specimen()[level][:1]
        growth = self.coupon.loaded(self.tests.measured, rows).growth(start_mm, end_mm)
        intensity = np.atleast_2d(growth.intensity_range)
        if np.any(np.ptp(intensity, axis=0) > 0.04 * intensity[0]):
            raise InputError("The specimens' loads differ.", "Name a specimen in 'group'.")
        return self._life(Growth(intensity.mean(axis=0), growth.length_mm), group)

    def tolerable_flaw(
        self, loading: FlawLoading, criterion: Criterion, *, group: Group = None
    ) -> TolerableFlaw:
        """The largest flaw for which the upper bound on fracture stays within the limit.

        Parameters
        ----------
        loading, group
            As in ``flaw_life``.
        criterion
            The acceptance criterion.

        Returns
        -------
        TolerableFlaw
            Its ``size_um`` is the root-area in µm, or None if not even 1 µm is tolerated.
        """
        from scipy.special import ndtri_exp

        last = loading.last_size_um(self.coupon.tip)
        if last <= SMALLEST_FLAW_UM:
            return TolerableFlaw(None, 0.0)
        # In the log of the odds of size over last size, ln life is nearly straight at both ends.
        ends = (math.log(SMALLEST_FLAW_UM / (last - SMALLEST_FLAW_UM)), 12.0)
        grid = np.linspace(*ends, _SIZES)
        lives = (self.flaw_life(last / (1 + math.exp(-x)), loading, group=group) for x in grid)
        logs = np.hstack([life.log_cdf(math.log(criterion.cycles)) for life in lives])
        excess = ndtri_exp(np.minimum(logs, -1e-300)) - ndtri_exp(math.log(criterion.limit))
        log_sizes = math.log(last) - np.logaddexp(0.0, -_zeros(grid, excess))
        size, error = log_quantile(log_sizes, 1 - criterion.credibility)
        return TolerableFlaw(size if size > 1.001 * SMALLEST_FLAW_UM else None, error)

    def conventional(self) -> dict[str, Floats]:
        """Draws of C (mm per cycle, for ΔK in MPa√m) and m, for the average specimen."""
        exponent = self.draws["exponent"]
        coefficient = self.draws["rate"] / self.intervals.central_intensity_range**exponent
        return {"coefficient_mm_per_cycle": coefficient, "exponent": exponent}

    def refit(self, tests: CrackTests, sampling: Sampling) -> Self:
        """Fit other measurements, with the same coupon and priors.

        Parameters
        ----------
        tests
            The crack-growth records or rates.
        sampling
            The sampler's settings.

        Returns
        -------
        posterior
            The new fit.
        """
        return replace(
            self, draws=sample_law(tests, self.coupon, self.problem.priors, sampling), tests=tests
        )

    @property
    def has_units(self) -> bool:
        """Whether the tests' ΔK is in MPa√m, and not merely in proportion to it."""
        return self.tests.are_rates or self.coupon.geometry != "unknown"

    @cached_property
    def intervals(self) -> Intervals:
        return Intervals.of(self.tests, self.coupon)

    @cached_property
    def problem(self) -> Problem:
        """The likelihood, priors and data. ``problem.pymc_model()`` is the model in PyMC."""
        return paris_problem(self.intervals, priors_of(self.draws))

    def log_likelihood(self) -> Floats:
        return pointwise(self.problem, self.draws)[0]

    def describe(self) -> str:
        return f"Paris law, {len(self.intervals)} growth rates"

    @property
    def simulated(self) -> bool:
        return self.tests.simulated

    def stored(self) -> Stored:
        about = {name: value for name, value in vars(self.tests).items() if name != "measured"}
        description = {"tests": about, "coupon": asdict(self.coupon)}
        return Stored(self.kind, self.draws, description, self.tests.measured)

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
        about: dict[str, Any] = dict(stored.description["tests"])
        about["groups"] = {name: tuple(labels) for name, labels in about["groups"].items()}
        about["notes"] = tuple(about["notes"])
        coupon = dict(stored.description["coupon"])
        coupon["tip"] = coupon["tip"] and TransformingTip(**coupon["tip"])
        return cls(stored.draws, CrackTests(stored.arrays, **about), Coupon(**coupon))

    def _names_specimen(self, group: Group) -> bool:
        return SPECIMEN in map(fold, group or {})

    def _life(self, growth: Growth, group: Group) -> RemainingLife:
        values, levels = self.draws.values, self.draws.levels_of(group)
        between = None
        if self._names_specimen(group):
            row = self.intervals.groups[SPECIMEN].index(self.draws.groups[SPECIMEN][levels[-1][0]])
            levels = self.draws.levels_of({n: g[row] for n, g in self.intervals.groups.items()})
        else:
            levels, last = levels[:-1], len(levels) - 1
            between = values[scatter_name("rate", last)], values[scatter_name("exponent", last)]
        relative = growth.intensity_range / self.intervals.central_intensity_range
        along = replace(growth, intensity_range=relative)
        return RemainingLife.of(values.in_groups(levels), along, self.intervals.step_mm, between)


def _zeros(grid: Floats, rising: Floats) -> Floats:
    """Where each row, interpolated by a cubic over the grid, passes zero; else the nearer end."""
    from scipy.interpolate import PchipInterpolator

    coefficients, rows = PchipInterpolator(grid, rising.T).c, np.arange(len(rising))

    def value(x: Floats) -> Floats:
        piece = np.clip(np.searchsorted(grid, x) - 1, 0, len(grid) - 2)
        return np.asarray(np.polyval(coefficients[:, piece, rows], x - grid[piece]))

    return crossing(value, grid[0], grid[-1], 1e-5)


def sample_law(
    tests: CrackTests, coupon: Coupon, priors: Mapping[str, Prior], sampling: Sampling | None
) -> Draws:
    from nitinol.reliability.inference.sampling import sample

    problem = paris_problem(Intervals.of(tests, coupon), priors)
    return sample(problem, cautious(sampling, _TARGET_ACCEPT))
