"""Writing a file whole or not at all, and where the user's cache is."""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from platformdirs import user_cache_path

from nitinol.reliability.errors import InputError


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A temporary path beside ``path``, which takes its place if the block ends well."""
    temporary = path.with_name(f".{uuid.uuid4().hex[:8]}-{path.name}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield temporary
            flush(temporary)
            temporary.replace(path)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise unwritable(path, error) from error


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
    return InputError(problem, "Free some space, or choose another place.", file=str(path))
