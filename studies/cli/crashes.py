"""Reporting an error that nothing else handled. The libraries may be what failed: none is used."""

import json
import os
import sys
import traceback
from contextlib import suppress
from typing import TextIO

from nitinol.studies.cli.exit_codes import BAD_INPUT

_FRAMES_SHOWN = 5


def report_crash(error: BaseException, as_json: bool) -> int:
    """Say what happened wherever that is still possible, and give the exit code."""
    # Rich turns a closed pipe into an exit.
    if isinstance(error, SystemExit) and isinstance(error.__context__, OSError):
        error = error.__context__
    internal, frames = not isinstance(error, OSError | MemoryError), ""
    if isinstance(error, MemoryError):
        message = "The machine ran out of memory. Close other programs, or ask for fewer draws."
    elif isinstance(error, OSError):
        message = f"The system reports: {error}."
    else:
        cause = f", caused by {error.__cause__!r}" if error.__cause__ else ""
        message = f"The program failed with {error!r}{cause}. Please report this."
        frames = "".join(traceback.format_tb(error.__traceback__, -_FRAMES_SHOWN))
    _write(sys.stderr, f"Error: {message}\n{frames}")
    place = dict.fromkeys(("file", "row", "column"))
    about: dict[str, object] = {"message": message, **place, "choices": [], "internal": internal}
    _write(sys.stdout, json.dumps({"error": about}, indent=2) + "\n" if as_json else "")
    return BAD_INPUT


def _write(stream: TextIO, text: str) -> None:
    try:
        print(text, end="", file=stream, flush=True)
    except (OSError, ValueError):
        # Python flushes the stream again as it ends, and would change the exit code.
        with suppress(OSError, ValueError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
