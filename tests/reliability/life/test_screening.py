"""Screening for outliers on resampled draws, as a planning trial has them."""

from dataclasses import replace

import numpy as np
import pytest

from nitinol.reliability import fit
from nitinol.reliability.life.screening import screen

pytestmark = pytest.mark.samples


def resampled(posterior, seed):
    draws, rng = posterior.draws, np.random.default_rng(seed)
    rows = rng.choice(rng.permutation(len(draws))[: len(draws) // 8], len(draws))
    parameters = {name: draws.by_chain(draws[name][rows]) for name in draws.parameters}
    return replace(posterior.specimens, draws=replace(draws, parameters=parameters))


def test_repeated_draws_alone_raise_fewer_doubts(wire_posterior):
    sets = [resampled(wire_posterior, seed) for seed in range(20)]
    plain, told = (sum(len(screen(s, resampled=r).doubtful) for s in sets) for r in (False, True))
    assert told < plain


def test_a_fracture_that_bends_the_fit_is_still_seen(wire_lives):
    late = wire_lives.select(wire_lives.exact & (wire_lives.cycles > 1e7))
    cycles = np.append(late.cycles[0] / 1e4, late.cycles[1:])
    posterior = fit(replace(late, intact_at=cycles, broken_at=cycles), "basquin")
    for seed in range(5):
        found = screen(resampled(posterior, seed), resampled=True)
        assert 0 in found.doubtful or dict(found.chances)[0] < 0.075 / len(late)
