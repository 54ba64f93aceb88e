"""The cores give PyTensor the same values as NumPy, and finite gradients on every branch."""

from dataclasses import replace

import numpy as np
import pytensor
import pytensor.tensor as pt
import pytest
from numpy.testing import assert_allclose

from nitinol.mechanics import crack, energy, mean_stress, multistage, murakami
from nitinol.priors.materials import bagheri2022

PEAK, HT1 = bagheri2022.PEAK.value, bagheri2022.HT1.value
LOG_CYCLES = np.array([2.0, 11.0, 20.0])


def corrected(correction):
    return lambda x, xp: mean_stress.equivalent_amplitude_core(
        correction,
        200 * x,
        np.array([-50.0, 300.0]),
        ultimate_MPa=1040,
        walker_exponent=0.4 * x,
        kwofie_sensitivity=2 * x,
        xp=xp,
    )


CORES = {
    "strength": lambda x, xp: murakami.log_strength_core(
        x, 336 * x, murakami.log_defect_growth_core(LOG_CYCLES * x, xp=xp), xp=xp
    ),
    "continued growth": lambda x, xp: murakami.log_defect_growth_core(LOG_CYCLES * x, True, xp),
    "growth slope": lambda x, xp: murakami.defect_growth_slope_core(LOG_CYCLES * x, xp),
    "plain numbers": lambda x, xp: energy.log_reversals_core(3, 22.0, -x, xp),
    "paris": lambda x, xp: crack.log_paris_rate_core(5 * x, -15 * x, 2.5 * x, xp),
    "energy": lambda x, xp: energy.log_reversals_core(
        energy.total_energy_core(0.3, np.array([-9, 500]) * x, 73000, xp), 22 * x, -0.25 * x, xp
    ),
    "incubation": lambda x, xp: multistage.log_incubation_cycles_core(
        replace(PEAK, threshold_factor=0.29 * x, percolation_exponent=x, pore_exponent=x / 9),
        replace(HT1, yield_MPa=580 * x),
        np.array([0.001, 0.003, 0.01]),
        xp=xp,
        below_threshold=50.0,
    ),
    "small crack": lambda x, xp: multistage.small_crack_cycles_core(
        replace(PEAK, stress_exponent=6.93 * x, grain_exponent=x),
        replace(HT1, pore_size_um=np.array([275, 275, 4000]) * x),
        np.array([50.0, 500.0, 500.0]),
        xp=xp,
        arrested=1.0,
    ),
    **{name: corrected(name) for name in ("goodman", "swt", "walker", "kwofie")},
}


@pytest.mark.parametrize("name", CORES)
def test_values_and_gradients(name):
    core, x = CORES[name], pt.dscalar("x")
    value = core(x, pt)
    mode = pytensor.compile.mode.Mode(linker="py", optimizer=None)
    found, slope = pytensor.function([x], [value, pytensor.grad(value.sum(), x)], mode=mode)(1.0)
    assert_allclose(found, core(1.0, np), rtol=1e-12)
    assert slope == pytest.approx(np.sum(core(1 + 1e-6, np) - core(1 - 1e-6, np)) / 2e-6, rel=1e-6)
