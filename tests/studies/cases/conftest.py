import tomllib

import pytest

from nitinol.studies.execution.running import execute
from nitinol.studies.study.file import Study


@pytest.fixture(scope="session")
def run_example(examples):
    """Runs one section of an example with other keys; None removes a key. Gives the study."""

    def run(name, section, criterion=(), **changes):
        path = examples / name / "study.toml"
        written = tomllib.loads(path.read_text("utf-8"))
        keys = {k: v for k, v in (written[section] | changes).items() if v is not None}
        study = {"criterion": written["criterion"] | dict(criterion), section: keys}
        study["sampling"] = written.get("sampling", {})
        return execute(Study.of(study, path), None)

    return run
