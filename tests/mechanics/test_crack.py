from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad

from nitinol.mechanics import NoSolution, UnphysicalInput, crack
from nitinol.priors.materials import sgambitterra2021

# The width and both materials are illustrative.
SPECIMEN = crack.EseT(width_mm=12, thickness_mm=0.5)
A = crack.TransformingTip(
    initial_modulus_MPa=60000,
    final_modulus_MPa=25000,
    poisson_ratio=0.3,
    start_stress_MPa=400,
    finish_stress_MPa=450,
    plateau_strain=0.04,
    plane="stress",
)
M = replace(
    A,
    initial_modulus_MPa=30000,
    final_modulus_MPa=20000,
    start_stress_MPa=150,
    finish_stress_MPa=200,
)
AUSTENITIC = sgambitterra2021.PARIS_AUSTENITIC.value
MARTENSITIC = sgambitterra2021.PARIS_MARTENSITIC.value


def geometry_factor(x):
    return SPECIMEN.stress_intensity(100, 12 * np.array(x)) * 0.5e-3 * np.sqrt(12e-3) / 100e-6


def test_geometry_factor():
    expected = [2.57807, 3.56114, 4.91200, 6.93381, 10.26462, 32.14302]
    assert_allclose(geometry_factor([0.2, 0.3, 0.4, 0.5, 0.6, 0.8]), expected, atol=1e-5, rtol=0)


@pytest.mark.parametrize(
    ("tip", "plane", "expected"),
    [
        (A, "stress", [0.0140509, 0.712952, 0.397887, 0.315064, 7.87661e-7]),
        (A, "strain", [0.0055573, 0.108001, 0.063662, 0.044339, 1.10847e-7]),
        (M, "stress", [0.0610189, 4.579292, 2.829421, 1.749871, 4.37468e-6]),
        (M, "strain", [0.0246896, 0.696540, 0.452707, 0.243832, 6.09581e-7]),
    ],
)
def test_zone_and_its_stress_profile(tip, plane, expected):
    tip = replace(tip, plane=plane)
    zone = tip.zone(20)
    inner, outer, elastic = zone.finish_radius_mm, zone.start_radius_mm, zone.elastic_radius_mm
    found = [inner, outer, elastic, zone.tip_shift_mm, tip.lengthening_mm() / 1e3]
    assert_allclose(found, expected, rtol=1e-4)

    equivalent = 1 if plane == "stress" else 0.4
    for radius, stress in [(inner, tip.finish_stress_MPa), (outer, tip.start_stress_MPa)]:
        either_side = tip.opening_stress_MPa(20, radius * np.array([1 - 1e-9, 1 + 1e-9]))
        assert_allclose(equivalent * either_side, stress, rtol=1e-6)
    force, _ = quad(lambda r: tip.opening_stress_MPa(20, r), 0, outer, points=[inner])
    assert force == pytest.approx(quad(lambda r: 20 / np.sqrt(2e-3 * np.pi * r), 0, elastic)[0])


@pytest.mark.parametrize("plane", ["stress", "strain"])
def test_linear_and_irwin_limits(plane):
    flat = replace(A, finish_stress_MPa=400, plane=plane)
    linear = replace(flat, final_modulus_MPa=60000, plateau_strain=0).zone(20)
    assert_allclose([linear.finish_radius_mm, linear.start_radius_mm], linear.elastic_radius_mm)
    irwin = replace(flat, initial_modulus_MPa=1e12, final_modulus_MPa=1e12).zone(20)
    assert irwin.start_radius_mm == pytest.approx(2 * irwin.elastic_radius_mm)


def test_a_linear_material_is_never_credited_with_a_shorter_crack():
    tip = replace(A, final_modulus_MPa=60000, plateau_strain=50 / 60000)
    zone = tip.zone(20)
    assert zone.tip_shift_mm / zone.elastic_radius_mm == pytest.approx(-7e-4, abs=5e-5)
    assert SPECIMEN.stress_intensity(100, 5, tip) == pytest.approx(
        SPECIMEN.stress_intensity(100, 5)
    )


@pytest.mark.parametrize(
    ("tip", "expected"),
    [
        (None, [4.7069, 6.5017, 8.9680, 12.6594, 18.7405]),
        (A, [4.7303, 6.5602, 9.1317, 13.2008, 21.4025]),
        (M, [4.8443, 6.8659, 10.1753]),
    ],
)
def test_effective_intensity(tip, expected):
    lengths = 1.2 * np.arange(2, 2 + len(expected))
    assert_allclose(SPECIMEN.stress_intensity(100, lengths, tip), expected, atol=2e-4, rtol=0)


