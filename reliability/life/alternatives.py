"""Alternatives to a fit: another prior, another form of model, or one specimen fewer.

Most are the same draws under importance weights; where those are unreliable, the model is refitted.
Any answer that is a quantile over draws can be put to them.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from nitinol.priors import Prior
from nitinol.reliability.inference.loo import LARGEST_RELIABLE_K, Ranking, smoothed_log_weights
from nitinol.reliability.inference.summaries import weighted_quantile
from nitinol.reliability.life.forms import (
    Refits,
    Unsaved,
    clearly_worse,
    compare,
    fit_forms,
    side_sampling,
    variants,
)
from nitinol.reliability.life.laws import LAWS, life_model
from nitinol.reliability.life.posterior import LifePosterior

Floats = NDArray[np.float64]
_SPECIMENS = 3


@dataclass(frozen=True, eq=False)
class Alternative:
    """``log_weights`` apply to the ``rows`` of the posterior's draws; None means equal weights.

    It is ``reasonable`` unless the tests speak clearly against it or its sampler failed.
    """

    kind: Literal["prior", "model", "specimen"]
    subject: str
    change: str
    posterior: LifePosterior
    log_weights: Floats | None = None
    rows: slice | None = None
    reasonable: bool = True


def quantiles(
    alternatives: Sequence[Alternative], per_draw: Callable[[LifePosterior], Floats], level: float
) -> list[float]:
    """A quantile of an answer under each alternative. ``per_draw`` runs once for each posterior."""
    answers = {p: per_draw(p) for p in dict.fromkeys(a.posterior for a in alternatives)}
    return [
        float(np.quantile(answers[a.posterior], level))
        if a.log_weights is None
        else weighted_quantile(answers[a.posterior][a.rows or slice(None)], a.log_weights, level)
        for a in alternatives
    ]


def every_alternative(
    main: LifePosterior,
    answer: Floats,
    refits: Refits | None = None,
    forms: Mapping[str, LifePosterior] | None = None,
) -> list[Alternative]:
    """Other forms, priors and specimens. By default, every other law and named shape is fitted."""
    refits = refits or Unsaved(main.draws.diagnostics.sampling)
    if forms is None:
        names = [name for name in LAWS if main.kind == "life" and name != main.model.name]
        laws = [life_model(name).for_fit(main.lives) for name in names]
        forms = fit_forms(main, [*laws, *variants(main.model)], refits)
    return [
        *other_forms(forms, compare(main, forms)),
        *other_priors(main, refits),
        *without_specimens(main, answer, refits),
    ]


def other_forms(forms: Mapping[str, LifePosterior], rankings: list[Ranking]) -> list[Alternative]:
    """The forms that were ranked."""
    return [
        Alternative(
            "model", r.model, "in its place", forms[r.model], reasonable=not clearly_worse(r)
        )
        for r in rankings
        if r.model in forms
    ]


def other_priors(main: LifePosterior, refits: Refits) -> Iterator[Alternative]:
    """Each prior moved down and up by one standard deviation; a half-normal's scale by twofold."""
    for name, prior in main.priors.priors.items():
        sampled = [n for n in main.draws.priors if n == name or n.rpartition("_")[0] == name]
        sampled = sampled if name.endswith("_between_groups") else [name]
        points = [main.draws.values.sampled[n][:, 0] for n in sampled]
        for direction, change in ((-1, "lower"), (1, "higher")):
            moved = _moved(prior, direction)
            ratios = np.sum([_log_kernel(moved, x) - _log_kernel(prior, x) for x in points], axis=0)
            weights, k = smoothed_log_weights(ratios[None])
            weighted = Alternative("prior", name, change, main, weights[0])
            if k[0] <= LARGEST_RELIABLE_K:
                yield weighted
            else:
                priors = replace(main.priors, priors={**main.priors.priors, name: moved})
                yield _refitted(weighted, f"prior-{name}-{change}", refits, priors=priors)


def without_specimens(main: LifePosterior, answer: Floats, refits: Refits) -> list[Alternative]:
    """The few specimens whose removal moves the mean of an answer's draws furthest."""
    if len(main.lives) < 2:
        return []
    loo, rows = main.leave_one_out, main.specimens.likelihood_draws
    moves = np.abs(np.exp(loo.log_weights) @ (answer[rows] - answer[rows].mean()))
    alternatives = []
    for row in np.argsort(-moves, kind="stable")[:_SPECIMENS]:
        name = f"specimen {main.lives.name(row) if main.exclusions else row + 1}"
        alternative = Alternative("specimen", name, "left out", main, loo.log_weights[row], rows)
        if loo.pareto_k[row] > LARGEST_RELIABLE_K:
            others = main.lives.select(np.arange(len(main.lives)) != row)
            alternative = _refitted(alternative, f"without-{row + 1}", refits, lives=others)
        alternatives.append(alternative)
    return alternatives


def _refitted(weighted: Alternative, name: str, refits: Refits, **changes: object) -> Alternative:
    main = weighted.posterior
    refit = partial(main.refit, side_sampling(refits.sampling), **changes)
    posterior = refits.posterior(name, type(main), refit)
    sound = not posterior.draws.diagnostics.failed
    return replace(weighted, posterior=posterior, log_weights=None, rows=None, reasonable=sound)


def _moved(prior: Prior, direction: int) -> Prior:
    if prior.family == "half-normal":
        return replace(prior, width=prior.width * 2.0**direction)
    if prior.family == "normal":
        return replace(prior, centre=prior.centre + direction * prior.width)
    return replace(prior, centre=prior.centre * math.exp(direction * prior.sign * prior.width))


def _log_kernel(prior: Prior, sampled: Floats) -> Floats:
    """The log density on the sampling scale, less the terms that cancel or are constant."""
    distance = np.exp(sampled) if prior.family == "half-normal" else sampled - prior.location
    return np.asarray(-0.5 * (distance / prior.width) ** 2)
