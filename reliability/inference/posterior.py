"""What every fitted model has: draws, findings, and a file."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import ClassVar, Self

from nitinol.reliability.errors import InputError
from nitinol.reliability.inference import storage
from nitinol.reliability.inference.draws import Draws
from nitinol.reliability.inference.storage import Stored

FILE_NAME = "posterior.nc"


def read_stored(path: str | PathLike[str]) -> Stored:
    """The posterior in a file, or the main one of a results folder."""
    return storage.read(Path(path, FILE_NAME) if Path(path).is_dir() else Path(path))


@dataclass(frozen=True, eq=False)
class Posterior(ABC):
    """A fitted model. ``kind`` names it in files, and never changes."""

    kind: ClassVar[str]
    draws: Draws

    @abstractmethod
    def stored(self) -> Stored:
        """Everything that ``restore`` needs: the model, the priors and the data."""

    @classmethod
    @abstractmethod
    def restore(cls, stored: Stored) -> Self:
        """The posterior that was stored."""

    def save(self, path: str | PathLike[str]) -> None:
        """Write a NetCDF file that ArviZ can also read."""
        storage.write(self.stored(), Path(path))

    @classmethod
    def load(cls, path: str | PathLike[str]) -> Self:
        """Read a saved posterior, from its file or its results folder."""
        stored = read_stored(path)
        if stored.kind != cls.kind:
            problem = f"This is a posterior of the kind '{stored.kind}', not '{cls.kind}'."
            raise InputError(problem, "Give the results of that kind of fit.", file=str(path))
        return cls.restore(stored)
