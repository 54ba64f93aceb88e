"""What every fitted model has: draws, findings, and a file."""

import html
import io
from abc import ABC, abstractmethod
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.errors import InputError
from nitinol.reliability.frames import labelled_frame
from nitinol.reliability.inference import storage
from nitinol.reliability.inference.diagnostics import convergence
from nitinol.reliability.inference.draws import Draws, describe
from nitinol.reliability.inference.library_caches import provide_library_caches
from nitinol.reliability.inference.problem import Problem
from nitinol.reliability.inference.storage import Stored
from nitinol.reliability.units import format_number

if TYPE_CHECKING:
    from pandas import DataFrame

Floats = NDArray[np.float64]
FILE_NAME = "posterior.nc"
# Draws × observations: in one pass, and in a file, where they take 40 MB.
_BATCH, _MOST_SAVED_TERMS = 500_000, 5_000_000


def pointwise(problem: Problem, draws: Draws) -> list[Floats]:
    """Each array of the likelihood's terms, as (draws, observations)."""
    longest = max(array.size for array in problem.inputs.values())
    parts = np.array_split(
        np.arange(len(draws)), min(len(draws), 1 + len(draws) * longest // _BATCH)
    )
    terms = [problem.likelihood.log_terms(draws.values.pick(p), problem.inputs) for p in parts]
    return [np.concatenate(kind) for kind in zip(*terms, strict=True)]


def read_stored(path: str | PathLike[str]) -> Stored:
    """The posterior in a file, or the main one of a results folder."""
    return storage.read(Path(path, FILE_NAME) if Path(path).is_dir() else Path(path))


@dataclass(frozen=True, eq=False, repr=False)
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

    @abstractmethod
    def log_likelihood(self) -> Floats:
        """The log-likelihood of each observation, as (draws, observations)."""

    @abstractmethod
    def describe(self) -> str:
        """The model and its data, in a few words."""

    @property
    @abstractmethod
    def simulated(self) -> bool:
        """Whether the data were simulated."""

    def summary(self) -> "DataFrame":
        """Each parameter's mean, deviation, median, 90 % interval and convergence."""
        draws = self.draws
        rows = [
            describe(draws[name]) | vars(convergence([draws.parameters[name]]))
            for name in draws.priors
        ]
        return labelled_frame(
            rows, self.simulated, index=list(map(draws.label, draws.priors))
        ).rename_axis("parameter")

    def to_arviz(self) -> Any:
        """An ``InferenceData`` under ArviZ 0, and a ``DataTree`` under ArviZ 1."""
        provide_library_caches()
        import arviz
        import xarray

        content = io.BytesIO(storage.encoded(self.stored(), self.log_likelihood()))
        with xarray.open_datatree(content, engine="h5netcdf") as tree:
            tree.load()
        earlier = arviz.__version__.startswith("0.")
        return arviz.InferenceData.from_datatree(tree) if earlier else tree

    def save(self, path: str | PathLike[str]) -> None:
        """Write what ``to_arviz`` holds as NetCDF, without a log-likelihood of over 5e6 terms.

        Parameters
        ----------
        path
            The file to write, such as ``"fit.nc"``.
        """
        stored = self.stored()
        observations = max(map(len, stored.arrays.values()), default=0)
        fits = observations * len(self.draws) <= _MOST_SAVED_TERMS
        storage.write(stored, Path(path), self.log_likelihood() if fits else None)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.headline()}>"

    def _repr_html_(self) -> str:
        table = self.summary().to_html(float_format=lambda x: format_number(x, 4))
        return f"<p><b>{type(self).__name__}</b>: {html.escape(self.headline())}</p>{table}"

    def headline(self) -> str:
        """The model, its data and whether it converged."""
        sampler = "NOT CONVERGED" if self.draws.diagnostics.failed else "converged"
        origin = " (simulated data)" if self.simulated else ""
        return f"{self.describe()}{origin}; {len(self.draws)} draws, {sampler}"

    @classmethod
    def load(cls, path: str | PathLike[str]) -> Self:
        """Read a saved posterior of this class's kind.

        Parameters
        ----------
        path
            The posterior's file, or a results folder.

        Returns
        -------
        posterior
            The fit as it was saved.
        """
        stored = read_stored(path)
        if stored.kind != cls.kind:
            problem = f"This is a posterior of the kind '{stored.kind}', not '{cls.kind}'."
            raise InputError(problem, "Give the results of that kind of fit.", file=str(path))
        return cls.restore(stored)
