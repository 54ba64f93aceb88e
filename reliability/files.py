"""Writing a file whole or not at all, and where the user's cache is."""

import errno
import os
import shutil
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from platformdirs import user_cache_path

from nitinol.reliability.errors import InputError

_PAUSES_SECONDS = (0.05, 0.2, 0.75)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A temporary path beside ``path``, which takes its place if the block ends well."""
    temporary = path.with_name(f".{uuid.uuid4().hex[:8]}-{path.name}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield temporary
            flush(temporary)
        except BaseException:
            temporary.unlink(missing_ok=True)
            raise
    except OSError as error:
        raise unwritable(path, error) from error
    try:
        move(temporary, path)
    except OSError as error:
        raise kept_aside(temporary, path, unwritable(path, error)) from error


def move(source: Path, target: Path) -> None:
    """Rename. On Windows a virus scanner may hold a new file for a moment, which bars that."""
    for pause in _PAUSES_SECONDS:
        try:
            source.replace(target)
            return
        except PermissionError:
            time.sleep(pause)
    source.replace(target)


def kept_aside(finished: Path, target: Path, cause: InputError) -> InputError:
    """Give a finished file or folder a free name beside the one that it could not take."""
    stem, suffix = (target.name, "") if finished.is_dir() else (target.stem, target.suffix)
    names = (target.with_name(f"{stem}-new{f'-{n}' * (n > 1)}{suffix}") for n in count(1))
    kept = next(name for name in names if not os.path.lexists(name))
    try:
        try:
            move(finished, kept)
        except OSError:
            # What is open elsewhere can still be read.
            (shutil.copytree if finished.is_dir() else shutil.copyfile)(finished, kept)
        where = f"The finished work is kept in '{kept}'."
    except OSError:
        where = f"The finished work is in '{finished}'; copy it before you run again."
    return InputError(f"{cause.problem} {where}", cause.remedy, file=cause.file)


def cache_folder() -> Path:
    """The user's own cache, which is safe to delete."""
    return Path(os.environ.get("NITINOL_CACHE") or user_cache_path("nitinol-reliability"))


def flush(path: Path) -> None:
    """Make sure that a file's content has reached the disk."""
    with path.open("rb+") as file:
        os.fsync(file.fileno())


def unwritable(path: Path, error: OSError) -> InputError:
    """The error for a place that cannot be written to."""
    problem = f"It cannot be written: {error.strerror or error}."
    remedy = "Choose another place."
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        remedy = "Free some space, or choose another place."
    elif isinstance(error, PermissionError) or error.errno == errno.EBUSY:
        remedy = (
            "If it or a file in it is open in another program, such as a PDF viewer or Excel, "
            "close that. Otherwise choose a place where you may write."
        )
    return InputError(problem, remedy, file=str(path))
