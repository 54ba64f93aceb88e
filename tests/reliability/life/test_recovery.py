"""Groups, mean strain and the constitutive driver, recovered from simulation by sampling."""

from dataclasses import replace

import numpy as np
import pytest

from nitinol.mechanics.constitutive import stable_loop
from nitinol.priors.materials import auricchio2016, weaver2023
from nitinol.reliability import Basquin, InputError, Lives, TwoMode, fit, load_posterior, simulate
from nitinol.reliability.inference.operations import NUMPY
from nitinol.reliability.inference.values import Values
from nitinol.reliability.life.stress_driver import driver_constants, log_driver
from nitinol.studies.validation.life_cases import WIRE_MODEL, WIRE_TRUTH

LINE = {"life": 1e6, "slope": -6.0, "scatter": 0.4}


def covers(draws, truth):
    low, high = np.quantile(draws, [0.005, 0.995])
    return low < truth < high


@pytest.fixture(scope="module")
def six_lots():
    loads = np.tile(np.repeat([0.005, 0.0053, 0.0056, 0.006, 0.008, 0.015], 4), 6)
    truth = WIRE_TRUTH | {
        "low_cycle_life_between_groups": 0.5,
        "high_cycle_life_between_groups": 0.8,
        "transition_load_between_groups": 0.05,
    }
    lots = {"lot": np.repeat(list("ABCDEF"), 24).tolist()}
    return truth, fit(simulate(WIRE_MODEL, truth, loads, 1e9, seed=0, groups=lots), WIRE_MODEL)


@pytest.mark.samples
def test_six_lots_give_back_their_scatter(six_lots):
    truth, posterior = six_lots
    assert not posterior.draws.diagnostics.failed
    for name, value in truth.items():
        assert covers(posterior.draws[name + "_0" * name.endswith("groups")], value), name
    # The prior alone would put a fifth of its draws below this.
    assert np.mean(posterior.draws["high_cycle_life_between_groups_0"] < 0.18) < 0.02


@pytest.mark.samples
def test_a_new_lot_is_less_certain_than_any_tested_one(six_lots):
    _, posterior = six_lots
    spreads = [
        posterior.prediction(group).log_life(0.01, 0.5).std()
        for group in (None, *({"lot": lot} for lot in "ABCDEF"))
    ]
    assert spreads[0] > 2 * max(spreads[1:])
    with pytest.raises(InputError, match="no tested lot 'G'"):
        posterior.risk("0.4%", group={"lot": "G"})


@pytest.mark.samples
@pytest.mark.parametrize("sign", [1, -1], ids=["harmful", "helpful"])
def test_the_mean_strain_curve_may_rise_or_fall(sign):
    means, loads = np.repeat([0, 0.01, 0.02, 0.04], 15), np.tile([0.005, 0.007, 0.01], 20)
    effect = sign * 0.3 * np.sin(means / 0.04 * np.pi / 2)
    lives = simulate(Basquin(), LINE, loads * np.exp(effect), 1e8, seed=0)
    posterior = fit(replace(lives, load=loads, mean_strain=means), "basquin")
    curve = posterior.prediction().constant_life(np.array([0, 0.02, 0.04]), 1e6, 0.5)
    truth = np.log(0.006) - sign * 0.3 * np.sin([0, np.pi / 4, np.pi / 2])
    assert all(covers(draws, value) for draws, value in zip(curve.T, truth, strict=True))
    assert curve.std(axis=0).max() < 0.03
    assert "beyond-tested-mean-strain" in {f.code for f in posterior.findings(mean_strain=0.06)}


@pytest.mark.parametrize(
    "law",
    [
        weaver2023.LAW.value,
        replace(weaver2023.LAW.value, compression_start_MPa=650),
        auricchio2016.LAW.value,
    ],
)
def test_the_driver_follows_the_fully_reversed_loop(law):
    strain = np.geomspace(1e-4, 0.1, 400)
    driver = np.exp(log_driver(Values(NUMPY, driver_constants(law), {}), np.log(strain)))
    expected = stable_loop(law, strain).stress_amplitude_MPa
    assert driver * law.austenite_modulus_MPa == pytest.approx(expected, rel=2e-3)


@pytest.mark.samples
def test_a_material_drives_mode_two_and_centres_the_transition(wire_lives, tmp_path):
    model = TwoMode(material=weaver2023.LAW.value)
    lives = simulate(model, WIRE_TRUTH, wire_lives.load, 1e9, seed=0)
    posterior = fit(lives, model)
    assert posterior.priors.priors["transition_load"].centre == pytest.approx(453 / 72528)
    assert all(covers(posterior.draws[name], value) for name, value in WIRE_TRUTH.items())
    assert "slope-held-by-low-cycle" not in {finding.code for finding in posterior.findings()}
    posterior.save(tmp_path / "material.nc")
    assert load_posterior(tmp_path / "material.nc").risk("0.7%", 1e7) == posterior.risk("0.7%", 1e7)


def test_options_that_cannot_apply_are_refused():
    stresses = Lives([300.0], [1e5], [1e5], kind="stress")
    with pytest.raises(InputError, match="these loads are not strains"):
        fit(stresses, TwoMode(material=weaver2023.LAW.value))
    with pytest.raises(InputError, match="already sets the plateau"):
        TwoMode(plateau=0.006, material=weaver2023.LAW.value)
    with pytest.raises(InputError, match="as a fraction"):
        fit(Lives([0.005], [1e5], [1e5]), TwoMode(plateau=0.625))
