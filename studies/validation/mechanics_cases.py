"""Reference cases for the deterministic models."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from nitinol.mechanics import (
    crack,
    dang_van,
    mean_stress,
    multistage,
    murakami,
    rotary_bending,
    strain_fields,
    tensors,
)
from nitinol.mechanics.constitutive import multiaxial_response, stable_loop, uniaxial_response
from nitinol.priors.materials import (
    auricchio2016,
    bagheri2022,
    mahtabi2016,
    sgambitterra2021,
    weaver2023,
)
from nitinol.studies.validation.case import Case, within

_INDEPENDENT = "Independent calculation"
_AURICCHIO = "Auricchio et al. 2016"
_WEAVER = "Weaver et al. 2023"
# Their Table 2: the case, its strain amplitude and mean in percent, and its martensite fraction.
_FRACTIONS = ((1, 0.2, 1, 0.08), (2, 0.4, 3, 0.41), (4, 0.6, 6, 0.92), (6, 0.2, 6, 0.99))
_PRE_STRAIN = 0.09


def cases() -> Iterator[Case]:
    yield from formula_cases()
    yield from _constitutive_cases()
    yield from _dang_van_cases()
    yield from _crack_cases()
    cycle = np.outer([0.026, 0.034], [1, -0.45, -0.45, 0, 0, 0])
    amplitude = float(100 * strain_fields.alternating_and_mean(cycle).amplitude)
    yield Case("Strain amplitude in %, from 2.6 to 3.4 %", "Closed form", 0.4, amplitude, 1e-9)


def formula_cases() -> Iterator[Case]:
    """These need no compiling."""
    strain = float(100 * rotary_bending.strain_amplitude(0.5, 9.17))
    yield Case("Strain in % of 0.5 mm wire on a 9.17 mm mandrel", _WEAVER, 2.65, strain, 0.005)

    hardness = weaver2023.HARDNESS_HV.value
    strength = float(murakami.strength_amplitude_MPa(8.1, hardness))
    yield Case("Murakami strength in MPa at 8.1 µm", _INDEPENDENT, 460.14, strength, 0.005)
    threshold = float(murakami.threshold_range(8.1, hardness))
    yield Case("Murakami threshold in MPa√m at 8.1 µm", _INDEPENDENT, 3.0221, threshold, 5e-5)

    material = mahtabi2016.STRAIN_LIFE.value
    equivalent = float(mean_stress.equivalent_amplitude_MPa(material, "walker", 344.8, 219.7))
    yield Case("Walker amplitude in MPa", "Mahtabi and Shamsaei 2016", 464, equivalent, 0.63)

    life = multistage.life(bagheri2022.PEAK.value, bagheri2022.HT1.value, 0.005, 475)
    for stage, expected, cycles in (
        ("incubation", 9305.5, life.incubation_cycles),
        ("small-crack", 3359.5, life.small_crack_cycles),
    ):
        name = f"MultiStage {stage} cycles at 0.5 %"
        yield within(name, _INDEPENDENT, expected, float(cycles), 2e-4)


def _constitutive_cases() -> Iterator[Case]:
    law = auricchio2016.LAW.value
    for case, amplitude, mean, expected in _FRACTIONS:
        loop = stable_loop(law, amplitude / 100, mean / 100, _PRE_STRAIN)
        name = f"Souza-Auricchio martensite fraction, case {case}"
        yield Case(name, _AURICCHIO, expected, float(loop.martensite_fraction), 0.005)

    turning = [[0.03, -0.015, -0.015, 0, 0, 0], [0.03, -0.015, -0.015, 0.02, 0, 0]]
    shear = float(multiaxial_response(law, turning).stress_MPa[1, 3])
    yield Case("Souza-Auricchio shear in MPa, turning path", _INDEPENDENT, 145.56, shear, 0.05)

    # Their value comes from a finite-element model, which a uniaxial law follows only closely.
    fraction = float(uniaxial_response(weaver2023.LAW.value, [0.015914]).martensite_fraction[0])
    yield Case("Superelastic martensite fraction, mandrel III", _WEAVER, 0.179, fraction, 0.005)


def _dang_van_cases() -> Iterator[Case]:
    loops = stable_loop(auricchio2016.LAW.value, [0.004, 0.0005], [0.08, 0.09], _PRE_STRAIN)
    ends = np.stack([loops.min_stress_MPa, loops.max_stress_MPa], axis=-1)
    paths = dang_van.mesoscopic_path(tensors.uniaxial(ends))
    line = dang_van.calibrate_line(paths.shear_MPa[:, 1], paths.hydrostatic_MPa[:, 1])
    yield Case("Dang Van a, from cases 11 and 17", _AURICCHIO, 0.808, _one(line.a), 0.001)
    yield Case("Dang Van b in MPa", _AURICCHIO, 137.77, _one(line.b_MPa), 0.05)

    triangle = [[0, 0, 0, 0, 0, 0], [300, 0, 0, 0, 0, 0], [100, 0, 0, 150, 0, 0]]
    radius = float(dang_van.mesoscopic_path(triangle).radius_MPa)
    yield Case("Smallest ball in MPa, three stresses", _INDEPENDENT, 143.43, radius, 0.01)


def _crack_cases() -> Iterator[Case]:
    """The specimen's width and the material are illustrative."""
    specimen = crack.EseT(width_mm=12, thickness_mm=0.5)
    tip = crack.TransformingTip(
        initial_modulus_MPa=60000,
        final_modulus_MPa=25000,
        poisson_ratio=0.3,
        start_stress_MPa=400,
        finish_stress_MPa=450,
        plateau_strain=0.04,
        plane="stress",
    )
    for kind, zone, expected in (("elastic", None, 12.6594), ("effective", tip, 13.2008)):
        intensity = float(specimen.stress_intensity(100, 6, zone))
        yield Case(f"ESE(T) {kind} K in MPa√m", _INDEPENDENT, expected, intensity, 2e-4)
    paris = sgambitterra2021.PARIS_AUSTENITIC.value
    cycles = float(crack.eset_life(paris, specimen, 100, 0.05, 2.4, 4.8, tip))
    yield within("Paris cycles from 2.4 to 4.8 mm", _INDEPENDENT, 186_637, cycles, 1e-3)


def _one(value: ArrayLike) -> float:
    return float(np.asarray(value))
