"""Simulated test programmes."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nitinol.priors import Prior, PriorSet
from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.errors import InputError, suggestion
from nitinol.reliability.inference.operations import NUMPY
from nitinol.reliability.inference.problem import scatter_name
from nitinol.reliability.inference.roots import crossing
from nitinol.reliability.inference.values import Values, effect_name
from nitinol.reliability.life.laws import LifeModel
from nitinol.reliability.life.likelihood import constants, level_indices
from nitinol.reliability.life.modes import FirstOf, Mode
from nitinol.reliability.life.prediction import LONGEST_LIFE
from nitinol.reliability.life.prior_choice import choose_priors
from nitinol.reliability.units import LoadKind


def simulate(
    model: LifeModel,
    parameters: Mapping[str, float],
    loads: ArrayLike,
    runout: ArrayLike,
    *,
    seed: int | np.random.Generator,
    groups: Mapping[str, Sequence[str]] | None = None,
    kind: LoadKind = "strain",
    priors: str | PriorSet | None = None,
) -> Lives:
    """Simulate fatigue tests from known parameters, with one specimen at each load.

    Parameters
    ----------
    model
        The life model. An option that it leaves open takes its published form, unless that option's
        parameters are given.
    parameters
        The true values by name. With ``groups``, ``NAME_between_groups`` is the standard deviation
        of ln NAME between them.
    loads
        The amplitudes, as numbers: strain as a fraction, or stress in MPa.
    runout
        The number of cycles at which a test is stopped: one for all specimens, or one for each.
    seed
        The seed of the random numbers, or a NumPy generator.
    groups
        For each grouping column, every specimen's label.
    kind
        What the loads are, such as "strain" or "stress".
    priors
        A prior set, as in ``fit``. A parameter that is a life holds at the load where this set
        states it: for Basquin's ``life`` under "nitinol", at 0.6 %.

    Returns
    -------
    Lives
        The fractures and runouts, marked as simulated.

    Examples
    --------
    With little scatter, the simulated lives are 1e6 cycles at 0.6 % and 2⁶ times fewer at twice
    that strain. The specimen at 0.3 % is a runout.

    >>> from nitinol.reliability import Basquin, simulate
    >>> truth = {"life": 1e6, "slope": -6, "scatter": 1e-6}
    >>> lives = simulate(Basquin(), truth, [0.003, 0.006, 0.012], runout=1e7, seed=1)
    >>> [f"{cycles:.3g}" for cycles in lives.cycles]
    ['1e+07', '1e+06', '1.56e+04']
    >>> lives.fractured.tolist()
    [False, True, True]
    """
    rng, model = np.random.default_rng(seed), model.classical(keeping=parameters)
    load = np.asarray(loads, dtype=float)
    labels = {name: tuple(column) for name, column in (groups or {}).items()}
    stop = np.broadcast_to(np.asarray(runout, dtype=float), load.shape)
    plan = Lives(load, stop, np.full(len(load), np.inf), kind, groups=labels)
    stated = choose_priors(model, plan, priors).priors
    for name in parameters.keys() - stated.keys():
        raise InputError(f"The model has no parameter '{name}'.", suggestion(name, stated))
    if missing := [name for name in model.unknowns if name not in parameters]:
        raise InputError(f"No value is given for {', '.join(missing)}.")
    effects = {
        effect_name(name, factor): parameters.get(f"{name}_between_groups", 0.0)
        * rng.standard_normal((1, len(levels)))
        for name in model.varying
        for factor, levels in enumerate(plan.levels.values())
    }
    values = known_values(model, parameters, stated).given(effects)
    values = values.in_groups(level_indices(labels, plan.levels))
    return run_tests(model.life(values, np.log(load)), plan, rng)


def known_values(
    model: LifeModel, parameters: Mapping[str, float], priors: Mapping[str, Prior]
) -> Values:
    """One set of parameters, as a batch of one draw."""
    signs = {name: priors[name].sign for name in model.unknowns}
    for name, sign in signs.items():
        if sign and not sign * parameters[name] > 0:
            raise InputError(f"'{name}' must be {'above' if sign > 0 else 'below'} zero.")
    natural = {name: np.full((1, 1), float(parameters[name])) for name in model.unknowns}
    return Values.of(NUMPY, natural, signs).given(constants(model, priors))


def prior_values(
    model: LifeModel, priors: Mapping[str, Prior], factors: int, count: int, seed: int
) -> Values:
    """Draws from the prior, for a new group in each of ``factors`` grouping columns."""
    rng = np.random.default_rng(seed)
    sampled = {name: prior_draws(priors[name], count, rng) for name in model.unknowns}
    for name in model.varying:
        for factor in range(factors):
            scatter = prior_draws(priors[f"{name}_between_groups"], count, rng)
            sampled[scatter_name(name, factor)] = scatter
            sampled[name] = sampled[name] + np.exp(scatter) * rng.standard_normal((count, 1))
    signs = {name: priors[name].sign if name in priors else 1 for name in sampled}
    return Values(NUMPY, sampled, signs).given(constants(model, priors))


def prior_draws(prior: Prior, count: int, rng: np.random.Generator) -> NDArray[np.float64]:
    """Draws (count, 1) on the scale on which the parameter is sampled."""
    scores = rng.standard_normal((count, 1))
    if prior.family == "half-normal":
        return np.log(prior.width * np.abs(scores))
    return prior.location + prior.width * scores


def first_fractures(life: FirstOf, count: int, rng: np.random.Generator) -> NDArray[np.float64]:
    """Cycles (modes, specimens) at which each mode would break each specimen, for one draw."""

    def log_life(mode: Mode) -> NDArray[np.float64]:
        rank = np.log(rng.random(count))
        return crossing(lambda x: mode.log_cdf(x) - rank, 0.0, math.log(10 * LONGEST_LIFE))

    return np.exp([log_life(mode).reshape(count) for mode in life.modes])


def run_tests(life: FirstOf, plan: Lives, rng: np.random.Generator) -> Lives:
    """The results of a plan, whose specimens are all given as runouts at their last cycle."""
    return observe(first_fractures(life, len(plan), rng).min(axis=0), plan)


def observe(cycles: NDArray[np.float64], plan: Lives) -> Lives:
    """What a plan's tests would show of specimens with these lives."""
    return replace(
        plan,
        intact_at=np.minimum(cycles, plan.intact_at),
        broken_at=np.where(cycles < plan.intact_at, cycles, np.inf),
        simulated=True,
        source="simulation",
    )
