"""Fixtures that every package's tests share."""

import hashlib
import json
import os
import pickle
import signal
from pathlib import Path

import pytest
from hypothesis import settings

pytest_plugins = ["tests.finding_guard"]

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")

OUTSIDE_DATA = Path(__file__).parents[2] / "shared" / "data" / "outside"


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol(item):
    """A test that is not marked may not sample, so that the unmarked ones stay quick."""
    with pytest.MonkeyPatch.context() as patch:
        if not (item.get_closest_marker("samples") or item.get_closest_marker("slow")):
            patch.setattr(
                "nitinol.reliability.inference.sampling._Fit.draws",
                lambda *_: pytest.fail("This test samples. Mark it with pytest.mark.samples."),
            )
        return (yield)


@pytest.fixture(scope="module")
def shared_fits(tmp_path_factory):
    """Samples each problem once in a run, among the modules and workers that ask for this.

    It is not for tests of the sampler, or of whether a fit can be repeated.
    """
    from filelock import FileLock

    from nitinol.reliability.inference import sampling

    own, sample = tmp_path_factory.getbasetemp(), sampling.sample
    folder = (own.parent if "PYTEST_XDIST_WORKER" in os.environ else own) / "fits"
    folder.mkdir(exist_ok=True)

    def once(problem, settings=None, retry=True):
        numbers = [(name, array.tolist()) for name, array in problem.inputs.items()]
        asked = problem.shape, problem.scalars, problem.groups, settings or sampling.Sampling()
        path = folder / hashlib.sha256(repr((asked, numbers, retry)).encode()).hexdigest()
        with FileLock(path.with_suffix(".lock")):
            if not path.exists():
                path.write_bytes(pickle.dumps(sample(problem, settings, retry)))
        return pickle.loads(path.read_bytes())

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sampling, "sample", once)
        yield


@pytest.fixture(scope="session")
def outside():
    """Other people's files, which their terms keep out of this repository."""
    if not OUTSIDE_DATA.is_dir():
        pytest.skip("needs third-party files in ../shared/data/outside")
    return OUTSIDE_DATA


@pytest.fixture(scope="session")
def examples():
    return Path(__file__).parents[1] / "studies" / "examples"


@pytest.fixture(scope="session")
def wire_lives(examples):
    from nitinol.reliability.data.lives.reader import read_lives

    return read_lives(examples / "wire" / "two_mode_simulated.csv")


@pytest.fixture(scope="session")
def wire_posterior(wire_lives):
    from nitinol.reliability.life.laws import TwoMode
    from nitinol.reliability.life.posterior import fit

    return fit(wire_lives, TwoMode(plateau=0.00625))


@pytest.fixture
def nitinol(capsys):
    """Runs the command with --json, and gives its exit code and its output."""
    from nitinol.studies.cli import main

    def run(*arguments):
        code = main([*map(str, arguments), "--json"])
        printed = capsys.readouterr()
        output = json.loads(printed.out)
        # A crash has the exit code of bad input, and must not pass for a refusal.
        assert not output.get("error", {}).get("internal"), printed.err
        return code, output

    return run


