"""Findings on a fit itself: what the tests lack, and where the model misses them."""

import math
from collections.abc import Iterator
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from nitinol.priors.untested import EFFECT_LENGTHS
from nitinol.reliability.findings import SIMULATED, Finding
from nitinol.reliability.inference.checks import no_fractures
from nitinol.reliability.inference.operations import NUMPY
from nitinol.reliability.life.conditions import CONDITIONS
from nitinol.reliability.life.fitted import LifeFit
from nitinol.reliability.life.untested import TestedConditions
from nitinol.reliability.units import LoadKind, format_load

Floats = NDArray[np.float64]
# The chance that a right model still draws a misfit finding, over all levels or specimens.
_FALSE_ALARM = 0.01
_MOST_NAMED = 8


def fit_findings(posterior: LifeFit) -> list[Finding]:
    """The findings that apply to every answer from this posterior."""
    findings = [SIMULATED] if posterior.lives.simulated else []
    findings += [*posterior.draws.findings(), *posterior.own_findings(), *posterior.lives.findings]
    findings += [Finding("assumed", "warning", f"Assumed: {a}") for a in posterior.assumptions]
    findings += posterior.earlier.findings if posterior.earlier else ()
    if posterior.exclusions:
        reasons = "; ".join(f"{name} ({why})" for name, why in posterior.exclusions.reasons.items())
        findings.append(Finding("excluded", "warning", f"Specimens are excluded: {reasons}."))
    if not len(posterior.lives):
        return findings
    of_the_law = posterior.model.fit_findings(posterior.specimens)
    return [*findings, *_thin_data(posterior), *_misfit(posterior), *of_the_law]


def untested_findings(tested: TestedConditions, conditions: Floats) -> Iterator[Finding]:
    """Warn of rows of (mean strain, pre-strain) outside the tested range, or in a gap in it."""
    for axis, condition in enumerate(CONDITIONS):
        asked, levels = (np.unique(each[:, axis].round(4)) for each in (conditions, tested.tested))
        apart = np.abs(asked[:, None] - levels)
        between = (levels[0] <= asked) & (asked <= levels[-1])
        excess = apart.min(axis=1) - np.where(
            between, EFFECT_LENGTHS[axis], 2 * condition.resolution
        )
        if excess.max() > 1e-9:
            farthest = excess.argmax()
            own, nearest = asked[farthest], levels[apart[farthest].argmin()]
            yield Finding(
                f"beyond-tested-{condition.name.replace('_', '-')}",
                "warning",
                f"The design has a {condition.words} of {span_text(own, own)}, and the nearest "
                f"that was tested is {span_text(nearest, nearest)}. The upper bound is wider for "
                "that.",
            )


def span_text(low: float, high: float, kind: LoadKind = "strain") -> str:
    return " to ".join(dict.fromkeys(format_load(round(end, 4), kind, 2) for end in (low, high)))


def influence_findings(posterior: LifeFit) -> list[Finding]:
    """Warn of highly influential specimens. This needs the full leave-one-out computation."""
    if not len(posterior.lives) or not len(rows := posterior.leave_one_out.unreliable):
        return []
    message = (
        f"The fit leans heavily on {posterior.lives.named(rows)} (Pareto k above 0.7), so "
        "the leave-one-out score is only approximate."
    )
    return [Finding("influential-specimens", "warning", message)]


def _thin_data(posterior: LifeFit) -> Iterator[Finding]:
    lives = posterior.lives
    yield from no_fractures(lives.fractured)
    if len(lives.load_levels()) == 1:
        yield Finding(
            "one-load-level",
            "warning",
            f"Every test ran at {format_load(float(np.median(lives.load)), lives.kind)}. "
            "How life changes with load, and so the allowable load, comes from the priors.",
        )


def _misfit(posterior: LifeFit) -> Iterator[Finding]:
    from scipy.special import ndtri

    lives, specimens = posterior.lives, posterior.specimens
    start = np.where(lives.intact_at > 0, specimens.mean_cdf(lives.intact_at), 0.0)
    end = np.where(lives.fractured, specimens.mean_cdf(lives.cycles), 1.0)
    low, high = (ndtri(np.clip(share, 1e-15, 1 - 1e-15)) for share in (start, end))
    # A censored life counts as the mean normal score of the range in which it lies.
    density_drop = np.exp(NUMPY.log_normal_pdf(low)) - np.exp(NUMPY.log_normal_pdf(high))
    wide = end - start > 1e-9
    scores = np.where(wide, density_drop / np.where(wide, end - start, 1.0), low)
    levels = lives.load_levels()
    limit = NormalDist().inv_cdf(1 - _FALSE_ALARM / 2 / len(levels))
    missed = [
        f"{'longer' if z > 0 else 'shorter'} at "
        + format_load(float(np.median(lives.load[rows])), lives.kind)
        for rows in levels
        if abs(z := scores[rows].sum() / math.sqrt(len(rows))) > limit
    ]
    if missed:
        message = f"The lives do not follow the model: they are {', '.join(missed[:_MOST_NAMED])}."
        yield Finding("misfit", "warning", message)
    if len(rows := np.flatnonzero(1 - start < _FALSE_ALARM / 2 / len(lives))):
        message = f"The model can hardly explain the long life of {lives.named(rows)}."
        yield Finding("outlier", "warning", message)
