"""What an import costs. The floors are held by import-linter, as pyproject.toml has them."""

import subprocess
import sys


def test_the_library_loads_no_plotting_or_sampling_until_it_is_used():
    packages = ", ".join(
        f"nitinol.reliability.{name}" for name in ("device", "planning", "crack", "joint")
    )
    script = f"import sys, {packages}; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert "nitinol.reliability.life.plots" in loaded.stdout.split()
    assert not {"matplotlib", "pymc", "arviz", "pandas"} & set(loaded.stdout.split())
