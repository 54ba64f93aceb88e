"""Running jobs wherever the user chose. Each result depends on its own task alone."""

import copyreg
import hashlib
import json
import logging
import os
import pickle
import time
from collections.abc import Callable, Generator, Iterator, Mapping
from contextlib import closing, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from nitinol.reliability.errors import InputError
from nitinol.reliability.files import replacing
from nitinol.reliability.inference.operations import Operations
from nitinol.reliability.json_form import dumps, plain
from nitinol.reliability.progress import Meter

Shared = TypeVar("Shared")
Task = TypeVar("Task")
MAX_WORKERS = 256
# Starting processes, each of which imports the libraries anew, pays only for longer work.
_WORTH_PROCESSES_SECONDS = 15.0
_log = logging.getLogger(__name__)
# Its array module cannot be pickled, and need not be.
copyreg.pickle(Operations, lambda _: (Operations, ()))


@dataclass(frozen=True)
class Workers:
    """So many local processes, or the Dask cluster at ``scheduler``. With neither, every core."""

    count: int | None = None
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if self.count is not None and not 1 <= self.count <= MAX_WORKERS:
            raise InputError(f"The workers must number from 1 to {MAX_WORKERS}, not {self.count}.")
        if self.count is not None and self.scheduler is not None:
            raise InputError("A cluster has its own workers.", "Give --workers or --scheduler.")


# New processes would run a script without a main guard again, so a library call stays in its own.
_chosen: ContextVar[Workers | None] = ContextVar("workers", default=None)


@contextmanager
def computing_on(workers: Workers) -> Iterator[None]:
    """Within the block, sweeps and planning use these workers."""
    token = _chosen.set(workers)
    try:
        yield
    finally:
        _chosen.reset(token)


def run_jobs(
    work: Callable[[Shared, Task], Any],
    shared: Shared,
    tasks: Mapping[str, Task],
    folder: Path | None,
    title: str,
) -> dict[str, Any]:
    """Each ``work(shared, task)`` in its JSON form. What ``folder`` holds is not redone."""
    results = {key: found[0] for key in tasks if (found := _recall(folder, key))}
    if results:
        _log.info("%s: %d of %d are done already", title, len(results), len(tasks))
    waiting = {key: task for key, task in tasks.items() if key not in results}
    count, workers = len(waiting), _chosen.get() or Workers(1)
    with Meter(title) as meter, closing(_completed(work, shared, waiting, workers)) as completed:
        for done, (key, result) in enumerate(completed, 1):
            results[key] = plain(result)
            if folder is not None:
                with replacing(_file(folder, key)) as temporary:
                    temporary.write_text(dumps({key: results[key]}), encoding="utf-8")
            meter.show(done / count)
    return {key: results[key] for key in tasks}


def _completed(
    work: Callable[[Shared, Task], Any], shared: Shared, waiting: dict[str, Task], workers: Workers
) -> Generator[tuple[str, Any], None, None]:
    from nitinol.reliability.jobs import cluster, processes

    count = workers.count or _cores()
    if workers.scheduler is None:
        for key in list(waiting) if count == 1 or workers.count is None else ():
            began = time.monotonic()
            with _quiet():
                result = work(shared, waiting.pop(key))
            yield key, result
            if count > 1 and (time.monotonic() - began) * len(waiting) > _WORTH_PROCESSES_SECONDS:
                break
    if waiting:
        payload = pickle.dumps((work, shared))
        if workers.scheduler is None:
            yield from processes.completed(payload, waiting, count)
        else:
            yield from cluster.completed(payload, waiting, workers.scheduler)


@contextmanager
def _quiet() -> Iterator[None]:
    """Every refit would announce itself, and bury the count of finished jobs."""
    logger = logging.getLogger("nitinol.reliability")
    level = logger.level
    logger.setLevel(logging.WARNING)
    try:
        yield
    finally:
        logger.setLevel(level)


def _cores() -> int:
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(allowed or 1, MAX_WORKERS)


def _file(folder: Path, key: str) -> Path:
    return folder / f"{hashlib.sha256(key.encode()).hexdigest()[:24]}.json"


def _recall(folder: Path | None, key: str) -> list[Any]:
    """The saved result in a list; an empty list if there is none, or a damaged one."""
    try:
        return [json.loads(_file(folder, key).read_bytes())[key]] if folder else []
    except (OSError, ValueError, KeyError, TypeError):
        return []
