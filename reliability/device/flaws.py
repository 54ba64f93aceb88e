"""The largest flaw that each point of a device tolerates, and the chance of a larger inclusion."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.crack import checks
from nitinol.reliability.crack.fitted import SMALLEST_FLAW_UM, CrackFit
from nitinol.reliability.crack.geometry import FlawLoading
from nitinol.reliability.criterion import Criterion
from nitinol.reliability.data.fields.field import SIZE_UNIT, Field
from nitinol.reliability.decision import Verdict
from nitinol.reliability.device import flaw_plots as plots
from nitinol.reliability.device.device import require_positive
from nitinol.reliability.device.stress_cycles import StressCycles
from nitinol.reliability.errors import InputError
from nitinol.reliability.findings import SIMULATED, Finding, Findings, gravest_first
from nitinol.reliability.frames import labelled_frame
from nitinol.reliability.inclusions.checks import inclusion_findings
from nitinol.reliability.inclusions.fitted import InclusionFit
from nitinol.reliability.inference.draws import Group
from nitinol.reliability.plots.drawing import drawn
from nitinol.reliability.probability import Probability
from nitinol.reliability.rounding import mean_and_bound, supported

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

Floats = NDArray[np.float64]
# Up to so many distinct cycles are each solved. More are interpolated, over this range of ΔK.
_NODES, _RANGE = 16, 30.0
_HALVINGS, _LARGEST_STEP = 4, 1.6
_SIZE_CLASSES = 1000
_NO_VERDICT = Finding(
    "flaws-not-judged",
    "critical",
    "A tolerable flaw says nothing of cracks that start at no flaw, so it cannot show that the "
    "device meets the criterion.",
)


@dataclass(frozen=True, eq=False, repr=False)
class DeviceFlaws:
    """The largest flaw that each point of a device tolerates, as ``tolerable_flaws`` returns it.

    Each flaw is a semicircular surface crack, whose size is the square root of its area.

    Attributes
    ----------
    posterior, field, criterion, symmetry, final_size_um, group, inclusions, melt
        As in ``tolerable_flaws``.
    cycles
        Each point's stress range and peak stress, in MPa.
    """

    posterior: CrackFit
    field: Field
    cycles: StressCycles
    criterion: Criterion
    symmetry: float = 1.0
    final_size_um: float | None = None
    group: Group = None
    inclusions: InclusionFit | None = None
    melt: str | None = None

    @cached_property
    def tolerable_um(self) -> Floats:
        """Each point's tolerable flaw, in µm: 0 if not even 1 µm is, and infinite with no load.

        For a point with under a thirtieth of the largest ΔK, the value may be only a lower bound.
        """
        drive = self._drive
        sizes, loaded = np.where(drive > 0, 0.0, np.inf), np.isfinite(drive) & (drive > 0)
        solved = self._curve(np.unique(drive[loaded]))
        if nodes := sorted(node for node, size in solved.items() if size):
            logs = np.log([solved[node] for node in nodes])
            sizes[loaded] = np.exp(
                np.interp(np.log(drive[loaded]), np.log(nodes), logs, right=-np.inf)
            )
        return sizes

    @property
    def worst(self) -> int:
        """The index of the point that tolerates least."""
        return int(self._drive.argmax())

    @cached_property
    def probability_larger(self) -> Probability | None:
        """The probability that the device holds an inclusion above its point's tolerable flaw.

        It is None without ``inclusions``.
        """
        if self.inclusions is None or self.field.size is None:
            return None
        held = np.isfinite(self.tolerable_um) & (self.field.size > 0)
        sizes, classes = np.unique(self.tolerable_um[held], return_inverse=True)
        if len(sizes) > _SIZE_CLASSES:
            # Each point counts with the smallest size of its class, which errs on the safe side.
            edges = np.geomspace(sizes[sizes > 0][0], sizes[-1], _SIZE_CLASSES)
            sizes = np.concatenate([[0.0], edges])
            classes = np.searchsorted(sizes, self.tolerable_um[held], "right") - 1
        extents = self.symmetry * np.bincount(classes, self.field.size[held], len(sizes))
        fields = extents[extents > 0] / self.inclusions.extremes.control_size
        law = self.inclusions.law(self.melt)
        count = law.count(np.maximum(sizes[extents > 0], 1e-3), np.log(fields)).sum(axis=1)
        logs = np.log(np.maximum(-np.expm1(-count), 1e-300))
        return Probability.of(logs, self.criterion.credibility)

    @property
    def verdict(self) -> Verdict:
        """Always "inconclusive": tolerating flaws is not the whole of the criterion."""
        return "inconclusive"

    @cached_property
    def findings(self) -> Findings:
        """What to know before relying on the sizes."""
        fit = checks.fit_findings(self.posterior, checks.held_out_ranks(self.posterior))
        own = [*self._of_the_field(), *self._of_the_worst_point(), *self.field.findings()]
        if self.inclusions and self.field.size is not None:
            own += inclusion_findings(self.inclusions, self.symmetry * float(self.field.size.sum()))
        return gravest_first([_NO_VERDICT, *([SIMULATED] if self.simulated else []), *fit, *own])

    @property
    def points(self) -> "DataFrame":
        """Every point, from the one that tolerates least."""
        return labelled_frame(self.rows(len(self.field)), self.simulated)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Plot each point's tolerable flaw against its stress range.

        Parameters
        ----------
        ax
            The matplotlib axes to draw on. By default, those of a new figure.

        Returns
        -------
        Axes
            The axes with the plot.
        """
        draw = partial(plots.tolerable_flaws, self.cycles.range_MPa, self.tolerable_um)
        return drawn(draw, ax, self.simulated)

    @property
    def simulated(self) -> bool:
        return any(
            part and part.simulated for part in (self.posterior, self.field, self.inclusions)
        )

    def rows(self, count: int) -> list[dict[str, Any]]:
        """List the points, starting with the one that tolerates the smallest flaw.

        Parameters
        ----------
        count
            The most points to list.

        Returns
        -------
        rows
            Each point's label, region, stress range and peak stress (MPa) and tolerable flaw (µm).
        """
        return [
            {
                "point": self.field.label(point),
                "region": self.field.region_of(point),
                "stress_range_MPa": float(self.cycles.range_MPa[point]),
                "max_stress_MPa": float(self.cycles.peak_MPa[point]),
                "tolerable_flaw_um": float(self.tolerable_um[point]),
            }
            for point in np.argsort(-self._drive, kind="stable")[:count].tolist()
        ]

    def sentence(self) -> str:
        size = float(self.tolerable_um[self.worst])
        flaw = (
            f"a flaw of {supported(size, side='down', most=2)} µm"
            if size
            else "no flaw of 1 µm or more"
        )
        text = (
            f"At {self.criterion}, the worst point, {self.field.label(self.worst)}, tolerates "
            f"{flaw}."
        )
        if (chance := self.probability_larger) is None:
            return text
        mean, upper = mean_and_bound(chance)
        return (
            f"{text} The probability that the device holds an inclusion above its point's "
            f"tolerable flaw is {mean} ({100 * self.criterion.credibility:g} % upper bound: "
            f"{upper})."
        )

    def __repr__(self) -> str:
        return ("Simulated data. " if self.simulated else "") + self.sentence()

    @cached_property
    def _drive(self) -> Floats:
        return self.cycles.unit_intensity_range(self.posterior.coupon.tip)

    def _loading(self, peak_MPa: float, ratio: float) -> FlawLoading:
        """A life ends at the largest ΔK that was tested, beyond which the law is not known."""
        toughness = float(self.posterior.intervals.intensity_range.max()) / (1 - ratio)
        return FlawLoading(peak_MPa, ratio, self.final_size_um, toughness)

    def _curve(self, distinct: Floats) -> dict[float, float]:
        """Sizes at each drive if there are few; else on a grid, finer where the size falls fast."""
        if len(distinct) <= _NODES:
            return {drive: self._solved(drive) for drive in distinct.tolist()}
        grid = np.geomspace(max(distinct[0], distinct[-1] / _RANGE), distinct[-1], _NODES)
        solved = {drive: self._solved(drive) for drive in grid.tolist()}
        for _ in range(_HALVINGS):
            for low, high in pairwise(sorted(solved)):
                if solved[low] > _LARGEST_STEP * solved[high]:
                    middle = math.sqrt(low * high)
                    solved[middle] = self._solved(middle)
        return solved

    def _solved(self, drive: float) -> float:
        """Such a life depends on ΔK alone, so any cycle with this ΔK at 1 µm will do."""
        unit = float(self._loading(1.0, 0.0).intensity_range(1.0, self.posterior.coupon.tip))
        loading = self._loading(1.0, 1 - drive / unit)
        return (
            self.posterior.tolerable_flaw(loading, self.criterion, group=self.group).size_um or 0.0
        )

    def _of_the_field(self) -> Iterator[Finding]:
        if count := int(np.isinf(self._drive).sum()):
            message = (
                f"At {count} points the stress reaches the plateau, where K does not describe a "
                "crack. They tolerate no flaw."
            )
            yield Finding("large-scale-transformation", "critical", message)
        if self.final_size_um is None:
            message = (
                "No final size is stated, so cracks grow as if the part had no edge. A thin one "
                "breaks sooner, and tolerates less."
            )
            yield Finding("no-final-size", "warning", message)
        tested = self.posterior.coupon.load_ratio
        # Of the points whose ΔK is at least half of the largest.
        telling = (self._drive > 0) & (
            self._drive >= self._drive[np.isfinite(self._drive)].max(initial=0) / 2
        )
        yield from checks.ratio_findings(
            tested, float(self.cycles.ratio[telling].max()), "the most loaded points"
        )

    def _of_the_worst_point(self) -> Iterator[Finding]:
        point = int(np.where(np.isfinite(self._drive), self._drive, -1.0).argmax())
        if 0 < self._drive[point] < math.inf:
            loading = self._loading(
                float(self.cycles.peak_MPa[point]), float(self.cycles.ratio[point])
            )
            size = max(float(self.tolerable_um[point]), SMALLEST_FLAW_UM)
            found = checks.flaw_findings(
                self.posterior, size, loading, "the smallest tolerable flaw"
            )
            yield from (f for f in found if f.code != "beyond-tested-ratio")


