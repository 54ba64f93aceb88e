"""Fixtures that every package's tests share."""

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
