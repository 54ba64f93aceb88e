"""Bench tests of whole devices, and the posterior that they leave."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.fields.field import Field
from nitinol.reliability.device.attribution import systematic
from nitinol.reliability.device.coupon_conditions import CouponConditions
from nitinol.reliability.device.device import Device, require_positive, same_points
from nitinol.reliability.device.weakest_link import WeakestLink, log_of
from nitinol.reliability.errors import InputError
from nitinol.reliability.findings import Finding, Severity
from nitinol.reliability.inference.diagnostics import SMALLEST_ESS
from nitinol.reliability.life.conditions import CONDITIONS
from nitinol.reliability.rounding import cycles_text
from nitinol.reliability.units import parse_cycles
from nitinol.reliability.verdict.demonstration import SURPRISING, TestGroup, contradict

Floats = NDArray[np.float64]
MAX_GROUPS = 100
_FEWEST_DRAWS = 100
# A test in another fixture need not reach the points that are below this share of its own peak.
_SLIGHT = 0.25


@dataclass(frozen=True)
class BenchTest:
    """One group of whole devices in a durability test.

    Parameters
    ----------
    devices, fractures
        How many were tested, and how many of them fractured.
    cycles
        The number of cycles that they were run to.
    scale
        Their load, as a multiple of the median patient's in the first load case.
    field
        The field that the bench applied, if not the main one: that of a further load block, or the
        fixture's own. Like every field, it is also multiplied by the device's scale.
    """

    devices: int
    fractures: int
    cycles: float
    scale: float = 1.0
    field: Field | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "cycles", parse_cycles(self.cycles))
        require_positive(number_of_bench_devices=self.devices, bench_scale=self.scale)
        if not 0 <= self.fractures <= self.devices:
            raise InputError(f"Of {self.devices} devices, {self.fractures} cannot have broken.")

    def group(self, load: float, cycles: float) -> TestGroup:
        """Count the survivors and fractures for a success-run demonstration.

        Parameters
        ----------
        load
            The load to record for the group.
        cycles
            The required life. Survivors count only if they ran that long, but fractures always
            count.

        Returns
        -------
        TestGroup
            The load with the two counts.
        """
        ran = self.cycles >= cycles * (1 - 1e-9)
        return TestGroup(load, self.devices - self.fractures if ran else 0, self.fractures)

    def __str__(self) -> str:
        of = f" of {self.field.source or 'its own field'}" if self.field else ""
        return (
            f"{self.fractures} of {self.devices} devices fractured in {cycles_text(self.cycles)} "
            f"cycles at {self.scale:.3g} times the design load{of}"
        )


def listed(bench: BenchTest | Sequence[BenchTest] | None) -> tuple[BenchTest, ...]:
    tests = (bench,) if isinstance(bench, BenchTest) else tuple(bench or ())
    if len(tests) > MAX_GROUPS:
        raise InputError(f"There are {len(tests)} bench groups; the limit is {MAX_GROUPS}.")
    return tests


def conflicts(tests: Sequence[tuple[BenchTest, float]]) -> list[Finding]:
    """Among the tests of one field, each with its load."""
    lives = {test.cycles for test, _ in tests}
    alike = ([t.group(load, life) for t, load in tests if t.cycles == life] for life in lives)
    if not any(map(contradict, alike)):
        return []
    message = (
        "The bench groups contradict each other: one fractured far more often than another at "
        "the same load or a higher one."
    )
    action = "Find what differed between the groups before relying on either."
    return [Finding("bench-test-conflict", "critical", message, action)]


@dataclass(frozen=True, eq=False)
class AppliedLoad:
    """A bench test's load: ``scale`` times the field numbered ``source``, whatever the design is.

    For the design's field numbered ``serves``, that is worth the scale ``worth``, whose log has
    the standard deviation ``doubt``. A test on another mesh is not ``comparable`` point by point.
    """

    test: BenchTest
    field: Field
    source: int
    scale: float
    serves: int
    worth: float
    doubt: float = 0.0
    comparable: bool = True

    @staticmethod
    def of(test: BenchTest, device: Device, source: int) -> "AppliedLoad":
        """For a test that applied the device's own field of that number."""
        scale = device.scale * device.scale_of(source) * test.scale
        return AppliedLoad(test, device.fields[source], source, scale, source, scale)

    @staticmethod
    def all_of(
        tests: Sequence[BenchTest], whole: Device, device: Device, tested: CouponConditions
    ) -> tuple["AppliedLoad", ...]:
        """``device`` is the ``whole`` one without its excluded points."""
        fields, loads = list(whole.fields), []
        for test in tests:
            field = test.field or whole.field
            source = next((i for i, f in enumerate(fields) if _same(field, f)), len(fields))
            if source == len(fields):
                fields.append(field)
            if source < len(whole.fields):
                loads.append(AppliedLoad.of(test, device, source))
            else:
                loads.append(_in_own_fixture(test, source, device, tested))
        return tuple(loads)

    def group(self, cycles: float, confidence: float) -> TestGroup:
        load = self.worth * math.exp(-NormalDist().inv_cdf(confidence) * self.doubt)
        return self.test.group(load, cycles if self.comparable else math.inf)

    def risk(self, link: WeakestLink) -> Floats:
        """The probability that one of its devices fractures, in each draw.

        The bench has no patients and no other load blocks. Unless the population is one tested
        lot, its devices come from several lots.
        """
        return link.on_bench(self.field, self.source).probability(self.test.cycles, self.scale)[
            :, 0
        ]


