"""Checks of a Paris law against its tests, and findings on the answers drawn from it."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from nitinol.mechanics.crack import EseT
from nitinol.reliability.crack.fitted import CrackFit
from nitinol.reliability.crack.geometry import FlawLoading
from nitinol.reliability.crack.likelihood import ParisLikelihood
from nitinol.reliability.crack.remaining_life import RemainingLife
from nitinol.reliability.criterion import Criterion
from nitinol.reliability.data.cracks import SPECIMEN
from nitinol.reliability.findings import SIMULATED, Finding, Remedy
from nitinol.reliability.inference import checks
from nitinol.reliability.inference.checks import population_of, rests_on_prior
from nitinol.reliability.inference.coverage import Coverage
from nitinol.reliability.inference.diagnostics import Sampling
from nitinol.reliability.inference.draws import Group
from nitinol.reliability.inference.loo import LeaveOneOut
from nitinol.reliability.inference.operations import NUMPY
from nitinol.reliability.probability import Probability
from nitinol.reliability.units import format_number
from nitinol.reliability.verdict.cases import excused_by_a_worse_case
from nitinol.reliability.verdict.judgement import Judgement

Floats = NDArray[np.float64]
_FITTED_SHARE = 2 / 3
_SAME_RATIO = 0.1
_CURVED_FROM = 3.3
# Draws × intervals in the leave-one-out check.
_TERMS = 1_000_000


@dataclass(frozen=True)
class Forecast:
    """The cycles that a crack took over the end of its record, and the 5, 50 and 95 % forecast."""

    specimen: str
    cycles: float
    predicted: list[float]


def format_intensity(value: float) -> str:
    """A stress intensity with its unit."""
    return f"{format_number(value)} MPa√m"


def held_out_ranks(posterior: CrackFit) -> Floats:
    """Where each interval's rate falls, from 0 to 1, in what the other intervals predict."""
    count = max(400, _TERMS // len(posterior.intervals))
    values = posterior.draws.values.pick(slice(None, None, max(1, len(posterior.draws) // count)))
    likelihood, data = ParisLikelihood(len(posterior.draws.groups)), posterior.problem.inputs
    weights = LeaveOneOut.of(likelihood.log_terms(values, data)[0]).log_weights
    logs = weights + NUMPY.log_normal_cdf(likelihood.scores(values, data)).T
    return np.asarray(np.exp(NUMPY.log_sum(logs)))


def rate_coverage(ranks: Floats) -> Coverage:
    """How many rates lie inside their 90 % intervals."""
    return Coverage.of(ranks, ranks, np.ones(len(ranks), dtype=bool))


def forecasts(posterior: CrackFit, sampling: Sampling) -> tuple[list[Forecast], bool]:
    """Fit the first two thirds of each record and predict the rest; and whether that fit failed."""
    tests = posterior.tests
    if tests.are_rates:
        return [], False
    cycles, length, kept, ends = tests.measured["cycles"], tests.measured["length"], [], {}
    for name, rows in tests.rows_by_specimen().items():
        early = rows[cycles[rows] - cycles[rows[0]] <= _FITTED_SHARE * np.ptp(cycles[rows])]
        if length[rows[0]] < length[early[-1]] < length[rows[-1]]:
            kept.append(early)
            ends[name] = early[-1], rows[-1]
    if not kept:
        return [], False
    fit = posterior.refit(tests.select(np.concatenate(kept)), sampling)
    made = [
        Forecast(
            name,
            float(cycles[last] - cycles[cut]),
            fit.coupon_life(length[cut], length[last], group={SPECIMEN: name}).cycles.tolist(),
        )
        for name, (cut, last) in ends.items()
    ]
    return made, fit.draws.diagnostics.failed


def forecast_coverage(made: list[Forecast]) -> Coverage:
    """How many of the cracks arrived within their 90 % intervals."""
    return Coverage(
        len(made), sum(f.predicted[0] <= f.cycles <= f.predicted[2] for f in made), 0, 0
    )


def fit_findings(posterior: CrackFit, ranks: Floats) -> list[Finding]:
    """What holds for every answer from this posterior, given its ``held_out_ranks``."""
    findings = [*([SIMULATED] if posterior.tests.simulated else []), *posterior.draws.findings()]
    findings += posterior.tests.findings
    findings += [*rate_coverage(ranks).findings("rates"), *_curvature(posterior, ranks)]
    if still := posterior.intervals.still:
        message = f"Left out, because their cracks did not grow: specimens {', '.join(still[:8])}."
        findings.append(Finding("tests-left-out", "warning", message))
    if not posterior.has_units:
        message = "ΔK is taken in proportion to √a, so C holds only for this coupon and load."
        findings.append(Finding("unknown-geometry", "note", message))
    return [*findings, *_small_scale(posterior)]


def flaw_findings(
    posterior: CrackFit, size_um: float, loading: FlawLoading, subject: str
) -> Iterator[Finding]:
    """Check whether a flaw's growth goes beyond what the tests covered.

    Parameters
    ----------
    posterior
        The fitted Paris law.
    size_um, loading
        The square root of the flaw's area, in µm, and its stress cycle.
    subject
        The flaw's name in the messages.

    Yields
    ------
    Finding
        Each limitation of the prediction.
    """
    coupon, tested = posterior.coupon, posterior.intervals.intensity_range
    first, last = loading.intensity_range([size_um, loading.last_size_um(coupon.tip)], coupon.tip)
    yield from _ends(f"ΔK of {subject}", first, last, tested, format_intensity)
    yield from ratio_findings(coupon.load_ratio, loading.stress_ratio, subject)
    if coupon.tip is None:
        message = (
            "The flaw's ΔK is the elastic one. That is too low if the tests' ΔK is effective, and "
            "meaningless once the stress reaches the plateau."
        )
        yield Finding("elastic-intensity", "warning", message)
    message = "Small cracks can outrun a law that was measured on long ones."
    yield Finding("small-cracks", "note", message)


def ratio_findings(tested: float | None, asked: float, subject: str) -> Iterator[Finding]:
    """If a stress ratio is not that of the tests."""
    if tested is None:
        message = "The tests' load ratio is not given, and the law has no term for it."
        yield Finding(
            "beyond-tested-ratio",
            "warning",
            message,
            "Give the tests' load ratio.",
            Remedy("crack.load_ratio", "Give the load ratio"),
        )
    elif abs(asked - tested) > _SAME_RATIO:
        yield Finding(
            "beyond-tested-ratio",
            "critical" if asked > tested else "warning",
            f"The stress ratio of {subject} is {asked:.3g}, but the tests ran at "
            f"{tested:g}. The law has no term for it; higher ratios tend to be worse.",
        )


def judge_flaw(
    posterior: CrackFit,
    size_um: float,
    loading: FlawLoading,
    criterion: Criterion,
    subject: str,
    group: Group = None,
) -> Judgement:
    """The verdict on a flaw. One below the tested ΔK is also tried larger, and harder."""
    tip = posterior.coupon.tip

    def answer(size: float, cycle: FlawLoading) -> tuple[Probability, list[Finding]]:
        life = posterior.flaw_life(size, cycle, group=group)
        return _answer(
            posterior, life, criterion, subject, flaw_findings(posterior, size, cycle, subject)
        )

    first = float(loading.intensity_range(size_um, tip))
    short = float(posterior.intervals.intensity_range.min()) / first
    harder = replace(loading, max_stress_MPa=short * loading.max_stress_MPa)
    worse = [(size_um * short**2, loading), (size_um, harder)] if short > 1 else []
    possible = (answer(size, cycle) for size, cycle in worse if size < cycle.last_size_um(tip))
    return _judged(posterior, criterion, group, *answer(size_um, loading), possible)


def judge_crack(
    posterior: CrackFit,
    start_mm: float,
    end_mm: float,
    criterion: Criterion,
    subject: str,
    group: Group = None,
) -> Judgement:
    """The verdict on a crack in a coupon. One shorter than any tested is also tried longer."""

    def answer(start: float) -> tuple[Probability, list[Finding]]:
        life = posterior.coupon_life(start, end_mm, group=group)
        return _answer(
            posterior, life, criterion, subject, length_findings(posterior, start, end_mm, subject)
        )

    given = answer(start_mm)
    shortest = float(posterior.tests.measured["length"].min())
    return _judged(
        posterior,
        criterion,
        group,
        *given,
        map(answer, ([shortest] if start_mm < shortest < end_mm else [])),
    )


def _answer(
    posterior: CrackFit,
    life: RemainingLife,
    criterion: Criterion,
    subject: str,
    own: Iterable[Finding],
) -> tuple[Probability, list[Finding]]:
    risk = life.risk(criterion)
    return risk, [
        *own,
        *rests_on_prior(posterior.draws, {subject: life.log_lives(criterion.limit)}),
        *checks.close_call(risk, criterion, subject),
        *checks.beyond_tested_probability(criterion, len(posterior.draws.groups["specimen"])),
    ]


def _judged(
    posterior: CrackFit,
    criterion: Criterion,
    group: Group,
    risk: Probability,
    own: list[Finding],
    worse: Iterable[tuple[Probability, list[Finding]]],
) -> Judgement:
    """The tests are rates and not lives, so the rules that count specimens do not apply."""
    findings = [*posterior.draws.findings(), *excused_by_a_worse_case(own, criterion, worse)]
    return Judgement.of(risk, criterion, population_of(posterior.draws, group), [], findings)


def tolerable_findings(
    posterior: CrackFit, size_um: float, loading: FlawLoading, subject: str
) -> Iterator[Finding]:
    """If the tolerable flaw starts at a ΔK that was not tested."""
    return checks.beyond_tested_range(
        "beyond-tested-intensity",
        "warning",
        f"The first ΔK of the tolerable flaw for {subject}",
        float(loading.intensity_range(size_um, posterior.coupon.tip)),
        posterior.intervals.intensity_range,
        format_intensity,
    )


def length_findings(
    posterior: CrackFit, start_mm: float, end_mm: float, subject: str
) -> Iterator[Finding]:
    """Where a coupon's crack leaves the tested lengths."""
    tested = posterior.tests.measured["length"]
    return _ends(f"length of {subject}", start_mm, end_mm, tested, lambda x: f"{x:.3g} mm")


def _ends(
    what: str, first: float, last: float, tested: Floats, written: Callable[[float], str]
) -> Iterator[Finding]:
    """Most of a life is spent at its start, so that must have been tested."""
    code, beyond = "beyond-tested-intensity", checks.beyond_tested_range
    yield from beyond(code, "critical", f"The first {what}", first, tested, written)
    yield from beyond(code, "warning", f"The last {what}", last, tested, written)


def _curvature(posterior: CrackFit, ranks: Floats) -> Iterator[Finding]:
    """A threshold or a fast fracture bends the line, and shows as a parabola in the residuals."""
    from scipy.special import ndtri

    position = np.log(posterior.intervals.mean_intensity_range)
    if len(np.unique(position)) < 4:
        return
    bend = np.linalg.qr(np.vander(position - position.mean(), 3, increasing=True))[0][:, 2]
    if abs(bend @ ndtri(np.clip(ranks, 1e-6, 1 - 1e-6))) > _CURVED_FROM:
        message = "The rates curve away from a straight line in log ΔK, so Paris' law misses them."
        yield Finding("misfit", "warning", message, "Fit only the range of ΔK that you need.")


def _small_scale(posterior: CrackFit) -> Iterator[Finding]:
    measured = posterior.tests.measured
    coupon = posterior.coupon.loaded(measured, slice(None))
    if coupon.geometry != "eset" or coupon.tip is None:
        return
    specimen = EseT(coupon.width_mm or math.nan, coupon.thickness_mm or math.nan)
    valid = specimen.longest_valid_crack_mm(coupon.max_load_N, coupon.tip.start_stress_MPa)
    if count := int(np.sum(measured["length"] > valid.ravel())):
        message = (
            f"In {count} readings the transformed zone is too large for K to describe the tip."
        )
        yield Finding("large-scale-transformation", "warning", message, "Delete those readings.")
