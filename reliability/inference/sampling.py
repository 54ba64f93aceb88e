"""From a problem to checked draws: which sampler runs, how often, and at what cost."""

import logging
import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.inference import nuts, stock_pymc
from nitinol.reliability.inference.chains import Chains
from nitinol.reliability.inference.compiler import Compiled
from nitinol.reliability.inference.compiler.failure import CompilerFailure, as_compiler_failure
from nitinol.reliability.inference.compiler.kernels import DISAGREES, Batched, agrees, compiled
from nitinol.reliability.inference.diagnostics import (
    MAX_DRAWS,
    SMALLEST_ESS,
    Diagnostics,
    Sampling,
    convergence,
)
from nitinol.reliability.inference.draws import Draws
from nitinol.reliability.inference.problem import Problem, scatter_name
from nitinol.reliability.inference.starting import Prepared
from nitinol.reliability.inference.values import effect_name

Floats = NDArray[np.float64]
_log = logging.getLogger(__name__)
# Tempering's cost grows faster than NUTS's with the number of unknowns.
_ALWAYS_TEMPERED, _EVER_TEMPERED = 16, 64
_EFFORTS = (1, 4, 16, 64)
_DEEPEST_TREE, _SHALLOWEST_TREE = 10, 4


class _Stale(Exception):
    """The kernel differs from NumPy at the draws. It has been rebuilt."""


def sample(problem: Problem, sampling: Sampling | None = None, retry: bool = True) -> Draws:
    """Sample the posterior, retrying with more effort until it converges or the budget is spent.

    If the compiler fails, PyMC samples instead, and the draws record why.
    """
    sampling = sampling or Sampling()
    _log.info("Sampling")
    reason = None
    if sampling.sampler == "auto":
        try:
            return _compiled_draws(problem, sampling, retry)
        except CompilerFailure as failure:
            reason = str(failure)
            _log.warning("%s PyMC samples instead, which is slower.", reason)
    return replace(_Fit(problem, sampling, stock=True).draws(retry), compiler_failure=reason)


def _compiled_draws(problem: Problem, sampling: Sampling, retry: bool) -> Draws:
    # A stale kernel has been rebuilt, so it is worth one more run.
    for _ in range(2):
        with suppress(_Stale):
            return _Fit(problem, sampling, stock=False).draws(retry)
    raise CompilerFailure(DISAGREES)


@dataclass(eq=False)
class _Fit:
    """The sampling attempts of one fit. With ``stock``, PyMC does all the work."""

    given: Problem
    sampling: Sampling
    stock: bool
    spent: int = 0

    def draws(self, retry: bool) -> Draws:
        best: Draws | None = None
        for attempt in self._attempts()[: None if retry else 1]:
            if (made := attempt(best)) is None:
                continue
            chains, settings = made
            self.spent += chains.evaluations
            run = Diagnostics(
                **vars(convergence(self.problem.unpack(chains.points).values())),
                divergences=int(chains.diverging.sum()),
                sampling=settings,
                retried=best is not None,
                sampler=chains.sampler,
            )
            if best is None or best.diagnostics.failed or not run.failed:
                best = _draws(self.problem, chains, run)
            if not (run.failed or run.divergences):
                break
        assert best is not None, "The budget always pays for a first attempt."
        cost = replace(best.diagnostics, evaluations=self.spent, budget=self.sampling.budget)
        return replace(best, diagnostics=cost)

    @cached_property
    def problem(self) -> Problem:
        return self._prepared.problem if self.given.effects else self.given

    def _attempts(self) -> list[Callable[[Draws | None], tuple[Chains, Sampling] | None]]:
        size = len(self.given.prior_location_and_width()[0])
        if self.stock or not self.given.rival_explanations or size > _EVER_TEMPERED:
            return [self._nuts, self._nuts]
        tempered = [partial(self._tempered, effort) for effort in _EFFORTS]
        one_peak = size > _ALWAYS_TEMPERED and not self._prepared.contested
        return [self._nuts, self._shorter_steps, *tempered] if one_peak else [*tempered]

    def _tempered(self, effort: int, last: Draws | None) -> tuple[Chains, Sampling] | None:
        settings = self.sampling
        if last is not None and settings.chains * settings.draws < 2 * SMALLEST_ESS:
            # So few draws could hardly pass, however well they were drawn.
            settings = replace(settings, draws=4 * settings.draws)
        density, left = compiled(self.problem, Batched), self.sampling.budget - self.spent
        # Its steps are compiled too, on import and on first use.
        with as_compiler_failure("The tempering sampler"):
            from nitinol.reliability.inference.tempering.side_by_side import run_chains

            chains = run_chains(self.problem, density, settings, effort, left)
        return (self._confirmed(density, chains), settings) if chains else None

    def _shorter_steps(self, last: Draws | None) -> tuple[Chains, Sampling] | None:
        """Rerun NUTS with a smaller step size, if divergences were the only fault."""
        return self._nuts(last) if last and last.diagnostics.adequate else None

    def _nuts(self, last: Draws | None) -> tuple[Chains, Sampling] | None:
        settings = self.sampling
        if last is not None:
            # Thin data leave cliffs in the posterior, which only very short steps follow, and rival
            # explanations, between which a chain moves seldom. Only those call for more draws.
            settings = replace(
                settings,
                draws=min((1 if last.diagnostics.adequate else 4) * settings.draws, MAX_DRAWS),
                tune=min(2 * settings.tune, MAX_DRAWS),
                target_accept=0.999,
            )
        # No tree may be so deep that the steps together could pass the budget.
        steps = settings.chains * (settings.tune + settings.draws)
        depth = min(int(math.log2((self.sampling.budget - self.spent) / steps)), _DEEPEST_TREE)
        if depth < _SHALLOWEST_TREE:
            return None
        start = self._prepared.start
        if self.stock:
            return stock_pymc.run_chains(self.problem, start, settings, depth), settings
        density = compiled(self.problem, Compiled)
        with as_compiler_failure("Running nutpie on the compiled model"):
            chains = nuts.run_chains(density, start, settings, depth)
        return self._confirmed(density, chains), settings

    @cached_property
    def _prepared(self) -> Prepared:
        given = self.given
        density = stock_pymc.pymc_density(given) if self.stock else compiled(given, Compiled)
        return Prepared.of(given, density, self.sampling.seed)

    def _confirmed(self, density: Compiled | Batched, chains: Chains) -> Chains:
        """Check the kernel at the last draws, since an edit to a law may show only there."""
        if not agrees(self.problem, density, ends := chains.points[:, -1]):
            compiled(self.problem, type(density), ends)
            raise _Stale
        return chains


def _draws(problem: Problem, chains: Chains, diagnostics: Diagnostics) -> Draws:
    from scipy.special import ndtri

    sampled, diverging = problem.unpack(chains.points), chains.diverging
    sampling = diagnostics.sampling
    signs = problem.signs
    parameters = {n: signs[n] * np.exp(v) if signs.get(n) else v for n, v in sampled.items()}
    rng = np.random.default_rng([sampling.seed, 1])
    # Evenly spread scores add far less Monte Carlo error to a new group than random ones.
    scores = ndtri((np.arange(diverging.size) + 0.5) / diverging.size)
    for name, factor in problem.effects:
        effect, scatter = effect_name(name, factor), parameters[scatter_name(name, factor)]
        new = scatter * rng.permutation(scores).reshape(diverging.shape)
        parameters[effect] = np.concatenate([parameters[effect], new[..., None]], axis=-1)
    return Draws(
        parameters,
        problem.scalars,
        dict(problem.groups),
        diverging,
        diagnostics,
        None,
        chains.statistics,
    )
