"""PyTensor and ArviZ write to the user's home as they are imported, and fail if they cannot."""

import os
import shlex
import sys
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path

from nitinol.reliability.files import has_room, temporary_cache


@cache
def provide_library_caches() -> None:
    """Give them a temporary folder if their own is read-only or full. Call it before the import."""
    if "arviz" not in sys.modules and not has_room(user_cache_path("arviz", "arviz")):
        os.environ["XDG_CACHE_HOME"] = str(temporary_cache())
    flags = os.environ.get("PYTENSOR_FLAGS", "")
    if "pytensor" not in sys.modules and "compiledir" not in flags and not has_room(_compiledir()):
        folder = shlex.quote((temporary_cache() / "pytensor").as_posix())
        os.environ["PYTENSOR_FLAGS"] = f"{flags},base_compiledir={folder}".lstrip(",")


def _compiledir() -> Path:
    """PyTensor's default."""
    if sys.platform == "win32" and "LOCALAPPDATA" in os.environ:
        return Path(os.environ["LOCALAPPDATA"], "PyTensor")
    return Path.home() / ".pytensor"
