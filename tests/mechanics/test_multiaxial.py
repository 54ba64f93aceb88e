from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from nitinol.mechanics import NoSolution, UnphysicalInput, tensors
from nitinol.mechanics.constitutive import (
    UNIAXIAL_STRESS,
    multiaxial_response,
    stable_cycle,
    stable_loop,
    uniaxial_response,
)
from nitinol.priors.materials import auricchio2016

LAW = auricchio2016.LAW.value
seeds = st.integers(0, 2**32 - 1)
temperatures = st.floats(294.2, 340)


def deviator(tensor):
    matrix = tensors.to_matrix(tensor)
    return matrix - np.trace(matrix, axis1=-2, axis2=-1)[..., None, None] * np.eye(3) / 3


def norm(matrix):
    return np.linalg.norm(matrix, axis=(-2, -1))


def wandering_path(rng, steps):
    """Legs through saturation and back through austenite, in steps of at most 0.004."""
    corners = rng.uniform(-1, 1, (7, 6)) * rng.choice([0.002, 0.01, 0.04], (7, 1))
    corners[0], corners[3] = 0, -corners[2] * rng.uniform(0, 1)
    time = np.arange(1, 6 * steps + 1) / steps
    return np.stack([np.interp(time, range(7), column) for column in corners.T], axis=-1)


def test_non_proportional_reference():
    path = [[0.03, -0.015, -0.015, 0, 0, 0], [0.03, -0.015, -0.015, 0.02, 0, 0]]
    response = multiaxial_response(LAW, path)
    fraction, stress = response.martensite_fraction, response.stress_MPa
    assert fraction[0] == pytest.approx(0.31731, abs=1e-5)
    assert_allclose(stress[0, [0, 3]], [239.61, 0], atol=0.01, rtol=0)
    assert fraction[1] == pytest.approx(0.4607, abs=2e-4)
    assert stress[1, 0] == pytest.approx(147.3, abs=0.2)
    assert stress[1, 3] == pytest.approx(145.56, abs=0.05)
    coarse = multiaxial_response(LAW, path, max_step=2e-3)
    assert coarse.stress_MPa[1, 0] == pytest.approx(148.26, abs=0.01)


def test_first_order_convergence():
    path = [[0.03, -0.015, -0.015, 0, 0, 0], [0.03, -0.015, -0.015, 0.02, 0, 0]]
    a, b, c = (
        multiaxial_response(LAW, path, max_step=0.02 * 2**0.5 / steps).stress_MPa[1, 0]
        for steps in (100, 200, 400)
    )
    assert np.log2((a - b) / (b - c)) == pytest.approx(1, abs=0.1)


def test_elastic_constants_of_both_phases():
    response = multiaxial_response(
        LAW, tensors.uniaxial([0.005, 0.09, 0.1]), stress_controlled=UNIAXIAL_STRESS
    )
    strain = response.strain
    assert -strain[0, 1] / strain[0, 0] == pytest.approx(0.33)
    assert -(strain[2, 1] - strain[1, 1]) / 0.01 == pytest.approx(0.451, abs=5e-4)
    assert norm(tensors.to_matrix(response.transformation_strain[2])) == pytest.approx(
        0.0549910, abs=1e-7
    )
    squeezed = multiaxial_response(LAW, [[-0.05, -0.05, -0.05, 0, 0, 0]])
    assert squeezed.martensite_fraction == 0
    assert squeezed.stress_MPa[0, 0] / -0.15 == pytest.approx(37254.9, abs=0.05)


@given(st.lists(st.floats(-0.1, 0.1), min_size=1, max_size=5), temperatures, st.floats(0, 0.45))
def test_equals_the_uniaxial_law_in_uniaxial_stress(corners, temperature, poisson):
    law = replace(LAW, poisson_ratio=poisson)
    solid = multiaxial_response(
        law, tensors.uniaxial(corners), temperature, stress_controlled=UNIAXIAL_STRESS
    )
    bar = uniaxial_response(law, corners, temperature)
    assert_allclose(solid.stress_MPa, tensors.uniaxial(bar.stress_MPa), atol=1e-6)
    assert_allclose(solid.martensite_fraction, bar.martensite_fraction, atol=1e-9)


def test_stable_cycle_equals_the_stable_loop(table):
    cases = table("auricchio2016_table2_cases")
    amplitude = np.append(cases["strain_amplitude_pct"], [1.5, 2]) / 100
    mean = np.append(cases["mean_strain_pct"], [3, 0]) / 100
    solid = stable_cycle(
        LAW,
        tensors.uniaxial(np.stack([mean - amplitude, mean + amplitude], axis=-1)),
        tensors.uniaxial([0.09]),
        stress_controlled=UNIAXIAL_STRESS,
    )
    bar = stable_loop(LAW, amplitude, mean, 0.09)
    assert solid.shakes_down.tolist() == [True] * 17 + [False] * 2
    assert solid.settled.all()
    for name in (
        "stress_amplitude_MPa",
        "mean_stress_MPa",
        "martensite_fraction",
        "fraction_swing",
        "loop_energy_MJ_per_m3",
    ):
        assert_allclose(getattr(solid, name), getattr(bar, name), atol=1e-6, err_msg=name)


