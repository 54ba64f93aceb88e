import os
import subprocess
import sys

import pytest

KERNEL = """
from nitinol.mechanics.compilation import compiled

@compiled
def double(x):
    return 2 * x

print(double(21))
"""


def test_importing_the_models_loads_nothing_heavy():
    script = (
        "import sys, nitinol.priors.materials\n"
        "from nitinol.mechanics import murakami, rotary_bending, strain_fields, tensile\n"
        "print(*{name.split('.')[0] for name in sys.modules})"
    )
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert "numpy" in run.stdout.split()
    assert not {"numba", "scipy", "pandas", "pytensor", "matplotlib"} & set(run.stdout.split())


@pytest.mark.skipif(sys.platform != "linux", reason="moves the user's cache by XDG_CACHE_HOME")
@pytest.mark.parametrize("user_cache_is_writable", [True, False])
def test_kernels_run_where_the_install_cannot_be_written(tmp_path, user_cache_is_writable):
    (tmp_path / "kernel.py").write_text(KERNEL)
    # A file in a folder's place stops even the superuser from writing there.
    (tmp_path / "__pycache__").touch()
    if not user_cache_is_writable:
        (tmp_path / "cache").touch()
    environment = os.environ | {"XDG_CACHE_HOME": str(tmp_path / "cache"), "NUMBA_CACHE_DIR": ""}
    run = subprocess.run(
        [sys.executable, tmp_path / "kernel.py"], env=environment, capture_output=True, text=True
    )
    assert run.stdout.strip() == "42", run.stderr
    assert bool(list(tmp_path.rglob("*.nbi"))) == user_cache_is_writable


@pytest.mark.parametrize("kind", ["nbi", "nbc"])
def test_a_damaged_kernel_cache_is_rebuilt(tmp_path, kind):
    (tmp_path / "kernel.py").write_text(KERNEL + "print(len(double.stats.cache_hits))")

    def run():
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
        command = [sys.executable, tmp_path / "kernel.py"]
        return subprocess.check_output(command, env=environment, text=True).split()

    run()
    (file,) = tmp_path.rglob(f"*.{kind}")
    file.write_bytes(file.read_bytes()[:40])
    assert [run(), run()] == [["42", "0"], ["42", "1"]]