def _same(field: Field, other: Field) -> bool:
    columns = ((getattr(field, n), getattr(other, n)) for n in ("amplitude", "mean_strain"))
    return all(a is None or b is None or np.array_equal(a, b) for a, b in columns)


def _in_own_fixture(
    test: BenchTest, source: int, device: Device, tested: CouponConditions
) -> AppliedLoad:
    """It counts for the main field, at the least overload that it gave any point."""
    field, main, scale = test.field, device.field, device.scale * test.scale
    assert field is not None
    if field.kind != main.kind or not field.amplitude.max() > 0:
        problem = f"A bench test's field needs {main.kind} amplitudes above zero."
        raise InputError(problem, "Export it like the main field.", file=field.source or None)
    if not same_points(field, main):
        if (field.size is None, field.measure) != (main.size is None, main.measure):
            problem = "A bench test's field and the main field must have sizes of one kind."
            raise InputError(problem, "Export them alike.", file=field.source or None)
        worth = scale * float(field.amplitude.max() / main.amplitude.max())
        return AppliedLoad(test, field, source, scale, 0, worth, comparable=False)
    lacking = {c.name: getattr(main, c.name) for c in CONDITIONS if getattr(field, c.name) is None}
    field = replace(field, size=main.size, **lacking)
    reached = np.maximum(field.amplitude, _SLIGHT * field.amplitude.max())
    loaded = main.amplitude >= _SLIGHT * main.amplitude.max()
    strains = (
        np.column_stack([tested.at(c.name, each)[loaded] for c in CONDITIONS])
        for each in (field, main)
    )
    apart = float(tested.tested.spread_between(*strains).max())
    doubt = math.hypot(apart, math.sqrt(2) * device.field_error)
    worth = scale / float(np.max(main.amplitude / reached))
    return AppliedLoad(test, field, source, scale, 0, worth, doubt)


@dataclass(frozen=True, eq=False)
class BenchUpdate:
    """The draws that the tests leave, and how well the coupons predicted the tests.

    ``log_weights`` are of the draws before resampling, and ``expected`` has each group's predicted
    fractures. ``p_value`` is the least chance, in any group, of a count as far out on its own side.
    """

    draws: NDArray[np.intp]
    log_weights: Floats
    effective_draws: float
    expected: list[float]
    p_value: float

    @staticmethod
    def of(link: WeakestLink, loads: Sequence[AppliedLoad]) -> "BenchUpdate":
        """Weight each draw by the binomial likelihood of every group."""
        from scipy.special import bdtr, bdtrc

        draws, expected, tails = link.population.draws, [], []
        logs = np.zeros(len(draws))
        for load in loads:
            risk, count, fractures = load.risk(link), load.test.devices, load.test.fractures
            logs += fractures * log_of(risk) + (count - fractures) * log_of(1 - risk)
            expected.append(count * float(risk.mean()))
            tails += [bdtr(fractures, count, risk).mean(), bdtrc(fractures - 1, count, risk).mean()]
        if np.isnan(logs).any():
            raise FloatingPointError("The risk on the bench is not a number in some draws.")
        weights = np.exp(logs - logs.max())
        effective = float(weights.sum() ** 2 / np.sum(weights**2))
        chosen = draws[systematic(weights, len(draws))]
        return BenchUpdate(chosen, logs, effective, expected, float(min(tails)))

    @property
    def expected_fractures(self) -> float:
        return sum(self.expected)

    def findings(self) -> Iterator[Finding]:
        if len(self.expected) * self.p_value < SURPRISING:
            message = (
                f"The coupons and the field predicted {self.expected_fractures:.2g} fractures on "
                f"the bench, and gave the observed count a chance of {self.p_value:.1g}."
            )
            yield Finding("bench-test-conflict", "critical", message)
        if self.effective_draws < SMALLEST_ESS:
            message = f"After the bench test, only {self.effective_draws:.0f} draws carry weight."
            severity: Severity = "critical" if self.effective_draws < _FEWEST_DRAWS else "warning"
            yield Finding("bench-few-draws", severity, message)
