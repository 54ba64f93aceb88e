from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from nitinol.mechanics import NoSolution, tensile
from nitinol.mechanics.constitutive import uniaxial_response
from nitinol.priors.materials import auricchio2016, weaver2023

WIRE = weaver2023.LAW.value


def simulated(corners, law=WIRE, noise=0.0, slack=0.0):
    """A test of a known law, as a machine would record it: in engineering values."""
    travel = np.cumsum(np.abs(np.diff([0, 0, *corners])))
    strain = np.interp(np.arange(0, travel[-1], 1e-4), travel, [0, *corners])
    stress = uniaxial_response(law, strain).stress_MPa
    rng = np.random.default_rng(0)
    stress += noise * rng.standard_t(2, stress.size)  # Heavy tails make spikes.
    return np.expm1(strain + slack), stress * np.exp(-strain - slack)


@pytest.mark.parametrize(("noise", "tolerance"), [(0, 0.02), (1, 0.03)])
def test_recovers_the_law_behind_a_simulated_test(noise, tolerance):
    curve = tensile.TensileCurve(*simulated([0.07, 0, 0.09], noise=noise, slack=0.002))
    fit = tensile.calibrate(curve)
    assert_allclose(fit.superelastic().table(), WIRE.table(), rtol=tolerance)
    assert fit.strain_offset == pytest.approx(0.002, abs=1e-4)
    assert fit.fully_transformed
    assert fit.levelled == ()


def test_recovers_the_souza_constants():
    law = auricchio2016.LAW.value
    fit = tensile.calibrate(tensile.TensileCurve(*simulated([0.09, 0, 0.13], law)))
    constants = tensile.souza_constants(fit.superelastic())
    assert_allclose(constants.law(6.5).table(), law.table(), rtol=0.01)
    assert constants.thermal_stress_MPa == pytest.approx(300.2, rel=1e-3)
    # The mean of both plateaus moves at the slope that was asked for.
    warm, cool = (
        uniaxial_response(constants.law(6.5), [0.04, 0.09, 0.03], kelvin).stress_MPa[::2].mean()
        for kelvin in (310.65, 309.65)
    )
    assert warm - cool == pytest.approx(6.5, rel=0.02)


def test_a_loop_without_a_pull_has_no_ultimate_and_a_lower_bound():
    curve = tensile.TensileCurve(*simulated([0.05, 0]))
    fit = tensile.calibrate(curve)
    assert tensile.standard_values(curve).ultimate_MPa is None
    assert not fit.fully_transformed
    assert fit.transformation_strain < 0.048


def test_a_break_is_not_an_unloading():
    strain, stress = simulated([0.1])
    recoil = np.linspace(strain[-1], -0.9, 30)
    curve = tensile.TensileCurve(np.append(strain, recoil), np.append(stress, np.zeros(30)))
    values = tensile.standard_values(curve)
    assert (values.lower_plateau_MPa, values.ultimate_MPa) == (None, stress.max())
    with pytest.raises(NoSolution, match="no lower plateau"):
        tensile.calibrate(curve).superelastic()


def test_a_flat_plateau_is_given_a_rise():
    flat = replace(WIRE, unloading_start_MPa=230)
    fit = tensile.calibrate(tensile.TensileCurve(*simulated([0.07, 0, 0.09], flat)))
    assert fit.levelled == ("lower",)
    assert_allclose(fit.unloading_MPa, [230.5, 229.5])


def test_curves_that_are_not_superelastic_are_refused():
    strain = np.linspace(0, 0.06, 200)
    with pytest.raises(NoSolution, match="no upper plateau"):
        tensile.calibrate(tensile.TensileCurve(strain, 9000 * strain))
    with pytest.raises(NoSolution, match="does not reach 3 %"):
        tensile.calibrate(tensile.TensileCurve(*simulated([0.02, 0])))
    with pytest.raises(NoSolution, match="no martensite line"):
        tensile.calibrate(tensile.TensileCurve(*simulated([0.05])))


def fda(outside, name):
    path = outside / f"fda_tensile/IVC_Filter_Tube_{name}.csv"
    percent, stress = np.loadtxt(path, delimiter=",", skiprows=7, usecols=(3, 4), unpack=True)
    return tensile.TensileCurve(percent / 100, stress)


def test_real_test_at_37C(outside):
    curve = fda(outside, "37C_1")
    values, fit = tensile.standard_values(curve), tensile.calibrate(curve)
    found = [values.upper_plateau_MPa, values.lower_plateau_MPa, values.ultimate_MPa]
    assert_allclose(found, [396, 153, 1291], rtol=0.02)
    law = uniaxial_response(fit.superelastic(), np.log1p([0.03, 0.06, 0.025]) - fit.strain_offset)
    assert_allclose(law.stress_MPa[::2] / [1.03, 1.025], [396, 153], rtol=0.02)


def test_real_incomplete_loop_at_22C(outside):
    curve = fda(outside, "22C_2")
    values, fit = tensile.standard_values(curve), tensile.calibrate(curve)
    assert values.lower_plateau_MPa is None
    assert fit.unloading_MPa is None
    assert values.residual_strain == pytest.approx(0.037, abs=0.002)
    assert fit.loading_MPa[0] < 1.03 * values.upper_plateau_MPa < fit.loading_MPa[1]
