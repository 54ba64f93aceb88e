"""The Dang Van line with the real sampler, on Pelton's cases and on simulated tests."""

import numpy as np
import pytest
from scipy.stats import norm

from nitinol.mechanics import tensors
from nitinol.mechanics.dang_van import LimitLine, assess, mesoscopic_path
from nitinol.priors.materials import auricchio2016
from nitinol.reliability.criterion import Criterion
from nitinol.reliability.dang_van import checks
from nitinol.reliability.dang_van.paths import StressPaths
from nitinol.reliability.dang_van.posterior import DangVanPosterior, fit_dang_van
from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.data.lives.pass_fail import read_pass_fail
from nitinol.reliability.errors import InputError

pytestmark = pytest.mark.samples

LAW = auricchio2016.LAW.value


@pytest.fixture(scope="module")
def pelton(examples):
    table = examples / "dang-van" / "auricchio2016_table2_cases.csv"
    return fit_dang_van(read_pass_fail(table, 1e7, prestrain="9%"), LAW)


def codes(findings):
    return {finding.code: finding.severity for finding in findings}


def simulated_tests(seed, count, lot_factors=(1.0,)):
    """With a = 0.6, b from 80 MPa in austenite to 110 MPa in martensite, and s = 0.1."""
    rng = np.random.default_rng(seed)
    amplitude, mean = rng.uniform(0.0005, 0.006, count), rng.uniform(0.008, 0.09, count)
    paths, lot = (
        StressPaths.of_strain(LAW, amplitude, mean, 0.09),
        np.arange(count) % len(lot_factors),
    )
    demand = (paths.shear_MPa + 0.6 * paths.hydrostatic_MPa).max(axis=1)
    limit = LimitLine(0.6, 110.0, 80.0).limit_MPa(paths.martensite_fraction)
    broke = demand > limit * np.array(lot_factors)[lot] * rng.lognormal(0, 0.1, count)
    return Lives(
        amplitude,
        np.where(broke, 0, 1e7),
        np.where(broke, 1e7, np.inf),
        mean_strain=mean,
        groups={"lot": tuple(map(str, lot))} if len(lot_factors) > 1 else {},
        measured={"prestrain": np.full(count, 0.09)},
    )


def test_peltons_cases_sample_cleanly_and_hold_the_published_line(pelton):
    assert pelton.draws.diagnostics.adequate
    assert pelton.draws.diagnostics.divergences == 0
    assert (len(pelton.tests), pelton.tests.fractured.sum()) == (18, 7)
    for draws, printed in (
        (pelton.draws["hydrostatic_sensitivity"], 0.808),
        (pelton.limit_MPa(1.0), 137.77),
    ):
        assert 0.25 < np.mean(draws < printed) < 0.75


def test_partly_transformed_material_is_bounded_only_from_below(pelton):
    evidence = checks.AusteniteEvidence.of(pelton)
    assert evidence.bounded_below
    assert evidence.relative_likelihood[evidence.ratio > 1.5].min() > 0.9
    assert "limit-unbounded" in codes(checks.fit_findings(pelton))
    plateau, martensite = (StressPaths.of_strain(LAW, 0.002, m, 0.09) for m in (0.03, 0.08))
    found = codes(checks.path_findings(pelton, plateau, "it"))
    assert found == {"beyond-tested-martensite": "critical"}
    assert not checks.path_findings(pelton, martensite, "it")


def test_the_answer_holds_for_the_tested_life_only(pelton):
    longer, same = (codes(checks.life_findings(pelton, Criterion(n))) for n in (4e8, 1e7))
    assert longer["beyond-tested-life"] == "critical"
    assert same["one-life-only"] == "warning"