@pytest.mark.parametrize(
    ("tip", "critical", "valid"), [(A, 0.64456, 0.64639), (M, 0.47237, 0.45405)]
)
def test_limits_of_existence_and_validity(tip, critical, valid):
    longest = SPECIMEN.critical_crack_mm(100, tip)
    assert longest / 12 == pytest.approx(critical, abs=1e-4)
    limit = SPECIMEN.longest_valid_crack_mm(100, tip.start_stress_MPa)
    assert limit / 12 == pytest.approx(valid, abs=1e-4)
    last = SPECIMEN.stress_intensity(100, longest, tip)
    lengthened = longest + tip.lengthening_mm() * last**2
    assert last == pytest.approx(SPECIMEN.stress_intensity(100, lengthened))
    with pytest.raises(NoSolution, match="no effective crack length"):
        SPECIMEN.stress_intensity(100, longest * 1.0001, tip)
    with pytest.raises(NoSolution):
        crack.eset_life(AUSTENITIC, SPECIMEN, 100, 0.05, 2.4, longest * 1.0001, tip)
    assert SPECIMEN.critical_crack_mm(1e4, tip) == 0


@pytest.mark.parametrize(
    ("law", "tip", "cycles"),
    [
        (AUSTENITIC, None, 190_558),
        (AUSTENITIC, A, 186_637),
        (MARTENSITIC, None, 1_451_432),
        (MARTENSITIC, M, 1_244_388),
    ],
)
def test_eset_life(law, tip, cycles):
    life = crack.eset_life(law, SPECIMEN, 100, 0.05, 2.4, 4.8, tip)
    assert life == pytest.approx(cycles, rel=1e-3)


def test_the_paris_constants_are_in_mm_per_cycle():
    assert AUSTENITIC.rate_mm_per_cycle(10) == pytest.approx(4.7e-5, abs=5e-7)


def test_surface_defect_life_equals_the_closed_form_in_depth():
    exponent, final_um = np.array([[2.53], [3.25]]), np.array([5, 100, 5000])
    life = crack.surface_defect_life(crack.ParisLaw(1.4e-7, exponent), 300, 0.1, 5, final_um)
    start, end = (1e-6 * size / np.sqrt(np.pi / 2) for size in (5, final_um))
    per_root_depth = 0.65 * (np.pi / 2) ** 0.25 * 270 * np.sqrt(np.pi)
    power = 1 - exponent / 2
    assert_allclose(
        life, (end**power - start**power) / (power * 1.4e-10 * per_root_depth**exponent)
    )


def test_effective_intensity_of_a_surface_defect_is_a_fixed_point():
    effective = crack.surface_defect_intensity(300, 20, A)
    deeper = 20 + np.sqrt(np.pi / 2) * 1e3 * A.lengthening_mm() * effective**2
    assert effective == pytest.approx(crack.surface_defect_intensity(300, deeper))
    with pytest.raises(NoSolution, match="start_stress_MPa"):
        crack.surface_defect_intensity(400, 20, A)


def test_growth_rates_are_exact_for_a_parabola():
    cycles = np.cumsum(np.random.default_rng(0).uniform(1e3, 2e4, 12))
    length = 2 + 1e-5 * cycles + 3e-10 * cycles**2
    secant, smooth = crack.secant_rates(cycles, length), crack.polynomial_rates(cycles, length)
    for rates in (secant, smooth):
        assert_allclose(rates.rate_mm_per_cycle, 1e-5 + 6e-10 * rates.cycles)
    assert_allclose(smooth.crack_mm, length[3:-3])
    assert_allclose(secant.crack_mm, np.convolve(length, [0.5, 0.5], "valid"))


@pytest.mark.parametrize(
    ("name", "call"),
    [
        ("crack_mm must be shorter", lambda: SPECIMEN.stress_intensity(100, 12)),
        ("load_N", lambda: SPECIMEN.stress_intensity(np.nan, 3)),
        ("finish_stress_MPa", lambda: replace(A, finish_stress_MPa=300)),
        ("plateau_strain", lambda: replace(A, plateau_strain=1e-4)),
        ("plane", lambda: replace(A, plane="mixed")),
        ("load_ratio", lambda: crack.eset_life(AUSTENITIC, SPECIMEN, 100, 1, 2, 3)),
        ("final_crack_mm", lambda: crack.eset_life(AUSTENITIC, SPECIMEN, 100, 0, 3, 2)),
        ("cycles must rise", lambda: crack.secant_rates([0, 5, 5], [1, 2, 3])),
        ("at least 7", lambda: crack.polynomial_rates([0, 5, 6], [1, 2, 3])),
    ],
)
def test_refusals(name, call):
    with pytest.raises(UnphysicalInput, match=name):
        call()
