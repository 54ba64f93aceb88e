import numpy as np
import pytest
from numpy.testing import assert_allclose

from nitinol.mechanics import UnphysicalInput, energy, mean_stress
from nitinol.priors.materials import mahtabi2016

MATERIAL = mahtabi2016.STRAIN_LIFE.value


@pytest.fixture
def tests(table):
    return table("mahtabi2016_table2_fatigue")


@pytest.fixture
def stresses(table):
    return table("mahtabi2016_derived_stresses")


def within_two(predicted, observed):
    return np.sum(np.abs(np.log(predicted / observed)) <= np.log(2))


@pytest.mark.parametrize(
    ("correction", "expected", "hits"),
    [
        ("goodman", [437.147, 602_746, 16.3109, 1551.97], 3),
        ("swt", [441.180, 541_028, 18.1716, 1393.06], 2),
        ("walker", [463.474, 302_929, 32.4542, 779.99], 1),
        ("kwofie", [526.086, 68_220, 144.112, 175.66], 1),
    ],
)
def test_corrections(tests, stresses, correction, expected, hits):
    strain, observed = tests["strain_amplitude_pct"] / 100, tests["life_reversals"]
    load = stresses["stress_amplitude_MPa"], stresses["mean_stress_MPa"]
    equivalent = mean_stress.equivalent_amplitude_MPa(MATERIAL, correction, *load)
    by_stress = mean_stress.stress_life_reversals(MATERIAL, correction, *load)
    by_strain = mean_stress.strain_life_reversals(MATERIAL, correction, strain, *load)
    row_10 = [equivalent[9], by_stress[9], 25314 / by_strain[9], by_strain[9]]
    assert_allclose(row_10, expected, rtol=1e-4)
    # The paper prints whole MPa, and the recovered stresses are rounded to 0.1 MPa.
    assert_allclose(equivalent, tests[f"sigma_eq_{correction}_MPa"], atol=0.53 + 0.1, rtol=0)
    unshifted = mean_stress.morrow_reversals(MATERIAL, strain, 0)
    assert_allclose(unshifted / by_strain, (load[0] / equivalent) ** (1 / -0.085))
    assert within_two(by_stress[6:], observed[6:]) == 0
    assert within_two(by_strain[6:], observed[6:]) == hits


def test_morrow_and_the_swt_parameter(tests, stresses):
    strain, observed = tests["strain_amplitude_pct"] / 100, tests["life_reversals"]
    morrow = mean_stress.morrow_reversals(MATERIAL, strain, stresses["mean_stress_MPa"])
    swt = mean_stress.swt_parameter_reversals(MATERIAL, strain, stresses["max_stress_MPa"])
    assert_allclose([morrow[9], swt[9]], [14_718, 26_518], rtol=1e-4)
    assert (within_two(morrow[6:], observed[6:]), within_two(swt[6:], observed[6:])) == (3, 0)


def test_the_strain_life_curve_inverts_over_twenty_decades():
    life = np.logspace(2, 22, 30)
    strain = 1355 / 73000 * life**-0.085 + 2.11 * life**-0.679
    assert_allclose(mean_stress.morrow_reversals(MATERIAL, strain, 0), life, rtol=1e-10)


@pytest.mark.parametrize(
    ("cycle", "elastic", "coefficient", "exponent", "hits", "worst"),
    [
        ("stable", False, 1959.0, -0.97519, 19, 3.23),
        ("first", False, 17630, -1.17299, 20, 1.55),
        ("stable", True, 22.141, -0.24523, 16, 3.82),
        ("first", True, 48.301, -0.31892, 19, 2.50),
    ],
)
def test_energy_fits(tests, stresses, cycle, elastic, coefficient, exponent, hits, worst):
    loop, life = tests[f"W_{cycle}_as_printed_MJ_m3"], tests["life_reversals"]
    damage = energy.total_energy(loop, stresses["max_stress_MPa"] * elastic, 73000)
    law = energy.fit_energy_life(damage[6:15], life[6:15])
    assert law.coefficient_MJ_per_m3 == pytest.approx(coefficient, rel=1e-3)
    assert law.exponent == pytest.approx(exponent, abs=2e-4)
    predicted = law.reversals(damage[1:])
    assert within_two(predicted, life[1:]) == hits
    assert np.exp(np.abs(np.log(predicted / life[1:])).max()) == pytest.approx(worst, abs=0.005)


@pytest.mark.parametrize(
    ("cycle", "law", "worst"),
    [
        ("stable", mahtabi2016.STABLE_CYCLE_ENERGY.value, 1.91),
        ("first", mahtabi2016.FIRST_CYCLE_ENERGY.value, 1.89),
    ],
)
def test_all_lives_within_two_once_reversed_peaks_are_estimated(tests, stresses, cycle, law, worst):
    peak = stresses["max_stress_MPa"].copy()
    peak[:6] = np.interp(tests["strain_amplitude_pct"][:6], [1, 2], [504.6, 565.07])
    damage = energy.total_energy(tests[f"W_{cycle}_as_printed_MJ_m3"], peak, 73000)
    error = np.log(law.reversals(damage) / tests["life_reversals"])[1:]
    assert np.exp(np.abs(error).max()) == pytest.approx(worst, abs=0.005)


def test_the_printed_energies_cannot_be_totals(tests, stresses):
    elastic = energy.total_energy(0, stresses["max_stress_MPa"], 73000)
    ratio = elastic / tests["W_stable_as_printed_MJ_m3"]
    assert (round(ratio.min(), 1), round(ratio.max())) == (1.8, 36)
    assert np.sum(elastic > tests["W_first_as_printed_MJ_m3"]) == 20


def test_energy_follows_the_fitted_line():
    law = energy.EnergyLife(20, [-0.25, -0.5])
    assert_allclose(law.reversals(2), [1e4, 1e2])


def test_compression_stores_no_damaging_energy():
    assert energy.total_energy(0.3, -200, 73000) == 0.3


@pytest.mark.parametrize(
    ("name", "call"),
    [
        ("ultimate_MPa", lambda: mean_stress.stress_life_reversals(MATERIAL, "goodman", 9, 1040)),
        ("maximum stress", lambda: mean_stress.stress_life_reversals(MATERIAL, "swt", 100, -100)),
        ("correction", lambda: mean_stress.stress_life_reversals(MATERIAL, "gerber", 100, 0)),
        ("mean_stress_MPa", lambda: mean_stress.morrow_reversals(MATERIAL, 0.01, 1400)),
        ("exponent", lambda: energy.EnergyLife(22, 0.2)),
        ("loop_energy", lambda: energy.total_energy(-1, 500, 73000)),
    ],
)
def test_refusals(name, call):
    with pytest.raises(UnphysicalInput, match=name):
        call()
