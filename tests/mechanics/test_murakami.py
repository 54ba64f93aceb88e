import numpy as np
import pytest
from numpy.testing import assert_allclose

from nitinol.mechanics import UnphysicalInput, murakami


def test_reference_values():
    assert murakami.threshold_range(8.1, 336) == pytest.approx(3.0221, abs=5e-5)
    assert murakami.strength_amplitude_MPa(8.1, 336) == pytest.approx(460.14, abs=5e-3)
    growth = murakami.defect_growth([1e6, 1e7, 4e8, 1e9])
    assert_allclose(growth, [1.4761, 2.0927, 3.4239, 3.8202], atol=5e-5, rtol=0)
    percent = murakami.strength_amplitude_MPa(7.42, 336, [1e6, 4e8, 1e9]) / 742
    assert_allclose(percent, [0.5897, 0.5126, 0.5033], atol=5e-5, rtol=0)
    assert murakami.stress_intensity(0.0048 * 74200, 7) == pytest.approx(1.0856, abs=5e-5)


def test_the_range_at_the_fatigue_strength_is_the_threshold():
    size = np.array([1, 8.1, 100])
    full_range = 2 * murakami.strength_amplitude_MPa(size, 336)
    intensity = murakami.stress_intensity(full_range, size)
    assert_allclose(intensity, murakami.threshold_range(size, 336), rtol=2e-3)


def test_locations():
    strength = [murakami.strength_amplitude_MPa(1, 380, None, at) for at in ("touching", "inside")]
    assert_allclose(strength, [705, 780])
    assert murakami.stress_intensity(100, 1e6 / np.pi, location="inside") == pytest.approx(50)


def test_a_defect_never_shrinks():
    assert_allclose(murakami.defect_growth([1, 570, 85_700]), 1)
    assert murakami.defect_growth(85_900) > 1


def test_the_continued_law_rises_smoothly_at_its_stated_slope():
    log_cycles = np.linspace(0, 22, 4001)
    continued = murakami.log_defect_growth_core(log_cycles, continued=True)
    slope = murakami.defect_growth_slope_core(log_cycles)
    assert slope.min() > 0
    assert_allclose(np.gradient(continued, log_cycles), slope, atol=1e-4)
    late = log_cycles > np.log(1e5)
    assert_allclose(np.exp(continued[late]), murakami.defect_growth(np.exp(log_cycles[late])))


def test_refusals():
    with pytest.raises(UnphysicalInput, match="root_area_um"):
        murakami.strength_amplitude_MPa(0, 336)
    with pytest.raises(UnphysicalInput, match="location"):
        murakami.stress_intensity(100, 5, location="corner")
