from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.optimize import brentq

from nitinol.mechanics import UnphysicalInput
from nitinol.mechanics.constitutive import Superelastic, stable_loop, uniaxial_response
from nitinol.priors.materials import auricchio2016, weaver2023

SOUZA = auricchio2016.LAW.value
WIRE = weaver2023.LAW.value
SLOPED = replace(WIRE, loading_slope_MPa_per_K=6.5, unloading_slope_MPa_per_K=7.0)
ASYMMETRIC = replace(WIRE, compression_start_MPa=1.5 * 453)
LAWS = [
    SOUZA,
    replace(SOUZA, hardening_MPa=0),
    WIRE,
    ASYMMETRIC,
    replace(WIRE, loading_end_MPa=453, unloading_start_MPa=230),
    replace(WIRE, martensite_modulus_MPa=200_000),
]
turning_points = st.lists(st.floats(-0.1, 0.1), min_size=1, max_size=8)


def subdivided(corners, steps):
    corners = [0.0, *corners]
    return np.interp(
        np.arange(steps * (len(corners) - 1) + 1) / steps, range(len(corners)), corners
    )


def test_souza_corners():
    # Each corner is where the plateau meets an elastic line.
    response = uniaxial_response(SOUZA, [0.02, 0.09])
    assert response.stress_MPa[1] == pytest.approx(496.10, abs=0.01)
    for before, fraction, stress, percent in [
        (0.0, 1e-9, 356.69, 0.9386),
        (0.0, 1 - 1e-9, 365.26, 7.8105),
        (0.09, 1 - 1e-9, 149.21, 5.8464),
        (0.09, 1e-9, 138.42, 0.3643),
    ]:

        def reached(strain, before=before, fraction=fraction):
            return uniaxial_response(SOUZA, [before, strain]).martensite_fraction[1] - fraction

        strain = brentq(reached, 0, 0.09, xtol=1e-12)
        assert 100 * strain == pytest.approx(percent, abs=1e-4)
        found = uniaxial_response(SOUZA, [before, strain]).stress_MPa[1]
        assert found == pytest.approx(stress, abs=0.01)
    assert SOUZA.onset_stress_MPa() == pytest.approx(356.69, abs=0.01)
    assert SOUZA.thermal_stress_MPa() == pytest.approx(300.2)


def test_the_17_cases_of_auricchio(table):
    printed, derived = table("auricchio2016_table2_cases"), table("auricchio2016_derived_cases")
    loop = stable_loop(
        SOUZA, printed["strain_amplitude_pct"] / 100, printed["mean_strain_pct"] / 100, 0.09
    )
    modulus = loop.stress_amplitude_MPa / (printed["strain_amplitude_pct"] / 100)
    assert loop.shakes_down.tolist() == [True] * 17
    assert_allclose(loop.martensite_fraction.round(2), printed["martensite_fraction"])
    assert_allclose(modulus, printed["E_MPa"], rtol=2e-4)
    assert_allclose(loop.martensite_fraction, derived["martensite_fraction"], atol=1e-4, rtol=0)
    assert_allclose(modulus, derived["E_MPa"], atol=1, rtol=0)
    assert_allclose(loop.min_stress_MPa, derived["min_stress_MPa"], atol=0.01, rtol=0)
    assert_allclose(loop.max_stress_MPa, derived["max_stress_MPa"], atol=0.01, rtol=0)


@pytest.mark.parametrize(
    ("change", "fraction_error", "modulus_error"),
    [
        ({}, 0.0044, 0.00017),
        ({"temperature_K": 310}, 0.0035, 0.0013),
        ({"transformation_temperature_K": 278.55 + 273.15}, 0.46, 0.36),
    ],
)
def test_other_readings_of_the_temperatures(table, change, fraction_error, modulus_error):
    cases = table("auricchio2016_table2_cases")
    amplitude, mean = cases["strain_amplitude_pct"] / 100, cases["mean_strain_pct"] / 100
    fraction = stable_loop(replace(SOUZA, **change), amplitude, mean, 0.09).martensite_fraction
    modulus = 1 / ((1 - fraction) / 38000 + fraction / 11000)
    errors = fraction - cases["martensite_fraction"], modulus / cases["E_MPa"] - 1
    assert [float(f"{np.abs(e).max():.2g}") for e in errors] == [fraction_error, modulus_error]


