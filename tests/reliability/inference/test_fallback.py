"""Any failure of the compiler hands the fit to PyMC, with a note that says why."""

import ctypes
import sys
from dataclasses import dataclass, replace
from importlib import import_module

import numpy as np
import pytest
from numba.core.ccallback import CFunc
from numba.core.errors import LoweringError

from nitinol.priors import Prior
from nitinol.reliability import InputError, Sampling, load_posterior
from nitinol.reliability.inference.compiler import kernels, log_density
from nitinol.reliability.inference.compiler.failure import CompilerFailure, as_compiler_failure
from nitinol.reliability.inference.problem import Problem
from nitinol.reliability.inference.sampling import sample
from nitinol.reliability.inference.stock_pymc import quiet_pymc

pytestmark = pytest.mark.samples

INFERENCE = "nitinol.reliability.inference"
SHORT = Sampling(chains=2, draws=300, tune=200)


@dataclass(frozen=True)
class OneReading:
    def log_terms(self, values, data):
        return [values.ops.log_normal_pdf(values["a"] - data["reading"])]


# The posterior is normal, with mean 1 and variance 1/2.
PROBLEM = Problem(OneReading(), {"a": Prior(0.0, 1.0, "", "", "", "normal")}, {"reading": 2.0})
TEMPERED = replace(PROBLEM, rival_explanations=True)


def raising(error):
    def fail(*_, **__):
        raise error

    return fail


@pytest.fixture
def uncompiled(monkeypatch, tmp_path):
    # ArviZ uses Numba as PyMC imports it. An upgrade breaks our use of Numba, and not Numba's own.
    with quiet_pymc():
        import_module("pymc")
    monkeypatch.setenv("NITINOL_CACHE", str(tmp_path))
    monkeypatch.setattr(kernels, "_kernels", {})


def assert_pymc_sampled(problem, why, caplog):
    draws = sample(problem, SHORT, retry=False)
    assert draws.diagnostics.sampler == "NUTS (PyMC)"
    assert abs(draws["a"].mean() - 1) < 4 * np.sqrt(0.5 / draws.diagnostics.ess_bulk)
    (note,) = (finding for finding in draws.findings() if finding.code == "sampler-fallback")
    assert note.severity == "note"
    assert why in note.message
    assert why in caplog.text


def test_an_internal_name_that_numba_has_removed(uncompiled, monkeypatch, caplog):
    monkeypatch.delattr("numba.core.ccallback.CFunc")
    assert_pymc_sampled(PROBLEM, "cannot import name 'CFunc'", caplog)


@pytest.mark.parametrize("module", ["compiler.lanes", "tempering.side_by_side"])
def test_a_module_that_cannot_be_imported(uncompiled, monkeypatch, caplog, module):
    monkeypatch.setitem(sys.modules, f"{INFERENCE}.{module}", None)
    assert_pymc_sampled(TEMPERED, module, caplog)


@pytest.mark.parametrize(
    ("target", "error"),
    [
        ("kernels.translate", AttributeError("no idx_list")),
        ("cache._compile", LoweringError("no such lowering")),
        ("cache._compile", OSError("Could not load shared object file")),
    ],
)
def test_an_error_in_translating_compiling_or_loading(
    uncompiled, monkeypatch, caplog, target, error
):
    monkeypatch.setattr(f"{INFERENCE}.compiler.{target}", raising(error))
    assert_pymc_sampled(PROBLEM, f"{type(error).__name__}: {error.args[0]}"[:25], caplog)


@pytest.mark.parametrize(
    ("problem", "target"), [(TEMPERED, "tempering.walkers.walk"), (PROBLEM, "nuts.run_chains")]
)
def test_an_error_in_a_sampler_of_compiled_code(monkeypatch, caplog, problem, target):
    monkeypatch.setattr(f"{INFERENCE}.{target}", raising(TypeError("a new signature")))
    assert_pymc_sampled(problem, "TypeError: a new signature", caplog)


def test_machine_code_that_gives_wrong_numbers(monkeypatch, uncompiled, caplog):
    wrong = "def log_density(size, x, gradient, value, layout):\n value[0] = 42.0\n return 0"
    monkeypatch.setattr(kernels, "translate", lambda *_: wrong)
    assert_pymc_sampled(PROBLEM, "differs from its formula", caplog)


def test_maximum_likelihoods_density_falls_back_too(uncompiled, monkeypatch, caplog):
    monkeypatch.delattr(CFunc, "enable_caching")
    value, gradient = log_density(PROBLEM)(np.array([0.25]))
    assert value == pytest.approx(PROBLEM.log_density(np.array([0.25])))
    assert gradient == pytest.approx([1.5])
    assert "enable_caching" in caplog.text


@pytest.mark.parametrize("sampler", ["auto", "pymc"])
def test_there_is_no_note_without_a_failure(sampler):
    draws = sample(PROBLEM, replace(SHORT, sampler=sampler), retry=False)
    assert (draws.diagnostics.sampler == "NUTS (PyMC)") == (sampler == "pymc")
    assert "sampler-fallback" not in {finding.code for finding in draws.findings()}


def test_the_note_is_saved_with_the_posterior(known, tmp_path):
    posterior = known(draws=40)
    draws = replace(posterior.draws, compiler_failure="Compiling the model failed (KeyError).")
    replace(posterior, draws=draws).save(tmp_path / "posterior.nc")
    assert any("KeyError" in f.message for f in load_posterior(tmp_path).findings())


@pytest.mark.parametrize("error", [KeyboardInterrupt(), InputError("The disk is full.")])
def test_ctrl_c_and_bad_input_propagate(uncompiled, monkeypatch, error):
    monkeypatch.setattr(kernels, "translate", raising(error))
    with pytest.raises(type(error)):
        sample(PROBLEM, SHORT)


def dropped_in_a_callback(*_):
    ctypes.CFUNCTYPE(None)(raising(KeyboardInterrupt()))()
    raise RuntimeError("no compiled object yet")


def wrapped_in_another_error(*_):
    try:
        raise KeyboardInterrupt
    except KeyboardInterrupt as error:
        raise SystemError("returned a result with an exception set") from error


@pytest.mark.parametrize("interrupted", [dropped_in_a_callback, wrapped_in_another_error])
def test_an_error_that_ctrl_c_caused_is_not_a_failure(uncompiled, monkeypatch, interrupted):
    monkeypatch.setattr(sys, "unraisablehook", lambda event: None)
    monkeypatch.setattr(kernels, "translate", interrupted)
    with pytest.raises(KeyboardInterrupt):
        sample(PROBLEM, SHORT)


def test_a_mistake_in_a_law_is_not_blamed_on_the_compiler(caplog):
    with pytest.raises(KeyError, match="reading"):
        sample(replace(PROBLEM, data={}), SHORT)
    assert "PyMC" not in caplog.text


@pytest.mark.parametrize("folder", ["/home/a user/numba/", "C:\\Users\\A User\\numba\\"])
def test_the_reason_is_one_short_line_without_paths(folder):
    message = f"\x1b[1mcannot import name 'x'\x1b[0m ({folder}core.py)\n" + "more\n" * 500
    with pytest.raises(CompilerFailure) as raised, as_compiler_failure("Compiling"):
        raise ImportError(message)
    reason = str(raised.value)
    assert reason.startswith("Compiling failed (ImportError: cannot import name 'x' (core.py) more")
    assert len(reason) < 250
