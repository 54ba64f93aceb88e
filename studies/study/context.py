"""An analysis's only way to files and to the sampler, so that a study can be replayed."""

import logging
import os
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.errors import InputError
from nitinol.reliability.inference.diagnostics import Sampling
from nitinol.reliability.inference.posterior import Posterior
from nitinol.reliability.json_form import plain
from nitinol.studies.study.file import Study
from nitinol.studies.study.outcome import Outcome

if TYPE_CHECKING:
    from nitinol.reliability.device.risk import DeviceRisk
    from nitinol.reliability.life.alternatives import Alternative

P = TypeVar("P", bound=Posterior)
_log = logging.getLogger(__name__)


class NotSaved(InputError):
    """A replay needs a fit that its folder does not hold."""

    def __init__(self, name: str) -> None:
        super().__init__(f"The folder holds no result of the fit '{name}'.", "Run the study again.")


@dataclass
class Context:
    """One run of a study.

    ``checkpoints`` is a folder, not yet made, that outlives a killed run of the same output; None
    if nothing is written. A replay starts with ``inputs``, ``saved`` and ``records`` filled in,
    and ``other_release`` says that another release wrote them. Unless it ``may_sample``, it raises
    ``NotSaved`` for what they lack. ``notices`` collects what it had to pass over.
    """

    study: Study
    checkpoints: Path | None = None
    inputs: dict[str, Path] = field(default_factory=dict)
    saved: dict[str, Path] = field(default_factory=dict)
    records: dict[str, Any] = field(default_factory=dict)
    other_release: bool = False
    may_sample: bool = True
    notices: list[str] = field(default_factory=list)
    posteriors: dict[str, Posterior] = field(default_factory=dict)
    exports: dict[str, Callable[[Path], object]] = field(default_factory=dict)
    outcomes: dict[str, Outcome] = field(default_factory=dict)
    # To the "life" posterior, if its section ran the sensitivity analysis.
    alternatives: list["Alternative"] = field(default_factory=list)
    # As the device's section judged it, for a plan to judge it alike.
    device_risk: "DeviceRisk | None" = None

    @property
    def criterion(self) -> Criterion:
        return self.study.criterion

    @property
    def sampling(self) -> Sampling:
        return self.study.sampling

    def input(self, written: str) -> Path:
        """The file that the study names. The results folder keeps a copy under the same name."""
        if "\0" in written:
            raise InputError("A file's name cannot hold a null character.", "Type it again.")
        if written not in self.inputs:
            path = self.study.folder / Path(written).expanduser()
            # A study written on Windows keeps working elsewhere.
            portable = self.study.folder / written.replace("\\", "/")
            if self.study.confined and not all(map(self._is_within, (path, portable))):
                raise InputError(
                    f"'{written}' is outside the study's own files.", "Add that file to them."
                )
            self.inputs[written] = portable if not path.exists() and portable.exists() else path
        return self.inputs[written]

    def _is_within(self, path: Path) -> bool:
        """By its name alone, since even looking at a network path would be a request."""
        return Path(os.path.normpath(path)).is_relative_to(self.study.folder)

    def posterior(self, name: str, kind: type[P], fit: Callable[[], P]) -> P:
        """The result of ``fit``, saved under a plain ``name``; in a replay, what was saved.

        The one named "life", or else the first, becomes the folder's ``posterior.nc``.
        """
        if name not in self.posteriors:
            if name in self.saved or not self.may_sample:
                self.posteriors[name] = kind.load(self.saved_file(name))
            else:
                _log.info("Fitting: %s", name)
                self.posteriors[name] = fit()
        posterior = self.posteriors[name]
        if not isinstance(posterior, kind):
            raise InputError(f"The posterior '{name}' is not of the kind '{kind.kind}'.")
        return posterior

    def saved_file(self, name: str) -> Path:
        """Where a replay finds the posterior of this name."""
        if name not in self.saved:
            raise NotSaved(name)
        return self.saved[name]

    def record(self, name: str, compute: Callable[[], Any]) -> Any:
        """The JSON form of what many unsaved refits gave; in a replay, what was recorded."""
        if name not in self.records:
            if not self.may_sample:
                raise NotSaved(name)
            self.records[name] = plain(compute())
        return self.records[name]

    def export(self, file_name: str, write: Callable[[Path], object]) -> None:
        """Add a file to the results folder. ``write`` is called only if a folder is written."""
        self.exports[file_name] = write