@pytest.fixture
def heed_ctrl_c():
    """A ``preexec_fn``. Under a shell's background job, a child inherits an ignored SIGINT."""
    return lambda: signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def saved_wire(wire_posterior, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wire")
    wire_posterior.save(folder / "posterior.nc")
    return folder


@pytest.fixture(scope="session")
def confluent_file(outside):
    return outside / "confluent" / "open-frame-fatigue-v25mm-9pct.ivol.csv"


@pytest.fixture(scope="session")
def known():
    """Makes life posteriors with known parameters, so that device sums need no sampler."""
    import numpy as np

    from nitinol.reliability import LifePosterior, Lives, Sampling, TwoMode
    from nitinol.reliability.inference.diagnostics import Diagnostics
    from nitinol.reliability.inference.draws import Draws
    from nitinol.reliability.life.conditions import CURVES, curves_in
    from nitinol.reliability.life.likelihood import life_problem
    from nitinol.reliability.life.prior_choice import choose_priors

    reference = {
        **{"low_cycle_life": 1.5e4, "low_cycle_slope": -2.6, "low_cycle_scatter": 0.35},
        **{"high_cycle_life": 4.5e8, "high_cycle_slope": -11.0, "high_cycle_scatter": 0.7},
        **{"transition_load": 0.0056, "transition_width": 0.035},
    }

    def make(model=None, *, draws=2, spread=0.0, lots=None, curve=False, pre_strain=None):
        """The reference values, or the priors' medians, scattered by ``spread`` prior widths."""
        model = model or TwoMode(plateau=0.00625)
        rng, shape = np.random.default_rng(1), (2, draws // 2)
        lives = Lives(
            np.array([0.003, 0.01]),
            np.full(2, 1e9),
            np.full(2, np.inf),
            mean_strain=np.array([0.0, 0.04 * curve]),
            pre_strain=pre_strain and np.array([0.0, pre_strain]),
            groups={"lot": ("A", "B")} if lots else {},
        )
        priors = choose_priors(model, lives)
        scalars = life_problem(model, lives, priors.priors).scalars
        parameters = {
            name: reference.get(name, prior.centre or 0.15)
            * np.exp(spread * prior.width * rng.standard_normal(shape))
            for name, prior in scalars.items()
        }
        for name, scatter in (lots or {}).items():
            parameters[f"{name}_between_groups_0"] = np.full(shape, scatter)
            parameters[f"{name}_effect_0"] = scatter * rng.standard_normal((*shape, 3))
        for name in curves_in(scalars):
            parameters[f"{name}_coefficients"] = rng.standard_normal(
                (*shape, len(CURVES[name].knots))
            )
        sound = Diagnostics(1.0, 1e3, 1e3, 0, Sampling())
        found = Draws(parameters, scalars, lives.levels, np.zeros(shape, dtype=bool), sound)
        return LifePosterior(found, model, lives, priors)

    return make


@pytest.fixture(scope="session")
def link():
    """Makes the weakest link of a posterior and a device or field; the coupon has 1 mm³.

    An ``exponent`` fixes the size exponent, which otherwise has its prior.
    """
    from dataclasses import replace

    from nitinol.reliability.device.coupon import Coupons
    from nitinol.reliability.device.device import Device
    from nitinol.reliability.device.weakest_link import WeakestLink
    from nitinol.reliability.life.population import Population

    unit = Coupons(volume=1.0)

    def make(posterior, device, coupon=unit, lots="drawn", exponent=None, **options):
        device = device if isinstance(device, Device) else Device.of(device, **options)
        made = WeakestLink.of(Population(posterior, lots=lots), device, coupon)
        return replace(made, exponents=(exponent, exponent)) if exponent else made

    return make


@pytest.fixture(scope="session")
def known_dang_van():
    """A Dang Van posterior with every draw at the centre of its prior."""
    import numpy as np

    from nitinol.priors.dang_van import PRIORS
    from nitinol.priors.materials import auricchio2016
    from nitinol.reliability.dang_van.posterior import DangVanPosterior
    from nitinol.reliability.data.lives.lives import Lives
    from nitinol.reliability.inference.diagnostics import Diagnostics, Sampling
    from nitinol.reliability.inference.draws import Draws
    from nitinol.reliability.inference.prior_choice import revised_priors

    priors = revised_priors(PRIORS, (), False)
    values = {name: np.full((2, 20), float(prior.centre)) for name, prior in priors.items()}
    sound = Diagnostics(1.0, 1e3, 1e3, 0, Sampling())
    tests = Lives(
        np.array([0.004]), np.array([1e7]), np.array([np.inf]), mean_strain=np.array([0.07])
    )
    draws = Draws(values, priors, {}, np.zeros((2, 20), dtype=bool), sound)
    return DangVanPosterior(draws, auricchio2016.LAW.value, tests)


@pytest.fixture(scope="session")
def world():
    """The simulator that breaks parts point by point, and shares no code with the models."""
    import runpy
    from types import SimpleNamespace

    return SimpleNamespace(
        **runpy.run_path(str(Path(__file__).parents[1] / "benchmarks" / "diamonds" / "world.py"))
    )
