"""Fits of the models with mechanics in the likelihood, shared between their tests."""

import pytest

from nitinol.priors.materials import auricchio2016
from nitinol.reliability.dang_van.posterior import fit_dang_van
from nitinol.reliability.data.pass_fail import read_pass_fail


@pytest.fixture(scope="session")
def pelton(examples):
    table = examples / "dang-van" / "auricchio2016_table2_cases.csv"
    return fit_dang_van(read_pass_fail(table, 1e7, prestrain="9%"), auricchio2016.LAW.value)


@pytest.fixture
def written(tmp_path):
    """Writes a table, and gives its path."""

    def write(text):
        (path := tmp_path / "table.csv").write_text(text, encoding="utf-8")
        return path

    return write
