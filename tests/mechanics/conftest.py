from pathlib import Path

import numpy as np
import pytest


@pytest.fixture(scope="session")
def table():
    def read(name):
        path = Path(__file__).parent / "tables" / f"{name}.csv"
        return np.genfromtxt(path, delimiter=",", names=True, dtype=None, encoding="utf-8")

    return read
