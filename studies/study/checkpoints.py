"""Where a study's finished jobs wait for the run to be resumed."""

import hashlib
from pathlib import Path

from nitinol.reliability.inference.draws import Draws
from nitinol.reliability.json_form import dumps
from nitinol.reliability.version import release
from nitinol.studies.study.context import Context
from nitinol.studies.study.folder import digest, versions


def checkpoint_folder(context: Context, purpose: str, draws: Draws) -> Path | None:
    """Named for all that a result depends on, so that a changed study never reuses an old one."""
    if context.checkpoints is None:
        return None
    inputs = {name: digest(path) for name, path in context.inputs.items()}
    study = {key: value for key, value in context.study.resolved().items() if key != "report"}
    fingerprint = hashlib.sha256(dumps([study, inputs, versions()]).encode())
    for name in draws.parameters:
        fingerprint.update(draws[name].tobytes())
    return context.checkpoints / f"{purpose}-{release()}-{fingerprint.hexdigest()[:16]}"