def test_full_souza_loop_area():
    loop = stable_loop(SOUZA, 0.045, 0.045)
    assert loop.loop_energy_MJ_per_m3 == pytest.approx(13.2904, abs=1e-9)
    assert (loop.fraction_swing, loop.shakes_down) == (1, False)


@pytest.mark.parametrize(("fraction", "percent"), [(0, 0.287), (0.5, 0.636), (1, 0.982)])
def test_largest_elastic_amplitude(fraction, percent):
    fraction = np.clip(fraction, 1e-4, 1 - 1e-4)
    peak = brentq(lambda e: uniaxial_response(SOUZA, [e]).martensite_fraction[0] - fraction, 0, 0.1)
    amplitude = (percent + np.array([-0.001, 0.001])) / 100
    assert stable_loop(SOUZA, amplitude, peak - amplitude).shakes_down.tolist() == [True, False]


@pytest.mark.parametrize("law", LAWS)
@given(turning_points)
def test_one_step_per_leg_equals_many(law, corners):
    fine = uniaxial_response(law, subdivided(corners, 50)).stress_MPa[50::50]
    assert_allclose(uniaxial_response(law, corners).stress_MPa, fine, atol=1e-6)


@pytest.mark.parametrize("law", LAWS)
@given(turning_points)
def test_a_closed_path_gives_no_work_back(law, corners):
    strain = subdivided([*corners, 0.0], 2000)
    response = uniaxial_response(law, strain)
    assert response.martensite_fraction[-1] == 0
    assert np.trapezoid(response.stress_MPa, strain) >= -1e-9


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize(("amplitude", "mean"), [(0.015, 0), (0.012, 0.03), (0.08, 0.01)])
def test_stable_loop_equals_brute_force_cycling(law, amplitude, mean):
    strain = subdivided([0.06, *[mean - amplitude, mean + amplitude] * 20, mean - amplitude], 4000)
    response = uniaxial_response(law, strain)
    strain, stress, fraction = (
        values[-8001:] for values in (strain, response.stress_MPa, response.martensite_fraction)
    )
    loop = stable_loop(law, amplitude, mean, 0.06)
    assert loop.loop_energy_MJ_per_m3 == pytest.approx(np.trapezoid(stress, strain), rel=1e-4)
    assert loop.stress_amplitude_MPa == pytest.approx(np.ptp(stress) / 2)
    assert loop.mean_stress_MPa == pytest.approx((stress.max() + stress.min()) / 2, abs=1e-6)
    assert loop.fraction_swing == pytest.approx(np.ptp(fraction))
    assert not loop.shakes_down


def test_fractions_of_weavers_mandrels():
    amplitude = np.array([3.54, 2.40, 1.50, 1.18, 0.89, 0.72, 0.57, 0.55, 0.42, 0.29])
    mean = np.array([0.314, 0.189, 0.0914, 0.0534, 0.023, 0.00387, 0.00186, 0.00478, 0, 0])
    fraction = uniaxial_response(WIRE, (amplitude + mean)[:, None] / 100).martensite_fraction[:, 0]
    assert_allclose(fraction, [0.588, 0.366, 0.182, 0.115, 0.055, 0.019, 0, 0, 0, 0], atol=5e-4)
    assert stable_loop(WIRE, [0.006245, 0.006247]).shakes_down.tolist() == [True, False]


def test_partial_unloading_heads_for_the_end_of_the_window():
    response = uniaxial_response(WIRE, [0.03, 0.015])
    (turn, now), stress = response.martensite_fraction, response.stress_MPa[1]
    assert now / turn == pytest.approx((stress - 230) / (247 - 230))


def test_compression_has_higher_stress_and_shorter_strain():
    stress = 1.5 * (453 + 502) / 2
    strain = stress / ((72528 + 28485) / 2) + 0.5 * 0.048 / 1.5
    response = uniaxial_response(ASYMMETRIC, [-strain])
    assert_allclose([response.stress_MPa[0], response.martensite_fraction[0]], [-stress, 0.5])


