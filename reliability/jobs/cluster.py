"""Jobs on a Dask cluster, whose scheduler gives a lost worker's jobs to the others."""

import pickle
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import CancelledError
from typing import Any

from nitinol.reliability.errors import InputError
from nitinol.reliability.version import release

_CONNECT_SECONDS, _WORKER_SECONDS = 10, 120


def completed(payload: bytes, tasks: Mapping[str, Any], address: str) -> Iterator[tuple[str, Any]]:
    """Each result as it comes."""
    try:
        import distributed
    except ImportError as error:
        remedy = 'In the folder of your clone, run: pip install ".[dask]"'
        raise InputError("--scheduler needs Dask.", remedy) from error
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        problem = f"No Dask scheduler answers at {address}."
        raise InputError(problem, "Check the address, as in tcp://HOST:8786.") from error
    with client:
        try:
            client.wait_for_workers(1, timeout=_WORKER_SECONDS)
            # As a task, unlike scattered data, it can be made again when its worker is lost.
            work, call = client.submit(bytes, payload), _caller(release())
            futures = {
                client.submit(call, work, pickle.dumps(t), pure=False): k for k, t in tasks.items()
            }
            finishing = distributed.as_completed(futures, loop=client.loop)
            for future in finishing:
                yield futures.pop(future), future.result()
                # Held any longer, a result would be computed again if its worker were lost.
                future.release()
        except (OSError, CancelledError, ImportError, distributed.KilledWorker) as error:
            problem = f"The cluster at {address} could not finish the work: {error}"
            remedy = "Give it workers with this release installed, and run the same command again."
            raise InputError(problem, remedy) from error


def _caller(ours: str) -> Callable[[bytes, bytes], Any]:
    """A local function travels as code, so it runs on any release. Workers may join at any time."""

    def call(payload: bytes, task: bytes) -> Any:
        try:
            from nitinol.reliability.version import release

            theirs = release()
        except ImportError:
            theirs = "an earlier one, or none"
        if theirs != ours:
            raise ImportError(f"This is release {ours}, but a worker has {theirs}.")
        work, shared = pickle.loads(payload)
        return work(shared, pickle.loads(task))

    return call
