"""A posterior with further specimens, by importance weights on the draws that it has."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.device.attribution import systematic
from nitinol.reliability.inclusions.law import VARYING
from nitinol.reliability.inference.diagnostics import SMALLEST_ESS
from nitinol.reliability.inference.draws import Draws
from nitinol.reliability.inference.problem import scatter_name
from nitinol.reliability.inference.values import effect_name
from nitinol.reliability.life.posterior import LifePosterior

Floats = NDArray[np.float64]
Groups = Mapping[str, tuple[str, ...]]
# Effects that no data bear on are drawn so many times for each draw, until the weights suffice.
_FIRST_COPIES, _MOST_COPIES = 4, 100


def reweighted(
    posterior: LifePosterior, lives: Lives, groups: Groups, rng: np.random.Generator
) -> LifePosterior | None:
    """None if the weights leave fewer effective draws than a fit must have.

    ``lives`` begin with the posterior's own, and ``groups`` may each have one further level.
    """
    new = lives.select(np.arange(len(posterior.lives), len(lives)))
    draws, free = _widened(posterior.draws, groups), list(_uninformed(posterior, new, groups))
    copies: list[Draws] = []
    logs, most, effective = [], _MOST_COPIES if free else 1, 0.0
    needed = SMALLEST_ESS * _worth(posterior.draws)
    while effective < needed:
        # More copies raise the effective number in proportion, at best.
        if len(copies) >= min(_FIRST_COPIES, most) and effective * most <= needed * len(copies):
            return None
        copies.append(_redrawn(draws, free, rng))
        logs.append(
            replace(posterior, draws=copies[-1], lives=new).specimens.every_log_likelihood.sum(
                axis=1
            )
        )
        weights = np.exp(np.array(logs) - np.max(logs))
        # Copies of a draw share all else, so they count as one.
        effective = weights.sum() ** 2 / np.sum(weights.sum(axis=0) ** 2)
    copy, row = np.divmod(rng.permutation(systematic(weights.ravel(), len(draws))), len(draws))
    parameters = {
        name: draws.by_chain(np.stack([each[name] for each in copies])[copy, row])
        for name in draws.parameters
    }
    draws = replace(draws, parameters=parameters, screening=None, statistics={})
    # The group that is new now is not the one that was just tested.
    effects = [(name, factor, -1) for name, factor in _effects(draws)]
    return replace(posterior, draws=_redrawn(draws, effects, rng), lives=lives, exclusions=None)


def _worth(draws: Draws) -> float:
    """How many of the draws make an independent one."""
    return max(len(draws) / draws.diagnostics.ess_bulk, 1.0)


def _effects(draws: Draws) -> list[tuple[str, int]]:
    names = dict.fromkeys(name.partition("_between_groups_")[0] for name in draws.priors)
    every = ((name, factor) for name in names for factor in range(len(draws.groups)))
    return [each for each in every if effect_name(*each) in draws.parameters]


def _widened(draws: Draws, groups: Groups) -> Draws:
    """With a place for each further level."""
    parameters, counts = dict(draws.parameters), [len(levels) + 1 for levels in groups.values()]
    for name, factor in _effects(draws):
        effect = parameters[effect_name(name, factor)]
        places = np.minimum(np.arange(counts[factor]), effect.shape[-1] - 1)
        parameters[effect_name(name, factor)] = effect[..., places]
    return replace(draws, parameters=parameters, groups=groups)


def _uninformed(
    posterior: LifePosterior, new: Lives, groups: Groups
) -> Iterator[tuple[str, int, int]]:
    """The new specimens' effects that are only draws from their prior: parameter, column, level."""
    for name, factor in _effects(posterior.draws):
        column = list(groups)[factor]
        label = new.groups[column][0]
        measured = name in VARYING and label in posterior.draws.groups[column]
        if not measured and label not in posterior.lives.groups.get(column, ()):
            yield name, factor, groups[column].index(label)


def _redrawn(draws: Draws, effects: list[tuple[str, int, int]], rng: np.random.Generator) -> Draws:
    parameters = dict(draws.parameters)
    for name, factor, level in effects:
        scatter, effect = (
            parameters[scatter_name(name, factor)],
            parameters[effect_name(name, factor)].copy(),
        )
        effect[..., level] = scatter * rng.standard_normal(scatter.shape)
        parameters[effect_name(name, factor)] = effect
    return replace(draws, parameters=parameters)
