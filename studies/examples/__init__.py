"""The example studies that ship with the package: one folder each, with a ``study.toml``."""

import shutil
import tomllib
from os import PathLike
from pathlib import Path

from nitinol.reliability.errors import InputError, suggestion
from nitinol.reliability.files import unwritable

STUDY_FILE = "study.toml"


def titles() -> dict[str, str]:
    """Each example's title, by its name."""
    files = sorted(Path(__file__).parent.glob(f"*/{STUDY_FILE}"))
    return {file.parent.name: tomllib.loads(file.read_text("utf-8"))["title"] for file in files}


def study_file(name: str) -> Path:
    """Where an example's study file is installed."""
    if name not in (known := titles()):
        raise InputError(f"There is no example '{name}'.", suggestion(name, known))
    return Path(__file__).parent / name / STUDY_FILE


def copy_example(name: str, folder: str | PathLike[str]) -> list[Path]:
    """Copy an example's files into a folder, overwriting nothing.

    Parameters
    ----------
    name
        The example's name, such as "wire" or "stent".
    folder
        Where to put the files. It is created if need be.

    Returns
    -------
    paths
        The copies. One of them is the example's ``study.toml``.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> from nitinol.studies import copy_example
    >>> with TemporaryDirectory() as folder:
    ...     print([file.name for file in copy_example("wire", folder)])
    ['study.toml', 'two_mode_simulated.csv']
    """
    sources = sorted(file for file in study_file(name).parent.iterdir() if file.is_file())
    copies = [Path(folder, source.name) for source in sources]
    for copy in copies:
        if copy.exists():
            raise InputError("It exists already.", "Choose another folder.", file=str(copy))
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
        for source, copy in zip(sources, copies, strict=True):
            # Without the permissions, which are read-only in a read-only installation.
            shutil.copyfile(source, copy)
    except OSError as error:
        raise unwritable(Path(folder), error) from error
    return copies
