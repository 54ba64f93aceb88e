"""The user's own cache of compiled models: safe under concurrent runs, rebuilt when damaged."""

import hashlib
import logging
import shutil
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from filelock import FileLock

from nitinol.reliability.files import cache_folder, has_room, temporary_cache, unwritable

_log = logging.getLogger(__name__)


def cached_function(key: str, source: Callable[[], str], rebuild: bool = False) -> Any:
    """``log_density`` as a Numba C callback; ``source`` is called only if none is stored.

    If the cache is read-only or full, a temporary one takes its place.
    """
    # A library that does not load raises OSError, which must not be taken for a full disk below.
    import_module("numba")
    source, root = cache(source), cache_folder()
    if has_room(root):
        # The disk may still fill while the model compiles.
        with suppress(OSError), FileLock(root / f"{key}.lock"):
            return _from_entry(root / key, source, rebuild)
    _log.info("The cache in '%s' cannot be written, so a temporary one is used", root)
    try:
        return _from_entry(temporary_cache() / key, source, rebuild)
    except OSError as error:
        if error.errno is None:  # From a loader, and not from the file system.
            raise
        raise unwritable(Path(error.filename or temporary_cache()), error) from error


def _from_entry(folder: Path, source: Callable[[], str], rebuild: bool) -> Any:
    seal = folder / "seal"
    # Damaged machine code would crash the process, so it is checked before it is loaded.
    if rebuild or not (seal.is_file() and seal.read_bytes() == _digest(folder)):
        _log.info("Compiling the model (first use only)")
        shutil.rmtree(folder, ignore_errors=True)
        text = source()
        folder.mkdir(exist_ok=True)
        (folder / "kernel.py").write_text(text, encoding="utf-8")
    function = _compile(folder)
    if not function.cache_hits:
        seal.write_bytes(_digest(folder))
    return function


def _digest(folder: Path) -> bytes:
    files = [folder / "kernel.py", *sorted(folder.rglob("*.nb[ic]"))]
    return hashlib.sha256(b"".join(f.read_bytes() for f in files if f.is_file())).digest()


def _compile(folder: Path) -> Any:
    import numba
    from numba.core.ccallback import CFunc

    path = folder / "kernel.py"
    text = path.read_text(encoding="utf-8")
    # The name is part of the machine code's symbols, which must differ from a stale kernel's.
    module = ModuleType(f"nitinol_kernel_{hashlib.sha256(text.encode()).hexdigest()[:32]}")
    sys.modules[module.__name__] = module
    exec(compile(text, path, "exec"), vars(module))
    floats, integers = (numba.types.CPointer(kind) for kind in (numba.float64, numba.int64))
    arguments = (numba.int64, floats, floats, floats, integers)
    function = CFunc(module.log_density, (arguments, numba.int64), {}, {"error_model": "numpy"})
    # Under NUMBA_CACHE_DIR the machine code would be kept elsewhere, out of the seal's reach.
    settings = vars(numba.config)
    chosen, settings["CACHE_DIR"] = settings["CACHE_DIR"], ""
    try:
        function.enable_caching()
    finally:
        settings["CACHE_DIR"] = chosen
    function.compile()
    return function
