"""For any model: how far an answer lies from the tests, and what the acceptance checks need."""

from collections.abc import Callable, Iterable, Iterator, Mapping

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.findings import Finding, Severity
from nitinol.reliability.inference.draws import Draws, Group, Screening
from nitinol.reliability.inference.summaries import prior_shares
from nitinol.reliability.probability import Probability
from nitinol.reliability.units import format_number
from nitinol.reliability.verdict.checks import PriorScores, early_outliers
from nitinol.reliability.verdict.evidence import Evidence
from nitinol.reliability.verdict.judgement import Ground

Floats = NDArray[np.float64]
_RANGE_TOLERANCE = 1.02
_PRIOR_DOMINATES = 0.5
_FEWEST_MEAN_DRAWS = 20


def beyond_tested_range(
    code: str,
    severity: Severity,
    subject: str,
    value: float,
    tested: ArrayLike,
    written: Callable[[float], str],
) -> Iterator[Finding]:
    """If a positive quantity lies outside the tested ones. ``written`` adds its unit."""
    low, high = float(np.min(tested)), float(np.max(tested))
    if not low / _RANGE_TOLERANCE <= value <= high * _RANGE_TOLERANCE:
        yield Finding(
            code,
            severity,
            f"{subject} is {written(value)}, but the tests ran from {written(low)} to "
            f"{written(high)}. Outside that, the answer rests on the shape of the model.",
            "Add tests there.",
        )


def smallest_shown(criterion: Criterion, specimens: int) -> float:
    """The binomial bound that so many specimens would give, had none of them fractured."""
    return float(1 - (1 - criterion.credibility) ** (1 / specimens))


def beyond_tested_probability(
    criterion: Criterion, specimens: int, bounds: Iterable[float] = ()
) -> Iterator[Finding]:
    """If a binomial test of so many specimens could not show the limit, or one of the bounds."""
    smallest = smallest_shown(criterion, specimens)
    if min([criterion.limit, *bounds]) < smallest:
        yield Finding(
            "beyond-tested-probability",
            "warning" if criterion.limit < smallest else "note",
            f"As a binomial test, {specimens} specimen{'s' if specimens != 1 else ''} can show no "
            f"probability below {format_number(smallest, 2)}. Smaller ones rest on the assumed "
            "shape of the scatter.",
        )


def close_call(risk: Probability, criterion: Criterion, subject: str) -> Iterator[Finding]:
    """If another seed could give another verdict."""
    if abs(risk.upper - criterion.limit) < 2 * risk.upper_mc_error:
        message = f"The bound for {subject} is within Monte Carlo error of the limit."
        yield Finding("close-call", "warning", message)


def mean_above_limit(risk: Probability, criterion: Criterion, subject: str) -> Iterator[Finding]:
    """If the risk's upper tail is so heavy that its mean fails where its bound passes."""
    if risk.upper <= criterion.limit < risk.mean:
        message = (
            f"The bound for {subject} meets the limit but the mean risk does not: in a few per "
            "cent of the posterior, fracture is likely."
        )
        yield Finding("mean-above-limit", "warning", message)


def few_draws_carry_mean(risks: Mapping[str, Probability]) -> Iterator[Finding]:
    """If the mean of a risk is poorly known. Each is keyed by its subject."""
    if few := [subject for subject, risk in risks.items() if risk.mean_draws < _FEWEST_MEAN_DRAWS]:
        message = f"A handful of draws carry the mean risk for {', '.join(few)}."
        yield Finding("few-draws-carry-mean", "note", message)


def no_fractures(fractured: NDArray[np.bool_]) -> Iterator[Finding]:
    """If every test was a runout."""
    if not fractured.any():
        message = (
            "No specimen fractured, so the tests bound the strength only from below. How much "
            "higher it is, and how life changes with load, comes from the priors alone."
        )
        yield Finding("no-fractures", "critical", message)


def _dominant_prior(draws: Draws, answer: Floats) -> str | None:
    """The weightiest prior, if together they account for over half of an answer's variance."""
    shares = prior_shares(draws, answer)
    if sum(shares.values()) <= _PRIOR_DOMINATES:
        return None
    return draws.title(max(shares, key=shares.__getitem__))


def rests_on_prior(
    draws: Draws, answers: Mapping[str, Floats], severity: Severity = "critical", action: str = ""
) -> Iterator[Finding]:
    """If the priors account for most of the spread of answers: by subject, and in each draw."""
    priors = {
        subject: name
        for subject, answer in answers.items()
        if (name := _dominant_prior(draws, answer))
    }
    if priors:
        message = (
            f"More of the answer for {', '.join(priors)} comes from the priors than from the "
            f"tests, above all from the prior of {', '.join(dict.fromkeys(priors.values()))}."
        )
        yield Finding("rests-on-prior", severity, message, action)


def prior_scores(draws: Draws) -> PriorScores:
    """Of every prior that has a centre to move."""
    scores = {
        draws.title(name): (draws.values.sampled[name][:, 0] - prior.location) / prior.width
        for name, prior in draws.priors.items()
        if prior.family != "half-normal"
    }
    return PriorScores(scores, draws.diagnostics.ess_bulk)


def outlier_check(screening: Screening, lives: Lives) -> Ground:
    return early_outliers(screening.chances, screening.doubtful, lives)


def evidence_of(
    lives: Lives,
    draws: Draws,
    group: Group,
    written: Callable[[float], str],
    late_mode_seen: bool = False,
) -> Evidence:
    """Every specimen stands for a new group; for a tested one, only its own do."""
    own = np.ones(len(lives), dtype=bool)
    for column, name in _named(draws, group).items():
        if name is not None:
            own &= np.array([label == name for label in lives.groups[column]], dtype=bool)
    return Evidence(lives, own, population_of(draws, group), written, late_mode_seen)


def population_of(draws: Draws, group: Group) -> str:
    """Whom a verdict is for."""
    names = [
        f"a new {column}" if name is None else f"{column} '{name}'"
        for column, name in _named(draws, group).items()
    ]
    return " and ".join(names) or "the tested material, and not production"


def _named(draws: Draws, group: Group) -> dict[str, str | None]:
    """The tested group that is asked about in each column, or None for a new one."""
    levels = zip(draws.groups.items(), draws.levels_of(group), strict=True)
    return {column: (*known, None)[int(index[0])] for (column, known), index in levels}