def test_plateaus_shift_with_temperature():
    shifted = replace(
        WIRE,
        loading_start_MPa=453 + 65,
        loading_end_MPa=502 + 65,
        unloading_start_MPa=247 + 70,
        unloading_end_MPa=230 + 70,
    )
    strain = subdivided([0.08, 0.02, 0.04, -0.03], 20)
    assert_allclose(
        uniaxial_response(SLOPED, strain, 320.15).stress_MPa,
        uniaxial_response(shifted, strain).stress_MPa,
    )


def test_shape_memory_effect():
    # Stretched cold, it keeps 4.49 % at no stress; warmed at that strain, it pulls.
    response = uniaxial_response(SOUZA, [0.07, 0.0449, 0.0449, 0], [270, 270, 310.15, 310.15])
    assert_allclose(response.martensite_fraction[[1, 3]], [1, 0])
    assert response.stress_MPa[1] == pytest.approx(0, abs=1e-9)
    assert 138 < response.stress_MPa[2] < 150


def test_draws_broadcast_against_points_on_threads():
    slopes = np.linspace(8, 11, 7)
    strain = np.random.default_rng(0).uniform(-0.08, 0.08, (500, 12))
    together = uniaxial_response(replace(SOUZA, slope_MPa_per_K=slopes[:, None]), strain)
    for slope, stress in zip(slopes, together.stress_MPa, strict=True):
        alone = uniaxial_response(replace(SOUZA, slope_MPa_per_K=slope), strain)
        assert np.array_equal(stress, alone.stress_MPa)
    assert stable_loop(SOUZA, []).max_stress_MPa.shape == (0,)


def test_follows_abaqus_up_to_plastic_yield(outside):
    percent, stress = np.loadtxt(
        outside / "fda_tensile/abaqus_umat_37C.csv", delimiter=",", skiprows=1, unpack=True
    )
    law = Superelastic(
        austenite_modulus_MPa=59000,
        martensite_modulus_MPa=24750,
        transformation_strain=0.042,
        loading_start_MPa=395,
        loading_end_MPa=435,
        unloading_start_MPa=165,
        unloading_end_MPa=145,
    )
    end = np.argmax(stress > 1205)
    assert end > 2000
    response = uniaxial_response(law, percent[:end] / 100)
    error = np.abs(response.stress_MPa - stress[:end])
    assert error.max() < 12
    # The martensite branch. From 1000 MPa the file itself is rounded to 0.01 MPa.
    assert error[(stress[:end] > 450) & (stress[:end] < 1000)].max() < 0.002


@pytest.mark.parametrize(
    ("law", "name", "value"),
    [
        (SOUZA, "austenite_modulus_MPa", -1),
        (SOUZA, "martensite_modulus_MPa", 50000),
        (SOUZA, "transformation_strain", 4.49),
        (SOUZA, "hardening_MPa", np.nan),
        (SOUZA, "elastic_radius_MPa", 400),
        (SOUZA, "temperature_K", 37),
        (SOUZA, "poisson_ratio", 0.5),
        (WIRE, "loading_end_MPa", 400),
        (WIRE, "unloading_start_MPa", 460),
        (WIRE, "unloading_end_MPa", 250),
        (WIRE, "martensite_modulus_MPa", 1e6),
        (WIRE, "loading_slope_MPa_per_K", 6.5),
    ],
)
def test_unphysical_constants_are_named(law, name, value):
    with pytest.raises(UnphysicalInput, match=name):
        replace(law, **{name: value})


def test_unphysical_loads_are_named():
    with pytest.raises(UnphysicalInput, match="strain must be finite; got nan at index 1"):
        uniaxial_response(SOUZA, [0.01, np.nan])
    with pytest.raises(UnphysicalInput, match="strain_amplitude"):
        stable_loop(SOUZA, -0.01)
    with pytest.raises(UnphysicalInput, match="do not broadcast"):
        stable_loop(SOUZA, [0.01, 0.02], [0, 0, 0])
    with pytest.raises(UnphysicalInput, match="needs loading_slope"):
        stable_loop(WIRE, 0.01, temperature_K=295)
    with pytest.raises(UnphysicalInput, match="too low for superelasticity"):
        stable_loop(SLOPED, 0.01, temperature_K=270)
