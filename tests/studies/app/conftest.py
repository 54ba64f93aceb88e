"""A workbench of the tests' own, started by the command."""

import json
import subprocess
import sys
from contextlib import contextmanager

import pytest

COMMAND = "import sys; from nitinol.studies.cli import main; sys.exit(main())"


@pytest.fixture(scope="session")
def workbench():
    """Starts one, and gives its address."""
    for name in ("plotly", "starlette", "tomli_w", "uvicorn"):
        pytest.importorskip(name, reason="needs the extra 'app'")

    @contextmanager
    def started(*arguments):
        line = [
            sys.executable,
            "-c",
            COMMAND,
            "app",
            "--no-browser",
            "--json",
            *map(str, arguments),
        ]
        with subprocess.Popen(line, stdout=subprocess.PIPE, text=True) as server:
            try:
                yield json.loads(server.stdout.readline())["address"]
            finally:
                server.terminate()

    return started