def test_any_path_agrees_with_the_deterministic_criterion(pelton):
    stress = np.random.default_rng(0).normal(0, 40, (7, 5, 6)) + tensors.uniaxial(200.0)
    fraction, some = np.linspace(0, 1, 7), slice(0, 50)
    a, scatter = (pelton.draws[n][some, None] for n in ("hydrostatic_sensitivity", "limit_scatter"))
    line = LimitLine(a, pelton.limit_MPa(1.0)[some], pelton.limit_MPa(0.0)[some])
    judged = assess(mesoscopic_path(stress), line, martensite_fraction=fraction, shakes_down=True)
    expected = norm.logcdf(-np.log(judged.safety_factor.data) / scatter)
    paths = StressPaths.of_stress(stress, fraction)
    assert pelton.log_probability(paths, draws=some) == pytest.approx(expected, abs=1e-9)
    assert "multiaxial-untested" in codes(checks.path_findings(pelton, paths, "it"))


def test_a_small_torsion_on_a_large_mean_stress_is_multiaxial():
    axial = tensors.uniaxial(np.array([380.0, 420.0]))
    twisted = axial + np.outer([-20, 20], [0, 0, 0, 1, 0, 0])
    turned = np.outer([380, 420], [0.5, 0.5, 0, 0.5, 0, 0])
    paths = StressPaths.of_stress([axial, twisted, turned], 1.0)
    assert paths.multiaxial.tolist() == [False, True, False]


def test_the_safety_factor_scales_a_path_to_the_probability(pelton):
    stress = tensors.uniaxial(np.array([300.0, 400.0]))
    factor = np.exp(pelton.log_safety_factor(StressPaths.of_stress(stress, 1.0), 0.01)[0, 0])
    scaled = pelton.log_probability(StressPaths.of_stress(factor * stress, 1.0))
    assert np.exp(scaled[0, 0]) == pytest.approx(0.01)


def test_hazard_is_the_weakest_link_over_many_paths(pelton):
    paths = StressPaths.of_strain(LAW, np.linspace(0.001, 0.004, 300), 0.07, 0.09)
    sizes = np.linspace(0, 0.01, 300)
    expected = -np.log1p(-np.exp(pelton.log_probability(paths))) @ sizes
    assert pelton.hazard(paths, sizes) == pytest.approx(expected, rel=1e-6)


def test_a_path_that_keeps_transforming_is_never_called_safe(pelton):
    paths = StressPaths.of_strain(LAW, 0.015, 0.03, 0.09)
    assert pelton.risk(paths)[0].lower == 1
    assert codes(checks.path_findings(pelton, paths, "it"))["no-shakedown"] == "critical"


def test_a_saved_line_gives_the_same_answers(pelton, tmp_path):
    pelton.save(tmp_path / "line.nc")
    loaded = DangVanPosterior.load(tmp_path / "line.nc")
    assert loaded.cycles == 1e7
    assert loaded.risk(loaded.tested_paths) == pelton.risk(pelton.tested_paths)


def test_simulated_tests_give_back_the_line():
    posterior = fit_dang_van(simulated_tests(0, 400), LAW)
    found = {
        0.6: posterior.draws["hydrostatic_sensitivity"],
        0.1: posterior.draws["limit_scatter"],
        80.0: posterior.limit_MPa(0.0),
        110.0: posterior.limit_MPa(1.0),
    }
    for truth, draws in found.items():
        assert abs(np.log(draws / truth).mean()) < 3 * np.log(draws).std() < 0.9
    assert posterior.left_out > 0
    assert "limit-unbounded" not in codes(checks.fit_findings(posterior))


@pytest.mark.slow
def test_lots_are_told_apart_and_a_new_one_is_less_sure():
    posterior = fit_dang_van(simulated_tests(1, 400, (0.8, 0.9, 1.0, 1.1, 1.25)), LAW)
    weak, strong = (np.log(posterior.limit_MPa(1.0, group={"lot": lot})) for lot in "04")
    assert abs((strong - weak).mean() - np.log(1.25 / 0.8)) < 3 * (strong - weak).std()
    assert np.log(posterior.limit_MPa(1.0)).std() > weak.std()


def test_tests_that_all_keep_transforming_are_refused():
    with pytest.raises(InputError, match="keeps transforming"):
        fit_dang_van(Lives([0.03], [0.0], [1e7]), LAW)