def tolerable_flaws(
    posterior: CrackFit,
    field: Field,
    *,
    criterion: Criterion | None = None,
    symmetry: float = 1.0,
    scale: float = 1.0,
    stress_ratio: float | None = None,
    final_size_um: float | None = None,
    group: Group = None,
    inclusions: InclusionFit | None = None,
    melt: str | None = None,
) -> DeviceFlaws:
    """Find the largest flaw that meets the criterion at each point of a device.

    Parameters
    ----------
    posterior
        The fitted Paris law, from ``fit_cracks``.
    field
        A finite-element field with stress tensors or stress amplitudes.
    criterion
        The acceptance criterion. By default, R99/C95 at 4e8 cycles.
    symmetry
        The number of copies of the field that make the whole device.
    scale
        A factor on the stress amplitudes. The mean stresses stay as they are.
    stress_ratio
        The minimum stress over the maximum. Give it only for a field with no tensors.
    final_size_um
        The root-area at which a flaw's life ends, in µm, unless it reaches the largest tested ΔK
        first.
    group
        A tested group for each grouping column, as in ``{"lot": "A"}``. By default, a new one.
    inclusions
        An inclusion fit, for the probability that the device holds a larger flaw. Each inclusion is
        taken as a surface crack from the first cycle.
    melt
        A measured melt. By default, a new one.

    Returns
    -------
    DeviceFlaws
        Its ``tolerable_um`` has each point's flaw, as a root-area in µm.
    """
    require_positive(symmetry=symmetry, scale=scale, final_size=final_size_um)
    if not isinstance(field, Field):
        raise InputError(
            "Tolerable flaws are found for one field.", "Give each load case's in turn."
        )
    inclusions = getattr(inclusions, "inclusions", inclusions)
    if inclusions is not None:
        measure = inclusions.extremes.inclusions.measure
        if field.size is None or field.measure != measure:
            problem = (
                f"The inclusions are counted by {measure}, but the field gives none for its points."
            )
            raise InputError(problem, f"Export each point's {measure} in {SIZE_UNIT[measure]}.")
    cycles = StressCycles.of(field, scale, stress_ratio)
    asked = criterion or Criterion()
    found = DeviceFlaws(
        posterior, field, cycles, asked, symmetry, final_size_um, group, inclusions, melt
    )
    # Bad input is refused by the call, and not by whatever is first asked of its result.
    _ = found.tolerable_um, found.probability_larger
    return found
