from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad

from nitinol.mechanics import UnphysicalInput, multistage
from nitinol.mechanics.crack import ParisLaw
from nitinol.priors.materials import bagheri2022

LITERAL, PEAK = bagheri2022.LITERAL.value, bagheri2022.PEAK.value
REFIT_3, REFIT_4 = bagheri2022.REFIT_3.value, bagheri2022.REFIT_4.value
HT1, HT2 = bagheri2022.HT1.value, bagheri2022.HT2.value


@pytest.mark.parametrize(
    ("constants", "amplitude", "stress", "expected"),
    [
        (LITERAL, 0.010, 610, [0.59546, 2.5759e-3, 0.20698, 9305.5, 197.79]),
        (LITERAL, 0.005, 475, [0.15369, 1.9491e-5, 0.28, 4.5825e8, 1119.6]),
        (PEAK, 0.010, 610, [0.82513, 5.1462e-2, 0.15022, 9.3162, 593.36]),
        (PEAK, 0.005, 475, [0.59546, 2.5759e-3, 0.20698, 9305.5, 3359.5]),
        (PEAK, 0.004, 450, [0.47006, 7.2399e-4, 0.23797, 1.7511e5, 4887.1]),
        (REFIT_4, 0.010, 610, [0.59546, 1.3068e-2, 0.20698, 315.79, 123.61]),
        (REFIT_4, 0.005, 475, [0.13090, 3.1239e-3, 0.28, 11685, 699.75]),
        (REFIT_4, 0.004, 450, [0.0062173, 6.3568e-4, 0.28, 3.2222e5, 1017.8]),
    ],
)
def test_reference_values(constants, amplitude, stress, expected):
    life = multistage.life(constants, HT1, amplitude, stress)
    at_pore = [life.plastic_zone, life.notch_shear, life.ductility]
    assert_allclose(
        [*at_pore, life.incubation_cycles, life.small_crack_cycles], expected, rtol=2e-4
    )


@pytest.mark.parametrize(
    ("constants", "rms", "within_two", "worst"),
    [
        (LITERAL, [4.22, 2.91], [0, 0], [2.7e6, 2.6e4]),
        (PEAK, [0.20, 0.54], [9, 2], [2.0, 7.2]),
        (replace(PEAK, porosity_gain=2), [0.33, 0.82], [6, 2], [4.7, 13]),
        (REFIT_3, [0.11, 0.36], [9, 2], [1.6, 3.2]),
        (REFIT_4, [0.11, 0.34], [9, 2], [1.6, 2.9]),
    ],
)
def test_agreement_with_the_papers_fractures(table, constants, rms, within_two, worst):
    tests = table("bagheri2022_table3_fatigue")
    for index, (name, material) in enumerate([("AM_HT1", HT1), ("AM_HT2", HT2)]):
        rows = tests[(tests["condition"] == name) & (tests["censored"] == 0)]
        life = multistage.life(
            constants, material, rows["strain_amplitude_pct"] / 100, rows["max_stress_MPa"]
        )
        error = np.log10(life.cycles / rows["life_cycles"])
        assert np.sqrt(np.mean(error**2)) == pytest.approx(rms[index], abs=0.005)
        assert np.sum(np.abs(error) <= np.log10(2)) == within_two[index]
        assert float(f"{10 ** np.abs(error).max():.2g}") == worst[index]


def test_the_share_of_incubation_and_the_censored_tests(table):
    tests = table("bagheri2022_table3_fatigue")
    first = tests["condition"] == "AM_HT1"
    material = replace(HT1, **{k: np.where(first, v, vars(HT2)[k]) for k, v in vars(HT1).items()})
    amplitude, censored = tests["strain_amplitude_pct"] / 100, tests["censored"] == 1
    peak, refit = (
        multistage.life(constants, material, amplitude, tests["max_stress_MPa"])
        for constants in (PEAK, REFIT_4)
    )
    assert (1 - peak.small_crack_cycles / peak.cycles)[first & (amplitude == 0.01)].max() < 0.035
    assert (1 - refit.small_crack_cycles / refit.cycles)[first].min() > 0.665
    for life in (peak, refit):
        assert amplitude[censored & (life.cycles < tests["life_cycles"])].tolist() == [0.004] * 2


