"""Saved posteriors, and the cache of compiled models."""

import json
import os
import subprocess
import sys
import warnings

import h5netcdf
import numpy as np
import pytest

from nitinol.reliability import InputError, load_posterior

pytestmark = pytest.mark.samples

KERNEL = """
import numpy as np
from nitinol.reliability.inference.compiler import Compiled
from nitinol.reliability.inference.compiler.cache import cached_function

def source():
    print("translated")
    return "def log_density(size, x, gradient, value, layout):\\n value[0] = 2 * x[0]\\n return 0"

print(Compiled(cached_function("key", source), [], 1)(np.full(1, 21.0))[0])
"""


@pytest.fixture
def saved(wire_posterior, tmp_path):
    wire_posterior.save(tmp_path / "posterior.nc")
    return tmp_path / "posterior.nc"


def start_kernel(cache):
    """The seal must cover the machine code wherever Numba has been told to keep its own."""
    environment = os.environ | {"NITINOL_CACHE": str(cache), "NUMBA_CACHE_DIR": f"{cache}-numba"}
    return subprocess.Popen([sys.executable, "-c", KERNEL], env=environment, stdout=subprocess.PIPE)


def printed(process):
    return process.communicate(timeout=300)[0].decode().split()


def test_a_saved_posterior_gives_the_same_answers(wire_posterior, saved):
    loaded = load_posterior(saved.parent)
    assert loaded.risk("0.45%") == wire_posterior.risk("0.45%")
    assert (loaded.model, loaded.priors) == (wire_posterior.model, wire_posterior.priors)
    assert loaded.findings() == wire_posterior.findings()


def test_arviz_reads_it(wire_posterior, saved):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        import arviz

        draws = arviz.from_netcdf(saved).posterior["transition_load"]
    assert draws.dims == ("chain", "draw")
    assert np.array_equal(draws, wire_posterior.draws.parameters["transition_load"])


def test_damage_is_refused(wire_posterior, saved):
    content = saved.read_bytes()
    number = wire_posterior.draws["transition_load"][:2].tobytes()
    for damaged in (content[: len(content) // 2], content.replace(number, bytes(16)), b"text"):
        saved.write_bytes(damaged)
        with pytest.raises(InputError, match="damaged"):
            load_posterior(saved)


def test_a_later_format_is_refused(saved):
    with h5netcdf.File(saved, "a") as file:
        assert json.loads(file.attrs["nitinol"])["kind"] == "life"
        file.attrs["nitinol_format"] = 99
    with pytest.raises(InputError, match="later release"):
        load_posterior(saved)


def test_concurrent_runs_compile_once_and_damage_is_rebuilt(tmp_path):
    outputs = [printed(process) for process in [start_kernel(tmp_path) for _ in range(2)]]
    assert sorted(outputs) == [["42.0"], ["translated", "42.0"]]
    (code,) = tmp_path.rglob("*.nbc")
    code.write_bytes(code.read_bytes()[:-100] + bytes(100))
    assert printed(start_kernel(tmp_path)) == ["translated", "42.0"]


def test_a_cache_that_cannot_be_written_costs_only_time(tmp_path):
    (tmp_path / "file").touch()
    assert printed(start_kernel(tmp_path / "file" / "cache")) == ["translated", "42.0"]
