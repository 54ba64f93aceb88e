"""One error for every way in which the compiler can fail, so that PyMC can take its place.

The compiler and its samplers use internals of Numba, llvmlite and nutpie, which any upgrade may
change. No list of exception types covers that.
"""

import logging
import re
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from nitinol.reliability.errors import InputError

_log = logging.getLogger(__name__)
_COLOUR = re.compile(r"\x1b\[[\d;]*m")
# The reason is saved with the posterior, and no result may contain a path.
_FOLDERS = re.compile(r"(?<![\w)])(?:[A-Za-z]:)?[\\/][^'\"():\n]*[\\/]")
_LONGEST_REASON = 200


class CompilerFailure(Exception):
    """The compiled code cannot be used. The message says why, in a sentence for the user."""


@contextmanager
def as_compiler_failure(step: str) -> Iterator[None]:
    """Raise any error in this step as a ``CompilerFailure``, except bad input and Ctrl-C."""
    try:
        with _keeping_ctrl_c():
            yield
    except (InputError, CompilerFailure):
        raise
    except Exception as error:
        if _follows_ctrl_c(error):
            raise KeyboardInterrupt from error
        _log.debug("%s failed", step, exc_info=True)
        raise CompilerFailure(f"{step} failed ({_summary(error)}).") from error


@contextmanager
def _keeping_ctrl_c() -> Iterator[None]:
    """Raise a Ctrl-C that Python dropped in a callback from LLVM, which then fails to compile."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous, interrupted = sys.unraisablehook, False

    def record(event: "sys.UnraisableHookArgs") -> None:
        nonlocal interrupted
        if issubclass(event.exc_type, KeyboardInterrupt):
            interrupted = True
        previous(event)

    sys.unraisablehook = record
    try:
        yield
    finally:
        sys.unraisablehook = previous
        if interrupted:
            raise KeyboardInterrupt


def _follows_ctrl_c(error: BaseException | None) -> bool:
    """Extension modules can wrap a Ctrl-C in another error, such as ``SystemError``."""
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__context__
    return error is not None


def _summary(error: Exception) -> str:
    """The error's type and the start of its message, on one line. Numba's run to pages."""
    text = " ".join(_FOLDERS.sub("", _COLOUR.sub("", str(error))).split()).rstrip(".")
    if len(text) > _LONGEST_REASON:
        text = text[:_LONGEST_REASON] + "…"
    return f"{type(error).__name__}: {text}" if text else type(error).__name__
