"""Fixtures that every package's tests share."""

import json
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")

OUTSIDE_DATA = Path(__file__).parents[2] / "shared" / "data" / "outside"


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
    from nitinol.reliability.data.lives_reader import read_lives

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
        return code, json.loads(capsys.readouterr().out)

    return run
