"""Jobs on local processes, which end when their parent does."""

import multiprocessing
import os
import pickle
import shutil
import signal
import sys
import threading
from collections.abc import Collection, Iterator, Mapping
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

from nitinol.reliability.errors import InputError
from nitinol.reliability.files import scratch_folder

_FRUITLESS_STARTS = 3
_WAKING_SECONDS = 0.2
# Windows cannot wait on more processes than this, and a larger pool raises.
_MOST_ON_WINDOWS = 61


def completed(payload: bytes, tasks: Mapping[str, Any], count: int) -> Iterator[tuple[str, Any]]:
    """Each result as it comes. If a worker is lost, new ones take up what is unfinished."""
    waiting, fruitless = dict(tasks), 0
    count = min(count, _MOST_ON_WINDOWS) if sys.platform == "win32" else count
    while waiting:
        fruitless += 1
        with _parcel(payload) as path, _pool(min(count, len(waiting)), path) as pool:
            futures = {}
            with _interrupts_held(), suppress(BrokenProcessPool):
                for key, task in waiting.items():
                    futures[pool.submit(_call, path, task)] = key
            for future in _as_completed(futures):
                if not isinstance(future.exception(), BrokenProcessPool):
                    yield futures[future], future.result()
                    del waiting[futures[future]]
                    fruitless = 0
        if fruitless == _FRUITLESS_STARTS:
            raise InputError(
                "The worker processes keep ending, perhaps for lack of memory.",
                "Use --workers 1. A script needs the guard 'if __name__ == \"__main__\":'.",
            )


@contextmanager
def _parcel(payload: bytes) -> Iterator[Path]:
    """What all jobs share, as a file that each worker reads once."""
    with scratch_folder() as folder:
        path = folder / "work"
        path.write_bytes(payload)
        yield path


def _as_completed(futures: Collection[Future[Any]]) -> Iterator[Future[Any]]:
    """In short waits, because on Windows Ctrl-C does not end a wait on a lock."""
    done: SimpleQueue[Future[Any]] = SimpleQueue()
    for future in futures:
        future.add_done_callback(done.put)
    left = len(futures)
    while left:
        try:
            future = done.get(timeout=_WAKING_SECONDS)
        except Empty:
            continue
        left -= 1
        yield future


@contextmanager
def _pool(count: int, parcel: Path) -> Iterator[ProcessPoolExecutor]:
    context = multiprocessing.get_context("spawn")
    listening, lifeline = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(count, context, _start, (listening, parcel))
    # The lifeline closes first, so that an interrupted pool does not wait for its jobs.
    with listening, pool, lifeline:
        yield pool
        pool.shutdown()


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Workers inherit the mask, so Ctrl-C cannot make them print a traceback as they start."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start(listening: Any, parcel: Path) -> None:
    def end_with_parent() -> None:
        with suppress(EOFError, OSError):
            listening.recv()
        # A parent that was killed cannot clear up after itself.
        shutil.rmtree(parcel.parent, ignore_errors=True)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()


@cache
def _load(path: Path) -> Any:
    return pickle.loads(path.read_bytes())


def _call(path: Path, task: Any) -> Any:
    work, shared = _load(path)
    return work(shared, task)