@given(seeds, temperatures)
def test_rotation_invariance(seed, temperature):
    rng = np.random.default_rng(seed)
    path, turn = wandering_path(rng, 1), Rotation.random(rng=rng).as_matrix()

    def rotated(tensor):
        return tensors.from_matrix(turn @ tensors.to_matrix(tensor) @ turn.T)

    plain = multiaxial_response(LAW, path, temperature, max_step=1e-3)
    turned = multiaxial_response(LAW, rotated(path), temperature, max_step=1e-3)
    assert_allclose(turned.stress_MPa, rotated(plain.stress_MPa), atol=1e-6)


@given(seeds, temperatures, st.sampled_from([80, 800]))
def test_each_step_minimises_its_potential_and_dissipates(seed, temperature, steps):
    rng = np.random.default_rng(seed)
    path = wandering_path(rng, steps)
    response = multiaxial_response(LAW, path, temperature, max_step=4e-3)
    limit, radius, hardening = 0.0449 * 1.5**0.5, 148 / 1.5**0.5, 290 / 1.5
    thermal = 9.5 * (temperature - 278.55) / 1.5**0.5
    d, e = deviator(path), tensors.to_matrix(response.transformation_strain)
    before = np.concatenate([np.zeros((1, 3, 3)), e[:-1]])

    def stored(d, e):
        shear = 1 / (2.66 / 38000 + 3 * (1 / 11000 - 1 / 38000) * norm(e) / limit)
        return shear * norm(d - e) ** 2 + thermal * norm(e) + hardening * norm(e) ** 2 / 2

    least = stored(d, e) + radius * norm(e - before)
    for size in (1e-7, 1e-5, 1e-3):
        trial = e + size * deviator(rng.normal(size=(8, len(e), 6)))
        trial *= np.minimum(1, limit / norm(trial))[..., None, None]
        assert (stored(d, trial) + radius * norm(trial - before) - least).min() > -1e-11
    # The energy that a step releases covers what it is said to dissipate.
    dissipated = np.diff(response.dissipation_MJ_per_m3, prepend=0)
    assert dissipated.min() >= 0
    assert (stored(d, before) - stored(d, e) - dissipated).min() > -1e-11


def test_loop_energy_is_the_work_of_a_turning_cycle():
    angle = np.linspace(0, 2 * np.pi, 2000, endpoint=False)
    cycle = np.outer(0.02 * np.cos(angle), [1, -0.5, -0.5, 0, 0, 0])
    cycle[:, 3] = 0.015 * np.sin(angle)
    result = stable_cycle(LAW, cycle)
    stress, strain = tensors.to_matrix(result.stress_MPa), tensors.to_matrix(cycle)
    work = np.sum((stress + np.roll(stress, 1, 0)) / 2 * (strain - np.roll(strain, 1, 0)))
    assert result.loop_energy_MJ_per_m3 == pytest.approx(work, rel=2e-3)
    assert result.settled
    assert not result.shakes_down
    assert not stable_cycle(LAW, cycle[::50], max_cycles=2).settled


@given(seeds)
def test_mixed_control_meets_its_targets(seed):
    rng = np.random.default_rng(seed)
    by_stress = rng.random(6) < 0.6
    corners = np.where(by_stress, rng.uniform(-220, 220, (3, 6)), rng.uniform(-0.02, 0.02, (3, 6)))
    names = np.array(tensors.COMPONENTS)[by_stress].tolist()
    mixed = multiaxial_response(LAW, corners, stress_controlled=names)
    assert_allclose(np.where(by_stress, mixed.stress_MPa, mixed.strain), corners, atol=1e-7)
    # Whatever the path, stress follows from the elastic strain.
    shear = 1 / (2.66 / 38000 + 3 * (1 / 11000 - 1 / 38000) * mixed.martensite_fraction)
    elastic = deviator(mixed.strain - mixed.transformation_strain)
    assert_allclose(deviator(mixed.stress_MPa), 2 * shear[:, None, None] * elastic, atol=1e-7)


def test_stress_control_crosses_the_plateau():
    response = multiaxial_response(
        LAW, tensors.uniaxial([496.10, 200, 100]), stress_controlled=tensors.COMPONENTS
    )
    assert_allclose(response.strain[:, 0], [0.09, 0.0449 + 200 / 11000, 100 / 38000])


def test_refusals():
    with pytest.raises(NoSolution, match="hardening_MPa"):
        multiaxial_response(
            replace(LAW, hardening_MPa=0),
            tensors.uniaxial([500]),
            stress_controlled=tensors.COMPONENTS,
        )
    with pytest.raises(UnphysicalInput, match="superelastic range"):
        multiaxial_response(LAW, tensors.uniaxial([0.01]), 285)
    with pytest.raises(UnphysicalInput, match="strain-controlled component"):
        multiaxial_response(LAW, tensors.uniaxial([300]))
    with pytest.raises(UnphysicalInput, match="stress_controlled"):
        multiaxial_response(LAW, tensors.uniaxial([0.01]), stress_controlled=["21"])
    with pytest.raises(UnphysicalInput, match="max_step"):
        multiaxial_response(LAW, tensors.uniaxial([0.01]), max_step=0.01)
    with pytest.raises(UnphysicalInput, match="path needs"):
        multiaxial_response(LAW, np.zeros((4, 3)))
