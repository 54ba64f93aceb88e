"""Whether the fitted law describes the measurements, and how far an answer reaches beyond them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.inclusions.inclusions import format_extent
from nitinol.reliability.findings import SIMULATED, Finding, Remedy, Severity
from nitinol.reliability.inclusions.fitted import InclusionFit
from nitinol.reliability.inclusions.law import SHAPE
from nitinol.reliability.inclusions.threshold import anderson_darling
from nitinol.reliability.inference.checks import rests_on_prior
from nitinol.reliability.units import format_number

Floats = NDArray[np.float64]
# The chance that a right model still draws one kind of finding, over all melts.
_FALSE_ALARM = 0.02
_CHECK_DRAWS = 1000
_FEWEST_COUNTED = 10
_FURTHEST_RATIO = 1000
_MOST_NAMED = 6


@dataclass(frozen=True)
class MeltCheck:
    """Posterior predictive probabilities of data as extreme as one melt's. Small is bad.

    ``p_largest`` is for its largest inclusion, ``p_shape`` for the Anderson-Darling distance of its
    counted sizes, and ``p_clustering`` for the scatter of its counts between fields.
    """

    largest_um: float | None
    p_largest: float | None
    p_shape: float | None
    p_clustering: float | None


def check_melt(posterior: InclusionFit, melt: str) -> MeltCheck:
    """The predictive checks of one melt; "" for ungrouped data."""
    extremes, rng = posterior.extremes, np.random.default_rng(0)
    fields = extremes.melts == melt
    counted = fields[extremes.field_of]
    if not counted.any():
        return MeltCheck(None, None, None, None)
    sizes, field_of = extremes.sizes[counted], extremes.field_of[counted]
    law = posterior.law(melt, slice(None, None, max(1, len(posterior.draws) // _CHECK_DRAWS)))
    if extremes.thresholds is None:
        # Each maximum is known to exceed the detection limit.
        log_fields, limit = extremes.log_fields[field_of], extremes.inclusions.detection_limit
        unseen = np.exp(-law.count(limit, log_fields)) if limit else 0.0
        ranks = (np.exp(-law.count(sizes, log_fields)) - unseen) / np.maximum(1 - unseen, 1e-300)
    else:
        ranks = -np.expm1(law.log_count(sizes) - law.log_count(extremes.thresholds[melt]))
    shape = np.mean(anderson_darling(rng.random(ranks.shape)) >= anderson_darling(ranks))
    areas, largest = extremes.inclusions.field_sizes[fields], float(sizes.max())
    counts = np.bincount(field_of, minlength=len(fields))[fields]
    listed = extremes.thresholds is not None and len(areas) > 1
    return MeltCheck(
        largest,
        posterior.probability_larger(largest, float(areas.sum()), melt),
        float(shape),
        _p_clustering(counts, areas, rng) if listed else None,
    )


def _p_clustering(counts: NDArray[np.intp], areas: Floats, rng: np.random.Generator) -> float:
    """Given their total, a Poisson process shares particles among fields by size alone."""
    shares = areas / areas.sum()
    replicas = rng.multinomial(counts.sum(), shares, _CHECK_DRAWS)
    return float(np.mean(replicas**2 @ (1 / shares) >= counts**2 @ (1 / shares) - 1e-9))


def name_melts(melts: list[str]) -> str:
    """Words that follow a noun: " of 'A', 'B'", or nothing for ungrouped data."""
    listed = ", ".join(f"'{melt}'" for melt in melts[:_MOST_NAMED] if melt)
    more = f" and {len(melts) - _MOST_NAMED} more" if len(melts) > _MOST_NAMED else ""
    return f" of {listed}{more}" if listed else ""


def misfit_findings(posterior: InclusionFit) -> Iterator[Finding]:
    """Where the measurements contradict the law."""
    checks = {melt: check_melt(posterior, melt) for melt in posterior.melts}
    listed = posterior.extremes.thresholds is not None
    heavier, tail = "measure more", None
    if SHAPE not in posterior.draws.priors:
        heavier = "try a generalised extreme-value tail"
        tail = Remedy("inclusions.tail", "Try a heavier tail", "gev")
    kinds = {
        "p_largest": (
            "inclusion-outlier",
            "The largest inclusion{} is larger than the fitted law can explain, so the law "
            "understates the largest in a part.",
            f"Look for a second kind of inclusion, and {heavier}.",
            tail,
        ),
        "p_shape": (
            "threshold-misfit" if listed else "inclusion-misfit",
            f"The sizes{{}} {'above the threshold ' if listed else ''}do not follow the "
            "fitted law.",
            f"{'Raise the threshold' if listed else 'Check the Gumbel plot'}, or {heavier}.",
            tail,
        ),
        "p_clustering": (
            "inclusions-clustered",
            "The large particles{} cluster in some fields. They are not independent, so the "
            "intervals are too narrow.",
            "",
            None,
        ),
    }
    for key, (code, message, action, remedy) in kinds.items():
        p_values = {melt: p for melt, c in checks.items() if (p := getattr(c, key)) is not None}
        if failed := [melt for melt, p in p_values.items() if p < _FALSE_ALARM / len(p_values)]:
            yield Finding(code, "warning", message.format(name_melts(failed)), action, remedy)


def inclusion_findings(posterior: InclusionFit, size_at_risk: float) -> list[Finding]:
    """Check the fit, and its prediction of the largest inclusions in a size at risk.

    Parameters
    ----------
    posterior
        The fit to the inclusions.
    size_at_risk
        In mm² or mm³, as the inclusions were counted.

    Returns
    -------
    findings
        On the sampler, the goodness of fit, the amount of data and the extrapolation.
    """
    extremes, inclusions = posterior.extremes, posterior.extremes.inclusions
    findings = [*([SIMULATED] if inclusions.simulated else []), *posterior.draws.findings()]
    findings += misfit_findings(posterior)
    counted = extremes.melts[extremes.field_of]
    if few := [melt for melt in posterior.melts if np.sum(counted == melt) < _FEWEST_COUNTED]:
        lean = "the other melts and the priors" if len(posterior.melts) > 1 else "the priors"
        message = (
            f"Fewer than {_FEWEST_COUNTED} inclusions{name_melts(few)} are counted, so the spread "
            f"of their sizes leans on {lean}."
        )
        findings.append(Finding("few-inclusions", "warning", message))
    for melt in posterior.melts:
        sizes = posterior.characteristic_sizes(size_at_risk, melt)
        subject = f"the largest inclusion{name_melts([melt])}"
        findings += rests_on_prior(
            posterior.draws, {subject: sizes}, "warning", "Measure more fields."
        )
    least = min(inclusions.field_sizes[extremes.melts == melt].sum() for melt in posterior.melts)
    if (ratio := size_at_risk / least) > 1:
        message = (
            f"The size at risk is {format_number(ratio, 2)} times the least that was searched of a "
            f"melt ({format_extent(least, inclusions.measure)}). The answer rests on the shape of "
            "the tail, and cannot show a rare second kind of inclusion."
        )
        severity: Severity = "warning" if ratio > _FURTHEST_RATIO else "note"
        findings.append(Finding("beyond-measured-size", severity, message))
    return findings
