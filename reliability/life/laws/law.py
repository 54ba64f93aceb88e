"""The interface between a life law and everything that is written once for all of them."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any, ClassVar, Self

from nitinol.priors import Prior, PriorSet
from nitinol.reliability.data.lives import Lives
from nitinol.reliability.inference.operations import Array
from nitinol.reliability.inference.values import Values
from nitinol.reliability.life.modes import FirstOf, Mode


@dataclass(frozen=True)
class LifeModel(ABC):
    """A law for the distribution of life at a load."""

    name: ClassVar[str]
    parameters: ClassVar[tuple[str, ...]]
    # The parameters that differ between lots, laboratories and other groups.
    varying: ClassVar[tuple[str, ...]]
    mode_names: ClassVar[tuple[str, ...]] = ("fatigue",)

    @abstractmethod
    def modes(self, values: Values, log_load: Array) -> Sequence[Mode]:
        """The competing modes. ``values["NAME_at"]`` is the log load at which a life is stated."""

    @abstractmethod
    def conventional(self, values: Values) -> dict[str, Array]:
        """The constants as the literature writes them, for loads as fractions or in MPa."""

    @property
    def label(self) -> str:
        """The name, with any options that set this model apart from others of its law."""
        return self.name

    def constants(self) -> dict[str, Any]:
        """The model's own numbers, which ``modes`` reads from ``values``."""
        return {}

    def structure(self) -> Self:
        """The model without those numbers, so that changing them needs no new compiling."""
        return self

    def revise_priors(self, chosen: PriorSet) -> dict[str, Prior]:
        """The set's priors, with whatever the model's own inputs say about its parameters."""
        return dict(chosen.priors)

    def options(self) -> dict[str, Any]:
        """The arguments that make this model again, as JSON can hold them."""
        return asdict(self)

    def check(self, lives: Lives) -> None:  # noqa: B027
        """Raise an error if the model's options do not suit these lives."""

    def specimen_constants(self, lives: Lives) -> dict[str, Any]:
        """Those of the model's numbers that differ between specimens."""
        return {}

    def log_density_by_mode(self, values: Values, life: FirstOf, log_life: Array) -> list[Array]:
        """Each mode's term for an observed fracture."""
        return life.log_density_by_mode(log_life)
