"""A whole device's risk, margin and verdict."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Literal

import numpy as np

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.data.fields.field import Field
from nitinol.reliability.decision import Verdict
from nitinol.reliability.device import checks, discretisation, locations, plots, sweeps
from nitinol.reliability.device.assessment import DeviceAssessment
from nitinol.reliability.device.attribution import Attribution, attribute
from nitinol.reliability.device.bench import AppliedLoad, BenchTest, BenchUpdate, listed
from nitinol.reliability.device.coupon import Coupons
from nitinol.reliability.device.coverage import Coverage, transformation_findings
from nitinol.reliability.device.device import Device
from nitinol.reliability.device.estimates import DeviceEstimates
from nitinol.reliability.device.field_error import FieldError
from nitinol.reliability.device.next_steps import with_next_steps
from nitinol.reliability.device.part_plot import part
from nitinol.reliability.device.picture import Picture
from nitinol.reliability.device.sensitivity import shifts
from nitinol.reliability.device.weakest_link import WeakestLink
from nitinol.reliability.errors import InputError, stated_reasons
from nitinol.reliability.findings import SIMULATED, Finding, Findings, gravest_first
from nitinol.reliability.frames import labelled_frame
from nitinol.reliability.inference.draws import Group
from nitinol.reliability.life.alternatives import Alternative, every_alternative
from nitinol.reliability.life.assessment import with_choices
from nitinol.reliability.life.borrowing import Borrowing
from nitinol.reliability.life.estimates import LifeEstimates
from nitinol.reliability.life.fitted import LifeFit
from nitinol.reliability.life.population import Population
from nitinol.reliability.life.posterior import LifePosterior
from nitinol.reliability.life.shifts import DeviceShift
from nitinol.reliability.plots.drawing import drawn
from nitinol.reliability.probability import Probability
from nitinol.reliability.verdict.judgement import Judgement

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

    from nitinol.reliability.dang_van.posterior import DangVanPosterior
    from nitinol.reliability.device.dang_van import DangVanField

_SIZE_DRAWS = 500
# Integrating over lots costs some thirty evaluations in each draw.
_DRAWS_OVER_LOTS = 1000


@dataclass(frozen=True, eq=False, repr=False)
class DeviceRisk:
    """A device's probability of fracture, safety factor and verdict, from ``device_risk``.

    Each answer is computed when it is first wanted.

    Attributes
    ----------
    posterior, criterion, coupons, group, lots, exclude, meshes
        As in ``fracture_risk``.
    whole
        The device, before any points are excluded.
    bench_test, dang_van_fit
        The ``bench`` and ``dang_van`` of ``fracture_risk``.
    _assessed
        For internal use: the work that ``asked`` passes on.
    """

    posterior: LifePosterior
    whole: Device
    criterion: Criterion
    coupons: Coupons
    group: Group = None
    lots: Literal["drawn", "integrated"] = "drawn"
    bench_test: BenchTest | Sequence[BenchTest] | None = None
    exclude: Mapping[str, str] | None = None
    dang_van_fit: "DangVanPosterior | None" = None
    meshes: discretisation.CoarserMeshes | None = None
    # What ``asked`` hands on: the same device at the scale of this one.
    _assessed: DeviceAssessment | None = field(default=None, kw_only=True)

    @property
    def risk(self) -> Probability:
        """The probability of fracture within the criterion's life."""
        return self.answers.headline

    @property
    def safety_factor(self) -> float | None:
        """The factor on all amplitudes at which the bound just meets the limit."""
        return self.answers.margin.value

    @cached_property
    def demonstrated_margin(self) -> float | None:
        """After a pass by demonstration, the largest factor on all amplitudes that it covers."""
        if self.plain_judgement.met_by != "demonstration":
            return None
        return self.rules.demonstrated_margin(self.criterion) or 1.0

    @property
    def verdict(self) -> Verdict:
        """Whether the criterion is "met", "not met" or "inconclusive"."""
        return self.plain_judgement.verdict

    @cached_property
    def judgement(self) -> Judgement:
        """The verdict with its acceptance checks, and with next steps if it is not a pass."""
        return self.judge(ways_on=True)

    @cached_property
    def findings(self) -> Findings:
        """What to know before relying on the answer."""
        read = (finding for each in self.fields for finding in each.findings())
        of_reading = [finding for finding in read if finding not in self.rules.others]
        simulated = [SIMULATED] if self.simulated else []
        judged = self.plain_judgement.findings
        return gravest_first([*simulated, *judged, *self.advice(), *of_reading])

    @cached_property
    def field_error(self) -> FieldError:
        """The effect of the stated field error; or, with none, how large an error a pass allows."""
        return FieldError.of(self.answers, self.rules, self.plain_judgement)

    @cached_property
    def borrowing(self) -> Borrowing | None:
        """How much the answer depends on earlier tests, and the answer without them."""
        if (of_coupon := Borrowing.of(self._coupon)) is None:
            return None
        assert isinstance(self.posterior.alone, LifePosterior)
        alone = self._under(self.posterior.alone)
        return replace(
            of_coupon, margin=alone.safety_factor, risk=alone.risk, verdict=alone.verdict
        )

    @property
    def points(self) -> "DataFrame":
        """The points by falling share of the risk: all of them, up to 100,000."""
        return self._table(locations.ranked_points(self.device, self.shares, locations.LISTED))

    def asked(self, criterion: Criterion | None = None, scale: float | None = None) -> "DeviceRisk":
        """Assess the same device for another criterion or load, much faster than from the start.

        The bench tests stay at the loads that they had.

        Parameters
        ----------
        criterion
            The new acceptance criterion. By default it is unchanged.
        scale
            The new factor on the field's amplitudes, in place of the device's own.

        Returns
        -------
        DeviceRisk
            The new assessment. This one is unchanged.
        """
        moved = self._tested.at_scale(scale or self.whole.scale)
        bench = [moved.as_stated(each) for each in moved.bench]
        return replace(
            self,
            criterion=criterion or self.criterion,
            whole=replace(self.whole, scale=moved.device.scale),
            bench_test=bench[0] if isinstance(self.bench_test, BenchTest) else bench or None,
            _assessed=moved,
        )

    def sweep(
        self,
        *,
        scale: Sequence[float] = (),
        size: Sequence[float] = (),
        cycles: Sequence[float] = (),
        lots: bool = False,
        designs: Mapping[str, Field | Device] | None = None,
    ) -> "DataFrame":
        """Tabulate the risk and the safety factor as one thing changes at a time.

        Parameters
        ----------
        scale, size
            Factors on the device's own amplitudes, and on its amount of material.
        cycles
            Other required lives.
        lots
            Whether to add each tested group, one new lot, and all lots together.
        designs
            Other designs, by name. A field takes this device's symmetry, scale, patient scatter and
            field error.

        Returns
        -------
        DataFrame
            A row for each change, with the ``median`` and ``upper`` probability of fracture and the
            ``safety_factor``. No row is a verdict.
        """
        others = [(name, self.whole.like(design)) for name, design in (designs or {}).items()]
        wanted = sweeps.Changes(scale, size, cycles, lots, others)
        return self._table(sweeps.sweep(self.answers, wanted))

    def sensitivity(self) -> "DataFrame":
        """The bound under other priors, forms of model and specimens. It takes several refits."""
        return self._table(
            self.shifts(every_alternative(self.posterior, self._coupon.log_strengths))
        )

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Plot the probability of fracture against cycles, with the limit.

        Parameters
        ----------
        ax
            The matplotlib axes to draw on. By default, those of a new figure.

        Returns
        -------
        Axes
            The axes with the plot.
        """
        return drawn(partial(plots.risk_against_cycles, self.answers), ax, self.simulated)

    def plot_points(self, ax: "Axes | None" = None) -> "Axes":
        """Plot the field's points on the constant-life diagram, with the coupons' curves.

        Parameters
        ----------
        ax
            The matplotlib axes to draw on. By default, those of a new figure.

        Returns
        -------
        Axes
            The axes with the plot.
        """
        parts = self.answers, self.device, self.shares, self.coverage.mean_strain.tested
        return drawn(partial(plots.constant_life, *parts), ax, self.simulated)

    def plot_part(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the part, coloured by each point's share of the risk, with its hot spots numbered.

        The field must have coordinates.

        Parameters
        ----------
        ax
            The matplotlib axes to draw on. By default, those of a new figure.

        Returns
        -------
        Axes
            The axes with the plot.
        """
        if self.picture is None:
            raise InputError("The field has no coordinates.", "Export x, y and z with it.")
        return drawn(partial(part, self.picture), ax, self.simulated)

    def __repr__(self) -> str:
        origin = "Simulated data. " if self.simulated else ""
        whole = self.plain_judgement.without_exclusions
        unexcluded = f" With nothing excluded: {whole}." if whole else ""
        if unassumed := self.plain_judgement.without_assumptions:
            unexcluded += f" With nothing assumed: {unassumed}."
        said = self.answers.sentence(self.plain_judgement)
        return f"{origin}{said} Verdict: {self.verdict}.{unexcluded}"

    @property
    def simulated(self) -> bool:
        return self.posterior.simulated or any(each.simulated for each in self.fields)

    @property
    def fields(self) -> list[Field]:
        """Every field that the answer uses: the device's, the bench's and the coupon's."""
        tested = [*(test.field for test in listed(self.bench_test)), self.coupons.field]
        return [*self.whole.fields, *(each for each in tested if each is not None)]

    @cached_property
    def device(self) -> Device:
        """The ``whole`` device without any excluded points."""
        if self._assessed is not None:
            return self._assessed.device
        return self.whole.excluding(stated_reasons(self.exclude)) if self.exclude else self.whole

    @cached_property
    def before(self) -> DeviceEstimates:
        """The answers without the bench test."""
        return DeviceEstimates(self._tested.before, self.criterion, self.coupons)

    @property
    def bench(self) -> BenchUpdate | None:
        return self._tested.update

    @cached_property
    def answers(self) -> DeviceEstimates:
        if not (devices := sum(each.test.devices for each in self._tested.bench)):
            return self.before
        return DeviceEstimates(self._tested.link, self.criterion, self.coupons, devices)

    @cached_property
    def _tested(self) -> DeviceAssessment:
        if self._assessed is not None:
            return self._assessed
        population = Population(self.posterior, self.group, self.lots)
        population = population.thinned(_DRAWS_OVER_LOTS) if population.integrates else population
        link = WeakestLink.of(population, self.device, self.coupons)
        tests, known = listed(self.bench_test), link.coupon_conditions
        bench = AppliedLoad.all_of(tests, self.whole, self.device, known)
        return DeviceAssessment.of(link, self.device, bench)

    @cached_property
    def convergence(self) -> discretisation.Convergence | None:
        if self.meshes is None:
            return None
        finest = self.meshes.fine or self.whole.field
        return discretisation.convergence(self.answers, finest, self.meshes)

    @cached_property
    def dang_van(self) -> "DangVanField | None":
        if self.dang_van_fit is None:
            return None
        from nitinol.reliability.device.dang_van import DangVanField

        return DangVanField.of(self.dang_van_fit, self.device.field, self.criterion)

    @cached_property
    def shares(self) -> Attribution:
        return attribute(self.answers.link, self.device, self.criterion)

    @cached_property
    def picture(self) -> Picture | None:
        return Picture.of(self.device, self.shares)

    @cached_property
    def regions(self) -> list[locations.Region]:
        return locations.regions(self.answers, self.device, self.shares)

    @cached_property
    def coverage(self) -> Coverage:
        return Coverage.of(self.answers.link, self.device, self.shares, self.criterion.cycles)

    @cached_property
    def coupon_size(self) -> list[float] | None:
        """The 5, 50 and 95 % points of the coupon's effective size."""
        link = self.answers.link.thinned(_SIZE_DRAWS)
        if not link.coupons:
            return None
        prediction = link.population.prediction(link.population.draws)
        sizes = link.coupons[0].effective_size(prediction, self.criterion.cycles)
        return [float(size) for size in np.quantile(sizes, [0.05, 0.5, 0.95])]

    @property
    def size(self) -> float | None:
        sizes = self.device.field.size
        return None if sizes is None else self.device.symmetry * float(sizes.sum())

    @cached_property
    def rules(self) -> DeviceAssessment:
        excesses = self.dang_van.excesses(self.criterion) if self.dang_van else ()
        others = [
            *checks.missing_inputs(self.device, self.answers.link.coupon_conditions),
            *(replace(finding, severity="critical") for finding in excesses),
            *(self.convergence.findings(self.answers) if self.convergence else ()),
            *(finding for each in self.whole.fields for finding in each.warnings),
        ]
        return replace(self._tested, others=others)

    def judge(self, ways_on: bool) -> Judgement:
        """Assess the device against its acceptance criterion.

        Parameters
        ----------
        ways_on
            Whether also to search for next steps: what is met now, and which tests would bring a
            pass.

        Returns
        -------
        Judgement
            The verdict, with the bound on the probability of fracture and the acceptance checks.
        """
        if ways_on:
            return with_next_steps(self.plain_judgement, self.rules)

        def judged_on(posterior: LifeFit, exclude: Mapping[str, str] | None) -> Judgement:
            return replace(self._under(posterior), exclude=exclude).rules.judge(self.criterion)

        judgement = with_choices(
            self.rules.judge(self.criterion), self.posterior, judged_on, self.exclude
        )
        if not self.exclude:
            return judgement
        points = "; ".join(f"{name} ({why})" for name, why in self.exclude.items())
        noted = Finding("excluded", "warning", f"Points of the field are excluded: {points}.")
        return replace(judgement, findings=(*judgement.findings, noted))

    def _under(self, posterior: LifeFit) -> "DeviceRisk":
        assert isinstance(posterior, LifePosterior)
        return replace(self, posterior=posterior, _assessed=None)

    def advice(self) -> list[Finding]:
        """The findings that no verdict depends on."""
        return [
            *(f for f in self._coupon.advice() if f.code != "beyond-tested-load"),
            *checks.size_findings(self.device, self.coupons),
            *self.coverage.findings(self.posterior),
            *transformation_findings(self.device, self.posterior),
            *checks.standing(self.answers, self.before.link),
            *(self.borrowing.findings(self.verdict) if self.borrowing else ()),
            *([] if self.dang_van else checks.unused_stress_tensors(self.device.field)),
        ]

    def shifts(self, alternatives: Sequence[Alternative]) -> list[DeviceShift]:
        """Bound the probability of fracture in each of the given sensitivity cases.

        Parameters
        ----------
        alternatives
            The fit under other priors, in other forms, or without single specimens.

        Returns
        -------
        shifts
            For each case, its ``upper`` bound and whether it ``reverses`` the bound's side of the
            limit.
        """
        link, upper = self.before.link, self.risk.upper
        return shifts(link, self.criterion, upper, alternatives, self.rules.bench)

    @cached_property
    def plain_judgement(self) -> Judgement:
        return self.judge(ways_on=False)

    @cached_property
    def _coupon(self) -> LifeEstimates:
        return LifeEstimates(self.posterior, self.criterion, self.rules.specimens.question)

    def _table(self, rows: Sequence[object]) -> "DataFrame":
        return labelled_frame(map(vars, rows), self.simulated)
