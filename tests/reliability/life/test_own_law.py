"""A law that is defined outside the package."""

import os
import subprocess
import sys
from dataclasses import dataclass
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
from nitinol.reliability.life.laws import LAWS
from nitinol.reliability.life.modes import Lognormal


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
