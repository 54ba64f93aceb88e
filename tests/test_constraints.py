"""constraints.txt keeps up with the dependencies that the package declares."""

import re
import tomllib
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]


def test_every_run_time_dependency_is_pinned_to_a_version_that_it_allows():
    lines = (ROOT / "constraints.txt").read_text("utf-8").splitlines()
    pins = [re.fullmatch(r"([\w.-]+)==([\w.]+)", x) for x in lines if not x.startswith("#")]
    assert all(pins), "A line is not a plain NAME==VERSION."
    versions = {canonicalize_name(pin[1]): pin[2] for pin in pins}
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    extras = [x for name in ("app", "dask", "vtk") for x in project["optional-dependencies"][name]]
    for needed in map(Requirement, [*project["dependencies"], *extras]):
        assert versions[canonicalize_name(needed.name)] in needed.specifier, needed
