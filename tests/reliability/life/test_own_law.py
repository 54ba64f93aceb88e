"""A law that is defined outside the package."""

import os
import subprocess
import sys
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
import pytest

from nitinol.priors import Prior
from nitinol.reliability import (
    Basquin,
    Criterion,
    InputError,
    LifeModel,
    fit,
    load_posterior,
    simulate,
)
from nitinol.reliability.device import Field, device_risk
from nitinol.reliability.findings import Finding
from nitinol.reliability.life.laws import LAWS
from nitinol.reliability.life.modes import Lognormal

pytestmark = pytest.mark.samples


def define(factor=1.0):
    @dataclass(frozen=True)
    class SemiLog(LifeModel):
        name = "semi-log"
        parameters = ("life", "decay", "scatter")
        varying = ("life",)
        priors = {"decay": Prior(8, 1, "Fall in ln N as the load doubles", "Wide", "Judgement")}  # noqa: RUF012

        def modes(self, values, log_load):
            fall = factor * values["decay"] * values.ops.xp.expm1(log_load - values["life_at"])
            return (Lognormal(values.ops, values.log("life") - fall, values["scatter"]),)

    return SemiLog


Installed = define()


@pytest.fixture(scope="module")
def fitted(tmp_path_factory):
    truth, loads = {"life": 1e6, "decay": 4, "scatter": 0.3}, np.tile([0.004, 0.006, 0.008], 20)
    posterior = fit(simulate(Installed(), truth, loads, 1e9, seed=0), Installed())
    posterior.save(file := tmp_path_factory.mktemp("own") / "posterior.nc")
    return posterior, file


def test_it_fits_loads_and_serves_a_device(fitted):
    define()
    posterior = load_posterior(fitted[1])
    decay = posterior.summary().loc["decay"]
    assert abs(decay["mean"] - 4) < 3 * decay["sd"] < 0.6
    one_coupon = Field(np.array([0.005]), np.array([2.0]))
    device = device_risk(posterior, one_coupon, coupon_volume=2.0, criterion=Criterion(1e6))
    assert device.risk.upper == pytest.approx(fitted[0].risk(0.005, 1e6).upper, rel=1e-3)
    assert "semi-log" not in LAWS


@dataclass(frozen=True)
class TwoLines(LifeModel):
    """It has the two-mode law's names for its modes and their parameters, but no transition."""

    name = "two-lines"
    mode_names = ("low_cycle", "high_cycle")
    parameters = tuple(f"{m}_{p}" for m in mode_names for p in ("life", "slope", "scatter"))
    varying = ("low_cycle_life", "high_cycle_life")

    def modes(self, values, log_load):
        def line(mode):
            rise = values[f"{mode}_slope"] * (log_load - values[f"{mode}_life_at"])
            location = values.log(f"{mode}_life") + rise
            return Lognormal(values.ops, location, values[f"{mode}_scatter"])

        return [line(mode) for mode in self.mode_names]


@pytest.fixture(scope="module")
def two_lines():
    truth = {
        **{"low_cycle_life": 1.5e4, "low_cycle_slope": -2.6, "low_cycle_scatter": 0.35},
        **{"high_cycle_life": 4.5e8, "high_cycle_slope": -11.0, "high_cycle_scatter": 0.7},
    }
    loads = np.tile([0.004, 0.006, 0.008], 20)
    return fit(simulate(TwoLines(), truth, loads, 1e9, seed=0), TwoLines())


def codes(findings):
    return {finding.code for finding in findings}


def test_the_two_mode_laws_names_do_not_bring_its_checks(two_lines):
    of_two_mode = {"slope-held-by-low-cycle", "one-mode", "above-transformation-threshold"}
    found = codes(two_lines.findings(0.004))
    assert "simulated-data" in found
    assert not found & of_two_mode
    assert two_lines.verdict(0.004, Criterion(1e3)) == "met"
    assert two_lines.verdict(0.004, Criterion(4e8)) == "not met"

    one_coupon = Field(np.array([0.008]), np.array([2.0]))
    device = device_risk(two_lines, one_coupon, coupon_volume=2.0, criterion=Criterion(2e4))
    assert device.risk.upper == pytest.approx(two_lines.risk(0.008, 2e4).upper, rel=1e-3)
    assert device.verdict == "not met"
    assert not codes(device.findings) & of_two_mode


def test_a_laws_own_checks_reach_the_findings_the_verdict_and_a_device(two_lines):
    @dataclass(frozen=True)
    class Checked(TwoLines):
        def fit_findings(self, fit):
            yield Finding("own", "critical", f"{len(fit.lives)} tests, {len(fit.draws)} draws.")

        def transformation_threshold(self, draws):
            return 0.005

    posterior = replace(two_lines, model=Checked())
    own = Finding("own", "critical", f"60 tests, {len(posterior.draws)} draws.")
    assert own in posterior.findings()
    assert posterior.verdict(0.004, Criterion(1e3)) == "inconclusive"
    for amplitude, above in ((0.004, False), (0.006, True)):
        field = Field(np.array([amplitude]), np.array([2.0]))
        device = device_risk(posterior, field, coupon_volume=2.0, criterion=Criterion(1e3))
        assert own in device.findings
        assert ("above-transformation-threshold" in codes(device.findings)) == above


def test_a_law_that_has_changed_since_the_fit_is_refused(fitted):
    define(factor=1.01)
    with pytest.raises(InputError, match="has changed"):
        load_posterior(fitted[1])


def test_a_command_finds_it_only_once_it_is_installed(fitted, tmp_path):
    script = "import sys; from nitinol.studies.cli import main; sys.exit(main(sys.argv[1:]))"
    command = [sys.executable, "-c", script, "predict", str(fitted[1]), "--at", "0.5%"]
    paths = os.pathsep.join([str(tmp_path), str(Path(__file__).parent)])
    run = partial(
        subprocess.run,
        command,
        capture_output=True,
        text=True,
        env=os.environ | {"PYTHONPATH": paths},
    )
    assert "must be imported" in " ".join(run().stderr.split())
    (package := tmp_path / "own-1.dist-info").mkdir()
    (package / "METADATA").write_text("Name: own\nVersion: 1\n")
    (package / "entry_points.txt").write_text("[nitinol.laws]\nsemi-log = test_own_law:Installed\n")
    assert run().returncode == 0


def test_a_law_under_a_built_in_name_is_not_saved(known, tmp_path):
    @dataclass(frozen=True)
    class Unnamed(Basquin):
        pass

    with pytest.raises(InputError, match="name of its own"):
        known(Unnamed()).save(tmp_path / "posterior.nc")
