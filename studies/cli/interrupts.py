"""Ctrl-C that arrives where Python cannot raise it."""

import sys
from _thread import interrupt_main
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Timer

# Long enough to leave the callback, and for any error that follows from it to unwind first.
_AGAIN_AFTER_S = 1.0


@contextmanager
def heeding_ctrl_c() -> Iterator[None]:
    """Raise a Ctrl-C that was dropped in a callback from C, as happens while LLVM compiles."""
    before = sys.unraisablehook
    repeats: list[Timer] = []

    def dropped(event: "sys.UnraisableHookArgs") -> None:
        if not issubclass(event.exc_type, KeyboardInterrupt):
            before(event)
            return
        repeats.append(Timer(_AGAIN_AFTER_S, interrupt_main))
        repeats[-1].start()

    sys.unraisablehook = dropped
    try:
        yield
    except Exception as error:
        # The compiler fails for want of what the callback had to give it.
        if repeats:
            raise KeyboardInterrupt from error
        raise
    finally:
        sys.unraisablehook = before
        for repeat in repeats:
            repeat.cancel()
