import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.optimize import nnls
from scipy.spatial.transform import Rotation

from nitinol.mechanics import UnphysicalInput, tensors
from nitinol.mechanics.constitutive import stable_loop
from nitinol.mechanics.dang_van import LimitLine, assess, calibrate_line, mesoscopic_path
from nitinol.priors.materials import auricchio2016

LAW, LINE = auricchio2016.LAW.value, auricchio2016.DANG_VAN.value
ANGLE = np.linspace(0, 2 * np.pi, 360, endpoint=False)
seeds = st.integers(0, 2**32 - 1)


def tension_torsion(axial, shear):
    stress = tensors.uniaxial(axial)
    stress[..., 3] = shear
    return stress


def judge(amplitude, mean):
    loop = stable_loop(LAW, amplitude, mean, 0.09)
    stress = tensors.uniaxial(np.stack([loop.min_stress_MPa, loop.max_stress_MPa], axis=-1))
    return assess(
        mesoscopic_path(stress),
        LINE,
        martensite_fraction=loop.martensite_fraction,
        shakes_down=loop.shakes_down,
    )


def test_the_17_cases_and_their_line(table):
    cases = table("auricchio2016_derived_cases")
    result = judge(cases["strain_amplitude_pct"] / 100, cases["mean_strain_pct"] / 100)
    assert_allclose(result.shear_MPa, cases["meso_shear_MPa"], atol=0.01, rtol=0)
    assert_allclose(result.hydrostatic_MPa, cases["max_hydrostatic_MPa"], atol=0.01, rtol=0)
    assert_allclose(result.margin_MPa.filled(), cases["dang_van_margin_MPa"], atol=0.01, rtol=0)
    assert result.extrapolated.tolist() == [True] * 6 + [False] * 11

    on_line = np.isin(cases["case"], [11, 17])
    survived = table("auricchio2016_table2_cases")["outcome_at_1e7_cycles"] == "runout"
    assert np.array_equal(result.safe[~on_line], survived[~on_line])
    line = calibrate_line(result.shear_MPa[on_line], result.hydrostatic_MPa[on_line])
    assert line.a == pytest.approx(0.808, abs=0.001)
    assert line.b_MPa == pytest.approx(137.770, abs=0.05)
    assert_allclose([line.a, line.b_MPa], [0.80769, 137.796], rtol=1e-5)


@pytest.mark.parametrize(
    ("axial", "shear", "expected"),
    [
        (0 * ANGLE, 50 + 100 * np.sin(ANGLE), [141.42, 0, 50, 100.00]),
        (100 + 200 * np.sin(ANGLE), 100 * np.cos(ANGLE), [163.30, 66.67, 0, 180.80]),
        ([0, 300, 100], [0, 0, 150], [143.43, 100, 52.78, 172.51]),
    ],
)
def test_multiaxial_references(axial, shear, expected):
    path = mesoscopic_path(tension_torsion(axial, shear))
    result = assess(path, LINE, martensite_fraction=1, shakes_down=True)
    found = [path.radius_MPa, *path.centre_MPa[[0, 3]], float(result.margin_MPa) + 137.77]
    assert_allclose(found, expected, atol=0.01, rtol=0)
    assert float(result.safety_factor) == pytest.approx(137.77 / expected[3], rel=1e-4)


def awkward_path(kind, rng):
    count, rank = rng.integers(2, 40), rng.integers(1, 7)
    basis = rng.normal(size=(rank, 6))
    match kind:
        case "general":
            path = rng.normal(size=(count, rank)) @ basis
        case "repeated":
            path = rng.normal(size=(rank, 6))[rng.integers(rank, size=count)]
        case "collinear":
            path = np.outer(rng.normal(size=count), basis[0])
        case "uneven circle":
            angle = 2 * np.pi * rng.random(count) ** 4
            path = tension_torsion(3**0.5 * np.cos(angle), np.sin(angle))
        case "sphere":
            axes = rng.normal(size=(count, 3))
            path = np.hstack([0 * axes, axes / np.linalg.norm(axes, axis=1, keepdims=True)])
        case "lattice":
            path = rng.integers(-1, 2, (count, 6)).astype(float)
    noise = rng.choice([0, 1e-13, 1e-10, 1e-7]) * rng.normal(size=path.shape)
    return 100 * (path + noise + rng.choice([0, 5]) * rng.normal(size=6))


KINDS = ["general", "repeated", "collinear", "uneven circle", "sphere", "lattice"]


@pytest.mark.parametrize("kind", KINDS)
@given(seeds)
def test_the_ball_contains_its_path_and_is_smallest(kind, seed):
    stress = awkward_path(kind, np.random.default_rng(seed))
    path = mesoscopic_path(stress)
    about_centre = tensors.to_matrix(stress - path.centre_MPa)
    about_centre -= path.hydrostatic_MPa[:, None, None] * np.eye(3)
    distance = np.linalg.norm(about_centre, axis=(1, 2))
    assert distance.max() == pytest.approx(path.radius_MPa, abs=1e-9)
    assert_allclose(path.shear_MPa, np.ptp(np.linalg.eigvalsh(about_centre), axis=1) / 2, atol=1e-5)
    # A ball is smallest exactly when its centre lies in the hull of the points that touch it.
    touching = about_centre[distance > path.radius_MPa - 1e-7].reshape(-1, 9)
    _, miss = nnls(np.vstack([touching.T, np.full(len(touching), 100)]), [0] * 9 + [100])
    assert miss < 1e-6


@given(seeds)
def test_rotation_and_order_change_nothing(seed):
    rng = np.random.default_rng(seed)
    stress, order = rng.normal(50, 100, (12, 6)), rng.permutation(12)
    turn = Rotation.random(rng=rng).as_matrix()
    turned = tensors.from_matrix(turn @ tensors.to_matrix(stress[order]) @ turn.T)
    assert_allclose(
        mesoscopic_path(turned).shear_MPa, mesoscopic_path(stress).shear_MPa[order], atol=1e-6
    )


def test_declines_a_point_that_keeps_transforming():
    result = judge([0.002, 0.012], 0.03)
    assert result.judged.tolist() == result.safe.tolist() == [True, False]
    assert result.margin_MPa.mask.tolist() == [False, True]
    assert np.asarray(result.safety_factor)[1] == 0


def test_limit_follows_the_fraction_and_draws_broadcast():
    line = LimitLine([[0.0], [0.6]], 140, b_austenite_MPa=100)
    path = mesoscopic_path(tensors.uniaxial([0, 300]))
    result = assess(path, line, martensite_fraction=[0, 0.25, 1], shakes_down=True)
    assert_allclose(result.margin_MPa.filled(), [[-25, -35, -65], [35, 25, -5]], atol=1e-6)
    assert not result.extrapolated.any()


def test_refusals():
    with pytest.raises(UnphysicalInput, match="stress_MPa"):
        mesoscopic_path(np.full((2, 6), np.nan))
    with pytest.raises(UnphysicalInput, match="2 or more instants"):
        mesoscopic_path(np.zeros((1, 6)))
    with pytest.raises(UnphysicalInput, match="martensite_fraction"):
        LINE.limit_MPa(1.2)
    with pytest.raises(UnphysicalInput, match="must differ"):
        calibrate_line([10, 20], [5, 5])
    with pytest.raises(UnphysicalInput, match="must fall"):
        calibrate_line([10, 20], [5, 6])
