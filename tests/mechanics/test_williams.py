from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from nitinol.mechanics import NoSolution
from nitinol.mechanics.crack import WilliamsField, fit_williams

FIELD = WilliamsField(
    modulus_MPa=60000,
    poisson_ratio=0.3,
    plane="stress",
    stress_intensity=20,
    t_stress_MPa=-50,
    rotation=0.001,
    translation_mm=(0.002, -0.003),
)
X, Y = (axis.ravel() for axis in np.meshgrid(*[np.linspace(-2, 2, 40)] * 2))


def fit(field, noise=0.0, **options):
    defaults = {"tip_mm": (-0.2, 0.05), "inner_radius_mm": 0.4, "outer_radius_mm": 3, "terms": 2}
    return fit_williams(
        X,
        Y,
        *(field.displacement_mm(X, Y) + noise),
        modulus_MPa=60000,
        poisson_ratio=0.3,
        plane=field.plane,
        **(defaults | options),
    )


def test_reference_displacements():
    found = 1e3 * FIELD.displacement_mm([1, 0, -0.6, -0.6], [0, 1, 0.8, -0.8])
    expected = [[7.05398, 9.02856, 8.24460, 9.84460], [-2.0, 5.27856, 9.68920, -16.88920]]
    assert_allclose(found, expected, atol=1e-5, rtol=0)


@pytest.mark.parametrize("plane", ["stress", "strain"])
def test_the_field_has_free_faces_and_the_right_singularity(plane):
    def stresses(field, x, y, step=1e-6):
        by_x = (field.displacement_mm(x + step, y) - field.displacement_mm(x, y)) / step
        by_y = (field.displacement_mm(x, y + step) - field.displacement_mm(x, y)) / step
        shear = 60000 / 2.6
        lame = 2 * shear * 0.3 / (0.7 if plane == "stress" else 0.4)
        return lame * (by_x[0] + by_y[1]) + 2 * shear * by_y[1], shear * (by_x[1] + by_y[0])

    field = replace(FIELD, plane=plane)
    assert stresses(field, 1, 0)[0] == pytest.approx(20 / np.sqrt(2e-3 * np.pi), rel=1e-5)
    assert_allclose(stresses(replace(field, higher_amplitudes=(30, 20, 9)), -1, 0), 0, atol=1e-2)


@pytest.mark.parametrize("plane", ["stress", "strain"])
def test_a_free_tip_recovers_every_parameter(plane):
    found = fit(replace(FIELD, plane=plane, higher_amplitudes=(12.0,)), terms=3).field
    assert_allclose([found.stress_intensity, found.t_stress_MPa, found.rotation], [20, -50, 0.001])
    assert_allclose([*found.translation_mm, *found.higher_amplitudes], [0.002, -0.003, 12])
    assert_allclose(found.tip_mm, 0, atol=1e-8)


def test_noise_and_a_misplaced_tip():
    noise = np.random.default_rng(0).normal(0, 1e-4, (2, X.size))
    free = fit(FIELD, noise)
    assert free.field.stress_intensity == pytest.approx(20, rel=0.005)
    assert free.rms_residual_mm == pytest.approx(1e-4, rel=0.05)
    held = fit(FIELD, tip_mm=(-0.2, 0), free_tip=False)
    assert held.field.stress_intensity / 20 - 1 == pytest.approx(0.08, abs=0.01)


def test_an_empty_ring_is_refused():
    with pytest.raises(NoSolution, match="only 0 points"):
        fit(FIELD, tip_mm=(50, 0))


@pytest.mark.parametrize("outer_radius_mm", [10, 15, 20])
def test_handbook_intensity_of_a_centre_crack(outside, outer_radius_mm):
    path = outside / "crackpy/File_F_10000.0_a_0.3_B_200.0_H_200.0.txt"
    found = fit_williams(
        *np.loadtxt(path, delimiter=";", usecols=(1, 2, 4, 5), unpack=True),
        modulus_MPa=72000,
        poisson_ratio=0.33,
        plane="stress",
        tip_mm=(29, 0.3),
        inner_radius_mm=3,
        outer_radius_mm=outer_radius_mm,
    ).field
    assert found.stress_intensity == pytest.approx(8.13, rel=0.05)
    assert_allclose(found.tip_mm, [30, 0], atol=0.5)
