"""Writing a file whole or not at all, and where the user's cache is."""

import atexit
import errno
import hashlib
import os
import shutil
import tempfile
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from itertools import chain, count
from pathlib import Path

from platformdirs import user_cache_path

from nitinol.reliability.errors import InputError, MachineError

_PAUSES_SECONDS = (0.05, 0.2, 0.75)
# More than a compiled model takes.
_ROOM_BYTES = 1_000_000
# Most disks allow 255 bytes in a name.
_LONGEST_STEM_BYTES = 220
_FULL = (errno.ENOSPC, errno.EDQUOT)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A temporary path beside ``path``, which takes its place if the block ends well."""
    # Only the name's end, so that the longest name that a disk allows can still be written.
    temporary = path.with_name(f".{uuid.uuid4().hex[:8]}-{path.name[-40:]}")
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
        if error.errno == errno.ENAMETOOLONG:
            temporary.unlink()
            raise unwritable(path, error) from error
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
    kept = free_name(target, "new", "" if finished.is_dir() else target.suffix)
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


def free_name(beside: Path, label: str, suffix: str = "") -> Path:
    """The first of ``NAME-label``, ``NAME-label-2`` and so on that is not taken."""
    stem = short_name(beside.name.removesuffix(suffix))
    labels = chain([label], (f"{label}-{number}" for number in count(2)))
    names = (beside.with_name(f"{stem}-{each}{suffix}") for each in labels)
    return next(name for name in names if not os.path.lexists(name))


def short_name(name: str) -> str:
    """The name, or a distinct shorter one if it leaves no room for a suffix."""
    encoded = os.fsencode(name)
    if len(encoded) <= _LONGEST_STEM_BYTES:
        return name
    return f"{name[:40]}-{hashlib.sha256(encoded).hexdigest()[:8]}"


def has_room(folder: Path) -> bool:
    """Whether a folder can be made and written to, on a disk that is not full."""
    # On Windows, tempfile retries almost for ever where it may not write (CPython 66305).
    probe = folder / f"{uuid.uuid4().hex}.probe"
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        probe.write_bytes(bytes(_ROOM_BYTES))
    except OSError:
        return False
    finally:
        with suppress(OSError):
            probe.unlink()
    return True


@cache
def temporary_cache() -> Path:
    """A private folder that stands in for a cache until the process ends."""
    folder = tempfile.mkdtemp(prefix="nitinol-cache-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)


def cache_folder() -> Path:
    """The user's own cache, which is safe to delete."""
    return Path(os.environ.get("NITINOL_CACHE") or user_cache_path("nitinol-reliability"))


def flush(path: Path) -> None:
    """Make sure that a file's content has reached the disk."""
    with path.open("rb+") as file:
        os.fsync(file.fileno())


def unwritable(path: Path, error: OSError) -> MachineError:
    """The error for a place that cannot be written to."""
    problem = f"It cannot be written: {error.strerror or error}."
    remedy = "Choose another place."
    if error.errno in _FULL:
        remedy = "Free some space, or choose another place."
    elif error.errno == errno.ENAMETOOLONG:
        remedy = "Choose a shorter name."
    elif isinstance(error, PermissionError) or error.errno == errno.EBUSY:
        remedy = (
            "If it or a file in it is open in another program, such as a PDF viewer or Excel, "
            "close that. Otherwise choose a place where you may write."
        )
    return MachineError(problem, remedy, file=str(path))


def machine_error(error: OSError) -> MachineError:
    """The error for any other refusal by the system, with the path that the system names."""
    remedy = ""
    if error.errno in _FULL:
        remedy = "Free some space."
    elif error.errno == errno.ENAMETOOLONG:
        remedy = "Use a shorter name."
    named = error.filename2 or error.filename
    file = os.fsdecode(named) if isinstance(named, str | bytes | os.PathLike) else None
    return MachineError(f"The system reports: {error.strerror or error}.", remedy, file=file)


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A temporary folder, which is named if writing to it fails: a full disk names no path."""
    with tempfile.TemporaryDirectory(prefix="nitinol-", ignore_cleanup_errors=True) as folder:
        try:
            yield Path(folder)
        except OSError as error:
            if error.errno not in _FULL or error.filename:
                raise
            raise unwritable(Path(folder).parent, error) from error
