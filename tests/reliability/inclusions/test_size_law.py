"""The size law, the classical figures and the threshold, without sampling."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

from nitinol.reliability.data.inclusions.inclusions import Inclusions
from nitinol.reliability.data.inclusions.reader import read_inclusions
from nitinol.reliability.errors import InputError
from nitinol.reliability.inclusions.classical import Gumbel, classical_gumbel
from nitinol.reliability.inclusions.extremes import Extremes
from nitinol.reliability.inclusions.law import SizeLaw
from nitinol.reliability.inclusions.threshold import candidates, choose_threshold
from nitinol.reliability.inference.operations import NUMPY

WIRE = Gumbel(3.6684, 0.53741, 0.170 * 0.255, 27)


def maxima(sizes, areas=1.0, **more):
    return Inclusions(sizes, np.arange(len(sizes)), np.broadcast_to(areas, len(sizes)), **more)


@pytest.mark.parametrize(
    ("area", "size"), [(37.8, 7.307), (71.6, 7.650), (1400, 9.248), (1431, 9.260)]
)
def test_weavers_return_sizes(area, size):
    assert WIRE.return_size(area)[0] == pytest.approx(size, abs=5e-4)
    law = SizeLaw(NUMPY, WIRE.location, WIRE.scale)
    ours = law.characteristic_size(math.log(area / WIRE.control_size))
    assert ours == pytest.approx(size, abs=1e-3)


def test_the_gumbel_tail_is_too_light_for_weavers_largest_origin():
    law = SizeLaw(NUMPY, WIRE.location, WIRE.scale)
    count = law.count(12.6, math.log(2 * 1400 / WIRE.control_size))
    assert -math.expm1(-count) == pytest.approx(0.004, abs=5e-4)
    sizes = np.linspace(3, 20, 4001)
    weights = np.exp(law.log_density_of_largest(sizes, math.log(70 / WIRE.control_size)))
    assert math.sqrt(np.cov(sizes, aweights=weights, ddof=0)) == pytest.approx(0.69, abs=5e-3)


@pytest.mark.parametrize("shape", [None, 0.0, 1e-7, 0.3, -0.2])
def test_the_law_is_scipys(shape):
    law, peer = SizeLaw(NUMPY, 5.0, 1.2, shape), stats.genextreme(-(shape or 0.0), 5.0, 1.2)
    sizes = peer.ppf([1e-4, 0.1, 1 / math.e, 0.9, 1 - 1e-6])
    assert law.log_density_of_largest(sizes, 0.0) == pytest.approx(peer.logpdf(sizes))
    assert -law.count(sizes, math.log(40)) == pytest.approx(40 * peer.logcdf(sizes))
    assert law.characteristic_size(math.log(40)) == pytest.approx(peer.ppf(math.exp(-1 / 40)))


def test_the_standard_error_matches_repeated_fits():
    samples = np.random.default_rng(0).gumbel(5, 0.8, (400, 60))
    sizes, errors = np.array(
        [classical_gumbel(maxima(s), 1.0).return_size(1000) for s in samples]
    ).T
    assert errors.mean() == pytest.approx(sizes.std(), rel=0.1)
    assert WIRE.return_size(WIRE.control_size) is None


def test_classical_fit_with_empty_and_unequal_fields():
    areas = np.tile([1.0, 3.0], 20)
    sizes = np.random.default_rng(0).gumbel(5 + 0.8 * np.log(areas), 0.8)
    seen = sizes > 5.2
    data = Inclusions(sizes[seen], np.flatnonzero(seen), areas, detection_limit=5.2)

    def cost(point):
        law = stats.gumbel_r(point[0] + point[1] * np.log(areas), point[1])
        return -np.where(seen, law.logpdf(sizes), law.logcdf(5.2)).sum()

    best = optimize.minimize(cost, [5, 1], method="Nelder-Mead", tol=1e-7).x
    fit = classical_gumbel(data, 1.0)
    assert (fit.location, fit.scale) == pytest.approx(best, rel=1e-5)
    assert classical_gumbel(maxima([4.0, 4.0, 4.0]), 1.0) is None


@pytest.mark.parametrize(
    ("alloy", "expected"),
    [("VAR", (9.4915, 2.2159)), ("HP_VAR", (4.1771, 0.8249)), ("W", (12.9856, 2.7430))],
)
def test_ndc_maximum_likelihood(outside, alloy, expected):
    fit = classical_gumbel(
        read_inclusions(outside / "ndc/particles.csv").by_melt()[alloy], 0.052272
    )
    assert (fit.location, fit.scale) == pytest.approx(expected, rel=1e-3)


def test_the_threshold_rises_above_a_bulk_that_is_not_exponential():
    rng = np.random.default_rng(0)
    sizes = np.concatenate([rng.uniform(1, 3, 600), 1 + rng.exponential(2.0, 200)])
    assert candidates(sizes)[0].p_value < 0.01
    assert 2.9 < choose_threshold(sizes) < np.sort(sizes)[-15]


@pytest.mark.parametrize("sizes", [[2.0], [2.0, 2.0], [1.0, 2.0], [1.0, 1.0, 1.0, 3.0]])
def test_a_threshold_exists_for_the_shortest_lists(sizes):
    assert min(sizes) <= choose_threshold(np.array(sizes)) <= max(sizes)


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ("maxima", {"threshold": 2}, "applies to all particles"),
        ("particles", {"threshold": 50}, "0 inclusions would be fitted"),
        ("particles", {"threshold": 0.5}, "below the detection limit"),
        ("particles", {"threshold": {"B": 2}}, "no melt 'B'"),
        ("particles", {"method": "peaks"}, "no method"),
    ],
)
def test_thresholds_that_cannot_be_used(rows, options, message):
    with pytest.raises(InputError, match=message):
        Extremes.of(maxima([2.0, 3.0, 4.0], rows=rows, detection_limit=1.0), **options)