def test_it_calls_three_broken_wrought_specimens_immortal(table):
    rows = table("mahtabi2016_table2_fatigue")[6:15]
    stress = table("mahtabi2016_derived_stresses")[6:15]["max_stress_MPa"]
    life = multistage.life(
        REFIT_4, bagheri2022.WROUGHT.value, rows["strain_amplitude_pct"] / 100, stress
    )
    assert life.below_threshold.sum() == 3
    finite = (2 * life.cycles / rows["life_reversals"])[~life.below_threshold]
    assert (round(finite.min(), 1), round(finite.max(), 1)) == (1.6, 2.4)
    peak = multistage.life(
        PEAK, bagheri2022.WROUGHT.value, rows["strain_amplitude_pct"] / 100, stress
    )
    excess = 2 * peak.cycles / rows["life_reversals"]
    assert (round(excess.min(), 1), round(excess.max())) == (2.8, 20)


def test_thresholds_and_continuity():
    for constants, threshold in [(LITERAL, 0.0035753), (REFIT_4, 0.0039501)]:
        life = multistage.life(constants, HT1, threshold + np.array([-1e-7, 1e-7]), 450)
        assert life.below_threshold.tolist() == [True, False]
    across = multistage.life(REFIT_4, HT1, 0.0063562 + np.array([-1e-7, 1e-7]), 500).cycles
    assert across[0] == pytest.approx(across[1], rel=2e-4)


@pytest.mark.parametrize(("stress", "plastic"), [(500, 0), (500, 1e-4), (1e-3, 1e-4)])
def test_small_crack_life_is_the_integral_of_its_rate(stress, plastic):
    constants = replace(PEAK, grain_exponent=0.7, misorientation_exponent=-2)
    structure = (23 / 20) ** 0.7 * (33.3 / 32.5) ** -2

    def rate(length):
        opening = 0.2 * (stress / (0.8 * 900)) ** 6.93 * length + 2.4e6 * plastic**2
        return 0.32 * (structure * opening - 3e-4)

    life = multistage.life(constants, HT1, 0.005, stress, 0.2, plastic_shear_amplitude=plastic)
    assert life.small_crack_cycles == pytest.approx(quad(lambda a: 1 / rate(a), 154, 2000)[0])


def test_small_crack_limits():
    material = replace(HT1, pore_size_um=np.array([275, 4000]))
    assert multistage.life(PEAK, material, 0.005, 50).small_crack_cycles.tolist() == [np.inf, 0]


def test_pore_exponent_scales_incubation():
    constants = replace(PEAK, pore_exponent=np.array([0, 0.1]))
    plain, crowded = multistage.life(constants, HT1, 0.005, 475).incubation_cycles
    assert crowded / plain == pytest.approx((275**2 / (150 * 23)) ** (-0.1 / 0.48))


def test_long_crack_stage():
    stage = multistage.LongCrack(ParisLaw(1e-7, 2), final_depth_um=3000)
    life = multistage.life(PEAK, HT1, 0.005, 475, long_crack=stage)
    expected = np.log(1.5) / (1e-10 * 0.65**2 * 475**2 * np.pi * np.sqrt(np.pi / 2))
    assert life.cycles - multistage.life(PEAK, HT1, 0.005, 475).cycles == pytest.approx(expected)


def test_equivalent_range():
    assert_allclose(multistage.equivalent_stress_range_MPa(200, 400, [0, 0.3, 1]), 400)
    assert multistage.equivalent_stress_range_MPa(200, 300, 0.25) == 325


@pytest.mark.parametrize(
    ("name", "constants", "material"),
    [
        ("ductility_exponent", replace(PEAK, ductility_exponent=0.48), HT1),
        ("threshold_factor", replace(PEAK, threshold_factor=0.6), HT1),
        ("driving_strain", replace(PEAK, driving_strain="range"), HT1),
        ("porosity", PEAK, replace(HT1, porosity=2)),
        ("modulus_MPa", PEAK, replace(HT1, modulus_MPa=np.nan)),
    ],
)
def test_refusals(name, constants, material):
    with pytest.raises(UnphysicalInput, match=name):
        multistage.life(constants, material, 0.005, 475)
