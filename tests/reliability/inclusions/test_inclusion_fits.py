"""The inclusion model with the real sampler, on simulated data."""

import math

import numpy as np
import pytest
from scipy import stats

from nitinol.reliability.data.inclusions.inclusions import Inclusions
from nitinol.reliability.errors import InputError
from nitinol.reliability.inclusions.checks import inclusion_findings
from nitinol.reliability.inclusions.posterior import InclusionPosterior, fit_inclusions
from nitinol.reliability.inference.diagnostics import Sampling

pytestmark = pytest.mark.samples

TRUTH = {"A": (3.0, 0.45), "B": (3.2, 0.5), "C": (9.0, 1.6)}
BRIEF = Sampling(draws=500, tune=300)


def covers(draws, true):
    low, high = np.quantile(draws, [0.002, 0.998])
    return low < true < high


def codes(posterior):
    return {finding.code for finding in inclusion_findings(posterior, 100.0)}


@pytest.fixture(scope="module")
def censored():
    """Fields of two sizes, of which those with nothing above 3 µm are empty."""
    rng, melts = np.random.default_rng(0), np.repeat(list(TRUTH), 60)
    areas = np.tile([0.05, 0.05, 0.2], 60)
    location, scale = np.array([TRUTH[melt] for melt in melts]).T
    sizes = rng.gumbel(location + scale * np.log(areas / 0.05), scale)
    seen, labels = sizes > 3, tuple(melts.tolist())
    data = Inclusions(sizes[seen], np.flatnonzero(seen), areas, melts=labels, detection_limit=3)
    return fit_inclusions(data, sampling=BRIEF)


def particle_list(sizes, field_of):
    fields = max(field_of) + 1
    return Inclusions(sizes, field_of, np.ones(fields), "volume", "particles", ("A",) * fields)


@pytest.mark.parametrize("melt", TRUTH)
def test_recovery_from_censored_unequal_fields(censored, melt):
    law, (location, scale) = censored.law(melt), TRUTH[melt]
    assert covers(law.location, location)
    assert covers(law.scale, scale)
    assert law.location.std() < 0.05 * location
    assert covers(censored.characteristic_sizes(70, melt), location + scale * math.log(1400))
    assert codes(censored) <= {"few-groups", "beyond-measured-size", "sampler-retried"}


def test_answers_agree_with_each_other(censored):
    largest = censored.largest("70 mm2", "A")
    assert censored.probability_larger(largest.part_upper_um, 70, "A") == pytest.approx(0.05, 1e-3)
    assert largest.lower_um < largest.size_um < largest.part_median_um < largest.part_upper_um
    assert censored.probability_cleaner("A", "C", 70) > 0.99
    assert censored.probability_cleaner("C", "A", 70) < 0.01
    new = censored.largest(70)
    assert new.upper_um / new.lower_um > 2 * largest.upper_um / largest.lower_um
    with pytest.raises(InputError, match="do not convert"):
        censored.largest("1 mm3")


def test_a_saved_posterior_gives_the_same_answers(censored, tmp_path):
    censored.save(tmp_path / "inclusions.nc")
    again = InclusionPosterior.load(tmp_path / "inclusions.nc")
    assert again.largest(70, "B") == censored.largest(70, "B")
    assert inclusion_findings(again, 70) == inclusion_findings(censored, 70)


def test_a_list_of_particles_gives_the_law_of_the_largest():
    rng = np.random.default_rng(0)
    count = rng.poisson(8 * 50)
    data = particle_list(2 + rng.exponential(0.7, count), rng.integers(8, size=count))
    posterior = fit_inclusions(data, sampling=BRIEF)
    assert covers(posterior.law("A").location, 2 + 0.7 * math.log(50))
    assert covers(posterior.law("A").scale, 0.7)
    assert not codes(posterior) & {"threshold-misfit", "inclusions-clustered", "inclusion-outlier"}


def test_a_low_threshold_an_outlier_and_clustering_are_found():
    rng = np.random.default_rng(0)
    sizes = np.append(rng.normal(4, 0.5, 200), 40.0)
    data = particle_list(sizes, rng.choice(4, 201, p=[0.7, 0.1, 0.1, 0.1]))
    found = codes(fit_inclusions(data, threshold=2, sampling=BRIEF))
    assert found >= {"threshold-misfit", "inclusions-clustered", "inclusion-outlier"}


@pytest.mark.slow
@pytest.mark.parametrize("shape", [0.2, -0.15])
def test_recovery_of_the_tail_shape(shape):
    sizes = stats.genextreme(-shape, 5, 0.8).rvs(400, random_state=np.random.default_rng(0))
    posterior = fit_inclusions(Inclusions(sizes, np.arange(400), np.ones(400)), tail="gev")
    assert not posterior.draws.diagnostics.failed
    assert covers(posterior.draws["inclusion_shape"], shape)
    assert not covers(posterior.draws["inclusion_shape"], 0.0)
    assert covers(posterior.law().scale, 0.8)
