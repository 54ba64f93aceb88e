"""The interface between a life law and everything that is written once for all of them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any, ClassVar, NamedTuple, Protocol, Self

from nitinol.priors import Prior, PriorSet
from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.findings import Finding
from nitinol.reliability.inference.draws import Draws
from nitinol.reliability.inference.operations import Array
from nitinol.reliability.inference.values import Values
from nitinol.reliability.life.modes import FirstOf, Gated, Mode
from nitinol.reliability.life.scatter import Scatter, check_scatter

LEARNED = "learned"
MODE_WORDS = {"low_cycle": "low-cycle", "high_cycle": "ultra-high-cycle"}
_TRAITS = {"gev": "heavy tail", "weibull": "Weibull", "normal": "normal transition"}
_CLASSICAL_TRAITS = {
    "scatter": "lognormal",
    "transition": "logistic transition",
    "plateau": "no plateau",
}


# Every law that this process has defined, by name.
DEFINED: dict[str, type["LifeModel"]] = {}


class Learnable(NamedTuple):
    """An option that can be estimated: its published choice, and the parameters that it adds."""

    classical: str
    parameters: tuple[str, ...]


class FittedSpecimens(Protocol):
    """The test data and the posterior draws, as a law's own checks receive them."""

    @property
    def lives(self) -> Lives: ...

    @property
    def draws(self) -> Draws: ...

    def life(self, values: Values) -> FirstOf:
        """Every specimen's life distribution, under its own load, groups and covariates."""

    def over_draws(self, compute: Callable[[Values], Array]) -> Array:
        """Evaluate a quantity on a few hundred evenly spaced draws."""

    def fractures_by_mode(self) -> Array:
        """The expected number of fractures that each mode caused, as (draws, modes)."""


