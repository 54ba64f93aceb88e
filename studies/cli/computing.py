"""The flags that say where long work runs."""

from contextlib import AbstractContextManager
from dataclasses import dataclass

from cyclopts import Parameter

from nitinol.reliability.jobs.running import Workers, computing_on


@Parameter(name="*", group="Sweeps and planning")
@dataclass(frozen=True)
class Computing:
    """Where to run. The results are the same anywhere.

    Parameters
    ----------
    workers
        The number of local processes. Default: one for each core. Windows uses at most 61.
    scheduler
        The address of a Dask scheduler to use in their place.
    """

    workers: int | None = None
    scheduler: str | None = None

    def chosen(self) -> AbstractContextManager[None]:
        return computing_on(Workers(self.workers, self.scheduler))


ANYWHERE = Computing()
