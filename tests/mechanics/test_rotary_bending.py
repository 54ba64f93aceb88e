from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from nitinol.mechanics import UnphysicalInput, rotary_bending
from nitinol.mechanics.constitutive import uniaxial_response
from nitinol.priors.materials import auricchio2016, weaver2023

WIRE = weaver2023.LAW.value
ASYMMETRIC = replace(WIRE, compression_start_MPa=1.5 * 453)


def test_weavers_mandrels_and_back():
    radii = [9.17, 12.92, 18.09, 22.41, 29.99, 35.87, 44.78, 50.63, 59.53, 89.19]
    percent = [2.654, 1.898, 1.363, 1.103, 0.827, 0.692, 0.555, 0.491, 0.418, 0.280]
    strain = rotary_bending.strain_amplitude(0.5, radii)
    assert_allclose(100 * strain, percent, atol=5e-4, rtol=0)
    assert_allclose(rotary_bending.mandrel_radius_mm(0.5, strain), radii)


def test_area_at_risk_is_a_quarter_torus():
    torus = 4 * np.pi**2 * 50 * 0.25
    assert rotary_bending.area_at_risk_mm2(0.5, 50, 90) == pytest.approx(torus / 4)


@pytest.mark.parametrize(("law", "modulus"), [(WIRE, 72528), (auricchio2016.LAW.value, 38000)])
def test_a_symmetric_law_keeps_the_axis_and_an_elastic_core(law, modulus):
    amplitude = np.array([0.004, 0.012, 0.03])
    section = rotary_bending.bent_section(law, amplitude)
    core = np.minimum(law.onset_stress_MPa() / modulus / amplitude, 1)
    assert_allclose(section.neutral_axis_shift, 0, atol=1e-9)
    assert_allclose(section.transforming_share, 1 - core**2, atol=1e-7)
    assert section.martensite_share[0] == 0


def test_asymmetric_section_balances_on_an_independent_grid():
    section = rotary_bending.bent_section(ASYMMETRIC, 0.025)
    radius = np.sqrt((np.arange(300) + 0.5) / 300)  # Rings of equal area.
    turns = np.cos(2 * np.pi * np.arange(1500) / 500)
    response = uniaxial_response(ASYMMETRIC, section.mean_strain + 0.025 * np.outer(radius, turns))
    fraction = response.martensite_fraction[:, -500:]
    assert section.neutral_axis_shift > 0.05
    assert response.stress_MPa[:, -500:].mean() == pytest.approx(0, abs=0.2)
    assert section.martensite_share == pytest.approx(fraction.mean(), rel=2e-3)
    assert section.transforming_share == pytest.approx(np.mean(np.ptp(fraction, 1) > 0), abs=4e-3)


def test_sections_broadcast():
    laws = replace(WIRE, compression_start_MPa=[[500], [679.5]])
    together = rotary_bending.bent_section(laws, [0.01, 0.025], 310.15).neutral_axis_shift
    alone = rotary_bending.bent_section(ASYMMETRIC, 0.025).neutral_axis_shift
    assert together[1, 1] == pytest.approx(alone)
    assert together[0, 1] < together[1, 1]


def test_refusals():
    with pytest.raises(UnphysicalInput, match="mandrel_radius_mm"):
        rotary_bending.strain_amplitude(0.5, 0)
    with pytest.raises(UnphysicalInput, match="not a percentage"):
        rotary_bending.mandrel_radius_mm(0.5, 0.8)