@dataclass(frozen=True)
class LifeModel(ABC):
    """A law for the distribution of life at a load. A subclass with a ``name`` is a new law.

    A ``learnable`` option that is left as None is learned by ``fit``, and is otherwise classical.
    With ``defects``, a small share of parts see the load raised by a factor, and both are learned.
    With ``one_curve``, mean strain and pre-strain move the last mode just as they move the others.
    """

    defects: bool = field(default=False, kw_only=True)
    one_curve: bool = field(default=False, kw_only=True)

    name: ClassVar[str]
    parameters: ClassVar[tuple[str, ...]]
    # The parameters that differ between lots, laboratories and other groups.
    varying: ClassVar[tuple[str, ...]]
    mode_names: ClassVar[tuple[str, ...]] = ("fatigue",)
    # For parameters that the prior sets do not know, or in place of theirs.
    priors: ClassVar[Mapping[str, Prior]] = {}
    # For the report: paragraphs, and equations in TeX between dollar signs.
    explanation: ClassVar[tuple[str, ...]] = ()

    def __init_subclass__(cls) -> None:
        if "name" in vars(cls):
            DEFINED[cls.name] = cls

    @abstractmethod
    def modes(self, values: Values, log_load: Array) -> Sequence[Mode]:
        """The competing modes. ``values["NAME_at"]`` is the log load at which a life is stated."""

    def conventional(self, values: Values) -> dict[str, Array]:
        """The constants as the literature writes them, for loads as fractions or in MPa."""
        return {}

    def life(self, values: Values, log_load: Array, late: Array | None = None) -> FirstOf:
        """The distribution of life, with a mode for each of the ``causes``.

        The law's last mode sees the log load raised by ``late``.
        """

        def modes_at(log_load: Array) -> Sequence[Mode]:
            modes = self.modes(values, log_load)
            return modes if late is None else [*modes[:-1], self.modes(values, log_load + late)[-1]]

        ops, modes = values.ops, modes_at(log_load)
        if not self.defects:
            return FirstOf(ops, modes)
        raised = FirstOf(ops, modes_at(log_load + ops.xp.log1p(values["defect_excess"])))
        return FirstOf(
            ops, [*modes, Gated(ops, raised, *ops.log_logistic(values.log("defect_odds")))]
        )

    @property
    def causes(self) -> tuple[str, ...]:
        """The law's own modes, and then defects if they are modelled."""
        return (*self.mode_names, "defect") if self.defects else self.mode_names

    @property
    def label(self) -> str:
        """The name, with any options that set this model apart from others of its law."""
        return self.label_beside(self)

    def label_beside(self, other: "LifeModel") -> str:
        """The label, which also names each classical choice that the other model learns."""
        named = [
            _CLASSICAL_TRAITS[option]
            for option, (classical, _) in self.learnable.items()
            if getattr(self, option) == classical and getattr(other, option, None) == LEARNED
        ]
        traits = ", ".join([*self.traits(), *named])
        return f"{self.name} ({traits})" if traits else self.name

    def traits(self) -> list[str]:
        """The choices that a label names."""
        chosen = [value for value in vars(self).values() if isinstance(value, str)]
        traits = [word for choice, word in _TRAITS.items() if choice in chosen]
        return [*traits, "defects"] if self.defects else traits

    @property
    def learnable(self) -> Mapping[str, Learnable]:
        """The options that may be ``"learned"``."""
        return {}

    @property
    def unknowns(self) -> tuple[str, ...]:
        """The law's ``parameters``, and those of the options that are learned."""
        learned = (how for name, how in self.learnable.items() if getattr(self, name) == LEARNED)
        defects = ("defect_odds", "defect_excess") if self.defects else ()
        return (*self.parameters, *(name for how in learned for name in how.parameters), *defects)

    @property
    def differing_in_earlier(self) -> tuple[str, ...]:
        """The location and scatter parameters, which earlier tests of another form do not share."""
        scatters = (name for name in self.parameters if name.endswith(("scatter", "width")))
        return tuple(dict.fromkeys([*self.varying, *scatters]))

    def for_fit(self, lives: Lives) -> Self:
        """The model to fit to these data: each option that is left as None is estimated."""
        unnamed = [option for option in self.learnable if getattr(self, option) is None]
        changes: dict[str, Any] = dict.fromkeys(unnamed, LEARNED)
        return replace(self, **changes)

    def classical(self, keeping: Container[str] = ()) -> Self:
        """Fix each open option at its published choice, unless ``keeping`` has its parameters."""
        changes: dict[str, Any] = {
            option: LEARNED if any(name in keeping for name in how.parameters) else how.classical
            for option, how in self.learnable.items()
            if getattr(self, option) in (None, LEARNED)
        }
        return replace(self, **changes)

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

    def fit_findings(self, fit: FittedSpecimens) -> Iterable[Finding]:
        """Checks of a fit that apply to this law alone. They accompany every answer."""
        return ()

    def transformation_threshold(self, draws: Draws) -> float | None:
        """The load at which half the specimens transform on every cycle, if the law has one.

        A device with any point above it draws a warning.
        """
        return None

    def hint(self, lives: Lives, priors: Mapping[str, Prior]) -> dict[str, tuple[float, float]]:
        """Where else the sampler should search, as ``Problem`` takes it."""
        return {}

    def specimen_constants(self, lives: Lives) -> dict[str, Any]:
        """Those of the model's numbers that differ between specimens."""
        return {}

    def log_density_by_mode(self, values: Values, life: FirstOf, log_life: Array) -> list[Array]:
        """Each mode's term for an observed fracture."""
        return life.log_density_by_mode(log_life)


@dataclass(frozen=True)
class OneMode(LifeModel):
    """A law with one mode, whose ``scatter`` is learned, lognormal or Weibull."""

    scatter: Scatter | None = None

    def __post_init__(self) -> None:
        check_scatter(self.scatter)

    @property
    def learnable(self) -> Mapping[str, Learnable]:
        return {"scatter": Learnable("lognormal", ("shape",))}
