"""How far long work has come. It is logged, so that each front end shows it in its own way."""

import logging
import time
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Self

_QUIET_SECONDS = 2.0
_EVERY_SECONDS = 0.2
_log = logging.getLogger("nitinol.progress")
_nested: ContextVar[bool] = ContextVar("nested", default=False)


@dataclass(frozen=True)
class Progress:
    """The ``progress`` attribute of a log record. The last one of a piece of work is ``over``."""

    title: str
    share: float
    seconds_left: float
    over: bool = False

    def __str__(self) -> str:
        left = self.seconds_left
        time_left = f"{left:.0f} s" if left < 120 else f"{left / 60:.0f} min"
        return f"{self.title}: {100 * self.share:.0f} %, about {time_left} left"


class Meter:
    """Silent for short work, and inside other metered work."""

    def __init__(self, title: str) -> None:
        self._title, self._shown = title, False
        self._began = time.monotonic()
        self._due = self._began + _QUIET_SECONDS

    def __enter__(self) -> Self:
        self._silent, self._token = _nested.get(), _nested.set(True)
        return self

    def __exit__(self, *_: object) -> None:
        _nested.reset(self._token)
        if self._shown:
            _report(Progress(self._title, 1.0, 0.0, over=True))

    def show(self, share: float) -> None:
        """Report that this share of the work is done."""
        now = time.monotonic()
        if not self._silent and now >= self._due and share > 0:
            self._due, self._shown = now + _EVERY_SECONDS, True
            share = min(share, 0.99)
            _report(Progress(self._title, share, (now - self._began) * (1 / share - 1)))


def _report(progress: Progress) -> None:
    _log.info("%s", progress, extra={"progress": progress})
