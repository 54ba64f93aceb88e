"""One simulated run of a programme of specimens, with its refit."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.inference.caution import cautious
from nitinol.reliability.inference.diagnostics import Sampling
from nitinol.reliability.life.conditions import CONDITIONS
from nitinol.reliability.life.population import Population
from nitinol.reliability.life.posterior import LifePosterior
from nitinol.reliability.life.screening import screen
from nitinol.reliability.life.simulation import run_tests
from nitinol.reliability.planning.goal import Goal, Truth
from nitinol.reliability.planning.programme import Programme, pooled
from nitinol.reliability.planning.prospect import Trial
from nitinol.reliability.planning.reweighting import Groups, reweighted

# Enough for the convergence checks, and no more: the mean over trials averages out the rest.
REFIT = Sampling(draws=500, tune=300)
_JOINT_ACCEPTS = (0.96, 0.999)


def run_trial(goal: Goal, programme: Programme, truth: Truth | int, seed: Sequence[int]) -> Trial:
    """Simulate a programme of specimens once, add it to the tests, and fit and assess again.

    Parameters
    ----------
    goal
        What the tests are to show.
    programme
        The tests, with their levels as numbers.
    truth
        The true state of the material: one of ``goal.truths``, or the index of a posterior draw.
    seed
        The integers that seed the random numbers.

    Returns
    -------
    Trial
        The verdict and the bound, with the true risk, the machine-days and the number of fractures.
    """
    truth = truth if isinstance(truth, Truth) else Truth(truth)
    posterior, rng = goal.posterior, np.random.default_rng(seed)
    # The new strains are stated as the old ones were, so an error that they share cancels.
    nature = replace(goal.nature(truth.draw), strain_error=0.0)
    # The new lot that is tested is not the new lot that the criterion is about.
    nature = Population(posterior, goal.question.group).another_lot(nature, rng)
    load = programme.loads
    plan = Lives(load, np.full(len(load), programme.runout), np.full(len(load), np.inf))
    new = run_tests(nature.life(np.log(truth.weakening * load)), plan, rng)
    labels = _labels(goal)
    lives = pooled(posterior.lives, new, labels, nature)
    groups = {
        n: tuple(dict.fromkeys([*known, labels[n]])) for n, known in posterior.draws.groups.items()
    }
    sampling = replace(REFIT, seed=int(rng.integers(2**62)), sampler=goal.sampler)
    judged = goal.judge(_updated(posterior, lives, groups, sampling, rng))
    return Trial(
        judged.verdict,
        judged.risk.upper,
        judged.risk.median,
        goal.true_risk(truth),
        programme.machine_days(float(new.cycles.sum())),
        int(new.fractured.sum()),
        truth.chosen,
    )


def _updated(
    posterior: LifePosterior,
    lives: Lives,
    groups: Groups,
    sampling: Sampling,
    rng: np.random.Generator,
) -> LifePosterior:
    """Only the joint model's refits cost enough to try cheaper ways first."""
    widened = replace(posterior, draws=replace(posterior.draws, groups=groups))
    if posterior.kind != "joint":
        gains_curve = any(c.varies(lives) and not c.varies(posterior.lives) for c in CONDITIONS)
        # Naming the model has the refit choose priors for the parameters that are new.
        model = {"model": posterior.model} if gains_curve else {}
        return widened.refit(sampling, lives=lives, **model).screened()
    weighted = reweighted(posterior, lives, groups, rng)
    updated = weighted or _joint_refit(widened, lives, sampling)
    screening = screen(
        updated.specimens,
        lambda others, _: _joint_refit(widened, others, sampling).draws,
        resampled=weighted is not None,
    )
    return replace(updated, draws=replace(updated.draws, screening=screening))


def _joint_refit(posterior: LifePosterior, lives: Lives, sampling: Sampling) -> LifePosterior:
    """A fit that passes its checks is not run again for the sake of a stray divergence."""
    from nitinol.reliability.inference.sampling import sample

    other = replace(posterior, lives=lives, exclusions=None)
    for accept in _JOINT_ACCEPTS:
        draws = sample(other.problem, cautious(sampling, accept, chain_factor=2), retry=False)
        if not draws.diagnostics.failed:
            return replace(other, draws=draws)
    return posterior.refit(sampling, lives=lives)


def _labels(goal: Goal) -> dict[str, str]:
    """The new specimens' group in each column: the one asked about, or else a further one."""
    draws = goal.posterior.draws
    return {
        name: (*known, "planned" + "+" * max(map(len, known), default=0))[int(level[0])]
        for (name, known), level in zip(
            draws.groups.items(), draws.levels_of(goal.question.group), strict=True
        )
    }
